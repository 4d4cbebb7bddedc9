#include "identify/spectrum/point_moments.hpp"

#include <algorithm>

namespace imrep {
namespace {

using arma::uword;

// The columns whose products are summed: the error, 1, and z of each section. With slopes, s and
// each section's (z0 z1, z1 z1), or z0 z0 for a real pole. All base signals follow from these.
struct PointColumns {
  explicit PointColumns(const SignalLayout& layout)
      : rate(responses + layout.order),
        products(rate + 1),
        count(layout.slopes ? products + layout.order : rate) {}

  static constexpr uword error = 0;
  static constexpr uword one = 1;
  static constexpr uword responses = 2;
  uword rate;
  uword products;
  uword count;
};

// The real parts of the points from `first` on, above their imaginary parts.
arma::mat point_rows(const WeightedPair& pair, const ModalPlant& plant, const PointColumns& columns,
                     const arma::cx_vec& errors, uword first, uword count) {
  const bool slopes = columns.count > columns.rate;
  const double* frequencies = pair.points.frequencies.memptr() + first;
  const double* scales = pair.scales.memptr() + first;
  arma::mat rows(2 * count, columns.count, arma::fill::none);
  const auto put = [&](uword k, uword column, std::complex<double> value) {
    rows.at(k, column) = scales[k] * value.real();
    rows.at(count + k, column) = scales[k] * value.imag();
  };
  for (uword k = 0; k < count; ++k) {
    put(k, PointColumns::error, errors[first + k]);
    put(k, PointColumns::one, 1);
    if (slopes) {
      put(k, columns.rate, {0, frequencies[k]});
    }
  }
  for (const Section& section : plant.sections) {
    for (uword k = 0; k < count; ++k) {
      const SectionResponse z(section, frequencies[k]);
      put(k, PointColumns::responses + section.first, z.even);
      if (section.size == 2) {
        put(k, PointColumns::responses + section.first + 1, z.odd);
      }
      if (slopes) {
        put(k, columns.products + section.first, z.even * (section.size == 2 ? z.odd : z.even));
      }
      if (slopes && section.size == 2) {
        put(k, columns.products + section.first + 1, z.odd * z.odd);
      }
    }
  }
  return rows;
}

// The states are x = b z, and their derivatives are z x by sigma and z x1 by delta. Here
// z0 z0 = z1 + delta z1 z1, so that z z = (z1 + 2 delta z1 z1, 2 z0 z1).
std::vector<SignalShare> point_shares(const ModalPlant& plant, const SignalLayout& layout,
                                      const PointColumns& columns, uword input) {
  std::vector<SignalShare> shares{{layout.residuals, PointColumns::error, 1},
                                  {layout.inputs + input, PointColumns::one, 1}};
  for (uword state = 0; state < layout.order; ++state) {
    shares.push_back({layout.response(input) + state, PointColumns::responses + state, 1});
  }
  if (!layout.slopes) {
    return shares;
  }
  shares.push_back({layout.input_rates + input, columns.rate, 1});
  uword by_delta = layout.by_delta;
  for (const Section& section : plant.sections) {
    const auto [b0, b1] = section.entry(plant.b.colptr(input));
    const double delta = section.delta;
    const uword x = layout.states + section.first;
    const uword by_sigma = layout.by_sigma + section.first;
    const uword z = PointColumns::responses + section.first;
    const uword q = columns.products + section.first;
    if (section.size == 1) {
      shares.insert(shares.end(), {{x, z, b0}, {by_sigma, q, b0}});
      continue;
    }
    shares.insert(shares.end(), {{x, z, b0},
                                 {x, z + 1, delta * b1},
                                 {x + 1, z, b1},
                                 {x + 1, z + 1, b0},
                                 {by_sigma, z + 1, b0},
                                 {by_sigma, q, 2 * delta * b1},
                                 {by_sigma, q + 1, 2 * delta * b0},
                                 {by_sigma + 1, z + 1, b1},
                                 {by_sigma + 1, q, 2 * b0},
                                 {by_sigma + 1, q + 1, 2 * delta * b1},
                                 {by_delta, z + 1, b1},
                                 {by_delta, q, b0},
                                 {by_delta, q + 1, delta * b1},
                                 {by_delta + 1, q, b1},
                                 {by_delta + 1, q + 1, b0}});
    by_delta += 2;
  }
  return shares;
}

}  // namespace

void add_point_moments(const WeightedPair& pair, const ModalPlant& plant,
                       const SignalLayout& layout, arma::mat& gram) {
  const PointColumns columns(layout);
  const arma::cx_vec errors = advanced_errors(pair, plant);
  arma::mat sums(columns.count, columns.count, arma::fill::zeros);
  for (uword first = 0; first < errors.n_elem; first += block_rows / 2) {
    const arma::mat rows = point_rows(pair, plant, columns, errors, first,
                                      std::min(block_rows / 2, errors.n_elem - first));
    sums += rows.t() * rows;
  }
  const std::vector<SignalShare> shares = point_shares(plant, layout, columns, pair.input);
  arma::mat half(columns.count, gram.n_cols, arma::fill::zeros);
  for (const auto& [signal, column, weight] : shares) {
    half.col(signal) += weight * sums.col(column);
  }
  arma::inplace_trans(half);
  for (const auto& [signal, column, weight] : shares) {
    gram.col(signal) += weight * half.col(column);
  }
}

}  // namespace imrep

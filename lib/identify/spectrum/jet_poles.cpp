#include "identify/spectrum/jet_poles.hpp"

#include <algorithm>

#include "identify/spectrum/phase_delay.hpp"
#include "linalg/dense.hpp"

namespace imrep {
namespace {

using Window = std::vector<Section>;

// The poles mirrored into the left half-plane, and off its edge.
Window window_with(const arma::cx_vec& poles, double lowest) {
  Window window;
  uword first = 0;
  for (const std::complex<double> pole : poles) {
    if (pole.imag() >= 0) {
      Section& section = window.emplace_back();
      section.first = first;
      section.size = pole.imag() > 0 ? 2 : 1;
      section.sigma = -std::max(std::abs(pole.real()), 1e-6 * (pole.imag() + lowest));
      section.delta = -pole.imag() * pole.imag();
      first += section.size;
    }
  }
  return window;
}

// Spread as the points are, whether those are even or logarithmic.
arma::cx_vec spread_poles(const arma::vec& frequencies, uword order) {
  const uword pairs = order / 2;
  const auto at = [&](double share) {
    return frequencies[std::min<uword>(share * frequencies.n_elem, frequencies.n_elem - 1)];
  };
  arma::cx_vec poles(pairs + order % 2, arma::fill::value(-at(0.5)));
  for (uword i = 0; i < pairs; ++i) {
    const double centre = at((i + 0.5) / pairs);
    const double width = at((i + 1.0) / pairs) - at(1.0 * i / pairs);
    poles[i] = {-std::clamp(width / 4, 1e-3 * centre * (i + 1), centre * (i + 1)), centre};
  }
  return poles;
}

// The triangular factor of the Gramian of [jets of u, jets of y], each the window's states and then
// the signal itself. Without feedthrough, u itself is left out.
arma::mat jet_factor(const WeightedPair& pair, const arma::cx_vec& values, const Window& window,
                     bool feedthrough) {
  const uword n = window.back().first + window.back().size;
  const uword count = values.n_elem;
  const uword of_y = n + (feedthrough ? 1 : 0);
  arma::mat jets(2 * count, of_y + n + 1, arma::fill::none);
  const auto put = [&](uword k, uword level, std::complex<double> filter) {
    const std::complex<double> u = pair.scales[k] * filter;
    const std::complex<double> y = u * values[k];
    if (level < of_y) {
      jets.at(2 * k, level) = u.real();
      jets.at(2 * k + 1, level) = u.imag();
    }
    jets.at(2 * k, of_y + level) = y.real();
    jets.at(2 * k + 1, of_y + level) = y.imag();
  };
  for (const Section& section : window) {
    for (uword k = 0; k < count; ++k) {
      const SectionResponse z(section, pair.points.frequencies[k]);
      put(k, section.first, z.even);
      if (section.size == 2) {
        put(k, section.first + 1, z.odd);
      }
    }
  }
  for (uword k = 0; k < count; ++k) {
    put(k, n, 1);
  }
  arma::mat factor = triangular_factor(std::move(jets));
  factor.resize(factor.n_cols, factor.n_cols);
  return factor;
}

// The least-squares solution, whatever the sizes of the columns.
arma::vec scaled_solution(arma::mat matrix, const arma::vec& target) {
  const arma::rowvec sizes = arma::sqrt(arma::sum(arma::square(matrix))) + 1e-300;
  matrix.each_row() /= sizes;
  return least_squares(matrix, target) / sizes.t();
}

// The roots of the d / a that leaves least of the output jets, and whose mean real part is 1.
arma::cx_vec kernel_roots(const arma::mat& unexplained, const Window& window,
                          const arma::vec& frequencies) {
  const uword n = unexplained.n_cols - 1;
  arma::rowvec mean(n + 1, arma::fill::zeros);
  arma::mat a(n, n, arma::fill::zeros);
  arma::vec b(n, arma::fill::zeros);
  for (const Section& section : window) {
    const uword i = section.first;
    const uword last = i + section.size - 1;
    a(i, last) = section.delta;
    a(last, i) = 1;
    a(i, i) = a(last, last) = section.sigma;
    b[i] = 1;
    for (const double frequency : frequencies) {
      const SectionResponse z(section, frequency);
      mean[i] += z.even.real() / frequencies.n_elem;
      mean[last] += z.odd.real() / frequencies.n_elem;
    }
  }
  mean[n] = 1;
  const double weight = std::sqrt(frequencies.n_elem);  // that of the whitened response
  arma::vec target(unexplained.n_rows + 1, arma::fill::zeros);
  target.back() = weight;
  const arma::vec d = scaled_solution(arma::join_cols(unexplained, weight * mean), target);
  const double leading = std::copysign(std::max(std::abs(d[n]), 1e-8), d[n]);
  return eigenvalues(a - b * d.head(n).t() / leading);
}

// How the outputs see each pole: the residues from the input that drives it most.
void add_directions(Modes& modes, const WeightedResponse& response,
                    const std::vector<arma::cx_vec>& values, const Window& window,
                    bool feedthrough) {
  const uword p = modes.front().direction.n_elem;
  arma::cx_cube residues(p, response.size() / p, modes.size());
  for (uword i = 0; i < response.size(); ++i) {
    const arma::mat factor = jet_factor(response[i], values[i], window, feedthrough);
    const arma::vec c = scaled_solution(factor.head_cols(factor.n_cols / 2), factor.tail_cols(1));
    for (uword k = 0; k < modes.size(); ++k) {
      const Section& section = window[k];
      const auto [even, odd] = section.entry(c.memptr());
      residues(response[i].output, response[i].input, k) = {
          even, section.size == 2 ? -odd / std::sqrt(-section.delta) : 0};
    }
  }
  for (uword k = 0; k < modes.size(); ++k) {
    const arma::cx_mat& residue = residues.slice(k);
    modes[k].direction = residue.col(arma::rowvec(arma::sum(arma::abs(residue))).index_max());
  }
}

}  // namespace

Modes jet_poles(const WeightedResponse& response, uword order, const arma::vec& delays,
                bool feedthrough) {
  constexpr int windows = 4;
  const arma::vec& frequencies = response.front().points.frequencies;
  std::vector<arma::cx_vec> values;
  for (const WeightedPair& pair : response) {
    values.push_back(advanced(pair.points, delays[pair.input]));
  }
  arma::cx_vec poles = spread_poles(frequencies, order);
  for (int turn = 0; turn < windows; ++turn) {
    const Window window = window_with(poles, frequencies.front());
    arma::mat unexplained((order + 1) * response.size(), order + 1);
    for (uword i = 0; i < response.size(); ++i) {
      const arma::mat factor = jet_factor(response[i], values[i], window, feedthrough);
      unexplained.rows(i * (order + 1), i * (order + 1) + order) = factor(
          factor.n_rows - order - 1, factor.n_rows - order - 1, arma::size(order + 1, order + 1));
    }
    poles = kernel_roots(unexplained, window, frequencies);
  }
  const uword outputs = response.back().output + 1;
  Modes modes;
  for (const std::complex<double> pole : poles) {
    if (pole.imag() >= 0) {
      modes.push_back({pole, arma::cx_vec(outputs, arma::fill::ones)});
    }
  }
  if (outputs > 1) {
    add_directions(modes, response, values, window_with(poles, frequencies.front()), feedthrough);
  }
  return modes;
}

}  // namespace imrep

// With x the logarithm of a scaled entry's square, the scales minimise the sum of exp(x) - x over
// the entries that are not zero. That is convex and has a minimum for every pattern of zeros, and a
// tiny entry pulls on it with bounded force, unlike on Ward's sum of x^2. Ward's scales are the
// starting point, which makes the result independent of the units even before it has converged.
#include "pencil/balance.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "linalg/dense.hpp"
#include "pencil/entry_list.hpp"

namespace imrep {
namespace {

constexpr double harmless_exponent_range = 4;
constexpr double largest_scale_exponent = 480;  // so that a product of two scales is finite

// Least squares on the exponents (Ward, 1981), by conjugate gradients.
arma::vec ward_exponents(const EntryList& list) {
  arma::vec x(list.counts.n_elem, arma::fill::zeros);
  arma::vec residual = list.totals([](const PencilEntry& entry) { return -entry.exponent; });
  arma::vec direction = residual / list.counts;
  double size = arma::dot(residual, direction);
  for (uword step = 0; step < 2 * x.n_elem && size > 1e-6; ++step) {
    const arma::vec image = list.totals([&](const auto& entry) { return entry.sum(direction); });
    const double length = size / arma::dot(direction, image);
    x += length * direction;
    residual -= length * image;
    const double previous = std::exchange(size, arma::dot(residual, residual / list.counts));
    direction = residual / list.counts + size / previous * direction;
  }
  return x;
}

// Sinkhorn's iteration: the rows, the columns and the two wholes get a mean square of 1 in turn.
arma::vec balancing_exponents(const EntryList& list) {
  arma::vec x = ward_exponents(list);
  std::vector<double> squares;
  squares.reserve(list.entries.size());
  for (const PencilEntry& entry : list.entries) {
    squares.push_back(std::exp2(std::clamp(2 * (entry.exponent + entry.sum(x)), -900.0, 900.0)));
  }
  constexpr int most_sweeps = 200;
  double change = 1;
  for (int sweep = 0; sweep < most_sweeps && change > 0.02; ++sweep) {
    change = 0;
    for (std::size_t kind = 0; kind < 3; ++kind) {
      arma::vec factors(x.n_elem, arma::fill::zeros);
      for (std::size_t k = 0; k < squares.size(); ++k) {
        factors[list.entries[k].unknowns[kind]] += squares[k];
      }
      for (uword i = 0; i < x.n_elem; ++i) {
        factors[i] = factors[i] > 1e-290 ? list.counts[i] / factors[i] : 1;
        const double step = std::log2(factors[i]) / 2;
        x[i] += step;
        change = std::max(change, std::abs(step));
      }
      for (std::size_t k = 0; k < squares.size(); ++k) {
        squares[k] *= factors[list.entries[k].unknowns[kind]];
      }
    }
  }
  return x;
}

// Centred on 1, and all 1 where they would gain little or leave the range of double.
arma::vec scales_of(const arma::vec& exponents, const arma::vec& largest) {
  arma::vec scales(exponents.n_elem, arma::fill::ones);
  const arma::uvec used = arma::find(largest > 0);
  const arma::vec x = exponents(used);
  if (!x.is_empty() && x.is_finite() && arma::range(x) > harmless_exponent_range &&
      arma::range(x) < 2 * largest_scale_exponent) {
    scales(used) = arma::exp2(arma::round(x - (x.min() + x.max()) / 2));
  }
  return scales;
}

}  // namespace

BalancedPencil unbalanced(Pencil pencil) {
  arma::vec rows(pencil.rows(), arma::fill::ones);
  arma::vec columns(pencil.columns(), arma::fill::ones);
  return {std::move(pencil), std::move(rows), std::move(columns)};
}

EntrySizes::EntrySizes(const Pencil& pencil)
    : of_rows(pencil.rows()), of_columns(pencil.columns()) {
  if (pencil.a.is_empty()) {
    return;
  }
  for (const arma::mat* matrix : {&pencil.e, &pencil.a}) {
    arma::vec rows(pencil.rows(), arma::fill::zeros);
    arma::vec columns(pencil.columns());
    double least = arma::datum::inf;
    for (uword j = 0; j < pencil.columns(); ++j) {
      const double* column = matrix->colptr(j);
      double largest = 0;
      for (uword i = 0; i < pencil.rows(); ++i) {
        const double size = std::abs(column[i]);
        rows[i] = std::max(rows[i], size);
        largest = std::max(largest, size);
        if (size < least) {
          has_zeros = has_zeros || size == 0;
          least = size > 0 ? size : least;
        }
      }
      columns[j] = largest;
    }
    if (const double largest = rows.max(); largest > 0) {
      of_rows = arma::max(of_rows, rows / largest);
      of_columns = arma::max(of_columns, columns / largest);
      smallest = std::min(smallest, least / largest);
    }
  }
}

BalancedPencil balance(Pencil pencil) {
  const EntrySizes sizes(pencil);
  return balance(std::move(pencil), sizes);
}

BalancedPencil balance(Pencil pencil, const EntrySizes& sizes) {
  const double harmless = std::exp2(-harmless_exponent_range);
  // Among many zeros or near zeros, one large entry in each row and column proves nothing.
  if (pencil.a.is_empty() || (!sizes.has_zeros && sizes.smallest > 1e-12 &&
                              std::min(sizes.of_rows.min(), sizes.of_columns.min()) > harmless)) {
    return unbalanced(std::move(pencil));
  }
  const arma::vec x = balancing_exponents(EntryList(pencil));
  const arma::vec rows = scales_of(x.head(pencil.rows()), sizes.of_rows);
  const arma::vec columns =
      scales_of(x.subvec(pencil.rows(), arma::size(sizes.of_columns)), sizes.of_columns);
  const arma::mat factors = rows * columns.t();
  Pencil scaled{pencil.e % factors, pencil.a % factors};
  if (!scaled.e.is_finite() || !scaled.a.is_finite()) {
    return unbalanced(std::move(pencil));
  }
  return {std::move(scaled), rows, columns};
}

}  // namespace imrep

#include "model/image/image_check.hpp"

#include <cmath>
#include <complex>

#include "base/error.hpp"
#include "linalg/dense.hpp"
#include "model/image/state_image.hpp"
#include "model/system/resolvent.hpp"
#include "model/system/state_scaling.hpp"

namespace imrep {
namespace {

// M(s), and the sum of the magnitudes of its terms, both times one factor per column.
struct ImageValue {
  arma::cx_mat value;
  arma::mat terms;
};

// The factors make the largest term of each column one, so that no power of s overflows.
ImageValue image_value_at(const arma::cube& image, std::complex<double> s) {
  ImageValue at{arma::cx_mat(image.n_rows, image.n_cols, arma::fill::zeros),
                arma::mat(image.n_rows, image.n_cols, arma::fill::zeros)};
  for (uword j = 0; j < image.n_cols; ++j) {
    const arma::mat column = polynomial_column(image, j);
    arma::vec sizes(image.n_slices);
    arma::vec logarithms(image.n_slices);
    for (uword k = 0; k < image.n_slices; ++k) {
      sizes[k] = arma::abs(column.col(k)).max();
      logarithms[k] = std::log(sizes[k]) + k * std::log(std::abs(s));
    }
    for (const uword k : arma::uvec(arma::find(sizes))) {
      const arma::vec term = column.col(k) / sizes[k] * std::exp(logarithms[k] - logarithms.max());
      at.value.col(j) += term * std::polar(1.0, k * std::arg(s));
      at.terms.col(j) += arma::abs(term);
    }
  }
  return at;
}

// The gap in each entry, less what errors in the last digits of the coefficients would make.
arma::mat unexplained_gap(const arma::cube& image, std::complex<double> s,
                          const arma::cx_mat& transfer) {
  const uword m = transfer.n_cols;
  const uword p = transfer.n_rows;
  const ImageValue at = image_value_at(image, s);
  const arma::cx_mat inverse =
      imrep::solve(arma::cx_mat(at.value.head_rows(m)), arma::eye<arma::cx_mat>(m, m));
  const arma::mat sensitivity =
      (at.terms.tail_rows(p) + arma::abs(transfer) * at.terms.head_rows(m)) * arma::abs(inverse);
  return arma::abs(at.value.tail_rows(p) * inverse - transfer) - 1e-10 * sensitivity;
}

}  // namespace

double image_mismatch(const arma::cube& image, const StateSpace& system) {
  const Resolvent resolvent(system);
  const arma::vec speeds = arma::abs(resolvent.poles());
  const double fastest = speeds.is_empty() || speeds.max() == 0 ? 1 : speeds.max();
  const double slowest = std::max(speeds.is_empty() ? 1 : speeds.min(), 1e-4 * fastest);
  arma::mat peak(arma::size(system.d), arma::fill::zeros);
  arma::mat gap = peak;
  try {
    // A ray in the right half-plane stays clear of stable poles.
    for (const double radius :
         arma::logspace<arma::vec>(std::log10(slowest / 3), std::log10(fastest * 2), 7)) {
      const std::complex<double> s = std::polar(radius, 1.1);
      const arma::cx_mat transfer = resolvent.transfer_matrix(s);
      const arma::mat here = unexplained_gap(image, s, transfer);
      require_finite(here, "the image");
      peak = arma::max(peak, arma::abs(transfer));
      gap = arma::max(gap, here);
    }
  } catch (const Error&) {
    return arma::datum::inf;
  }
  // An entry that is nearly zero is measured against its row and column.
  const arma::rowvec input_sizes = column_divisors(peak);
  peak.each_row() /= input_sizes;
  return arma::mat(gap / (column_divisors(peak.t()).t() * input_sizes)).max();
}

}  // namespace imrep

#include "identify/checks/nonlinearity.hpp"

#include "identify/checks/model_warnings.hpp"
#include "linalg/dense.hpp"
#include "signal/noise/autoregression.hpp"

namespace imrep {
namespace {

using arma::uword;

// To first order, what a linear plant would do with: a bend at its output, a lag that changes with
// the level, one that differs up and down, a rate limit, and play or friction. The estimate has
// unit variance.
arma::mat nonlinear_terms(const arma::vec& estimate) {
  const arma::vec moves = arma::join_cols(arma::vec{0}, arma::diff(estimate));
  const double rate = std::min(arma::dot(moves, moves) / arma::accu(arma::abs(moves)), 1.0);
  arma::mat terms(estimate.n_elem, 5, arma::fill::zeros);
  double direction = 0;
  for (uword k = 1; k < terms.n_rows; ++k) {
    direction = std::abs(moves[k]) > rate / 20 ? arma::sign(moves[k]) : direction;
    const arma::rowvec5 drive{0, estimate[k] * moves[k], std::abs(moves[k]),
                              moves[k] * std::abs(moves[k]) / rate, rate * direction};
    terms.row(k) = (1 - rate) * terms.row(k - 1) + drive;
  }
  terms.col(0) = arma::square(estimate);
  return terms.each_row() - arma::mean(terms);
}

}  // namespace

void check_linearity(Model& model, const arma::mat& estimate, const arma::mat& residual) {
  constexpr double plain = 30;      // chi-square of five degrees passes it once in 70,000
  constexpr double matters = 0.05;  // of the response
  constexpr uword memory = 10;
  for (uword i = 0; i < estimate.n_cols; ++i) {
    if (!(model.origin.fit[i] < 100 * (1 - matters))) {
      continue;
    }
    const arma::uvec known = arma::find_finite(residual.col(i));
    arma::vec response = arma::vec(estimate.col(i))(known);
    const double spread = known.n_elem > 10 * memory ? arma::stddev(response) : 0;
    if (!(spread > 0)) {
      continue;
    }
    arma::vec error = arma::vec(residual.col(i))(known) / spread;
    error -= arma::mean(error);
    const arma::mat terms = nonlinear_terms((response - arma::mean(response)) / spread);
    const arma::vec explained = terms * least_squares(terms, error);
    const Autoregression colour = autoregression_of(error - explained, memory);
    arma::mat white = terms;
    white.each_col([&](arma::vec& column) { column = colour.whiten(column); });
    const arma::vec innovations = colour.whiten(error);
    const arma::vec weights = least_squares(white, innovations);
    // Each sample is weighed by its own size, so that a few wild ones prove nothing.
    const arma::vec products = white * weights % innovations;
    if (arma::stddev(terms * weights) > matters &&
        std::pow(arma::accu(products), 2) > plain * arma::dot(products, products)) {
      add_warning(model, "nonlinear", model.output_names[i],
                  " answers differently by the level, size or direction of a move, by about ",
                  to_text(100 * arma::stddev(terms * weights), 2),
                  "% of its response. The plant is nonlinear in a way that no curve on an input "
                  "explains; log smaller moves around the level at which it will work");
    }
  }
}

}  // namespace imrep

#include "identify/search/residual_traits.hpp"

#include <algorithm>

#include "identify/fit/signal_moments.hpp"
#include "signal/noise/autoregression.hpp"

namespace imrep {

using arma::uword;

arma::mat input_surprises(const FitData& data) {
  constexpr uword most_rows = 1U << 17U;
  const arma::mat& inputs = data.segments()[data.longest_segment()].inputs;
  arma::mat surprises = inputs.head_rows(std::min(inputs.n_rows, most_rows));
  for (uword j = 0; j < surprises.n_cols; ++j) {
    const arma::vec input = surprises.col(j) - arma::mean(surprises.col(j));
    surprises.col(j) = autoregression_of(input, 10).whiten(input);
  }
  return surprises;
}

ResidualTraits residual_traits(const FitData& data, const Fit& fit, const arma::mat& surprises) {
  arma::mat residuals = residuals_of(data, fit.plant);
  const uword rows = surprises.n_rows - 1;
  const uword top = data.first_row(data.longest_segment());
  ResidualTraits traits{arma::vec(data.outputs())};
  for (uword output = 0; output < data.outputs(); ++output) {
    const Autoregression colour = autoregression_of(residuals.unsafe_col(output), 20);
    traits.correlation_times[output] = colour.correlation_time();
    const arma::vec white = colour.whiten(residuals.col(output).subvec(top, top + rows - 1));
    for (uword j = 0; j < data.inputs(); ++j) {
      const double correlation = arma::norm_dot(white, surprises.col(j).tail(rows));
      traits.feedback += std::max(rows * correlation * correlation - 5, 0.0);
    }
  }
  return traits;
}

}  // namespace imrep

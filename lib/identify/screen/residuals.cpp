#include "identify/screen/residuals.hpp"

#include <atomic>
#include <cmath>

#include "base/error.hpp"
#include "base/parallel.hpp"
#include "model/simulate/validation.hpp"
#include "signal/noise/autoregression.hpp"

namespace imrep {

using arma::uword;

Estimates estimates_of(const Model& model, const Dataset& data) {
  std::vector<arma::mat> outputs(data.records.size());
  std::atomic<bool> predictor = false;
  run_tasks(outputs.size(), [&](std::size_t r) {
    try {
      Validation validation = validate(model, data.records[r]);
      if (validation.predictor) {
        predictor = true;
      }
      outputs[r] = std::move(validation.response.outputs);
    } catch (const Error& error) {
      if (error.status() != Status::insufficient_data &&
          error.status() != Status::numerical_failure) {
        throw;
      }
      outputs[r].set_size(arma::size(data.records[r].outputs));
      outputs[r].fill(arma::datum::nan);
    }
  });
  return {std::move(outputs), predictor};
}

arma::vec innovations_of(const arma::vec& residual) {
  constexpr uword colour_order = 8;
  arma::vec known = residual.elem(arma::find_finite(residual));
  if (known.is_empty()) {
    return known;
  }
  known -= arma::mean(known);
  return autoregression_of(known, colour_order).whiten(known);
}

double innovation_ratio(const Dataset& data, const Estimates& rival, const Estimates& held) {
  const uword outputs = data.output_names.size();
  double mean_log = 0;
  for (uword i = 0; i < outputs; ++i) {
    const auto sum_of_squares = [&](const Estimates& judged, const Estimates& other) {
      double sum = 0;
      for (uword r = 0; r < data.records.size(); ++r) {
        // The last term is NaN where the other has no estimate.
        const arma::vec errors =
            innovations_of(data.records[r].outputs.col(i) - judged.outputs[r].col(i) +
                           0 * other.outputs[r].col(i));
        sum += arma::dot(errors, errors);
      }
      return sum;
    };
    const double above = sum_of_squares(rival, held);
    const double below = sum_of_squares(held, rival);
    mean_log += above == below ? 0 : std::log(above / below) / outputs;
  }
  return std::exp(mean_log);
}

}  // namespace imrep

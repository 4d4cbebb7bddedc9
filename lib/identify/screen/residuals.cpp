#include "identify/screen/residuals.hpp"

#include "base/error.hpp"
#include "base/parallel.hpp"
#include "model/simulate/validation.hpp"

namespace imrep {

arma::mat estimate_of(const Model& model, const Record& record) {
  try {
    return std::move(validate_outputs(model, record).response.outputs);
  } catch (const Error& error) {
    if (error.status() != Status::insufficient_data &&
        error.status() != Status::numerical_failure) {
      throw;
    }
  }
  return {arma::size(record.outputs), arma::fill::value(arma::datum::nan)};
}

Estimates estimates_of(const Model& model, const Dataset& data) {
  Estimates estimates(data.records.size());
  run_tasks(estimates.size(),
            [&](std::size_t r) { estimates[r] = estimate_of(model, data.records[r]); });
  return estimates;
}

}  // namespace imrep

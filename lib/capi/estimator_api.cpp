#include <array>

#include "base/limits.hpp"
#include "capi/arguments.hpp"
#include "capi/guard.hpp"
#include "capi/handles.hpp"
#include "capi/model_record.hpp"
#include "capi/option_set.hpp"
#include "capi/sample_view.hpp"
#include "control/estimate/estimator.hpp"
#include "control/estimate/forecast.hpp"

using namespace imrep;
using namespace imrep::capi;

struct imrep_estimator {
  Estimator value;
};

OptionTable imrep::capi::estimate_options() {
  static constexpr std::array table{
      OptionSpec{"noise", IMREP_OPTION_REALS, "[1e-100, 1e100]", "auto",
                 "Standard deviation of white noise on each output, or one for all, in place of "
                 "the model's disturbance; where it has none, from the record, or for an estimator "
                 "the model's residual, or 1"},
      OptionSpec{"drift", IMREP_OPTION_REALS, "[0, 1e100]", "auto",
                 "Standard deviation that a random walk of each output gains in one unit of time, "
                 "likewise; from the record, or else a tenth of the noise in one step"},
  };
  return table;
}

namespace {

NoiseRequest noise_request_from(const imrep_options* options, const Model& model) {
  const OptionSet set = options_for(options, "estimate");
  return {per_channel_option(set, "noise", model.system.outputs()),
          per_channel_option(set, "drift", model.system.outputs())};
}

}  // namespace

int32_t imrep_estimator_create(const imrep_model* model, const imrep_options* options, double dt,
                               imrep_estimator** estimator) {
  return guarded(__func__, [&] {
    create(estimator, "estimator", [&] {
      const Model& value = required(model, "model").value;
      return Estimator(value, noise_request_from(options, value), checked_step(dt));
    });
  });
}

void imrep_estimator_destroy(imrep_estimator* estimator) {
  delete estimator;
}

int32_t imrep_estimator_sizes(const imrep_estimator* estimator, int64_t* n, int64_t* m,
                              int64_t* p) {
  return guarded(__func__, [&] {
    const StateSpace& system = required(estimator, "estimator").value.system();
    store(n, system.order());
    store(m, system.inputs());
    store(p, system.outputs());
  });
}

int32_t imrep_estimator_step(imrep_estimator* estimator, const double* u, const double* y,
                             double* x, double* x_error, double* yhat, double* yhat_error) {
  return guarded(__func__, [&] {
    Estimator& value = required(estimator, "estimator").value;
    value.step(&required(u, "u"), y);
    for (arma::uword i = 0; i < value.system().order(); ++i) {
      if (x != nullptr) {
        x[i] = value.state(i);
      }
      if (x_error != nullptr) {
        x_error[i] = value.state_error(i);
      }
    }
    write_vector(value.expected(), yhat);
    write_vector(value.expected_error(), yhat_error);
  });
}

int32_t imrep_estimator_flags(const imrep_estimator* estimator, int32_t* flags) {
  return guarded(__func__, [&] {
    store(flags,
          required(estimator, "estimator").value.complete() ? 0 : IMREP_STEP_MEASUREMENT_MISSING);
  });
}

int32_t imrep_estimator_reset(imrep_estimator* estimator) {
  return guarded(__func__, [&] { required(estimator, "estimator").value.reset(); });
}

int32_t imrep_forecast(const imrep_model* model, const imrep_options* options, int64_t samples,
                       const double* t, double dt, const double* u, int64_t ldu, const double* y,
                       int64_t ldy, int64_t* first, double* yhat, int64_t ldyhat,
                       double* yhat_error, int64_t ldyhat_error, double* noise_ratio) {
  return guarded(__func__, [&] {
    const Model& value = required(model, "model").value;
    Record record = read_record_for(value, samples, t, dt, u, ldu, y, ldy);
    check_target(yhat, ldyhat, record.clock.size(), "yhat");
    check_target(yhat_error, ldyhat_error, record.clock.size(), "yhat_error");
    const Forecast result = forecast(value, std::move(record), noise_request_from(options, value));
    store(first, result.first);
    write_matrix(result.values, yhat, ldyhat, "yhat");
    write_matrix(result.errors, yhat_error, ldyhat_error, "yhat_error");
    write_vector(result.noise_ratio, noise_ratio);
  });
}

int32_t imrep_fit_by_horizon(const imrep_model* model, const imrep_options* options,
                             int64_t samples, const double* t, double dt, const double* u,
                             int64_t ldu, const double* y, int64_t ldy, int64_t count,
                             const int64_t* horizon, double* fit, int64_t ldfit) {
  return guarded(__func__, [&] {
    constexpr std::int64_t most_horizons = 1000;
    const Model& value = required(model, "model").value;
    const Record record = read_record_for(value, samples, t, dt, u, ldu, y, ldy);
    arma::uvec horizons(checked_size(count, "count", 1, most_horizons));
    required(horizon, "horizon");
    for (arma::uword i = 0; i < horizons.n_elem; ++i) {
      horizons[i] = checked_size(horizon[i], "a horizon", 1, limits::samples);
    }
    check_target(fit, ldfit, horizons.n_elem, "fit");
    write_matrix(fit_by_horizon(value, record, noise_request_from(options, value), horizons), fit,
                 ldfit, "fit");
  });
}

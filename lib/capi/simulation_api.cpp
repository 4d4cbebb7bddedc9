#include "base/limits.hpp"
#include "capi/arguments.hpp"
#include "capi/guard.hpp"
#include "capi/handles.hpp"
#include "model/simulate/simulation.hpp"
#include "model/simulate/validation.hpp"
#include "model/system/steady_state.hpp"

using namespace imrep;
using namespace imrep::capi;

namespace {

Record read_record_for(const Model& model, int64_t samples, const double* t, double dt,
                       const double* u, int64_t ldu, const double* y, int64_t ldy) {
  const arma::uword rows = checked_size(samples, "samples", 1, limits::samples);
  return {read_clock(rows, t, dt),
          read_matrix(u, ldu, rows, model.system.inputs(), "u", Missing::allowed),
          read_matrix(y, ldy, rows, model.system.outputs(), "y", Missing::allowed)};
}

}  // namespace

int32_t imrep_simulate(const imrep_model* model, int64_t samples, const double* t, double dt,
                       const double* u, int64_t ldu, const double* x0, double* y, int64_t ldy,
                       double* x, int64_t ldx) {
  return guarded(__func__, [&] {
    const Model& value = required(model, "model").value;
    const arma::uword rows = checked_size(samples, "samples", 1, limits::samples);
    check_target(y, ldy, rows, "y");
    check_target(x, ldx, rows, "x");
    const Response response = simulate(
        value, read_clock(rows, t, dt), read_matrix(u, ldu, rows, value.system.inputs(), "u"),
        read_vector(x0, x0 != nullptr ? value.system.order() : 0, "x0"),
        x != nullptr ? States::kept : States::dropped);
    write_matrix(response.outputs, y, ldy, "y");
    write_matrix(response.states, x, ldx, "x");
  });
}

int32_t imrep_model_steady_state(const imrep_model* model, const double* u, double* x, double* y) {
  return guarded(__func__, [&] {
    const Model& value = required(model, "model").value;
    const StateSpace& system = value.system;
    const arma::vec v = read_vector(u, system.inputs(), "u") - value.input_offset;
    const arma::vec state = steady_state(system, v);
    write_vector(system.c * state + system.d * v + value.output_offset, y);
    write_vector(state, x);
  });
}

int32_t imrep_validate(const imrep_model* model, int64_t samples, const double* t, double dt,
                       const double* u, int64_t ldu, const double* y, int64_t ldy, double* fit,
                       int32_t* predictor, double* yhat, int64_t ldyhat, double* x0) {
  return guarded(__func__, [&] {
    const Model& value = required(model, "model").value;
    const Validation validation =
        validate(value, read_record_for(value, samples, t, dt, u, ldu, y, ldy));
    write_matrix(validation.response.outputs, yhat, ldyhat, "yhat");
    write_vector(validation.fit, fit);
    write_vector(validation.initial_state, x0);
    store(predictor, validation.predictor);
  });
}

int32_t imrep_latent_signal(const imrep_model* model, int64_t samples, const double* t, double dt,
                            const double* u, int64_t ldu, const double* y, int64_t ldy,
                            double* latent, int64_t ldlatent, double* x, int64_t ldx) {
  return guarded(__func__, [&] {
    const Model& value = required(model, "model").value;
    const Record record = read_record_for(value, samples, t, dt, u, ldu, y, ldy);
    check_target(x, ldx, record.clock.size(), "x");
    const Response response = validate(value, record, States::kept).response;
    if (latent != nullptr) {
      const arma::mat signal = arma::join_rows(response.states, response.plant_inputs) *
                               flat_output_of(value.image, model->state_image).t();
      write_matrix(signal, latent, ldlatent, "latent");
    }
    write_matrix(response.states, x, ldx, "x");
  });
}

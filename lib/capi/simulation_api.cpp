#include "base/limits.hpp"
#include "capi/arguments.hpp"
#include "capi/guard.hpp"
#include "capi/handles.hpp"
#include "capi/model_record.hpp"
#include "model/simulate/prediction_errors.hpp"
#include "model/simulate/simulation.hpp"
#include "model/simulate/validation.hpp"
#include "model/system/input_curve.hpp"
#include "model/system/steady_state.hpp"

using namespace imrep;
using namespace imrep::capi;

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
    const arma::vec v = through_curves(value.curves, read_vector(u, system.inputs(), "u").t()).t() -
                        value.input_offset;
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
    const Record record = read_record_for(value, samples, t, dt, u, ldu, y, ldy);
    const Validation validation =
        x0 != nullptr ? validate(value, record) : validate_outputs(value, record);
    write_matrix(validation.response.outputs, yhat, ldyhat, "yhat");
    write_vector(validation.fit, fit);
    write_vector(validation.initial_state, x0);
    store(predictor, validation.predictor);
  });
}

int32_t imrep_blind_fit(const imrep_model* model, int64_t samples, const double* t, double dt,
                        const double* u, int64_t ldu, const double* y, int64_t ldy, int64_t known,
                        double* fit, double* yhat, int64_t ldyhat) {
  return guarded(__func__, [&] {
    const Model& value = required(model, "model").value;
    const Record record = read_record_for(value, samples, t, dt, u, ldu, y, ldy);
    require(known >= 0 && known < samples, Status::invalid_argument, "known is ", known,
            " but must be from 0 to ", samples - 1, ", so that samples are left to score");
    const BlindFit blind = blind_fit(value, record, known);
    write_matrix(blind.estimate, yhat, ldyhat, "yhat");
    write_vector(blind.fit, fit);
  });
}

int32_t imrep_prediction_errors(const imrep_model* model, int64_t samples, const double* t,
                                double dt, const double* u, int64_t ldu, const double* y,
                                int64_t ldy, double* errors, int64_t lderrors, double* deviation,
                                int64_t lddeviation) {
  return guarded(__func__, [&] {
    const Model& value = required(model, "model").value;
    const PredictionErrors result =
        prediction_errors_of(value, read_record_for(value, samples, t, dt, u, ldu, y, ldy));
    check_target(deviation, lddeviation, result.errors.n_rows, "deviation");
    write_matrix(result.errors, errors, lderrors, "errors");
    write_matrix(result.deviations, deviation, lddeviation, "deviation");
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

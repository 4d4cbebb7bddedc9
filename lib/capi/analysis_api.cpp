// What follows from a model: poles, zeros, gain, and its forms for other tools.
#include <algorithm>

#include "base/format.hpp"
#include "base/limits.hpp"
#include "capi/arguments.hpp"
#include "capi/guard.hpp"
#include "capi/handles.hpp"
#include "model/system/analysis.hpp"
#include "model/system/band.hpp"
#include "model/system/discretisation.hpp"
#include "model/system/disturbance.hpp"
#include "model/system/form_parameters.hpp"
#include "model/system/output_plants.hpp"
#include "model/system/step_response.hpp"

using namespace imrep;
using namespace imrep::capi;

namespace {

arma::vec read_model_frequencies(const double* frequency, int64_t count) {
  arma::vec frequencies =
      read_vector(frequency, checked_size(count, "count", 0, limits::samples), "frequency");
  require(arma::all(frequencies >= 0), Status::invalid_argument, "a frequency is negative");
  return frequencies;
}

}  // namespace

int32_t imrep_model_delays(const imrep_model* model, double* delay, double* delay_error) {
  return guarded(__func__, [&] {
    const Model& value = required(model, "model").value;
    write_vector(delay_errors_of(value), delay_error);
    write_vector(value.input_delay, delay);
  });
}

int32_t imrep_model_poles(const imrep_model* model, double* re, double* im, double* re_error,
                          double* im_error) {
  return guarded(__func__, [&] {
    const Poles poles = poles_of(required(model, "model").value);
    write_complex(poles.values, re, im);
    write_vector(poles.real_error, re_error);
    write_vector(poles.imaginary_error, im_error);
  });
}

int32_t imrep_model_zeros(const imrep_model* model, int64_t* count, double* re, double* im) {
  return guarded(__func__, [&] {
    const StateSpace& system = required(model, "model").value.system;
    const arma::cx_vec zeros = zeros_of(system);
    arma::cx_vec padded(system.order());
    padded.fill({arma::datum::nan, arma::datum::nan});
    padded.head(zeros.n_elem) = zeros;
    write_complex(padded, re, im);
    store(count, zeros.n_elem);
  });
}

int32_t imrep_model_gain(const imrep_model* model, double* gain, int64_t ldgain, double* gain_error,
                         int64_t lderror) {
  return guarded(__func__, [&] {
    const Gain result = gain_of(required(model, "model").value);
    check_target(gain_error, lderror, result.errors.n_rows, "gain_error");
    write_matrix(result.values, gain, ldgain, "gain");
    write_matrix(result.errors, gain_error, lderror, "gain_error");
  });
}

int32_t imrep_model_frequency_response(const imrep_model* model, int64_t output, int64_t input,
                                       int64_t count, const double* frequency, double* magnitude,
                                       double* phase, double* magnitude_error,
                                       double* phase_error) {
  return guarded(__func__, [&] {
    const Model& value = required(model, "model").value;
    const arma::vec frequencies = read_model_frequencies(frequency, count);
    const FrequencyResponse response =
        frequency_response(value, checked_index(output, "output", value.system.outputs()),
                           checked_index(input, "input", value.system.inputs()), frequencies);
    write_vector(response.magnitude, magnitude);
    write_vector(response.phase, phase);
    write_vector(response.magnitude_error, magnitude_error);
    write_vector(response.phase_error, phase_error);
  });
}

int32_t imrep_model_step_response(const imrep_model* model, int64_t output, int64_t input,
                                  int64_t count, const double* time, double* response,
                                  double* response_error) {
  return guarded(__func__, [&] {
    const Model& value = required(model, "model").value;
    const StepResponse step = step_response_of(
        value, checked_index(output, "output", value.system.outputs()),
        checked_index(input, "input", value.system.inputs()),
        read_vector(time, checked_size(count, "count", 0, limits::samples), "time"));
    write_vector(step.values, response);
    write_vector(step.errors, response_error);
  });
}

int32_t imrep_model_unseen_response(const imrep_model* model, int64_t output, int64_t input,
                                    int64_t count, const double* frequency,
                                    double* response_error) {
  return guarded(__func__, [&] {
    const Model& value = required(model, "model").value;
    const Model part = output_of(value, checked_index(output, "output", value.system.outputs()));
    write_vector(unseen_response(part.band, 0, checked_index(input, "input", value.system.inputs()),
                                 read_model_frequencies(frequency, count)),
                 response_error);
  });
}

int32_t imrep_model_disturbance_spectrum(const imrep_model* model, int64_t output, int64_t count,
                                         const double* frequency, double* density) {
  return guarded(__func__, [&] {
    const Model& value = required(model, "model").value;
    write_vector(disturbance_spectrum(value.disturbance,
                                      checked_index(output, "output", value.system.outputs()),
                                      read_model_frequencies(frequency, count)),
                 density);
  });
}

int32_t imrep_model_form_parameter(const imrep_model* model, int64_t output, int64_t input,
                                   const char* name, double* value, double* value_error) {
  return guarded(__func__, [&] {
    const StateSpace& system = required(model, "model").value.system;
    const auto& names = form_parameter_names;
    const std::size_t at = std::ranges::find(names, required_text(name, "name")) - names.begin();
    require(at < names.size(), Status::invalid_argument, "a form has no parameter '", name,
            "'; there are ", format::list({names.begin(), names.end()}));
    const FormParameters parameters =
        form_parameters_of(model->value, checked_index(output, "output", system.outputs()),
                           checked_index(input, "input", system.inputs()));
    store(value, parameters.values[at]);
    store(value_error, parameters.errors[at]);
  });
}

int32_t imrep_model_transfer_function(const imrep_model* model, int64_t output, int64_t input,
                                      double* numerator, double* denominator) {
  return guarded(__func__, [&] {
    const StateSpace& system = required(model, "model").value.system;
    const TransferFunction ratio =
        transfer_function(system, checked_index(output, "output", system.outputs()),
                          checked_index(input, "input", system.inputs()));
    write_vector(ratio.numerator, numerator);
    write_vector(ratio.denominator, denominator);
  });
}

int32_t imrep_model_discretise(const imrep_model* model, double dt, int32_t hold, int64_t* states,
                               double* ad, int64_t ldad, double* bd, int64_t ldbd, double* cd,
                               int64_t ldcd, double* dd, int64_t lddd, int64_t* lag) {
  return guarded(__func__, [&] {
    const Model& value = required(model, "model").value;
    const arma::uword m = value.system.inputs();
    const arma::uword p = value.system.outputs();
    const arma::uword room = value.system.order() + m;
    check_target(bd, ldbd, room, "bd");
    check_target(cd, ldcd, p, "cd");
    check_target(dd, lddd, p, "dd");
    require(hold >= IMREP_HOLD_ZOH && hold <= IMREP_HOLD_SPLINE, Status::invalid_argument,
            "hold is ", hold, ", which is no IMREP_HOLD_ number");
    DiscreteModel discrete = discretise(value.system, value.input_delay, static_cast<Hold>(hold),
                                        checked_positive(dt, "dt"));
    StateSpace& system = discrete.system;
    const arma::uword used = system.order();
    system.a.resize(room, room);
    system.b.resize(room, m);
    system.c.resize(p, room);
    write_matrix(system.a, ad, ldad, "ad");
    write_matrix(system.b, bd, ldbd, "bd");
    write_matrix(system.c, cd, ldcd, "cd");
    write_matrix(system.d, dd, lddd, "dd");
    store(states, used);
    if (lag != nullptr) {
      std::copy(discrete.lags.begin(), discrete.lags.end(), lag);
    }
  });
}

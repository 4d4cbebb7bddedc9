#include "base/limits.hpp"
#include "capi/arguments.hpp"
#include "capi/guard.hpp"
#include "capi/handles.hpp"
#include "identify/spectrum/record_response.hpp"

using namespace imrep;
using namespace imrep::capi;

int32_t imrep_data_add_response(imrep_data* data, int64_t output, int64_t input, int64_t count,
                                const double* frequency, const double* re, const double* im,
                                const double* weight) {
  return guarded(__func__, [&] {
    const Dataset& dataset = required(data, "data").value;
    require(dataset.records.empty(), Status::invalid_argument,
            "the data hold records in time, which cannot be mixed with a frequency response");
    const arma::uword p = dataset.output_names.size();
    const arma::uword m = dataset.input_names.size();
    const arma::uword pair =
        checked_index(output, "output", p) + p * checked_index(input, "input", m);
    const arma::uword rows = checked_size(count, "count", 1, limits::samples);
    const auto column = [&](const double* values, const char* name) -> arma::vec {
      return read_matrix(values, count, rows, 1, name, Missing::allowed);
    };
    const ResponsePoints more{column(frequency, "frequency"),
                              arma::cx_vec(column(re, "re"), column(im, "im")),
                              weight != nullptr ? column(weight, "weight") : arma::ones(rows)};
    ResponsePoints points =
        merged_points(data->response.empty() ? ResponsePoints{} : data->response[pair], more);
    data->response.resize(p * m);
    data->response[pair].frequencies.swap(points.frequencies);
    data->response[pair].values.swap(points.values);
    data->response[pair].weights.swap(points.weights);
  });
}

int32_t imrep_data_estimate_response(const imrep_data* data, int32_t hold, int64_t count,
                                     const double* frequency, double* re, int64_t ldre, double* im,
                                     int64_t ldim, double* error, int64_t lderror) {
  return guarded(__func__, [&] {
    const Dataset& dataset = required(data, "data").value;
    require(!dataset.records.empty(), Status::insufficient_data, "the data hold no record in time");
    const auto kind = static_cast<Hold>(checked_index(hold, "hold", IMREP_HOLD_SPLINE + 1));
    const arma::uword rows = checked_size(count, "count", 1, limits::samples);
    const arma::vec frequencies = read_vector(frequency, rows, "frequency");
    require(frequencies.min() >= 0, Status::invalid_argument, "a frequency is negative");
    check_target(re, ldre, rows, "re");
    check_target(im, ldim, rows, "im");
    check_target(error, lderror, rows, "error");
    const EstimatedResponse estimate = estimated_response(dataset, kind, frequencies);
    const arma::mat real = arma::real(estimate.values);
    const arma::mat imaginary = arma::imag(estimate.values);
    write_matrix(real, re, ldre, "re");
    write_matrix(imaginary, im, ldim, "im");
    write_matrix(estimate.errors, error, lderror, "error");
  });
}

int32_t imrep_validate_response(const imrep_model* model, const imrep_data* data, double* fit,
                                double* median_error) {
  return guarded(__func__, [&] {
    const Model& own = required(model, "model").value;
    const Dataset& dataset = required(data, "data").value;
    require(dataset.input_names.size() == own.system.inputs() &&
                dataset.output_names.size() == own.system.outputs(),
            Status::invalid_argument, "the data have ", dataset.input_names.size(), " inputs and ",
            dataset.output_names.size(), " outputs, but the model has ", own.system.inputs(),
            " and ", own.system.outputs());
    require(!frequency_grid(data->response).is_empty(), Status::insufficient_data,
            "the data hold no point of a frequency response");
    const ResponseFit result = response_fit(own, data->response);
    write_vector(result.fit, fit);
    write_vector(result.median_error, median_error);
  });
}

int32_t imrep_model_frequency_range(const imrep_model* model, double* lowest, double* highest) {
  return guarded(__func__, [&] {
    const arma::vec& range = required(model, "model").value.origin.frequency_range;
    store(lowest, range.is_empty() ? arma::datum::nan : range[0]);
    store(highest, range.is_empty() ? arma::datum::nan : range[1]);
  });
}

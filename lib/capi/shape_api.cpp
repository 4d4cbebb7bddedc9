// What a finite linear model cannot hold: input curves, and a dead time for each pair.
#include <algorithm>

#include "base/limits.hpp"
#include "capi/arguments.hpp"
#include "capi/guard.hpp"
#include "capi/handles.hpp"
#include "model/image/realisation.hpp"
#include "model/system/analysis.hpp"
#include "model/system/input_curve.hpp"
#include "model/system/output_plants.hpp"

using namespace imrep;
using namespace imrep::capi;

namespace {

arma::uword most_knots_of(const Model& model) {
  arma::uword most = 0;
  for (const InputCurve& curve : model.curves) {
    most = std::max(most, curve.input.n_elem);
  }
  return most;
}

}  // namespace

int32_t imrep_model_curve_sizes(const imrep_model* model, int64_t* knots) {
  return guarded(__func__, [&] { store(knots, most_knots_of(required(model, "model").value)); });
}

int32_t imrep_model_curve(const imrep_model* model, int64_t input, int64_t* count,
                          double* input_value, double* effect) {
  return guarded(__func__, [&] {
    const Model& value = required(model, "model").value;
    const InputCurve& curve = curve_of(value, checked_index(input, "input", value.system.inputs()));
    arma::mat padded(most_knots_of(value), 2, arma::fill::value(arma::datum::nan));
    std::ranges::copy(curve.input, padded.begin_col(0));
    std::ranges::copy(curve.effect, padded.begin_col(1));
    const arma::vec levels = padded.col(0);
    const arma::vec effects = padded.col(1);
    write_vector(levels, input_value);
    write_vector(effects, effect);
    store(count, curve.input.n_elem);
  });
}

int32_t imrep_model_with_curve(const imrep_model* model, int64_t input, int64_t count,
                               const double* input_value, const double* effect,
                               imrep_model** curved) {
  return guarded(__func__, [&] {
    create(curved, "curved", [&] {
      Model result = required(model, "model").value;
      result.curves.resize(result.system.inputs());
      InputCurve& curve = result.curves[checked_index(input, "input", result.curves.size())];
      const arma::uword knots = checked_size(count, "count", 0, most_curve_knots);
      curve = {read_vector(input_value, knots, "input_value"),
               read_vector(effect, knots, "effect")};
      if (const std::optional<CurveFault> fault = fault_of_curve(curve)) {
        fail(Status::invalid_argument, fault->member == "input" ? "input_value" : "effect", " ",
             fault->reason);
      }
      if (!has_curves(result)) {
        result.curves.clear();
      }
      result.origin.fit.reset();
      return result;
    });
  });
}

int32_t imrep_model_pair_delays(const imrep_model* model, double* delay, int64_t lddelay,
                                double* delay_error, int64_t lderror, int32_t* path,
                                int64_t ldpath) {
  return guarded(__func__, [&] {
    const Model& value = required(model, "model").value;
    const arma::uword p = value.system.outputs();
    check_target(delay, lddelay, p, "delay");
    check_target(delay_error, lderror, p, "delay_error");
    if (path != nullptr) {
      checked_size(ldpath, "ldpath", static_cast<int64_t>(p), limits::samples);
    }
    PairDelays delays = pair_delays_of(value);
    arma::umat paths(arma::size(delays.values));
    for (arma::uword k = 0; k < paths.n_elem; ++k) {
      paths[k] = has_path(value, k % p, k / p) ? 1 : 0;
      if (paths[k] == 0) {
        delays.values[k] = value.input_delay[k / p];
        delays.errors[k] = arma::datum::nan;
      }
    }
    write_matrix(delays.values, delay, lddelay, "delay");
    write_matrix(delays.errors, delay_error, lderror, "delay_error");
    for (arma::uword j = 0; path != nullptr && j < paths.n_cols; ++j) {
      std::copy_n(paths.colptr(j), p, path + j * ldpath);
    }
  });
}

int32_t imrep_model_output_plant(const imrep_model* model, int64_t output, imrep_model** plant) {
  return guarded(__func__, [&] {
    create(plant, "plant", [&] {
      const Model& whole = required(model, "model").value;
      Model part = output_of(whole, checked_index(output, "output", whole.system.outputs()));
      if (Reduction reduction = minimal_realisation(part.system);
          reduction.system.order() < part.system.order()) {
        // The scatter is that of the old coordinates, and the band alone would understate errors.
        part.system = std::move(reduction.system);
        part.uncertainty = {};
        part.band = {};
      }
      part.image = image_of(part.system, 0, &part.warnings);
      return part;
    });
  });
}

#include "control/estimate/forecast.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "base/error.hpp"
#include "control/estimate/record_noise.hpp"
#include "control/estimate/record_tracker.hpp"
#include "control/loop_design.hpp"
#include "control/tapped_model.hpp"
#include "linalg/matrix_vector.hpp"
#include "model/simulate/validation.hpp"
#include "model/system/input_curve.hpp"

namespace imrep {
namespace {

using arma::uword;

uword row_after_last_output(const arma::mat& outputs) {
  uword first = 0;
  for (uword k = 0; k < outputs.n_elem; ++k) {
    first = std::isnan(outputs[k]) ? first : std::max(first, k % outputs.n_rows + 1);
  }
  return first;
}

// A shift of a sensor's zero stays, since the coming readings will have it too.
void leave_out_known_bad_samples(const Model& model, uword rows, Record& record) {
  if (const std::optional<Record> used = without_bad_samples(record, model.origin.bad_samples)) {
    record.inputs.head_rows(rows) = used->inputs.head_rows(rows);
    for (uword k = 0; k < record.outputs.n_elem; ++k) {
      record.outputs[k] = std::isnan(used->outputs[k]) ? arma::datum::nan : record.outputs[k];
    }
  }
}

void hold_missing_inputs(const Model& model, uword needed_from, arma::mat& inputs) {
  for (uword j = 0; j < inputs.n_cols; ++j) {
    double before = model.input_offset[j];
    std::for_each(inputs.begin_col(j), inputs.end_col(j), [&](double& value) {
      value = device::is_usable(value, before) != 0 ? value : arma::datum::nan;
      before = std::isnan(value) ? before : value;
    });
    const double* known = std::find_if(inputs.begin_col(j), inputs.end_col(j),
                                       [](double value) { return !std::isnan(value); });
    require(known != inputs.end_col(j), Status::invalid_data, "the input ", model.input_names[j],
            " is missing throughout");
    for (uword k = 0; k < inputs.n_rows; ++k) {
      if (std::isnan(inputs.at(k, j))) {
        require(k < needed_from, Status::invalid_data, "the input ", model.input_names[j],
                " is missing in row ", k + 1, ", but a forecast needs the future inputs");
        inputs.at(k, j) = k > 0 ? inputs.at(k - 1, j) : *known;
      }
    }
  }
}

// The exact linear model, for which the record's inputs are replaced by those of its taps.
Model on_taps(const Model& model, Record& record) {
  TappedModel taps = tapped(model);
  record.inputs = through_curves(model.curves, record.inputs).cols(taps.sources);
  return std::move(taps.model);
}

// The predictions for one horizon that are under way, as their states less the filter's. A long
// horizon starts one only every few rows, which bounds the work.
class PredictionsInFlight {
 public:
  PredictionsInFlight(uword horizon, uword states, uword first_origin)
      : horizon_(horizon),
        stride_((horizon + most - 1) / most),
        first_origin_(first_origin),
        lags_(states, (horizon + stride_ - 1) / stride_),
        work_(states) {}

  // The filter has taken row k, which changed its state by `correction`, and moves on.
  void advance(uword k, const arma::vec& correction, const arma::mat& transition) {
    for (uword slot = 0; slot < lags_.n_cols; ++slot) {
      std::copy(lags_.begin_col(slot), lags_.end_col(slot), work_.begin());
      add_multiple(-1, correction.memptr(), work_.memptr(), work_.n_elem);
      set_product(transition, work_.memptr(), lags_.colptr(slot));
    }
    if (k % stride_ == 0) {
      std::fill_n(lags_.colptr(slot_of(k)), lags_.n_rows, 0.0);
    }
  }

  // The one that is due at row k, or null.
  const double* due(uword k) const {
    const bool any = k >= first_origin_ + horizon_ && (k - horizon_) % stride_ == 0;
    return any ? lags_.colptr(slot_of(k - horizon_)) : nullptr;
  }

 private:
  static constexpr uword most = 128;

  uword slot_of(uword origin) const { return origin / stride_ % lags_.n_cols; }

  uword horizon_;
  uword stride_;
  uword first_origin_;
  arma::mat lags_;
  arma::vec work_;
};

// Starts from the state that fits the stretch best, as a validation does, so that the score is of
// the model and not of the filter's first steps.
void predict_stretch(const Model& model, const Stretch& stretch, const Disturbance& disturbance,
                     const arma::uvec& horizons, std::vector<arma::mat>& predictions) {
  constexpr uword most_rows_to_settle = 50;
  const Record& record = stretch.record;
  const uword rows = record.clock.size();
  const uword p = model.system.outputs();
  const Validation free_run = validate(model, record);
  RecordTracker filter(model, record, disturbance, Outliers::screened);
  Tracker& tracker = filter.tracker();
  arma::vec misses = tracker.noise();
  for (uword k = 0; k < record.outputs.n_elem; ++k) {
    misses[k / rows] =
        std::fmax(misses[k / rows], std::abs(record.outputs[k] - free_run.response.outputs[k]));
  }
  tracker.start(misses, misses);
  filter.set_plant_state(free_run.initial_state);

  std::vector<PredictionsInFlight> flights;
  for (const uword horizon : horizons) {
    flights.emplace_back(horizon, tracker.states().n_rows,
                         std::min(most_rows_to_settle, rows / 10));
  }
  arma::vec lag(p);
  arma::vec correction;
  for (uword k = 0; k < rows; ++k) {
    for (uword h = 0; h < flights.size(); ++h) {
      if (const double* due = flights[h].due(k)) {
        set_product(tracker.readout(), due, lag.memptr());
        for (uword i = 0; i < p; ++i) {
          predictions[h](stretch.rows.is_empty() ? k : stretch.rows[k], i) =
              filter.expected(i) + lag[i];
        }
      }
    }
    correction = -tracker.states();
    for (uword i = 0; i < p; ++i) {
      filter.measure(i);
    }
    correction += tracker.states();
    if (k + 1 < rows) {
      const arma::mat& transition = filter.advance().transition;
      for (PredictionsInFlight& flight : flights) {
        flight.advance(k, correction, transition);
      }
    }
  }
}

// With the errors of the model's own structure. `samples` are those that could have shown a drift.
Forecast forecast_by_structure(const Model& model, const Record& record,
                               const Disturbance& disturbance, uword samples) {
  const std::vector<DelayedPlant> others = nudged_plants(model);
  RecordTracker filter(model, record, disturbance, Outliers::screened, others);
  if (samples > 0) {
    filter.tracker().allow_unseen_drift(samples);
  }
  const arma::vec unknown = unknown_sizes(model, record);
  filter.tracker().start(unknown, unknown);

  Forecast result;
  result.values.set_size(arma::size(record.outputs));
  result.errors.set_size(arma::size(record.outputs));
  for (uword k = 0; k < record.clock.size(); ++k) {
    if (k > 0) {
      filter.advance();
    }
    for (uword i = 0; i < model.system.outputs(); ++i) {
      const double value = filter.expected(i);
      double variance = filter.tracker().covariance().variance(i);
      for (uword copy = 1; copy <= others.size(); ++copy) {
        variance += std::pow((filter.expected(i, copy) - value) / nudge, 2);
      }
      if (!std::isfinite(value + variance)) {
        fail(Status::numerical_failure, "the unstable forecast overflows in row ", k + 1);
      }
      result.values.at(k, i) = value;
      result.errors.at(k, i) = std::sqrt(variance);
    }
    for (uword i = 0; i < model.system.outputs(); ++i) {
      filter.measure(i);
    }
  }
  return result;
}

}  // namespace

Forecast forecast(const Model& model, Record record, const NoiseRequest& request) {
  const uword first = row_after_last_output(record.outputs);
  require(first > 0, Status::insufficient_data,
          "no output was measured, so there is nothing to continue; simulate the model instead");
  leave_out_known_bad_samples(model, first, record);
  hold_missing_inputs(model, first, record.inputs);
  const Model exact = on_taps(model, record);
  const RecordDisturbance found = disturbance_on(exact, record, request);
  uword samples = exact.disturbance.sample_time > 0 ? exact.origin.samples : first;
  samples = request.given() ? 0 : samples;
  Forecast result = forecast_by_structure(exact, record, found.disturbance, samples);
  result.first = first;
  result.noise_ratio = found.ratio;

  // The farthest rival lies errors_allowed_for standard errors away.
  arma::mat farthest(arma::size(result.values));
  Model other = exact;
  other.uncertainty = {};
  for (const DelayedPlant& rival : exact.band.rivals) {
    other.system = rival.system;
    other.input_delay = rival.delays;
    const Forecast by_rival = forecast_by_structure(other, record, found.disturbance, samples);
    farthest = arma::max(farthest, arma::abs(by_rival.values - result.values));
  }
  result.errors = arma::hypot(result.errors, farthest / errors_allowed_for);
  return result;
}

arma::mat fit_by_horizon(const Model& model, const Record& given, const NoiseRequest& request,
                         const arma::uvec& horizons) {
  Record record = without_bad_samples(given, model.origin.bad_samples).value_or(given);
  const Model exact = on_taps(model, record);
  std::vector<Stretch> stretches = stretches_of(record);
  std::erase_if(stretches, [&](const Stretch& stretch) {
    const arma::mat& outputs = stretch.record.outputs;
    const auto known = [](double value) { return !std::isnan(value); };
    return static_cast<uword>(std::count_if(outputs.begin(), outputs.end(), known)) <=
           exact.system.order();
  });
  require(!stretches.empty(), Status::insufficient_data,
          "too few samples: no stretch of the record has more output values than the model has "
          "states");
  const Stretch& longest = *std::ranges::max_element(
      stretches, {}, [](const Stretch& stretch) { return stretch.record.clock.size(); });
  const Disturbance disturbance = disturbance_on(exact, longest.record, request).disturbance;
  std::vector<arma::mat> predictions(
      horizons.n_elem, arma::mat(arma::size(record.outputs), arma::fill::value(arma::datum::nan)));
  for (const Stretch& stretch : stretches) {
    predict_stretch(exact, stretch, disturbance, horizons, predictions);
  }
  arma::mat fit(horizons.n_elem, exact.system.outputs());
  for (uword h = 0; h < horizons.n_elem; ++h) {
    fit.row(h) = fit_of(record.outputs, predictions[h]).t();
  }
  return fit;
}

}  // namespace imrep

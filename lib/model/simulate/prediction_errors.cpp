#include "model/simulate/prediction_errors.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "base/parallel.hpp"
#include "linalg/dense.hpp"
#include "linalg/matrix_vector.hpp"
#include "model/simulate/state_fit.hpp"
#include "model/simulate/validation.hpp"
#include "model/system/disturbance.hpp"
#include "model/system/state_scaling.hpp"

namespace imrep {
namespace {

// The disturbance is taken to have run for this many steps before a record. That leaves the level
// of a drift open, and keeps a double drift's covariance within the reach of rounding.
constexpr std::uint64_t steps_before_a_record = 1 << 16;
constexpr double most_coasting_steps = 1e15;

// The share of the innovations' variance below which the filter's state counts as known.
constexpr double settled_variance_share = 1e-9;

// The Kalman filter of a disturbance, for several signals at once: its gains do not depend on the
// data. Inside, each output is counted in standard deviations of its innovation.
class InnovationFilter {
 public:
  InnovationFilter(const Disturbance& disturbance, uword signals)
      : units_(arma::sqrt(disturbance.covariance.diag())),
        a_(disturbance.a),
        k_(arma::resize(disturbance.k, a_.n_rows, units_.n_elem)),
        c_(arma::resize(disturbance.c, units_.n_elem, a_.n_rows)),
        states_(a_.n_rows, signals, arma::fill::zeros),
        spread_(arma::size(a_), arma::fill::zeros) {
    units_.replace(0, 1);
    k_.each_row() %= units_.t();
    c_.each_col() /= units_;
    noise_ = disturbance.covariance / (units_ * units_.t());
    noise_.diag() += 1e-12;  // two sensors may share all their noise
    coast(steps_before_a_record);
  }

  // Steps without a measurement, by repeated squaring.
  void coast(std::uint64_t steps) {
    if (steps == 0) {
      return;
    }
    arma::mat leap = a_;
    arma::mat added = sandwich(k_, noise_);
    for (; steps > 0; steps /= 2) {
      if (steps % 2 == 1) {
        states_ = leap * states_;
        spread_ = sandwich(leap, spread_) + added;
      }
      added += sandwich(leap, added);
      leap = leap * leap;
    }
    quiet_steps_ = 0;
  }

  // Takes a row per output and a column per signal, with NaN in the first column where an output is
  // missing. Leaves the prediction errors there, and moves on one step.
  void step(arma::mat& values) {
    values.each_col() /= units_;
    values -= arma::mat(c_ * states_);
    states_ = a_ * states_;
    if (quiet_steps_ > a_.n_rows && values.is_finite()) {
      states_ += arma::mat(k_ * values);
    } else {
      correct(values);
    }
    values.each_col() %= units_;
  }

  // Of the latest step's errors.
  const arma::vec& deviations() const { return deviations_; }

 private:
  static arma::mat sandwich(const arma::mat& outer, const arma::mat& inner) {
    const arma::mat half = outer * inner;
    return half * outer.t();
  }

  // In Joseph's form, which keeps the covariance positive as it falls towards zero.
  void correct(const arma::mat& errors) {
    const arma::uvec seen = arma::find_finite(errors.col(0));
    const arma::mat doubt = sandwich(c_, spread_);
    const arma::mat variance = doubt + noise_;
    const arma::mat moved = a_ * spread_;
    const arma::mat cross = arma::mat(c_ * moved.t()) + arma::mat(noise_ * k_.t());
    arma::mat gain(arma::size(k_), arma::fill::zeros);
    if (!seen.is_empty() && !a_.is_empty()) {
      const arma::mat part =
          solve(arma::mat(variance(seen, seen)), arma::mat(cross.rows(seen))).t();
      gain.cols(seen) = part;
      states_ += arma::mat(part * arma::mat(errors.rows(seen)));
    }
    spread_ = sandwich(a_ - arma::mat(gain * c_), spread_) + sandwich(k_ - gain, noise_);
    deviations_ = units_ % arma::sqrt(variance.diag());
    const bool quiet = seen.n_elem == errors.n_rows && arma::trace(doubt) < settled_variance_share;
    quiet_steps_ = quiet ? quiet_steps_ + 1 : 0;
  }

  arma::vec units_;
  arma::mat a_;
  arma::mat k_;
  arma::mat c_;
  arma::mat noise_;
  arma::mat states_;
  arma::mat spread_;  // the covariance of their error
  arma::vec deviations_;
  uword quiet_steps_ = 0;
};

// Filters the residual of one stretch, for the outputs from `first` on that a part of the
// disturbance acts on. It is linear in the plant's initial state: the signals are the residual and
// then the free response of each state, unless that `state` is given.
template <class Visit>
void filter_stretch(const Disturbance& part, uword first, const StateSpace& plant,
                    const Stretch& stretch, const arma::mat& residual, const arma::vec* state,
                    const Visit& visit) {
  const Clock& clock = stretch.record.clock;
  const double sample_time = part.sample_time;
  const uword outputs = part.covariance.n_rows;
  const uword n = plant.order();
  const bool crowded = clock.step() < 0.75 * sample_time;
  arma::mat errors(outputs, state != nullptr ? 1 : 1 + n);
  InnovationFilter filter(part, errors.n_cols);
  FreeOutputs free_outputs(plant.a, plant.c.rows(first, first + outputs - 1), clock);
  for (uword k = 0, previous = 0; k < clock.size(); ++k) {
    double skipped = 0;
    if (k > 0) {
      free_outputs.advance();
      const double elapsed = clock[k] - clock[previous];
      if (crowded && elapsed < sample_time - clock.step() / 2) {
        continue;
      }
      skipped = std::clamp(std::round(elapsed / sample_time) - 1, 0.0, most_coasting_steps);
      previous = k;
    }
    const uword row = stretch.rows.is_empty() ? k : stretch.rows[k];
    for (uword i = 0; i < outputs; ++i) {
      const double* response = free_outputs.present().colptr(i);
      errors.at(i, 0) = residual.at(row, first + i) -
                        (state != nullptr ? inner_product(response, state->memptr(), n) : 0);
      for (uword j = 1; j < errors.n_cols; ++j) {
        errors.at(i, j) = response[j - 1];
      }
    }
    filter.coast(static_cast<std::uint64_t>(skipped));
    filter.step(errors);
    for (uword i = 0; i < outputs; ++i) {
      if (!std::isnan(errors(i, 0))) {
        visit(row, first + i, errors.row(i), filter.deviations()[i]);
      }
    }
  }
}

// A predictor leaves noise through (z - pole) / (z - 1 / pole), whose gain is |pole| throughout,
// while the disturbance is that noise itself. Several outputs are taken to share the gain evenly.
double gain_of_mirroring(const Model& model) {
  const arma::vec rates = arma::real(eigenvalues(model.system.a));
  return std::exp(arma::accu(rates(arma::find(rates > 0))) * model.disturbance.sample_time /
                  model.system.outputs());
}

}  // namespace

PredictionErrors prediction_errors_of(const Model& model, const Record& record) {
  const std::optional<Record> cleaned = without_bad_samples(record, model.origin.bad_samples);
  const Record& judged = cleaned ? *cleaned : record;
  const Validation validation = validate(model, record);
  return prediction_errors_of(model, judged, judged.outputs - validation.response.outputs,
                              validation.predictor);
}

PredictionErrors prediction_errors_of(const Model& model, const Record& record,
                                      const arma::mat& residual, bool predictor) {
  const arma::mat unknown(arma::size(residual), arma::fill::value(arma::datum::nan));
  if (model.disturbance.sample_time == 0) {
    return {residual, unknown};
  }
  // The predictor of an unstable plant has fitted its state to one-step errors already.
  const uword p = model.system.outputs();
  const StateSpace plant = predictor ? StateSpace{{}, {}, arma::mat(p, 0), arma::mat(p, 0)}
                                     : scale_states(model.system).system;
  const uword n = plant.order();
  const std::vector<Disturbance> parts = separate_parts_of(model.disturbance);
  PredictionErrors result{unknown, unknown};
  const uword outputs = p / parts.size();  // of each
  for (const Stretch& stretch : stretches_of(record)) {
    const auto add_part = [&](uword part, StateFit& fit) {
      filter_stretch(parts[part], part * outputs, plant, stretch, residual, nullptr,
                     [&](uword, uword, const arma::rowvec& signals, double deviation) {
                       fit.add(signals.memptr() + 1, signals[0], 1 / deviation);
                     });
    };
    const arma::vec state =
        n > 0 ? StateFit::of_parts(n, parts.size(), add_part).solution() : arma::vec();
    run_tasks(parts.size(), [&](std::size_t part) {
      filter_stretch(parts[part], part * outputs, plant, stretch, residual, &state,
                     [&](uword row, uword i, const arma::rowvec& errors, double deviation) {
                       result.errors(row, i) = errors[0];
                       result.deviations(row, i) = deviation;
                     });
    });
  }
  if (predictor) {
    result.deviations *= gain_of_mirroring(model);
  }
  return result;
}

}  // namespace imrep

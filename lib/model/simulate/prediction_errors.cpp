#include "model/simulate/prediction_errors.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "base/parallel.hpp"
#include "linalg/dense.hpp"
#include "linalg/matrix_vector.hpp"
#include "model/simulate/signal_filter.hpp"
#include "model/simulate/state_fit.hpp"
#include "model/simulate/validation.hpp"
#include "model/system/disturbance.hpp"
#include "model/system/output_plants.hpp"
#include "model/system/state_scaling.hpp"

namespace imrep {
namespace {

// The disturbance is taken to have run for this many steps before a record. That leaves the level
// of a drift open, and keeps a double drift's covariance within the reach of rounding.
constexpr std::uint64_t steps_before_a_record = 1 << 16;
constexpr double most_coasting_steps = 1e15;

// The share of the innovations' variance below which the filter's state counts as known.
constexpr double settled_variance_share = 1e-9;

// The filter of a disturbance. Its state is (z, e), of which each output is an exact reading, and
// inside it an output is counted in standard deviations of its innovation.
class InnovationFilter {
 public:
  InnovationFilter(const Disturbance& disturbance, uword signals)
      : units_(arma::sqrt(disturbance.covariance.diag()).eval().replace(0, 1)),
        a_(disturbance.a),
        k_(arma::resize(disturbance.k, a_.n_rows, units_.n_elem).eval().each_row() % units_.t()),
        c_(arma::resize(disturbance.c, units_.n_elem, a_.n_rows).eval().each_col() / units_),
        states_(a_.n_rows, signals, arma::fill::zeros),
        root_(a_.n_rows, 0),
        deviations_(units_.n_elem),
        filter_(arma::join_rows(c_, arma::eye(c_.n_rows, c_.n_rows)), 0) {
    const SymmetricEigen noise = symmetric_eigen(disturbance.covariance / (units_ * units_.t()));
    // Two sensors may share all their noise.
    noise_root_ = noise.vectors *
                  arma::diagmat(arma::sqrt(arma::clamp(noise.values, 0, arma::datum::inf) + 1e-12));
    coast(steps_before_a_record);
  }

  // Steps without a measurement.
  void coast(std::uint64_t steps) {
    if (steps > 0) {
      const Coasting motion = coasting(a_, k_ * noise_root_, steps);
      states_ = motion.transition * states_;
      root_ = root_of_sum(motion.transition * root_, motion.noise_root);
      quiet_steps_ = 0;
    }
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
  // The filter estimates what the errors say of e, and of the error in z.
  void correct(const arma::mat& errors) {
    const uword n = a_.n_rows;
    const uword p = errors.n_rows;
    filter_.estimates.zeros(n + p, errors.n_cols);
    filter_.root = root_;
    filter_.root.resize(n + p, root_.n_cols + p);
    filter_.root.submat(n, root_.n_cols, arma::size(p, p)) = noise_root_;
    for (uword i = 0; i < p; ++i) {
      deviations_[i] = units_[i] * std::sqrt(filter_.variance(i));
    }
    const double doubt = arma::accu(arma::square(arma::mat(c_ * root_)));
    quiet_steps_ = errors.is_finite() && doubt < settled_variance_share ? quiet_steps_ + 1 : 0;
    const arma::mat by_output = errors.t();
    for (uword i = 0; i < p; ++i) {
      if (!std::isnan(by_output(0, i))) {
        filter_.correct(i, by_output.colptr(i));
      }
    }
    const arma::mat motion = arma::join_rows(a_, k_);
    states_ += arma::mat(motion * filter_.estimates);
    root_ = root_of_sum(motion * filter_.root, arma::mat(n, 0));
  }

  arma::vec units_;
  arma::mat a_;
  arma::mat k_;
  arma::mat c_;
  arma::mat noise_root_;
  arma::mat states_;
  arma::mat root_;  // of the covariance of their error
  arma::vec deviations_;
  SignalFilter filter_;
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
  const Validation validation = validate_outputs(model, record);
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
                                     : scale_states(undelayed_system(model)).system;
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

#include "identify/search/criterion.hpp"

#include <algorithm>

#include "identify/fit/evaluator.hpp"
#include "identify/fit/mode_evidence.hpp"
#include "identify/fit/period.hpp"
#include "identify/search/input_clues.hpp"
#include "linalg/dense.hpp"

namespace imrep {
namespace {

using arma::uword;

// A disturbance may happen to look like the answer to a few moves, but not to many. Outputs that
// repeat with their inputs have next to none.
double weight_of_free_run(const FitData& data) {
  constexpr double few_moves = 3;
  if (period_of(data) > 0) {
    return 1;
  }
  double swings = 0;  // the inputs have unit variance
  for (const Record& segment : data.segments()) {
    swings += arma::accu(arma::square(arma::diff(segment.inputs)));
  }
  return few_moves / std::fmax(std::fmin(swings, moves_in(data)), few_moves);
}

}  // namespace

Criterion::Criterion(const FitData& data, Hold likely_hold, const IdentifySettings& settings)
    : data_(&data),
      free_run_weight_(settings.feedback || settings.combined ? 0 : weight_of_free_run(data)),
      likely_hold_(likely_hold),
      signs_(settings.pairs.sign),
      choice_(std::log(data.samples())) {}

double Criterion::state_penalty() const {
  return per_parameter * (data_->inputs() + data_->outputs()) + choice_;
}

// A spare factor costs the plant little precision, where a missing one biases it: half a choice.
double Criterion::disturbance_penalty() const {
  return 2 * per_parameter + choice_ / 2;
}

// A mode that outlasts the record can follow any drift or hum.
double Criterion::lasting_penalty(std::complex<double> pole) const {
  constexpr double few_decays = 4;
  const Evaluator* other = data_->evaluator();
  const double decays = other != nullptr ? other->decays_of(pole) : pole.real() * data_->longest();
  return 3 * choice_ / (1 + std::pow(decays / few_decays, 4));
}

// Occam's factor: a parameter that the data fix more sharply has matched more of them by chance.
// The information on a mode's parameters grows with |1 / H|^2 at its pole. So a mode pays for lying
// where the disturbance is said to be weak, and a strong disturbance blurs a lasting one.
double Criterion::mode_penalty(const Mode& mode, const Structure& structure) const {
  constexpr double most_relief = 0.7;  // a plant that settles still wins a tie
  const double decay = std::abs(mode.pole.real());
  // Inside the unit circle, a logarithm is the mean over the mode's band.
  const std::complex<double> lag = std::exp(
      -data_->grid_step() * std::complex<double>(decay + 1 / data_->longest(), mode.pole.imag()));
  double quiet = 0;
  double loud = 0;
  for (const ArmaModel& disturbance : structure.disturbance) {
    const double weakness = std::log(std::norm(inverse_response(disturbance.cascade(), lag)));
    quiet += std::max(weakness, 0.0) / data_->outputs();
    loud += std::max(-weakness, 0.0) / data_->outputs();
  }
  const double inputs = mode.only_input ? 1 : data_->inputs();
  const double parameters =
      inputs + data_->outputs() + std::max<double>(std::ranges::count(structure.at_rest, false), 1);
  const double relief = std::min(loud / (3 * choice_), most_relief);
  // Each output counts a hum that they share as evidence of its own.
  const double witnesses =
      mode.pole.imag() > std::max(decay, 1 / data_->longest()) ? data_->outputs() : 1;
  // Beyond the Nyquist frequency, a mode only stands in for a dead time or for one odd sample.
  const double unseen = std::abs(mode.pole) * data_->step() > arma::datum::pi ? choice_ : 0;
  return unseen + mode.states() *
                      (per_parameter * (inputs + data_->outputs()) + choice_ + parameters * quiet +
                       (1 - relief) * witnesses * lasting_penalty(mode.pole));
}

// A mode that only rings from its initial state is no part of the plant. From rest it would do
// nothing, but one that never dies out may have been ringing all along, as a ripple does.
double Criterion::undriven_penalty(const Fit& fit) const {
  const ModalPlant& plant = fit.plant;
  const auto rings_on = [&](const Section& section) {
    return section.delta < 0 && !section.slow && std::abs(section.sigma) * data_->longest() < 1;
  };
  const bool from_rest = std::ranges::count(plant.structure.at_rest, false) == 0;
  if (plant.order() == 0 || (from_rest && std::ranges::none_of(plant.sections, rings_on))) {
    return 0;
  }
  ModalPlant started = plant;
  started.structure.at_rest.assign(started.structure.at_rest.size(), false);
  const arma::vec statistics = drive_statistics(
      *data_, from_rest ? fit_linear(*data_, std::move(started), fit.variance) : fit);
  double undriven = 0;
  for (uword i = 0; i < statistics.n_elem; ++i) {
    const Section& section = plant.sections[i];
    const double needed =
        per_parameter * (section.only_input ? 2 : data_->inputs() + 1) + choice_ +
        section.size * lasting_penalty({section.sigma, std::sqrt(std::max(-section.delta, 0.0))});
    if (!(statistics[i] >= needed) && (!from_rest || rings_on(section))) {
      ++undriven;
    }
  }
  return undriven * arma::accu(data_->present());
}

// An experiment is made so that its inputs move the outputs. A disturbance that happens to look
// like the answer to a step has only a few samples to pay for that with. So the free run counts as
// samples of its own, one each for the level, the gain and the lag; and idle inputs are improbable.
double Criterion::idle_penalty(const Fit& fit) const {
  constexpr double free_run_samples = 3;
  constexpr double good_run = 1e-3;  // of the variance; below it the likelihood is left to judge
  constexpr double idle_inputs = 60;
  if (free_run_weight_ == 0) {
    return 0;
  }
  const arma::vec left = arma::clamp(free_run_variance(*data_, fit), 0, 1);
  return free_run_weight_ * arma::accu(free_run_samples * arma::log1p(left / good_run) +
                                       idle_inputs * arma::pow(left, 4));
}

// G(s) right of every pole has the sign in which a response ends, or grows.
bool Criterion::contradicts_signs(const ModalPlant& plant) const {
  if (signs_.is_empty()) {
    return false;
  }
  double s = 0.01 / data_->longest();
  for (const Mode& mode : modes_of(plant)) {
    s = std::max(s, 1.5 * mode.pole.real());
  }
  const arma::mat shifted = s * arma::eye(plant.order(), plant.order()) - dynamics_of(plant);
  const arma::mat gain = plant.d + arma::mat(plant.c * imrep::solve(shifted, plant.b));
  return (gain % signs_).min() < 0;
}

double Criterion::penalty(const Fit& fit) const {
  const ModalPlant& plant = fit.plant;
  const Structure& structure = plant.structure;
  const double order = plant.order();
  const double free_starts = std::ranges::count(structure.at_rest, false);
  const double levels = structure.at_rest.size() - std::max(free_starts, 1.0);
  double penalty = free_starts > 0 && order > 0 ? 2 * choice_ : 0;
  penalty += per_parameter * (order * free_starts + levels * data_->outputs());
  double parameters = arma::accu(driven_states(plant)) + order * (data_->outputs() + free_starts);
  for (const ArmaModel& disturbance : structure.disturbance) {
    penalty += disturbance.complexity() * disturbance_penalty();
    parameters += disturbance.parameters();
  }
  // Hurvich and Tsai's correction for few samples, five times over: on a short record, spare states
  // absorb the very colour that would expose them.
  const double values = arma::accu(data_->present());
  penalty += 5 * per_parameter * parameters * parameters / std::max(values - parameters, 1.0);
  // A sample that is left unpredicted costs one standard deviation of a sample's share.
  penalty += values - arma::accu(fit.counts);
  penalty += structure.blind_time > 0 && free_starts > 0 ? choice_ : 0;
  penalty += structure.feedthrough ? per_parameter * plant.d.n_elem + choice_ : 0;
  // Less than a lag in its place: a spare dead time costs a loop little, and a missing one its
  // stability.
  for (uword j = 0; j < structure.delay.n_elem; ++j) {
    penalty += structure.delay[j] == 0
                   ? 0
                   : choice_ / 4 + (structure.delay_is_free[j] ? per_parameter : 0);
  }
  penalty += structure.hold == likely_hold_ ? 0 : choice_;
  const Modes modes = modes_of(plant);
  penalty += is_unstable(modes) ? 10 * choice_ : 0;  // it follows a drift best of all
  for (const Mode& mode : modes) {
    penalty += mode_penalty(mode, structure);
  }
  penalty += contradicts_signs(plant) ? 100 * values : 0;
  if (order > 0) {
    penalty -= (significant - per_parameter) * arma::accu(driven_states(plant) == 0);
  }
  // In a process plant, inputs seldom share a pole.
  penalty -= data_->inputs() > 1 && has_own_paths(modes)
                 ? per_parameter * arma::accu(driven_states(plant) > 0)
                 : 0;
  // The inputs divide the credit for a lag in series, or each would earn it for one shared pole.
  penalty -= (per_parameter + (significant - per_parameter) / data_->inputs()) *
             arma::accu(structure.vanishing_markov);
  for (const Section& section : plant.sections) {
    penalty -= section.pinned ? significant * (section.slow ? section.size : 1) : 0;
  }
  return penalty;
}

}  // namespace imrep

#include "control/predictive/robust_design.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "control/loop_design.hpp"
#include "control/predictive/horizon.hpp"
#include "control/record_scales.hpp"
#include "optimise/simplex.hpp"

namespace imrep {
namespace {

using arma::uword;

// Filters are tried by the logarithm of their agility.
constexpr int fastest_filter = 6;
constexpr int slowest_filter = -8;

constexpr double most_noise_gain = 10;

struct JudgedFilter {
  double log_agility;
  FilterDesign filter;
  LoopPeaks peaks;
};

// The search for a filter, under the regulator that the judge has.
class FilterSearch {
 public:
  FilterSearch(LoopJudge& judge, const LoopPlant& plant, const Progress& progress)
      : judge_(&judge), plant_(&plant), progress_(&progress) {}

  // The usual peak, or one somewhat above the least that any filter gives: near that, the loop has
  // next to no integral action.
  double bound() {
    constexpr double above_least_peak = 1.15;
    double found = arma::datum::inf;
    for (int k = slowest_filter; k <= fastest_filter && found > usual_peak_sensitivity; ++k) {
      const double peak = peak_within(k, found / above_least_peak, LoopJudge::Lines::all);
      found = std::clamp(above_least_peak * peak, usual_peak_sensitivity, found);
    }
    return found;
  }

  // The halving goes by the suspect frequencies alone, and by all where that was not enough.
  JudgedFilter fastest_within(double bound) {
    int whole = fastest_filter;
    while (whole > slowest_filter && !keeps(whole, bound, LoopJudge::Lines::all)) {
      --whole;
    }
    const JudgedFilter quick = judged(by_halving(whole, bound, LoopJudge::Lines::suspects));
    return quick.peaks.worst_sensitivity <= bound && quick.peaks.noise_gain <= noise_gain()
               ? quick
               : judged(by_halving(whole, bound, LoopJudge::Lines::all));
  }

  // The number of trials is not known, so the share that is done only nears a limit.
  void count_trial() {
    constexpr double usual_trials = 12;
    progress_->report(Horizon::start_of_progress * (1 - std::exp(-trials_++ / usual_trials)),
                      "designing the controller");
  }

 private:
  double noise_gain() const { return most_noise_gain * std::sqrt(plant_->moved.n_elem); }

  // Infinite for a filter that does not exist or lets too much noise through.
  double peak_within(double log_agility, double bound, LoopJudge::Lines lines) {
    count_trial();
    const std::optional<FilterDesign> filter = design_filter(*plant_, std::exp(log_agility));
    return filter ? judge_->peak_within(*filter, bound, noise_gain(), lines) : arma::datum::inf;
  }

  JudgedFilter judged(double log_agility) {
    count_trial();
    const std::optional<FilterDesign> filter = design_filter(*plant_, std::exp(log_agility));
    if (!filter) {
      fail(Status::numerical_failure, "the controller's filter has no steady state");
    }
    return {log_agility, *filter, judge_->peaks(*filter)};
  }

  bool keeps(double log_agility, double bound, LoopJudge::Lines lines) {
    return peak_within(log_agility, bound, lines) <= bound;
  }

  double by_halving(double within, double bound, LoopJudge::Lines lines) {
    constexpr int halvings = 7;
    for (int k = 1; k <= halvings; ++k) {
      const double trial = within + std::exp2(-k);
      within = keeps(trial, bound, lines) ? trial : within;
    }
    return within;
  }

  LoopJudge* judge_;
  const LoopPlant* plant_;
  const Progress* progress_;
  int trials_ = 0;
};

// The first of these is quick, and the others are for plants that it does not suit.
constexpr std::array regulator_agilities{25.0, 150.0, 4.0, 0.5};

double quiet_noise_power(const Model& model, const LoopPlant& plant) {
  double gain = arma::datum::inf;
  for (uword i = 0; i < plant.outputs(); ++i) {
    for (const uword j : plant.moved) {
      gain = std::min(gain, quiet_noise_gain(model, i, j, plant.rate / plant.step) *
                                plant.output_scales[i] / plant.input_scales[j]);
    }
  }
  return gain * gain * plant.moved.n_elem;
}

// Over the logarithms of the regulator's agility, the filter's, and its white share. The bounds are
// penalties during the search, and only a point within them is kept.
arma::vec stiffest_weights(LoopJudge& judge, FilterSearch& search, const LoopPlant& plant,
                           const LookAhead& ahead, arma::vec best, double bound,
                           double noise_power) {
  const double noise_gain = 3 * most_noise_gain * std::sqrt(plant.moved.n_elem);
  constexpr double penalty = 30;
  constexpr double farthest = 12;
  double least = arma::datum::inf;
  const auto cost = [&](const arma::vec& place) {
    search.count_trial();
    const auto regulator = arma::abs(place).max() < farthest
                               ? design_regulator(plant, ahead, std::exp(place[0]))
                               : std::nullopt;
    const auto filter =
        regulator ? design_filter(plant, std::exp(place[1]), std::exp(place[2])) : std::nullopt;
    if (!filter) {
      return arma::datum::inf;
    }
    judge.set_regulator(*regulator);
    const LoopPeaks peaks = judge.peaks(*filter);
    const double noisy = std::max(std::log(peaks.noise_gain / noise_gain),
                                  std::log(peaks.noise_power / noise_power) / 2);
    const double excess =
        std::max(std::log(peaks.worst_sensitivity / bound), 0.0) + std::max(noisy, 0.0) / 4;
    if (excess == 0 && peaks.load_error < least) {
      least = peaks.load_error;
      best = place;
    }
    return std::log(peaks.load_error) + penalty * excess;
  };
  for (const double size : {2.0, 0.7}) {
    simplex_minimum(cost, arma::vec(best), size, 0.05);
  }
  return best;
}

// A bandwidth grows as the root of an agility, where the plant is like one lag.
RobustDesign design_at(LoopJudge& judge, const LoopPlant& plant, const LookAhead& ahead,
                       const arma::vec& weights, double speed) {
  const std::optional<Regulator> regulator =
      design_regulator(plant, ahead, std::exp(weights[0]) * speed * speed);
  const std::optional<FilterDesign> filter =
      design_filter(plant, std::exp(weights[1]) * speed * speed, std::exp(weights[2]));
  if (!regulator || !filter) {
    fail(Status::no_solution, "no loop holds this plant at a speed of ", speed);
  }
  judge.set_regulator(*regulator);
  return {*regulator, *filter, judge.peaks(*filter)};
}

[[noreturn]] void refuse_design(Model model, const LoopPlant& plant, const LookAhead& ahead) {
  model.band = {};
  model.uncertainty = {};
  for (OutputPlant& own : model.output_plants) {
    own.band = {};
    own.uncertainty = {};
  }
  LoopJudge judge(model, plant, ahead);
  const Progress silent;
  FilterSearch search(judge, plant, silent);
  for (const double agility : regulator_agilities) {
    if (const std::optional<Regulator> trial = design_regulator(plant, ahead, agility)) {
      judge.set_regulator(*trial);
      require(std::isinf(search.bound()), Status::no_solution,
              "no loop is stable across the model's uncertainty; identify the plant from a longer "
              "or richer record");
    }
  }
  fail(Status::no_solution, "no loop holds this plant at a step of ", plant.step,
       ": a mode that does not decay is out of the inputs' reach, or too fast for the step and the "
       "dead time");
}

}  // namespace

// The loop's speed is that of the slower of filter and regulator. A quick regulator leaves the
// whole of the robustness to be spent on the filter, and follows set-points well; the others are
// tried only where that one cannot keep the usual bound.
RobustDesign design_robustly(const Model& model, const LoopPlant& plant, const LookAhead& ahead,
                             const ControlRequest& request) {
  constexpr double clearly_lower = 0.9;
  LoopJudge judge(model, plant, ahead);
  std::optional<Regulator> regulator;
  FilterSearch search(judge, plant, request.progress);
  double bound = arma::datum::inf;
  double regulator_agility = 0;
  for (const double agility : regulator_agilities) {
    if (std::optional<Regulator> trial = design_regulator(plant, ahead, agility)) {
      judge.set_regulator(*trial);
      if (const double found = search.bound(); found < clearly_lower * bound) {
        bound = found;
        regulator = std::move(trial);
        regulator_agility = agility;
      }
    }
    if (bound <= usual_peak_sensitivity) {
      break;
    }
  }
  if (!regulator) {
    refuse_design(model, plant, ahead);
  }
  judge.set_regulator(*regulator);
  const JudgedFilter usual = search.fastest_within(bound);
  RobustDesign design{*regulator, usual.filter, usual.peaks};
  if (request.stiff || request.speed != 1) {
    arma::vec weights{std::log(regulator_agility), usual.log_agility, std::log(usual_white_share)};
    if (request.stiff) {
      const double noise_power = std::max(quiet_noise_power(model, plant), usual.peaks.noise_power);
      weights = stiffest_weights(judge, search, plant, ahead, weights, bound, noise_power);
    }
    design = design_at(judge, plant, ahead, weights, request.speed);
  }
  require(design.peaks.sign * running_sign(model, plant.rate / plant.step) >= 0,
          Status::no_solution, other_sign_than_running);
  return design;
}

}  // namespace imrep

#include "control/predictive/robust_design.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "control/loop_design.hpp"
#include "control/record_scales.hpp"
#include "optimise/simplex.hpp"

namespace imrep {
namespace {

using arma::uword;

// Filters are tried by the logarithm of their agility, from the fastest down.
constexpr double fastest_filter = 6;
constexpr int filter_trials = 15;

constexpr double most_noise_gain = 10;

// Infinite for a filter that does not exist or lets too much noise through.
double worst_peak(const LoopJudge& judge, const LoopPlant& plant, double log_agility) {
  const std::optional<FilterDesign> filter = design_filter(plant, std::exp(log_agility));
  if (!filter) {
    return arma::datum::inf;
  }
  const LoopPeaks peaks = judge.peaks(*filter);
  return peaks.noise_gain <= most_noise_gain * std::sqrt(plant.moved.n_elem)
             ? peaks.worst_sensitivity
             : arma::datum::inf;
}

// Near the least peak the loop has next to no integral action, so the bound stays this far above.
constexpr double above_least_peak = 1.15;

struct FilterScan {
  std::vector<double> peaks;
  double bound = arma::datum::inf;
};

FilterScan scan_filters(const LoopJudge& judge, const LoopPlant& plant) {
  FilterScan scan;
  for (int k = 0; k < filter_trials && scan.bound > usual_peak_sensitivity; ++k) {
    scan.peaks.push_back(worst_peak(judge, plant, fastest_filter - k));
    scan.bound =
        std::clamp(above_least_peak * scan.peaks.back(), usual_peak_sensitivity, scan.bound);
  }
  return scan;
}

double fastest_filter_within(const LoopJudge& judge, const LoopPlant& plant,
                             const FilterScan& scan) {
  constexpr int halvings = 7;
  const auto first =
      std::ranges::find_if(scan.peaks, [&](double peak) { return peak <= scan.bound; });
  double within = fastest_filter - static_cast<double>(first - scan.peaks.begin());
  for (int k = 1; k <= halvings; ++k) {
    const double trial = within + std::exp2(-k);
    within = worst_peak(judge, plant, trial) <= scan.bound ? trial : within;
  }
  return within;
}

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
arma::vec stiffest_weights(LoopJudge& judge, const LoopPlant& plant, const LookAhead& ahead,
                           arma::vec best, double bound, double noise_power) {
  const double noise_gain = 3 * most_noise_gain * std::sqrt(plant.moved.n_elem);
  constexpr double penalty = 30;
  constexpr double farthest = 12;
  double least = arma::datum::inf;
  const auto cost = [&](const arma::vec& place) {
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

[[noreturn]] void refuse_design(Model model, const LoopPlant& plant, const LookAhead& ahead) {
  model.band = {};
  model.uncertainty = {};
  LoopJudge judge(model, plant, ahead);
  for (const double agility : regulator_agilities) {
    if (const std::optional<Regulator> trial = design_regulator(plant, ahead, agility)) {
      judge.set_regulator(*trial);
      require(std::isinf(scan_filters(judge, plant).bound), Status::no_solution,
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
  FilterScan best;
  double regulator_agility = 0;
  for (const double agility : regulator_agilities) {
    if (std::optional<Regulator> trial = design_regulator(plant, ahead, agility)) {
      judge.set_regulator(*trial);
      if (FilterScan scan = scan_filters(judge, plant); scan.bound < clearly_lower * best.bound) {
        best = std::move(scan);
        regulator = std::move(trial);
        regulator_agility = agility;
      }
    }
    if (best.bound <= usual_peak_sensitivity) {
      break;
    }
  }
  if (!regulator) {
    refuse_design(model, plant, ahead);
  }
  judge.set_regulator(*regulator);
  arma::vec weights{std::log(regulator_agility), fastest_filter_within(judge, plant, best),
                    std::log(usual_white_share)};
  if (request.stiff) {
    const std::optional<FilterDesign> usual = design_filter(plant, std::exp(weights[1]));
    const double noise_power =
        std::max(quiet_noise_power(model, plant), usual ? judge.peaks(*usual).noise_power : 0);
    weights = stiffest_weights(judge, plant, ahead, weights, best.bound, noise_power);
  }
  // A bandwidth grows as the root of an agility, where the plant is like one lag.
  const double speed = request.speed;
  regulator = design_regulator(plant, ahead, std::exp(weights[0]) * speed * speed);
  const std::optional<FilterDesign> filter =
      design_filter(plant, std::exp(weights[1]) * speed * speed, std::exp(weights[2]));
  if (!regulator || !filter) {
    fail(Status::no_solution, "no loop holds this plant at a speed of ", speed);
  }
  judge.set_regulator(*regulator);
  const LoopPeaks peaks = judge.peaks(*filter);
  require(peaks.sign * running_sign(model, plant.rate / plant.step) >= 0, Status::no_solution,
          other_sign_than_running);
  return {*regulator, *filter, peaks};
}

}  // namespace imrep

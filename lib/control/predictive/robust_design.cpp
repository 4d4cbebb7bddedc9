#include "control/predictive/robust_design.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "control/uncertain_response.hpp"
#include "linalg/dense.hpp"

namespace imrep {
namespace {

// The right singular vector of the largest singular value, by squaring: the matrices are tiny.
arma::cx_vec strongest_direction(const arma::cx_mat& matrix) {
  constexpr int squarings = 7;
  if (matrix.n_cols == 1) {
    return arma::ones<arma::cx_vec>(1);
  }
  arma::cx_mat power = matrix.t() * matrix;
  for (int k = 0; k < squarings; ++k) {
    power /= arma::trace(power).real();
    power = power * power;
  }
  const arma::cx_vec column = power.col(arma::vec(arma::real(power.diag())).index_max());
  return column / arma::norm(column);
}

// The plant's response from the moved inputs, with its band, around which loops are closed.
class LoopJudge {
 public:
  LoopJudge(const Model& model, const LoopPlant& plant, const LookAhead& ahead)
      : plant_(&plant), ahead_(&ahead) {
    constexpr double per_decade = 30;
    constexpr double lowest = 2e-4;  // of the loop's rate
    const uword n = plant.order;
    const uword p = plant.outputs();
    const UncertainResponse uncertain(model, arma::regspace<arma::uvec>(0, p - 1), plant.moved,
                                      plant.step);
    const SampledResponse response({plant.a.submat(0, 0, arma::size(n, n)),
                                    arma::mat(plant.b.head_rows(n)).cols(plant.moved),
                                    plant.c.head_cols(n), arma::zeros(p, plant.moved.n_elem)});
    const arma::vec scales = plant.input_scales(plant.moved);
    const arma::mat units = (1 / plant.output_scales) * scales.t();
    arma::cx_vec poles = plant.poles;
    double delay = model.input_delay(plant.moved).max();
    for (const DelayedPlant& rival : model.band.rivals) {
      poles.insert_rows(poles.n_elem, eigenvalues(rival.system.a));
      delay = std::max(delay, rival.delays(plant.moved).max());
    }
    for (const double frequency :
         design_frequencies(poles, plant.rate / plant.step, delay, plant.step, per_decade)) {
      const double angle = frequency * plant.step;
      if (angle < lowest * plant.rate) {
        continue;
      }
      Line& line = lines_.emplace_back();
      line.z = std::polar(1.0, angle);
      line.lags = lag_matrix(plant.lags(plant.moved), angle);
      line.unseen = uncertain.unseen(frequency) % units;
      line.plant = response.at(angle) * line.lags;
      const std::vector<arma::cx_mat> changes = uncertain.changes(frequency);
      line.changes.set_size(changes.size(), units.n_elem);
      for (uword k = 0; k < line.changes.n_elem; ++k) {
        const uword entry = k / changes.size();
        line.changes[k] = changes[k % changes.size()][entry] * units[entry];
      }
    }
    for (const DelayedPlant& rival : model.band.rivals) {
      add_rival(part_of(rival, arma::regspace<arma::uvec>(0, p - 1), plant.moved), units);
    }
  }

  // With u[k] = u[k-1] - gain state, this is what acts on u through the history.
  void set_regulator(const Regulator& regulator) {
    const uword moves = plant_->moved.n_elem;
    const InputHistory history(plant_->lags, 1);
    const arma::mat on_history = regulator.gain * ahead_->from_history.head_rows(ahead_->size());
    on_estimate_ = regulator.gain * ahead_->from_estimate.head_rows(ahead_->size());
    for (Line& line : lines_) {
      const std::complex<double> back = std::conj(line.z);
      line.memory.zeros(moves, moves);
      for (uword j = 0; j < moves; ++j) {
        const uword input = plant_->moved[j];
        std::complex<double> delay = back;  // the present value is still that of the last step
        for (uword age = 0; age <= plant_->lags[input]; ++age) {
          for (uword i = 0; i < moves; ++i) {
            line.memory.at(i, j) += on_history.at(i, history.index(input, age)) * delay;
          }
          delay *= age > 0 ? back : 1;
        }
        line.memory(j, j) += 1.0 - back;
      }
    }
  }

  LoopPeaks peaks(const FilterDesign& filter) const {
    const uword p = plant_->outputs();
    const uword moves = plant_->moved.n_elem;
    const arma::mat kept = arma::eye(arma::size(plant_->a)) - filter.gain * plant_->c;
    StateSpace estimator{kept * plant_->a, {}, on_estimate_, arma::zeros(moves, p + moves)};
    estimator.b = arma::join_rows(filter.gain, kept * plant_->b.cols(plant_->moved));
    const SampledResponse response(estimator);
    LoopPeaks peaks;
    std::vector<Winding> windings(lines_[0].rivals.size());
    for (const Line& line : lines_) {
      const arma::cx_mat through = response.at(std::arg(line.z));
      // memory u = -sensed y and y = plant u, so the controller is K = memory^-1 sensed.
      const arma::cx_mat memory = line.memory + through.tail_cols(moves) * line.lags;
      const arma::cx_mat sensed = through.head_cols(p) * line.z;
      const Closure model = closed_around(line.plant, memory, sensed);
      if (std::arg(line.z) >= plant_->rate) {  // below, it is the inverse of the plant in any loop
        peaks.noise_gain = std::max(peaks.noise_gain, arma::norm(model.noise, "fro"));
      }
      if (&line == lines_.data()) {  // where K is ki / s
        peaks.sign = std::copysign(1.0, -(sensed[0] / memory[0]).imag());
      }
      include(line, model.at_outputs, model.at_outputs, model.noise, model.noise, peaks);
      include(line, model.at_inputs, model.noise, model.at_inputs, model.noise, peaks);
      for (std::size_t r = 0; r < windings.size(); ++r) {
        const Closure rival = closed_around(line.rivals[r].response, memory, sensed);
        for (const arma::cx_mat* side : {&rival.at_outputs, &rival.at_inputs}) {
          if (!side->is_empty()) {
            peaks.worst_sensitivity =
                std::max(peaks.worst_sensitivity, arma::norm(*side * strongest_direction(*side)));
          }
        }
        // The model's own loop is stable, so its characteristic function does not turn.
        windings[r].add(arma::det(rival.characteristic) / arma::det(model.characteristic) *
                        line.rivals[r].cancellation);
      }
    }
    if (std::ranges::any_of(windings, &Winding::turned)) {
      peaks.worst_sensitivity = arma::datum::inf;
    }
    return peaks;
  }

 private:
  struct Rival {
    arma::cx_mat response;
    std::complex<double> cancellation;  // of its poles, over that of the model's
  };
  struct Line {
    std::complex<double> z;
    arma::cx_mat lags;
    arma::cx_mat plant;
    arma::cx_mat changes;  // a row per direction of the uncertainty, with the plant's entries
    arma::mat unseen;
    std::vector<Rival> rivals;
    arma::cx_mat memory;
  };
  // A sensitivity is empty on the side that LoopPeaks leaves out.
  struct Closure {
    arma::cx_mat characteristic;
    arma::cx_mat noise;  // K S
    arma::cx_mat at_outputs;
    arma::cx_mat at_inputs;
  };

  void add_rival(const DelayedPlant& rival, const arma::mat& units) {
    const double step = plant_->step;
    const DiscreteModel sampled = sampled_in_loop(rival, step);
    const SampledResponse response(sampled.system);
    const arma::cx_vec poles = eigenvalues(rival.system.a);
    for (Line& line : lines_) {
      const double angle = std::arg(line.z);
      arma::cx_mat value = response.at(angle) * lag_matrix(sampled.lags, angle);
      for (uword k = 0; k < value.n_elem; ++k) {
        value[k] *= units[k];
      }
      line.rivals.push_back(
          {value, pole_cancellation(poles, angle / step, plant_->rate / step, step) /
                      pole_cancellation(plant_->poles, angle / step, plant_->rate / step, step)});
    }
  }

  static Closure closed_around(const arma::cx_mat& plant, const arma::cx_mat& memory,
                               const arma::cx_mat& sensed) {
    Closure loop;
    loop.characteristic = memory + sensed * plant;
    loop.noise = solve(loop.characteristic, sensed);
    if (plant.n_cols >= plant.n_rows) {
      loop.at_outputs = arma::eye<arma::cx_mat>(plant.n_rows, plant.n_rows) - plant * loop.noise;
    }
    if (plant.n_cols <= plant.n_rows && plant.n_elem > 1) {
      loop.at_inputs = solve(loop.characteristic, memory);
    }
    return loop;
  }

  // A change dG of the plant changes the sensitivity S by -left dG right to first order, and turns
  // it into S (I + dG K S)^-1 exactly. So it is 1 / |S| that falls in proportion to the errors.
  static void include(const Line& line, const arma::cx_mat& sensitivity, const arma::cx_mat& left,
                      const arma::cx_mat& right, const arma::cx_mat& noise, LoopPeaks& peaks) {
    constexpr double far_from_the_peak = 0.5;
    const bool near_peak = arma::norm(sensitivity, "fro") >= far_from_the_peak;
    if (sensitivity.is_empty() || (!near_peak && line.unseen.is_zero())) {
      return;
    }
    const arma::cx_vec into = strongest_direction(sensitivity);
    const arma::cx_vec out = sensitivity * into;
    const double size = arma::norm(out);
    double error = 0;  // relative
    if (near_peak && line.changes.n_rows > 0) {
      const arma::cx_vec before = right * into;
      const arma::cx_rowvec after = out.t() * left;
      const arma::cx_mat effect = after.st() * before.st();
      const arma::cx_vec changes = line.changes * arma::vectorise(effect);
      error = arma::norm(arma::vec(arma::real(changes))) / (size * size);
    }
    for (uword j = 0; j < noise.n_rows; ++j) {
      error = std::hypot(error, arma::norm(line.unseen.col(j)) * arma::norm(noise.row(j)));
    }
    peaks.sensitivity = std::max(peaks.sensitivity, size);
    peaks.worst_sensitivity =
        std::max(peaks.worst_sensitivity, size / std::max(1 - errors_allowed_for * error, 0.0));
  }

  const LoopPlant* plant_;
  const LookAhead* ahead_;
  std::vector<Line> lines_;
  arma::mat on_estimate_;
};

// Filters are tried by the logarithm of their agility, from the fastest down.
constexpr double fastest_filter = 6;
constexpr int filter_trials = 15;

// Infinite for a filter that does not exist or lets too much noise through.
double worst_peak(const LoopJudge& judge, const LoopPlant& plant, double log_agility) {
  constexpr double most_noise_gain = 10;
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
                             double speed) {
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
  const double filter_agility = std::exp(fastest_filter_within(judge, plant, best));
  // A bandwidth grows as the root of an agility, where the plant is like one lag.
  if (speed != 1) {
    regulator = design_regulator(plant, ahead, regulator_agility * speed * speed);
  }
  const std::optional<FilterDesign> filter = design_filter(plant, filter_agility * speed * speed);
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

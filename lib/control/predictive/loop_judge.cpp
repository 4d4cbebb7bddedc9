#include "control/predictive/loop_judge.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "control/uncertain_response.hpp"
#include "linalg/dense.hpp"

namespace imrep {
namespace {

// The right singular vector of the largest singular value, by the 128th power of M' M. Squaring
// gets there soonest for a small matrix, and products with a vector for a large one.
arma::cx_vec strongest_direction(const arma::cx_mat& matrix) {
  constexpr int doublings = 7;
  const uword n = matrix.n_cols;
  if (n == 1) {
    return arma::ones<arma::cx_vec>(1);
  }
  const int squarings = n <= 16 ? doublings : 2;
  arma::cx_mat power = matrix.t() * matrix;
  for (int k = 0; k < squarings; ++k) {
    power *= 1 / arma::trace(power).real();
    power = power * power;
  }
  arma::cx_vec direction(n);
  for (uword j = 0; j < n; ++j) {
    direction[j] = std::polar(1.0, static_cast<double>(j * j));  // no plant has this symmetry
  }
  for (int k = 0; k < 1 << (doublings - squarings); ++k) {
    direction = power * direction;
    direction *= 1 / arma::norm(direction);
  }
  return direction;
}

}  // namespace

LoopJudge::LoopJudge(const Model& model, const LoopPlant& plant, const LookAhead& ahead)
    : plant_(&plant), ahead_(&ahead) {
  constexpr double per_decade = 30;
  constexpr double lowest = 2e-4;  // of the loop's rate
  const uword n = plant.order;
  const uword p = plant.outputs();
  const UncertainResponse uncertain(model, arma::regspace<arma::uvec>(0, p - 1), plant.moved,
                                    plant.step);
  const SampledResponse response({plant.a.submat(0, 0, arma::size(n, n)), plant.b.head_rows(n),
                                  plant.c.head_cols(n), arma::zeros(p, plant.b.n_cols)});
  const Model exact = tapped(model).model;
  const arma::uvec moving = arma::find(arma::sum(arma::abs(plant.lags_at(0)), 1));
  const arma::vec scales = plant.input_scales(plant.moved);
  const arma::mat units = (1 / plant.output_scales) * scales.t();
  arma::cx_vec poles = plant.poles;
  double delay = exact.input_delay(moving).max();
  for (const DelayedPlant& rival : exact.band.rivals) {
    poles.insert_rows(poles.n_elem, eigenvalues(rival.system.a));
    delay = std::max(delay, rival.delays(moving).max());
  }
  for (const double frequency :
       design_frequencies(poles, plant.rate / plant.step, delay, plant.step, per_decade)) {
    const double angle = frequency * plant.step;
    if (angle < lowest * plant.rate) {
      continue;
    }
    suspects_.insert(suspects_.begin(), lines_.size());
    Line& line = lines_.emplace_back();
    line.z = std::polar(1.0, angle);
    line.lags = plant.lags_at(angle);
    line.unseen = uncertain.unseen(frequency) % units;
    line.plant = response.at(angle) * line.lags;
    const std::vector<arma::cx_mat> changes = uncertain.changes(frequency);
    line.changes.set_size(changes.size(), units.n_elem);
    for (uword k = 0; k < line.changes.n_elem; ++k) {
      const uword entry = k / changes.size();
      line.changes[k] = changes[k % changes.size()][entry] * units[entry];
    }
  }
  for (const DelayedPlant& rival : exact.band.rivals) {
    add_rival(rival, units);
  }
}

// With u[k] = u[k-1] - gain state, this is what acts on u through the history.
void LoopJudge::set_regulator(const Regulator& regulator) {
  const uword moves = plant_->moved.n_elem;
  const InputHistory history(plant_->longest_lags, 1);
  const arma::mat on_history = regulator.gain * ahead_->from_history.head_rows(ahead_->size());
  on_estimate_ = regulator.gain * ahead_->from_estimate.head_rows(ahead_->size());
  for (Line& line : lines_) {
    const std::complex<double> back = std::conj(line.z);
    line.memory.zeros(moves, moves);
    for (uword j = 0; j < moves; ++j) {
      const uword input = plant_->moved[j];
      std::complex<double> delay = back;  // the present value is still that of the last step
      for (uword age = 0; age <= plant_->longest_lags[input]; ++age) {
        for (uword i = 0; i < moves; ++i) {
          line.memory.at(i, j) += on_history.at(i, history.index(input, age)) * delay;
        }
        delay *= age > 0 ? back : 1;
      }
      line.memory(j, j) += 1.0 - back;
    }
  }
}

// From the outputs and the taps to the regulator's moves. It has fewer rows than columns, so its
// transpose is the cheaper to evaluate.
SampledResponse LoopJudge::transposed_estimator(const FilterDesign& filter) const {
  const arma::mat kept = arma::eye(arma::size(plant_->a)) - filter.gain * plant_->c;
  arma::mat driven;
  driven = arma::join_rows(filter.gain, kept * plant_->b);
  return SampledResponse({(kept * plant_->a).t(), on_estimate_.t(), driven.t(),
                          arma::zeros(driven.n_cols, on_estimate_.n_rows)});
}

LoopJudge::Finding LoopJudge::finding_at(const Line& line, const SampledResponse& estimator) const {
  const double angle = std::arg(line.z);
  const arma::cx_mat through = estimator.at(angle).st();
  // memory u = -sensed y and y = plant u, so the controller is K = memory^-1 sensed.
  const arma::cx_mat memory = line.memory + through.tail_cols(line.lags.n_rows) * line.lags;
  const arma::cx_mat sensed = through.head_cols(plant_->outputs()) * line.z;
  const Closure model = closed_around(line.plant, memory, sensed);
  Finding finding;
  LoopPeaks& peaks = finding.peaks;
  const double noise_gain = arma::norm(model.noise, "fro");
  if (angle >= plant_->rate) {  // below, it is the inverse of the plant in any loop
    peaks.noise_gain = noise_gain;
  }
  peaks.noise_power = noise_gain * noise_gain / arma::datum::pi;
  peaks.sign = std::copysign(1.0, -(sensed[0] / memory[0]).imag());  // if K is ki / s here
  const arma::cx_mat loaded = model.at_outputs.is_empty()
                                  ? arma::cx_mat(line.plant * model.at_inputs)
                                  : arma::cx_mat(model.at_outputs * line.plant);
  peaks.load_error = std::pow(arma::norm(loaded, "fro") / angle, 2);
  include(line, model.at_outputs, model.at_outputs, model.noise, model.noise, peaks);
  include(line, model.at_inputs, model.noise, model.at_inputs, model.noise, peaks);
  for (const Rival& other : line.rivals) {
    const Closure rival = closed_around(other.response, memory, sensed);
    for (const arma::cx_mat* side : {&rival.at_outputs, &rival.at_inputs}) {
      if (!side->is_empty()) {
        peaks.worst_sensitivity =
            std::max(peaks.worst_sensitivity, arma::norm(*side * strongest_direction(*side)));
      }
    }
    // The model's own loop is stable, so its characteristic function does not turn.
    finding.turns.push_back(arma::det(rival.characteristic) / arma::det(model.characteristic) *
                            other.cancellation);
  }
  return finding;
}

LoopPeaks LoopJudge::summary_of(const std::vector<Finding>& findings) {
  LoopPeaks whole{.sign = findings[0].peaks.sign};
  std::vector<Winding> windings(findings[0].turns.size());
  for (std::size_t k = 0; k < lines_.size(); ++k) {
    const LoopPeaks& here = findings[k].peaks;
    const double width = std::arg(lines_[k].z) - (k > 0 ? std::arg(lines_[k - 1].z) : 0);
    whole.sensitivity = std::max(whole.sensitivity, here.sensitivity);
    whole.worst_sensitivity = std::max(whole.worst_sensitivity, here.worst_sensitivity);
    whole.noise_gain = std::max(whole.noise_gain, here.noise_gain);
    whole.noise_power += here.noise_power * width;
    whole.load_error += here.load_error * width;
    for (std::size_t r = 0; r < windings.size(); ++r) {
      windings[r].add(findings[k].turns[r]);
    }
  }
  if (std::ranges::any_of(windings, &Winding::turned)) {
    whole.worst_sensitivity = arma::datum::inf;
  }
  std::ranges::stable_sort(suspects_, std::greater{},
                           [&](std::size_t k) { return findings[k].peaks.worst_sensitivity; });
  return whole;
}

LoopPeaks LoopJudge::peaks(const FilterDesign& filter) {
  const SampledResponse estimator = transposed_estimator(filter);
  std::vector<Finding> findings;
  findings.reserve(lines_.size());
  for (const Line& line : lines_) {
    findings.push_back(finding_at(line, estimator));
  }
  return summary_of(findings);
}

double LoopJudge::peak_within(const FilterDesign& filter, double bound, double noise_gain,
                              Lines lines) {
  constexpr std::size_t few = 12;
  const SampledResponse estimator = transposed_estimator(filter);
  std::vector<Finding> findings(lines_.size());
  double worst = 0;
  for (auto line = suspects_.begin(); line != suspects_.end(); ++line) {
    if (lines == Lines::suspects && line == suspects_.begin() + few) {
      return worst;
    }
    const LoopPeaks& here = (findings[*line] = finding_at(lines_[*line], estimator)).peaks;
    worst = std::max(worst, here.worst_sensitivity);
    if (worst > bound || here.noise_gain > noise_gain) {
      std::rotate(suspects_.begin(), line, line + 1);
      return arma::datum::inf;
    }
  }
  return summary_of(findings).worst_sensitivity;
}

void LoopJudge::add_rival(const DelayedPlant& rival, const arma::mat& units) {
  const double step = plant_->step;
  const DiscreteModel sampled = sampled_in_loop(rival, step);
  const SampledResponse response(sampled.system);
  const arma::cx_vec poles = eigenvalues(rival.system.a);
  for (Line& line : lines_) {
    const double angle = std::arg(line.z);
    arma::cx_mat value =
        response.at(angle) * tap_matrix(sampled.lags, plant_->sources, plant_->moved, angle);
    for (uword k = 0; k < value.n_elem; ++k) {
      value[k] *= units[k];
    }
    line.rivals.push_back(
        {value, pole_cancellation(poles, angle / step, plant_->rate / step, step) /
                    pole_cancellation(plant_->poles, angle / step, plant_->rate / step, step)});
  }
}

LoopJudge::Closure LoopJudge::closed_around(const arma::cx_mat& plant, const arma::cx_mat& memory,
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
void LoopJudge::include(const Line& line, const arma::cx_mat& sensitivity, const arma::cx_mat& left,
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

}  // namespace imrep

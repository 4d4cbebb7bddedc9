#include "control/predictive/loop_judge.hpp"

#include <algorithm>
#include <cmath>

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

}  // namespace

LoopJudge::LoopJudge(const Model& model, const LoopPlant& plant, const LookAhead& ahead)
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
void LoopJudge::set_regulator(const Regulator& regulator) {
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

LoopPeaks LoopJudge::peaks(const FilterDesign& filter) const {
  const uword p = plant_->outputs();
  const uword moves = plant_->moved.n_elem;
  const arma::mat kept = arma::eye(arma::size(plant_->a)) - filter.gain * plant_->c;
  StateSpace estimator{kept * plant_->a, {}, on_estimate_, arma::zeros(moves, p + moves)};
  estimator.b = arma::join_rows(filter.gain, kept * plant_->b.cols(plant_->moved));
  const SampledResponse response(estimator);
  LoopPeaks peaks;
  double last_angle = 0;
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
    const double angle = std::arg(line.z);
    const arma::cx_mat loaded = line.plant - line.plant * model.noise * line.plant;
    peaks.load_error += std::pow(arma::norm(loaded, "fro") / angle, 2) * (angle - last_angle);
    peaks.noise_power +=
        std::pow(arma::norm(model.noise, "fro"), 2) * (angle - last_angle) / arma::datum::pi;
    last_angle = angle;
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

void LoopJudge::add_rival(const DelayedPlant& rival, const arma::mat& units) {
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

#include "control/estimate/record_tracker.hpp"

#include <cmath>

#include "control/record_scales.hpp"
#include "linalg/matrix_vector.hpp"
#include "model/simulate/simulation.hpp"

namespace imrep {

using arma::uword;

RecordTracker::RecordTracker(const Model& model, const Record& record,
                             const Disturbance& disturbance, Outliers outliers,
                             const std::vector<DelayedPlant>& others)
    : model_(&model),
      record_(&record),
      scaled_(scale_states(model.system)),
      tracker_(scaled_.system, disturbance, record.clock.step(), logged_output_ranges(model),
               outliers, 1 + others.size()),
      moved_(model.system.order(), 1 + others.size()),
      values_(1 + others.size()) {
  add_copy(model.system, model.input_delay);
  for (const DelayedPlant& plant : others) {
    add_copy(plant.system, plant.delays);
  }
}

void RecordTracker::add_copy(StateSpace system, const arma::vec& delays) {
  for (uword i = 0; i < system.order(); ++i) {
    const double scale = scaled_.scales[i];
    system.a.row(i) /= scale;
    system.b.row(i) /= scale;
    system.a.col(i) *= scale;
    system.c.col(i) *= scale;
  }
  copies_.push_back({std::move(system), delayed_inputs(*model_, record_->clock, record_->inputs)});
  Copy& copy = copies_.back();
  for (uword j = 0; j < delays.n_elem; ++j) {
    copy.inputs[j].delay = delays[j];
  }
  steppers_.emplace_back(copy.system.a, copy.system.b, record_->clock, copy.inputs);
}

void RecordTracker::set_plant_state(const arma::vec& state) {
  for (uword i = 0; i < state.n_elem; ++i) {
    tracker_.states().row(i).fill(state[i] / scaled_.scales[i]);
  }
}

// All that the tracker's readout leaves out, which includes the change of C in another copy.
double RecordTracker::direct_part(uword output, uword copy) const {
  const StateSpace& system = copies_[copy].system;
  double sum = model_->output_offset[output];
  for (uword j = 0; j < system.inputs(); ++j) {
    sum += system.d.at(output, j) * steppers_[copy].inputs()[j];
  }
  for (uword i = 0; copy > 0 && i < system.order(); ++i) {
    sum +=
        (system.c.at(output, i) - scaled_.system.c.at(output, i)) * tracker_.states().at(i, copy);
  }
  return sum;
}

double RecordTracker::expected(uword output, uword copy) const {
  return direct_part(output, copy) + tracker_.expected(output, copy);
}

Tracker::Surprise RecordTracker::measure(uword output) {
  const double measured = record_->outputs.at(row_, output);
  if (std::isnan(measured)) {
    return {};
  }
  for (uword copy = 0; copy < values_.n_elem; ++copy) {
    values_[copy] = measured - direct_part(output, copy);
  }
  return tracker_.measure(output, measured, values_.memptr());
}

const RandomMotion& RecordTracker::advance() {
  // Intervals that round alike share their motion. The plant's own state moves exactly.
  constexpr double parts_of_a_step = 1024;
  constexpr std::size_t most_motions = 1024;
  const Clock& clock = record_->clock;
  const double part = clock.step() / parts_of_a_step;
  const double interval = part * std::max(1.0, std::round((clock[row_ + 1] - clock[row_]) / part));
  auto found = motions_.find(interval);
  if (found == motions_.end()) {
    if (motions_.size() == most_motions) {
      motions_.clear();
    }
    found = motions_.emplace(interval, tracker_.motion_over(interval)).first;
  }
  arma::mat& states = tracker_.states();
  const uword n = moved_.n_rows;
  for (uword copy = 0; copy < states.n_cols; ++copy) {
    std::copy_n(states.colptr(copy), n, moved_.memptr() + copy * n);
    steppers_[copy].advance(moved_.memptr() + copy * n);
  }
  tracker_.advance(found->second);
  for (uword copy = 0; copy < states.n_cols; ++copy) {
    add_multiple(1, moved_.memptr() + copy * n, states.colptr(copy), n);
  }
  ++row_;
  return found->second;
}

}  // namespace imrep

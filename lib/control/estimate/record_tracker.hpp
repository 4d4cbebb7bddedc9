// The Kalman filter along a record, on any clock and for any hold.
#pragma once

#include <armadillo>
#include <deque>
#include <map>
#include <vector>

#include "control/estimate/tracker.hpp"
#include "control/nudged_plants.hpp"
#include "model/simulate/stepper.hpp"
#include "model/system/state_scaling.hpp"
#include "signal/record/record.hpp"

namespace imrep {

// It starts at the first row of the record, whose inputs are finite, and refers to both record and
// model. Copy 0 of the state is the model's; each of `others` gets one more.
class RecordTracker {
 public:
  RecordTracker(const Model& model, const Record& record, const Disturbance& disturbance,
                Outliers outliers, const std::vector<DelayedPlant>& others = {});

  Tracker& tracker() { return tracker_; }

  // In the model's own coordinates.
  void set_plant_state(const arma::vec& state);

  // At the present row, before it is measured.
  double expected(arma::uword output, arma::uword copy = 0) const;

  // Nothing is taken where the output is missing.
  Tracker::Surprise measure(arma::uword output);

  // On to the next row, which must exist. The result lasts until the next call.
  const RandomMotion& advance();

 private:
  struct Copy {
    StateSpace system;
    std::vector<DelayedInput> inputs;
  };

  void add_copy(StateSpace system, const arma::vec& delays);
  double direct_part(arma::uword output, arma::uword copy) const;

  const Model* model_;
  const Record* record_;
  ScaledStates scaled_;
  Tracker tracker_;
  std::deque<Copy> copies_;  // the steppers refer to them
  std::vector<Stepper> steppers_;
  std::map<double, RandomMotion> motions_;  // by interval
  arma::uword row_ = 0;
  arma::mat moved_;
  arma::vec values_;
};

}  // namespace imrep

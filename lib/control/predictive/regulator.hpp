// The linear-quadratic regulator that acts where no limit does.
#pragma once

#include <armadillo>
#include <optional>

#include "control/input_history.hpp"
#include "control/predictive/loop_plant.hpp"

namespace imrep {

// What a move can still change, as its distance from the target. No move shows before the shortest
// dead time is over, so the state is the plant's at that time, followed for each input by its
// present value and by those of its past that have not yet arrived by then.
class LookAhead {
 public:
  // The steps by which the inputs' longest dead times may exceed the shortest, in all.
  static constexpr arma::uword most_waiting = 1000;

  explicit LookAhead(const LoopPlant& plant);

  arma::uword size() const { return size_; }
  arma::uword lead() const { return lead_; }
  arma::uword longest_wait() const { return waits_.max(); }

  // The row of the state that holds an input's present value.
  arma::uword slot(arma::uword input) const { return slots_[input]; }

  // One step for each column of states, under a column of moves.
  void advance(arma::mat& states, const arma::mat& moves) const;

  const arma::mat& readout() const { return readout_; }

  // The state, and below it the target's inputs and outputs, is the sum of these times the filter's
  // state, an InputHistory whose newest values are the present ones, and the set-points.
  arma::mat from_estimate;
  arma::mat from_history;
  arma::mat from_setpoints;

 private:
  arma::uword size_ = 0;
  arma::uword lead_;
  arma::uvec moved_;
  arma::uvec waits_;
  arma::uvec slots_;
  arma::uvec arrivals_;  // the row from which each tap reaches the plant
  arma::mat transition_;
  arma::mat driven_;
  arma::mat readout_;
};

// In radians of the loop's rate: the outputs' slope counts as the error that it makes in this time,
// which takes the overshoot out of a step.
inline constexpr double slope_time = 0.3;

// The moves du = -gain state minimise the sum of the squares of the outputs' weighted errors and
// slopes, and of move_cost |du|^2. Any others cost |curvature_root (du + gain state)|^2 more a
// step.
struct Regulator {
  double move_cost = 0;
  arma::mat gain;
  arma::mat curvature_root;
  arma::mat closed_loop;
  arma::mat driven;
};

// `agility` is the change of input, in a radian of the loop's rate, that costs as much as an error
// of 1. There is none where the moves cannot stabilise the plant.
std::optional<Regulator> design_regulator(const LoopPlant& plant, const LookAhead& ahead,
                                          double agility);

}  // namespace imrep

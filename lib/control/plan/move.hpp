// A move to rest on a uniform clock: what given inputs do, and how far they miss.
#pragma once

#include <armadillo>
#include <vector>

#include "control/plan/input_basis.hpp"
#include "linalg/schur.hpp"
#include "model/simulate/simulation.hpp"
#include "model/system/discretisation.hpp"

namespace imrep {

// Every signal counts from its value at the final rest.
struct Move {
  StateSpace system;   // with scaled states, and a column for each tap
  arma::vec delays;    // of the taps
  arma::uvec sources;  // the input of each
  Hold hold = Hold::zoh;
  arma::vec start_state;
  arma::vec start_inputs;
  arma::vec output_units;  // how far each output has to go, or a like size where it stays

  arma::uword inputs() const { return start_inputs.n_elem; }
  double longest_delay(arma::uword input) const {
    return delays(arma::find(sources == input)).max();
  }
};

// Modes that grow much during the move are run backwards from the final rest, which is stable.
// Their miss is then at the start, where that of the others is at the end.
class MoveGrid {
 public:
  MoveGrid(const Move& move, double duration, double step);

  const Move& move() const { return *move_; }
  double step() const { return clock_.step(); }
  arma::uword samples() const { return clock_.size(); }
  bool has_growing_modes() const { return growing_.system.order() > 0; }

  // The sample from which an input must be at rest, to arrive in time despite its dead time.
  arma::uword end_of(arma::uword input) const;

  // `miss` is the outputs at many instants after the move, in their units, followed by that of
  // the growing modes with a large weight.
  struct Outcome {
    Response response;
    arma::vec miss;
  };
  Outcome play(const arma::mat& inputs, const arma::vec& start_state) const {
    return play(inputs, start_state, move_->hold);
  }

  // With another hold, which only a move without growing modes can take.
  Outcome play(const arma::mat& inputs, const arma::vec& start_state, Hold hold) const;

  // The miss per unit of each free coefficient, one input after the other.
  arma::mat miss_by_coefficient(const std::vector<InputBasis>& bases) const;

 private:
  struct Modes {
    InvariantPart part;
    StateSpace system;
    SampledSystem sampled;
    arma::mat carry;    // the transition, or its inverse for the growing modes
    arma::mat readout;  // from a missed state to the miss
  };
  Modes modes_of(InvariantPart part, bool growing) const;
  arma::mat growing_states(const arma::mat& inputs) const;
  arma::mat reach_of(const Modes& modes, const std::vector<InputBasis>& bases, bool growing) const;

  const Move* move_;
  double duration_;
  Clock clock_;
  Modes tame_;
  Modes growing_;
};

// The whole steps in `time`, allowing for rounding.
double whole_steps(double time, double step);

}  // namespace imrep

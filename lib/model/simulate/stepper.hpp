// Carries a state from each sample of a clock to the next, exactly.
#pragma once

#include <armadillo>
#include <map>
#include <vector>

#include "model/system/discretisation.hpp"
#include "signal/record/clock.hpp"
#include "signal/record/held_signal.hpp"

namespace imrep {

// The input signal(t - delay) - offset.
struct DelayedInput {
  HeldSignal signal;
  double offset = 0;
  double delay = 0;
};

// A matrix that skips the zeros above and below each column's entries, as a modal form has them.
class ProfileMatrix {
 public:
  ProfileMatrix() = default;
  explicit ProfileMatrix(arma::mat entries);

  void multiply(const double* x, double* product) const;

 private:
  arma::mat entries_;
  std::vector<std::pair<arma::uword, arma::uword>> spans_;
};

// Walks dx/dt = a x + b v along the clock, starting at its first sample. The states should be
// scaled. It refers to the clock and the inputs, and copies neither.
class Stepper {
 public:
  Stepper(const arma::mat& a, const arma::mat& b, const Clock& clock,
          const std::vector<DelayedInput>& inputs);

  // The inputs v at the present sample, from the right.
  const arma::vec& inputs() const { return present_; }

  // Moves on to the next sample, which must exist, and takes the n values at `state` along.
  void advance(double* state);

 private:
  void prepare_uniform(const arma::mat& a, const arma::mat& b);
  void prepare_irregular(const arma::mat& a, const arma::mat& b);
  void load_uniform_jets();
  double load_jets_at(double time);
  void store_jet(const HeldSignal::Jet& jet, const DelayedInput& input, double* target) const;
  void flow(double steps);

  const Clock* clock_;
  const std::vector<DelayedInput>* inputs_;
  arma::uword order_;
  arma::uword terms_;
  arma::uword sample_ = 0;
  arma::vec present_;
  arma::vec joint_;  // the state, followed by the inputs' jets with time counted in steps
  arma::vec product_;
  ProfileMatrix matrix_;  // uniform clock: one step. Irregular clock: the generator of joint_.

  std::vector<SplitDelay> delays_;  // uniform clock

  std::vector<arma::sword> pieces_;  // irregular clock: the piece that each input is in
  arma::mat generator_;
  arma::rowvec input_sizes_;
  double taylor_reach_ = 0;
  std::map<int, ProfileMatrix> leaps_;  // exp(2^k generator), made as needed
  arma::vec term_;
};

// A stepper for the free response of dx/dt = a x.
Stepper free_stepper(const arma::mat& a, const Clock& clock);

}  // namespace imrep

// How well a model explains the Gramians of a ladder of windows, and how it could do better.
#pragma once

#include <armadillo>
#include <optional>
#include <span>
#include <vector>

#include "identify/ladder/rung_equations.hpp"

namespace imrep {

// A mean logarithm of squared errors, and the number of independent values behind it.
struct Misfit {
  double value = arma::datum::inf;
  double evidence = 0;
};

struct LadderErrors {
  // Every octave counts alike, relative to its own noise. That is the sharper measure, but where
  // the noise is coloured it rewards modes that model the noise.
  Misfit by_octave;

  // The octaves' errors summed, which estimates the error of a free run.
  Misfit in_total;

  // Per output.
  arma::vec variance;       // of that error
  arma::vec white_noise;    // the variance of white noise that would explain the shortest window's
  arma::vec colour;         // the largest spectral density of the error over the least
  arma::uword octaves = 0;  // with enough windows to count for that

  bool coloured() const { return arma::any(colour > 4); }
  bool white() const { return octaves >= 3 && !coloured(); }
};

// What a refinement may change. With `inputs`, that is B and D, and the problem is linear.
enum class Freedom { inputs, stable_poles, all };

// It refers to the rungs, which come by rising window and of which none is empty.
class LadderMisfit {
 public:
  LadderMisfit(std::span<const Gramian> rungs, double step, bool offset);

  // Infinite where a rung has too few levels for the order.
  LadderErrors operator()(const StateSpace& system, Hold hold) const;

  // Drops the modes that serve only to absorb noise, such as drift: those that do as well when the
  // inputs do not drive them. Empty if there are none.
  std::optional<StateSpace> without_undriven_modes(const StateSpace& system, Hold hold) const;

  // Levenberg-Marquardt on the misfit by octave. It lets each window speak for the modes that it
  // sees, where no single one suits them all.
  StateSpace refined(const StateSpace& system, Hold hold, bool feedthrough, Freedom freedom) const;

 private:
  std::vector<arma::vec> squared_errors(const PoleTerms& model, Hold hold) const;

  std::optional<PoleTerms> moved(PoleTerms model, const arma::vec& change, bool with_d,
                                 bool stable) const;

  double step_;
  std::vector<RungEquations> rungs_;
};

}  // namespace imrep

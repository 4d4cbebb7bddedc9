// The two halves of fitting an initial state to a long record, in memory that does not grow.
#pragma once

#include <armadillo>
#include <functional>
#include <vector>

#include "model/simulate/stepper.hpp"
#include "model/system/state_space.hpp"
#include "signal/record/clock.hpp"

namespace imrep {

// C exp(A t) at each sample in turn. Its rows are free responses of the transposed system, so a
// step costs p products with a vector rather than one with a matrix.
class FreeOutputs {
 public:
  FreeOutputs(const arma::mat& a, const arma::mat& c, const Clock& clock);

  // Transposed: column i says how output i depends on the initial state.
  const arma::mat& present() const { return columns_; }

  // Whether the initial state has stopped mattering, far below rounding.
  bool faded() const;

  void advance();

 private:
  std::vector<Stepper> steppers_;
  arma::mat columns_;
  arma::mat peaks_;
};

// Least squares over equations that come one at a time; it keeps only their triangular factor.
class StateFit {
 public:
  explicit StateFit(arma::uword unknowns);

  // Of all the equations that `fill` adds for each of so many parts, which threads may share.
  static StateFit of_parts(arma::uword unknowns, arma::uword parts,
                           const std::function<void(arma::uword part, StateFit& fit)>& fill);

  // The equation weight * (coefficients . x) = weight * target.
  void add(const double* coefficients, double target, double weight);

  // Of least norm, each unknown measured by its effect, where the equations leave a choice. So they
  // do in directions whose effect is under `cut` of the largest, or under the rounding.
  arma::vec solution(double cut = 0);

 private:
  void compress();

  arma::mat rows_;
  arma::uword filled_ = 0;
  arma::uword equations_ = 0;
};

}  // namespace imrep

// First-order standard errors of quantities that follow from a model.
#pragma once

#include <armadillo>
#include <vector>

#include "model/system/model.hpp"

namespace imrep {

// Takes gradients one at a time, and multiplies them with the covariance's factor in batches. It
// refers to the uncertainty, which must outlive it.
class StandardErrors {
 public:
  explicit StandardErrors(const Uncertainty& uncertainty) : uncertainty_(&uncertainty) {}

  // Of a quantity with these derivatives by [A B; C D] and by the dead times.
  void add(const arma::mat& by_matrices, const arma::vec& by_delay);

  // Of the real part, and then of the imaginary part, of a quantity whose change is
  // left.st() * d[A B; C D] * right + by_delay.st() * d(delays).
  void add(const arma::cx_vec& left, const arma::cx_vec& right, const arma::cx_vec& by_delay);

  // In the order of adding; NaN where the uncertainty is not known.
  arma::vec all();

 private:
  void finish_batch();

  const Uncertainty* uncertainty_;
  std::vector<double> gradients_;  // by the uncertain entries, one quantity after another
  arma::uword count_ = 0;
  std::vector<double> errors_;
};

}  // namespace imrep

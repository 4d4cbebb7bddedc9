#include "model/system/stiffness.hpp"

#include "base/error.hpp"
#include "linalg/dense.hpp"

namespace imrep {

// The spectral radius of |inv(A)| |A| is the condition number in the best units of the states.
bool is_stiff(const arma::mat& a) try {
  const arma::vec speeds = arma::abs(eigenvalues(a));
  if (speeds.is_empty() || speeds.min() == 0 || speeds.min() > slowest_sure_pole * speeds.max()) {
    return false;
  }
  const arma::mat inverse = imrep::solve(a, arma::mat(arma::size(a), arma::fill::eye));
  const arma::mat growth = arma::abs(inverse) * arma::abs(a);
  return arma::abs(eigenvalues(growth)).max() * slowest_sure_pole < 1;
} catch (const Error&) {
  return false;
}

}  // namespace imrep

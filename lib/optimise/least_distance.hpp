// A strictly convex quadratic programme whose bounds change from one solution to the next.
#pragma once

#include <armadillo>
#include <vector>

namespace imrep {

// Minimises |w|^2 + sum of e_i^2 / softness_i, where lower <= rows w + e <= upper. A row of
// softness 0 is hard, and one that is zero throughout is left out.
//
// The dual active-set method works on the Gram matrix of the rows alone, and keeps the LDL'
// factors of its active part between calls. Only the constructor allocates.
class LeastDistance {
 public:
  enum class Outcome { solved, infeasible, unfinished };

  LeastDistance() = default;
  LeastDistance(const arma::mat& rows, arma::vec softness);

  // Bounds may be infinite, but a finite one must stay so. It starts from the last active set,
  // and adds no row to it after `most_changes` changes.
  Outcome solve(const double* lower, const double* upper, arma::uword most_changes);

  void forget();

  arma::uword active_count() const { return size_; }
  arma::uword changes() const { return changes_; }

  // Of the last call: (rows w)_i, |e_i|, and w.
  double value(arma::uword row) const { return values_[row] - softness_[row] * dual_of(row); }
  double violation(arma::uword row) const { return softness_[row] * std::abs(dual_of(row)); }
  void solution(double* w) const;

  // 1 for a row on its lower bound, -1 on its upper, and otherwise 0.
  double side(arma::uword row) const { return place_[row] > 0 ? sides_[place_[row] - 1] : 0; }

 private:
  double dual_of(arma::uword row) const { return place_[row] > 0 ? duals_[place_[row] - 1] : 0; }
  double bound_of(arma::uword k) const { return (sides_[k] > 0 ? lower_ : upper_)[active_[k]]; }

  void substitute_forward(double* x) const;
  void substitute_back(double* x) const;
  bool reach_stationary_point();
  bool holds_its_bounds() const;
  arma::uword most_violated() const;
  bool activate(arma::uword row);
  bool step_until_blocked(const double* direction, double& length);
  void deactivate(arma::uword k);

  arma::mat transposed_rows_;
  arma::mat gram_;  // rows rows' + diag(softness)
  arma::vec softness_;
  arma::vec inverse_norms_;
  arma::vec values_;  // gram_ times the duals
  const double* lower_ = nullptr;
  const double* upper_ = nullptr;

  arma::uword size_ = 0;
  arma::uword changes_ = 0;
  std::vector<arma::uword> place_;  // of each row in the active set, from 1; 0 if it is not there
  arma::uvec active_;
  arma::vec sides_;  // 1 at the lower bound and -1 at the upper: the sign of the dual
  arma::vec duals_;
  arma::mat unit_lower_;
  arma::vec pivots_;
  arma::vec reduced_bounds_;  // L^-1 times the active bounds, while `reduced_` says so
  bool reduced_ = false;
  arma::vec work_;
  arma::vec spare_;
};

}  // namespace imrep

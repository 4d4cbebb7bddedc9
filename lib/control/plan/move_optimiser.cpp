#include "control/plan/move_optimiser.hpp"

#include <algorithm>
#include <cmath>

#include "linalg/dense.hpp"
#include "linalg/householder.hpp"
#include "optimise/box_programme.hpp"

namespace imrep {
namespace {

// In coordinates z where the cost is its least value plus |z|^2, the miss is miss_ + U S V' z.
// Each singular direction removes a part of the miss at a cost of its own, the cheap ones first.
class MoveProblem {
 public:
  MoveProblem(const MoveGrid& grid, const MoveDemands& demands)
      : grid_(&grid), demands_(&demands), coefficients_(grid, demands.cost.gentle) {
    const uword size = coefficients_.size();
    const arma::mat gram = cost_matrix(grid, coefficients_, demands.cost);
    hessian_ = arma::resize(gram, size, size);
    gradient_ = gram.col(size).head(size);
    factor_ = cholesky_factor(hessian_);
    cheapest_ = -solve_upper(factor_, solve_upper(factor_, gradient_, Transpose::yes));
    least_cost_ = std::max(gram(size, size) + arma::dot(gradient_, cheapest_), 0.0);
    miss_ = played(cheapest_).outcome.miss;
    const arma::mat effects = grid.miss_by_coefficient(coefficients_.bases());
    svd_ = thin_svd(solve_upper(factor_, effects.t(), Transpose::yes).t());
    usable_ = svd_.s.is_empty() ? 0 : arma::accu(svd_.s > 1e-14 * svd_.s[0]);
    parts_ = svd_.u.head_cols(usable_).t() * miss_;
  }

  uword usable_directions() const { return usable_; }

  uword directions_for(double tolerance) const {
    arma::vec left = miss_;
    uword count = 0;
    for (; count < usable_ && arma::norm(left, "inf") > tolerance; ++count) {
      left -= parts_[count] * svd_.u.col(count);
    }
    return count;
  }

  // Whether `more` directions cost at most `factor` times what `fewer` do. The allowance, for when
  // those cost nothing, is the price of a whole miss along the cheapest direction.
  bool costs_at_most(uword more, double factor, uword fewer) const {
    const auto cost_with = [&](uword count) {
      return least_cost_ + arma::accu(arma::square(steps_along(count)));
    };
    return more == fewer || cost_with(more) <= factor * cost_with(fewer) + std::pow(svd_.s[0], -2);
  }

  // As many more than `needed` as are cheap, until the miss is rounding.
  uword affordable_directions(uword needed) const {
    const uword exact = directions_for(1e-12);
    uword count = needed;
    while (count < exact && costs_at_most(count + 1, 4, needed)) {
      ++count;
    }
    return count;
  }

  // With a miss of at most `slack` along the first `count` directions together; empty if the
  // limits forbid that.
  std::optional<PlayedMove> solve(uword count, double slack) const {
    const arma::vec free =
        cheapest_ + solve_upper(factor_, svd_.v.head_cols(count) * steps_along(count));
    const arma::vec lower = demands_->input_min(coefficients_.owners());
    const arma::vec upper = demands_->input_max(coefficients_.owners());
    if (arma::all(free >= lower) && arma::all(free <= upper)) {
      return played(free);
    }
    const arma::mat equations = svd_.v.head_cols(count).t() * factor_;
    const arma::vec far = far_bounds(free);
    BoxProgramme programme{hessian_,
                           gradient_,
                           equations,
                           equations * free,
                           arma::max(lower, -far),
                           arma::min(upper, far)};
    if (slack > 0 && count > 0) {
      const arma::vec peaks = arma::max(arma::abs(svd_.u.head_cols(count))).t();
      loosen_equations(programme, slack / count / (peaks % svd_.s.head(count)));
    }
    const std::optional<arma::vec> bounded = solve_in_box(programme);
    return bounded ? std::optional(played(bounded->head(free.n_elem))) : std::nullopt;
  }

 private:
  arma::vec steps_along(uword count) const { return -parts_.head(count) / svd_.s.head(count); }

  // What stands in for an infinite limit: far past anything that the input needs.
  arma::vec far_bounds(const arma::vec& free) const {
    const arma::vec units = 1 / arma::sqrt(hessian_.diag());
    return 1e3 * arma::norm(free / units, "inf") * units;
  }

  PlayedMove played(const arma::vec& free) const {
    const arma::mat inputs =
        coefficients_.samples(arma::join_cols(free, arma::vec{1}), grid_->samples());
    return {inputs, grid_->play(inputs, grid_->move().start_state)};
  }

  const MoveGrid* grid_;
  const MoveDemands* demands_;
  MoveCoefficients coefficients_;
  arma::mat hessian_;
  arma::vec gradient_;
  arma::mat factor_;
  arma::vec cheapest_;  // of the inputs that ignore the miss
  double least_cost_ = 0;
  arma::vec miss_;
  Svd svd_;
  uword usable_ = 0;
  arma::vec parts_;
};

// Such an input cannot overshoot, so a lag behind it comes to rest only in the long run.
bool ends_on_a_limit(const Move& move, const MoveDemands& demands) {
  const arma::vec room = arma::min(-demands.input_min, demands.input_max);
  arma::vec range = demands.input_max - demands.input_min;
  range.replace(arma::datum::inf, 0);
  return arma::any(room <= 1e-5 * arma::max(range, arma::abs(move.start_inputs)));
}

}  // namespace

std::optional<PlayedMove> optimal_move(const MoveGrid& grid, const MoveDemands& demands) {
  const MoveProblem problem(grid, demands);
  const double tolerance = problem.costs_at_most(problem.directions_for(demands.tolerance), 100,
                                                 problem.directions_for(demands.loosest_tolerance))
                               ? demands.tolerance
                               : demands.loosest_tolerance;
  // Limits push the inputs out of the cheap directions, which can raise the miss along the others.
  const auto first_within_tolerance = [&](uword first, uword end,
                                          double slack) -> std::optional<PlayedMove> {
    for (uword count = first; count < end; ++count) {
      std::optional<PlayedMove> played = problem.solve(count, slack);
      if (!played || (played->outcome.miss.is_finite() && played->residual() <= tolerance)) {
        return played;
      }
    }
    return std::nullopt;
  };
  const uword needed = problem.directions_for(tolerance);
  const uword affordable = problem.affordable_directions(needed);
  const uword end = problem.usable_directions() + 1;
  std::optional<PlayedMove> played = first_within_tolerance(affordable, end, 0);
  if (!played) {
    played = first_within_tolerance(needed, affordable, 0);
  }
  if (!played && ends_on_a_limit(grid.move(), demands)) {
    played = first_within_tolerance(needed, end, 0.9 * tolerance);
  }
  return played;
}

}  // namespace imrep

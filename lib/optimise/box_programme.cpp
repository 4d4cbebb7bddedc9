#include "optimise/box_programme.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "linalg/dense.hpp"
#include "linalg/householder.hpp"

namespace imrep {
namespace {

// The largest step that keeps `values + step * change` positive.
double step_to_zero(const arma::vec& values, const arma::vec& change) {
  double step = arma::datum::inf;
  for (uword i = 0; i < values.n_elem; ++i) {
    step = change[i] < 0 ? std::min(step, -values[i] / change[i]) : step;
  }
  return step;
}

// Follows the central path from a point inside the box that meets the equations. Every point on
// the way does too, so it may be left at any time. An empty Hessian stands for zero.
class CentralPath {
 public:
  CentralPath(const BoxProgramme& programme, const arma::vec& start, double gap)
      : programme_(&programme),
        point_(start),
        below_(start - programme.lower),
        above_(programme.upper - start),
        lower_multiplier_(gap / (2 * start.n_elem) / below_),
        upper_multiplier_(gap / (2 * start.n_elem) / above_) {}

  const arma::vec& point() const { return point_; }

  // Once the multipliers balance the gradient, this bounds the objective's excess over its minimum.
  double gap() const {
    return arma::dot(below_, lower_multiplier_) + arma::dot(above_, upper_multiplier_);
  }
  bool dual_feasible() const { return dual_residual_ < 1e-10; }

  void advance() {
    const double aim = (last_step_ > 0.7 ? 0.1 : 0.4) * gap() / (2 * point_.n_elem);
    const arma::vec change = newton_change(aim / below_ - aim / above_);
    const arma::vec lower_change = (aim - lower_multiplier_ % change) / below_ - lower_multiplier_;
    const arma::vec upper_change = (aim + upper_multiplier_ % change) / above_ - upper_multiplier_;
    last_step_ =
        std::min(1.0, 0.99 * std::min({step_to_zero(below_, change), step_to_zero(above_, -change),
                                       step_to_zero(lower_multiplier_, lower_change),
                                       step_to_zero(upper_multiplier_, upper_change)}));
    point_ += last_step_ * change;
    below_ += last_step_ * change;
    above_ -= last_step_ * change;
    lower_multiplier_ += last_step_ * lower_change;
    upper_multiplier_ += last_step_ * upper_change;
    dual_residual_ *= 1 - last_step_;
  }

 private:
  // Where the Hessian with the barrier's is the identity, Newton's step is a projection.
  arma::vec newton_change(const arma::vec& barrier_force) const {
    const BoxProgramme& programme = *programme_;
    const arma::vec stiffness = lower_multiplier_ / below_ + upper_multiplier_ / above_;
    arma::mat whitened =
        arma::join_rows(programme.equations.t(), barrier_force - programme.gradient);
    arma::mat factor;
    if (programme.hessian.is_empty()) {
      whitened.each_col() /= arma::sqrt(stiffness);
    } else {
      whitened.tail_cols(1) -= programme.hessian * point_;
      factor = cholesky_factor(programme.hessian + arma::mat(arma::diagmat(stiffness)));
      whitened = solve_upper(factor, whitened, Transpose::yes);
    }
    const Qr normals = thin_qr(whitened.head_cols(programme.targets.n_elem));
    arma::vec change = whitened.tail_cols(1);
    change -= arma::vec(normals.q * (normals.q.t() * change));
    // Projecting twice keeps the equations when most of the force is normal to them.
    const arma::vec drift = programme.targets - programme.equations * point_;
    change += arma::vec(normals.q *
                        (solve_upper(normals.r, drift, Transpose::yes) - normals.q.t() * change));
    return factor.is_empty() ? arma::vec(change / arma::sqrt(stiffness))
                             : arma::vec(solve_upper(factor, change));
  }

  const BoxProgramme* programme_;
  arma::vec point_;
  arma::vec below_;  // the distances to the bounds, kept apart so that they cannot round to zero
  arma::vec above_;
  arma::vec lower_multiplier_;
  arma::vec upper_multiplier_;
  double last_step_ = 0;
  double dual_residual_ = 1;
};

constexpr int most_path_steps = 200;

// A start inside the box misses the targets. Minimise the share of that miss which remains: the
// programme is feasible if the share can pass zero.
std::optional<arma::vec> interior_point_of(const BoxProgramme& programme) {
  const uword size = programme.lower.n_elem;
  const arma::vec start = (programme.lower + programme.upper) / 2;
  const auto with_share = [](const arma::vec& values, double share) {
    return arma::vec(arma::join_cols(values, arma::vec{share}));
  };
  const BoxProgramme relaxed{
      {},
      with_share(arma::zeros(size), 1),
      arma::join_rows(programme.equations, programme.targets - programme.equations * start),
      programme.targets,
      with_share(programme.lower, -1),
      with_share(programme.upper, 2)};
  CentralPath path(relaxed, with_share(start, 1), 10);
  for (int step = 0; step < most_path_steps && path.gap() > 1e-13; ++step) {
    path.advance();
    const double share = path.point()[size];
    if (share < 0) {
      return arma::vec((path.point().head(size) - share * start) / (1 - share));
    }
    if (path.dual_feasible() && share > 2 * path.gap()) {
      break;
    }
  }
  return std::nullopt;
}

}  // namespace

void loosen_equations(BoxProgramme& programme, const arma::vec& slack) {
  const uword size = programme.lower.n_elem + slack.n_elem;
  programme.hessian.resize(size, size);
  programme.gradient.resize(size);
  programme.equations = arma::join_rows(programme.equations, arma::eye(slack.n_elem, slack.n_elem));
  programme.lower = arma::join_cols(programme.lower, -slack);
  programme.upper = arma::join_cols(programme.upper, slack);
}

std::optional<arma::vec> solve_in_box(const BoxProgramme& programme) {
  std::optional<arma::vec> start = interior_point_of(programme);
  if (!start) {
    return start;
  }
  const auto size_of_objective = [&](const arma::vec& x) {
    return arma::dot(x, programme.hessian * x) + std::abs(arma::dot(x, programme.gradient));
  };
  const double first_size = size_of_objective(*start);
  if (first_size == 0) {
    return start;
  }
  CentralPath path(programme, *start, first_size);
  for (int step = 0; step < most_path_steps; ++step) {
    path.advance();
    const double size = size_of_objective(path.point()) + 1e-16 * first_size;
    if (path.gap() < (path.dual_feasible() ? 1e-8 : 1e-14) * size) {
      break;
    }
  }
  return arma::vec(arma::min(arma::max(path.point(), programme.lower), programme.upper));
}

}  // namespace imrep

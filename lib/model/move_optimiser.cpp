#include "model/move_optimiser.hpp"

#include <algorithm>
#include <cmath>

#include "linalg/box_programme.hpp"
#include "linalg/dense.hpp"
#include "linalg/householder.hpp"

namespace imrep {
namespace {

// The trapezoidal rule for a signal that ends at zero; a held one counts its first sample whole.
double share_of_first_sample(Hold hold) {
  return hold == Hold::zoh ? 1 : 0.5;
}

// The inputs as B-splines. A vector of coefficients has those of each input in turn, and then the
// weight of all that is fixed: 1 for a real input.
class MoveCoefficients {
 public:
  MoveCoefficients(const MoveGrid& grid, bool gentle) {
    const Move& move = grid.move();
    const uword m = move.system.inputs();
    // Dense algebra on all inputs together sets the budget.
    const uword budget = std::min<uword>(200, 500 / m) / (gentle ? 2 : 1);
    const uword count = std::max(budget, 2 * move.system.order() / m + 8);
    for (uword j = 0; j < m; ++j) {
      // Before a record an input keeps its first value, and a dead time would show that.
      const bool pinned = move.delays[j] > 0;
      bases_.push_back(
          gentle ? InputBasis::smooth(grid.end_of(j), count, move.start_inputs[j])
                 : InputBasis::angular(grid.end_of(j), count, move.start_inputs[j], pinned));
      owners_ = arma::join_cols(owners_, arma::uvec(bases_.back().size(), arma::fill::value(j)));
    }
  }

  uword size() const { return owners_.n_elem; }
  const std::vector<InputBasis>& bases() const { return bases_; }
  const arma::uvec& owners() const { return owners_; }

  arma::uvec indices_of(uword input) const {
    return arma::join_cols(arma::find(owners_ == input), arma::uvec{size()});
  }

  arma::mat samples(const arma::vec& coefficients, uword count) const {
    arma::mat inputs(count, bases_.size());
    for (uword j = 0; j < bases_.size(); ++j) {
      inputs.col(j) = bases_[j].samples(coefficients(indices_of(j)), count);
    }
    return inputs;
  }

 private:
  std::vector<InputBasis> bases_;
  arma::uvec owners_;
};

arma::mat input_energy(const MoveGrid& grid, const InputBasis& basis) {
  arma::mat gram(basis.size() + 1, basis.size() + 1, arma::fill::zeros);
  for (uword k = 0; k < grid.samples(); ++k) {
    const double share = grid.step() * (k == 0 ? share_of_first_sample(grid.move().hold) : 1);
    const std::array<InputBasis::Term, 4> terms = basis.at(k);
    for (const InputBasis::Term& row : terms) {
      for (const InputBasis::Term& column : terms) {
        gram(row.index, column.index) += share * row.weight * column.weight;
      }
    }
  }
  return gram;
}

// The mean of each free B-spline over each `stride` samples, after a first row of zeros.
arma::mat coarse_splines(const InputBasis& basis, uword samples, uword stride, uword rows) {
  arma::mat means(rows, basis.size() + 1, arma::fill::zeros);
  for (uword k = 0; k < samples; ++k) {
    for (const InputBasis::Term& term : basis.at(k)) {
      means(1 + k / stride, term.index) += term.weight / stride;
    }
  }
  return means.head_cols(basis.size());
}

// The outputs of each free coefficient alone, a column each, at every stride-th sample. They start
// a step early, because the input before a record is taken to be its first value.
arma::mat coarse_responses(const MoveGrid& fine, const MoveCoefficients& coefficients, uword stride,
                           uword rows) {
  Move move = fine.move();
  move.hold = Hold::zoh;
  const double step = stride * fine.step();
  const MoveGrid grid(move, rows * step, step);
  arma::mat responses(rows * move.system.outputs(), coefficients.size());
  uword column = 0;
  for (uword j = 0; j < move.system.inputs(); ++j) {
    const arma::mat splines =
        coarse_splines(coefficients.bases()[j], fine.samples(), stride, grid.samples());
    arma::mat inputs(grid.samples(), move.system.inputs(), arma::fill::zeros);
    for (uword k = 0; k < splines.n_cols; ++k) {
      inputs.col(j) = splines.col(k);
      const Response response = grid.play(inputs, arma::zeros(move.system.order())).response;
      responses.col(column++) = arma::vectorise(response.outputs.tail_rows(rows));
    }
  }
  return responses;
}

// It takes a simulation per coefficient, so a long move is weighed on a coarser clock. That
// touches only the cost, whose error is of second order at its minimum.
arma::mat output_energy(const MoveGrid& grid, const MoveCoefficients& coefficients,
                        const arma::vec& weights) {
  const uword columns = coefficients.size() + 1;
  const uword affordable = std::clamp<uword>(8'000'000 / (weights.n_elem * columns), 100, 4000);
  const uword stride = (grid.samples() - 1) / affordable + 1;
  const arma::uvec rows = arma::regspace<arma::uvec>(0, stride, grid.samples() - 1);
  const auto response_to = [&](uword k) {
    arma::vec unit(columns, arma::fill::zeros);
    unit[k] = 1;
    const MoveGrid::Outcome outcome = grid.play(coefficients.samples(unit, grid.samples()),
                                                unit.back() * grid.move().start_state);
    return arma::vec(arma::vectorise(outcome.response.outputs.rows(rows)));
  };
  arma::mat responses(rows.n_elem * weights.n_elem, columns);
  if (stride > 1) {
    responses.head_cols(columns - 1) = coarse_responses(grid, coefficients, stride, rows.n_elem);
  }
  for (uword k = stride > 1 ? columns - 1 : 0; k < columns; ++k) {
    responses.col(k) = response_to(k);
  }
  arma::vec shares(rows.n_elem, arma::fill::value(stride * grid.step()));
  shares[0] *= share_of_first_sample(Hold::foh);
  responses.each_col() %= arma::sqrt(arma::vectorise(shares * weights.t()));
  return responses.t() * responses;
}

arma::mat cost_matrix(const MoveGrid& grid, const MoveCoefficients& coefficients,
                      const MoveDemands& demands) {
  arma::mat gram = arma::any(demands.output_weights)
                       ? output_energy(grid, coefficients, demands.output_weights)
                       : arma::mat(coefficients.size() + 1, coefficients.size() + 1);
  for (uword j = 0; j < demands.input_weights.n_elem; ++j) {
    const InputBasis& basis = coefficients.bases()[j];
    const arma::uvec indices = coefficients.indices_of(j);
    gram(indices, indices) +=
        demands.input_weights[j] * (demands.gentle ? basis.roughness() : input_energy(grid, basis));
  }
  return gram;
}

// In coordinates z where the cost is its least value plus |z|^2, the miss is miss_ + U S V' z.
// Each singular direction removes a part of the miss at a cost of its own, the cheap ones first.
class MoveProblem {
 public:
  MoveProblem(const MoveGrid& grid, const MoveDemands& demands)
      : grid_(&grid), demands_(&demands), coefficients_(grid, demands.gentle) {
    const uword size = coefficients_.size();
    const arma::mat gram = cost_matrix(grid, coefficients_, demands);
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

  // With no miss along the first `count` directions; empty if the limits forbid that.
  std::optional<PlayedMove> solve(uword count) const {
    const arma::vec free =
        cheapest_ + solve_upper(factor_, svd_.v.head_cols(count) * steps_along(count));
    const arma::vec lower = demands_->input_min(coefficients_.owners());
    const arma::vec upper = demands_->input_max(coefficients_.owners());
    if (arma::all(free >= lower) && arma::all(free <= upper)) {
      return played(free);
    }
    const arma::mat equations = svd_.v.head_cols(count).t() * factor_;
    const arma::vec far = far_bounds(free);
    const std::optional<arma::vec> bounded =
        solve_in_box({hessian_, gradient_, equations, equations * free, arma::max(lower, -far),
                      arma::min(upper, far)});
    return bounded ? std::optional(played(*bounded)) : std::nullopt;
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

}  // namespace

std::optional<PlayedMove> optimal_move(const MoveGrid& grid, const MoveDemands& demands) {
  const MoveProblem problem(grid, demands);
  const double tolerance = problem.costs_at_most(problem.directions_for(demands.tolerance), 100,
                                                 problem.directions_for(demands.loosest_tolerance))
                               ? demands.tolerance
                               : demands.loosest_tolerance;
  // Limits push the inputs out of the cheap directions, which can raise the miss along the others.
  const auto first_within_tolerance = [&](uword first, uword end) -> std::optional<PlayedMove> {
    for (uword count = first; count < end; ++count) {
      std::optional<PlayedMove> played = problem.solve(count);
      if (!played || (played->outcome.miss.is_finite() && played->residual() <= tolerance)) {
        return played;
      }
    }
    return std::nullopt;
  };
  const uword needed = problem.directions_for(tolerance);
  const uword affordable = problem.affordable_directions(needed);
  std::optional<PlayedMove> played =
      first_within_tolerance(affordable, problem.usable_directions() + 1);
  return played ? std::move(played) : first_within_tolerance(needed, affordable);
}

double cost_of(const MoveGrid& grid, const PlayedMove& played, const arma::vec& input_weights,
               const arma::vec& output_weights) {
  const auto integral = [&](const arma::mat& signals, const arma::vec& weights, Hold hold) {
    const arma::vec squares = arma::square(signals) * weights;
    return grid.step() * (arma::accu(squares) - (1 - share_of_first_sample(hold)) * squares[0]);
  };
  return integral(played.inputs, input_weights, grid.move().hold) +
         integral(played.outcome.response.outputs, output_weights, Hold::foh);
}

}  // namespace imrep

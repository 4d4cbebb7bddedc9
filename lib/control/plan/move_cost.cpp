#include "control/plan/move_cost.hpp"

#include <algorithm>
#include <cmath>

namespace imrep {
namespace {

using arma::uword;

// The trapezoidal rule for a signal that ends at zero; a held one counts its first sample whole.
double share_of_first_sample(Hold hold) {
  return hold == Hold::zoh ? 1 : 0.5;
}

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
  for (uword j = 0; j < move.inputs(); ++j) {
    const arma::mat splines =
        coarse_splines(coefficients.bases()[j], fine.samples(), stride, grid.samples());
    arma::mat inputs(grid.samples(), move.inputs(), arma::fill::zeros);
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

}  // namespace

MoveCoefficients::MoveCoefficients(const MoveGrid& grid, bool gentle) {
  const Move& move = grid.move();
  const uword m = move.inputs();
  // Dense algebra on all inputs together sets the budget.
  const uword budget = std::min<uword>(200, 500 / m) / (gentle ? 2 : 1);
  const uword count = std::max(budget, 2 * move.system.order() / m + 8);
  for (uword j = 0; j < m; ++j) {
    // Before a record an input keeps its first value, and a dead time would show that.
    const bool pinned = move.longest_delay(j) > 0;
    bases_.push_back(
        gentle ? InputBasis::smooth(grid.end_of(j), count, move.start_inputs[j])
               : InputBasis::angular(grid.end_of(j), count, move.start_inputs[j], pinned));
    owners_ = arma::join_cols(owners_, arma::uvec(bases_.back().size(), arma::fill::value(j)));
  }
}

arma::uvec MoveCoefficients::indices_of(uword input) const {
  return arma::join_cols(arma::find(owners_ == input), arma::uvec{size()});
}

arma::mat MoveCoefficients::samples(const arma::vec& coefficients, uword count) const {
  arma::mat inputs(count, bases_.size());
  for (uword j = 0; j < bases_.size(); ++j) {
    inputs.col(j) = bases_[j].samples(coefficients(indices_of(j)), count);
  }
  return inputs;
}

arma::mat cost_matrix(const MoveGrid& grid, const MoveCoefficients& coefficients,
                      const MoveCost& cost) {
  arma::mat gram = arma::any(cost.output_weights)
                       ? output_energy(grid, coefficients, cost.output_weights)
                       : arma::mat(coefficients.size() + 1, coefficients.size() + 1);
  for (uword j = 0; j < cost.input_weights.n_elem; ++j) {
    const InputBasis& basis = coefficients.bases()[j];
    const arma::uvec indices = coefficients.indices_of(j);
    gram(indices, indices) +=
        cost.input_weights[j] * (cost.gentle ? basis.roughness() : input_energy(grid, basis));
  }
  return gram;
}

double cost_of(const MoveGrid& grid, const PlayedMove& played, const arma::vec& input_weights,
               const arma::vec& output_weights) {
  const auto integral = [&](const arma::mat& signals, const arma::vec& weights, Hold hold) {
    const arma::vec squares =
        arma::sum(arma::square(signals * arma::diagmat(arma::sqrt(weights))), 1);
    return grid.step() * (share_of_first_sample(hold) * squares[0] +
                          arma::accu(squares.tail(squares.n_elem - 1)));
  };
  return integral(played.inputs, input_weights, grid.move().hold) +
         integral(played.outcome.response.outputs, output_weights, Hold::foh);
}

}  // namespace imrep

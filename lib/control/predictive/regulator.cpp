#include "control/predictive/regulator.hpp"

#include <algorithm>

#include "control/estimate/kalman_covariance.hpp"
#include "linalg/dense.hpp"
#include "linalg/riccati.hpp"

namespace imrep {

LookAhead::LookAhead(const LoopPlant& plant)
    : lead_(plant.lead),
      moved_(plant.moved),
      waits_(plant.inputs()),
      slots_(plant.inputs()),
      transition_(plant.a.submat(0, 0, arma::size(plant.order, plant.order))),
      driven_(plant.b.head_rows(plant.order)) {
  const uword n = plant.order;
  const uword m = plant.inputs();
  const uword p = plant.outputs();
  const InputHistory history(plant.longest_lags, 1);
  size_ = n;
  for (uword j = 0; j < m; ++j) {
    waits_[j] = std::max(plant.longest_lags[j], lead_) - lead_;
    slots_[j] = size_;
    size_ += 1 + waits_[j];
  }
  require(arma::accu(waits_) <= most_waiting, Status::limit_exceeded, "the dead times exceed the ",
          "shortest by ", arma::accu(waits_), " steps in all, past the limit of ", most_waiting,
          "; take a longer step");
  arrivals_ = slots_(plant.sources) + arma::clamp(plant.lags, lead_, ARMA_MAX_UWORD) - lead_;
  readout_.zeros(p, size_);
  readout_.head_cols(n) = plant.c.head_cols(n);

  // What to take of the target's (x, u), for each row.
  arma::mat share(size_ + m + p, n + m);
  share.submat(0, 0, arma::size(n, n)) = -arma::eye(n, n);
  share.submat(size_, n, arma::size(m, m)).eye();
  share.submat(size_ + m, 0, arma::size(p, n)) = plant.c.head_cols(n);
  from_history.zeros(share.n_rows, history.values().n_elem);
  for (uword j = 0; j < m; ++j) {
    for (uword age = 0; age <= waits_[j]; ++age) {
      share(slots_[j] + age, n + j) = -1;
      from_history(slots_[j] + age, history.index(j, age)) = 1;
    }
  }
  arma::mat power = arma::eye(n, n + p);
  for (uword i = lead_; i-- > 0;) {
    const arma::mat effect = power * plant.b;
    for (uword tap = 0; tap < effect.n_cols; ++tap) {
      const uword age = std::max(plant.lags[tap], i) - i;
      from_history.col(history.index(plant.sources[tap], age)).head(n) += effect.col(tap);
    }
    power = power * plant.a;
  }
  require(power.is_finite(), Status::no_solution, "the plant runs away within its dead time");
  const arma::mat aimed = share * plant.target;
  from_estimate.zeros(share.n_rows, n + p);
  from_estimate.head_rows(n) = power;
  from_estimate.submat(size_ + m, n, arma::size(p, p)) = plant.c.tail_cols(p);
  from_estimate.tail_cols(p) += aimed.head_cols(p);
  for (uword j = 0; j < m; ++j) {
    from_history.col(history.index(j, 0)) += aimed.col(p + j);
  }
  from_setpoints = aimed.tail_cols(p);
}

// A measured input is taken to stay where it is, which is its target.
void LookAhead::advance(arma::mat& states, const arma::mat& moves) const {
  arma::vec present(slots_.n_elem);
  arma::mat arriving(arrivals_.n_elem, states.n_cols, arma::fill::none);
  for (uword column = 0; column < states.n_cols; ++column) {
    double* state = states.colptr(column);
    for (uword k = 0; k < moved_.n_elem; ++k) {
      present[moved_[k]] = state[slots_[moved_[k]]] + moves.at(k, column);
    }
    for (uword j = 0; j < slots_.n_elem; ++j) {
      state[slots_[j]] = present[j];
    }
    for (uword tap = 0; tap < arrivals_.n_elem; ++tap) {
      arriving.at(tap, column) = state[arrivals_[tap]];
    }
    for (uword j = 0; j < slots_.n_elem; ++j) {
      std::copy_backward(state + slots_[j], state + slots_[j] + waits_[j],
                         state + slots_[j] + waits_[j] + 1);
    }
  }
  const arma::mat next = transition_ * states.head_rows(transition_.n_rows);
  states.head_rows(transition_.n_rows) = next + driven_ * arriving;
}

std::optional<Regulator> design_regulator(const LoopPlant& plant, const LookAhead& ahead,
                                          double agility) {
  // Inputs that no output needs at rest would wander without a cost of their own.
  constexpr double idle_weight = 0.1;
  const uword size = ahead.size();
  const uword moves = plant.moved.n_elem;
  arma::mat a = arma::eye(size, size);
  ahead.advance(a, arma::zeros(moves, size));
  arma::mat b(size, moves);
  ahead.advance(b, arma::eye(moves, moves));

  arma::mat idle(plant.idle.n_cols, size);
  for (uword j = 0; j < moves; ++j) {
    idle.col(ahead.slot(plant.moved[j])) = plant.idle.row(j).t() * (idle_weight / agility);
  }
  const arma::mat seen = arma::diagmat(plant.weights) * ahead.readout();
  const arma::mat slopes = (seen * a - seen) * (slope_time / plant.rate);
  arma::mat errors;
  errors = arma::join_cols(seen, slopes, idle);
  const double unit_move = agility * plant.rate;
  const std::optional<arma::mat> cost =
      solve_discrete_riccati(a, b * unit_move, errors.t() * errors);
  if (!cost) {
    return std::nullopt;
  }
  const double move_cost = 1 / (unit_move * unit_move);
  const arma::mat reach = b.t() * *cost;
  arma::mat curvature = reach * b;
  curvature.diag() += move_cost;
  const arma::mat gain = solve(curvature, arma::mat(reach * a));
  return Regulator{move_cost, gain, covariance_root(curvature), a - b * gain, b};
}

}  // namespace imrep

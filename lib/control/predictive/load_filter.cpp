#include "control/predictive/load_filter.hpp"

#include <algorithm>
#include <cmath>

#include "linalg/dense.hpp"
#include "linalg/matrix_vector.hpp"
#include "linalg/riccati.hpp"

namespace imrep {

std::optional<FilterDesign> design_filter(const LoopPlant& plant, double agility) {
  // A little white noise on every input keeps the filter awake to each mode that does not decay.
  constexpr double white_share = 0.03;
  const uword p = plant.outputs();
  arma::mat noise = plant.b * plant.b.t() * std::pow(white_share * agility, 2);
  noise.submat(plant.order, plant.order, arma::size(p, p)).diag() +=
      std::pow(agility * plant.rate, 2);
  const std::optional<arma::mat> covariance =
      solve_discrete_riccati(plant.a.t(), plant.c.t(), noise);
  if (!covariance) {
    return std::nullopt;
  }
  const arma::mat seen = plant.c * *covariance;
  arma::mat surprise = seen * plant.c.t();
  surprise.diag() += 1;
  return FilterDesign{noise, *covariance, solve(surprise, seen).t()};
}

LoadFilter::LoadFilter(const LoopPlant& plant, const FilterDesign& design)
    : driven_(plant.b),
      transposed_readout_(plant.c.t()),
      rest_(plant.rest),
      motion_(plant.a, design.noise),
      steady_root_(covariance_root(design.covariance)),
      steady_gains_(arma::size(transposed_readout_)),
      steady_variance_(arma::trace(design.covariance)),
      covariance_(plant.c, arma::ones(plant.outputs())),
      state_(plant.a.n_rows),
      next_(plant.a.n_rows) {
  covariance_.assign(steady_root_);
  for (uword i = 0; i < plant.outputs(); ++i) {
    steady_gains_.col(i) = covariance_.measure(i);
  }
}

void LoadFilter::start(const double* signals) {
  set_product(rest_, signals, state_.memptr());
  steady_ = true;
}

double LoadFilter::total_variance() const {
  double sum = 0;
  for (uword i = 0; i < state_.n_elem; ++i) {
    sum += covariance_.state_variance(i);
  }
  return sum;
}

void LoadFilter::advance(const double* arriving) {
  // Past this, a long outage would make the first readings after it throw the inputs about.
  constexpr double most_doubt = 100;
  constexpr double as_steady = 1.0001;
  set_product(motion_.transition, state_.memptr(), next_.memptr());
  add_product(driven_, arriving, next_.memptr());
  std::copy(next_.begin(), next_.end(), state_.begin());
  if (!steady_ && total_variance() < most_doubt * steady_variance_) {
    covariance_.advance(motion_);
    steady_ = total_variance() < as_steady * steady_variance_;
  }
}

double LoadFilter::expected(uword output) const {
  return inner_product(transposed_readout_.colptr(output), state_.memptr(), state_.n_elem);
}

void LoadFilter::measure(const arma::vec& outputs) {
  if (steady_ && outputs.has_nan()) {
    covariance_.assign(steady_root_);
    steady_ = false;
  }
  for (uword i = 0; i < outputs.n_elem; ++i) {
    if (!std::isnan(outputs[i])) {
      add_multiple(outputs[i] - expected(i),
                   steady_ ? steady_gains_.colptr(i) : covariance_.measure(i).memptr(),
                   state_.memptr(), state_.n_elem);
    }
  }
}

}  // namespace imrep

#include "control/predictive/filter_design.hpp"

#include <cmath>

#include "linalg/dense.hpp"
#include "linalg/riccati.hpp"

namespace imrep {

std::optional<FilterDesign> design_filter(const LoopPlant& plant, double agility,
                                          double white_share) {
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

}  // namespace imrep

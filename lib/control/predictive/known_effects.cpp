#include "control/predictive/known_effects.hpp"

#include <algorithm>
#include <cmath>

#include "control/uncertain_response.hpp"
#include "linalg/dense.hpp"
#include "model/system/output_plants.hpp"

namespace imrep {
namespace {

constexpr double as_steady = 1e-3;  // of the loop's frequency

}  // namespace

arma::vec relative_input_errors(const Model& model, const arma::uvec& inputs, double frequency,
                                double step) {
  const uword p = model.system.outputs();
  if (model.uncertainty.factor.is_empty()) {
    return arma::vec(inputs.n_elem);
  }
  const UncertainResponse uncertain(model, arma::regspace<arma::uvec>(0, p - 1), inputs, step);
  const Resolvent resolvent(model.system);
  arma::vec errors(inputs.n_elem, arma::fill::value(arma::datum::inf));
  for (const double share : {as_steady, 0.03, 0.2, 1.0}) {
    const arma::cx_mat response = resolvent.transfer_matrix({0, share * frequency});
    const std::vector<arma::cx_mat> changes = uncertain.changes(share * frequency);
    for (uword j = 0; j < inputs.n_elem; ++j) {
      for (uword i = 0; i < p; ++i) {
        double variance = 0;
        for (const arma::cx_mat& change : changes) {
          variance += std::norm(change(i, j));
        }
        if (variance > 0 || has_path(model, i, inputs[j])) {
          errors[j] = std::fmin(errors[j], std::sqrt(variance) / std::abs(response(i, inputs[j])));
        }
      }
    }
  }
  return errors;
}

// A singular value changes by u' dG v. A large one may be in doubt, but not towards zero.
uword known_steady_rank(const Model& model, const arma::uvec& inputs, const arma::mat& units,
                        double frequency) {
  const auto gain_of = [&](const StateSpace& system) -> arma::mat {
    const arma::mat whole = arma::real(Resolvent(system).transfer_matrix(as_steady * frequency));
    return whole.cols(inputs) % units;
  };
  const arma::mat gain = gain_of(model.system);
  const Svd svd = thin_svd(gain);
  arma::vec variances(svd.s.n_elem);
  for (const DelayedPlant& plant : nudged_plants(model)) {
    const arma::mat change = svd.u.t() * (gain_of(plant.system) - gain) * svd.v;
    variances += arma::square(change.diag() / nudge);
  }
  uword rank = 0;
  while (rank < svd.s.n_elem &&
         svd.s[rank] >= std::min(errors_of_a_known_effect * std::sqrt(variances[rank]), 1.0)) {
    ++rank;
  }
  return rank;
}

double known_growth(const Model& model, double frequency) {
  const auto growth_of = [](const StateSpace& system) {
    return system.order() == 0 ? 0 : arma::vec(arma::real(eigenvalues(system.a))).max();
  };
  const double growth = growth_of(model.system);
  if (growth < negligible_growth * frequency) {
    return 0;
  }
  double variance = 0;
  for (const DelayedPlant& plant : nudged_plants(model)) {
    variance += std::pow((growth_of(plant.system) - growth) / nudge, 2);
  }
  return growth > errors_of_a_known_effect * std::sqrt(variance) ? growth : 0;
}

}  // namespace imrep

#include "identify/shape/shared_disturbance.hpp"

#include <algorithm>

#include "linalg/dense.hpp"
#include "model/simulate/validation.hpp"

namespace imrep {
namespace {

using arma::uword;

arma::vec correlation_eigenvalues(const arma::mat& covariance) {
  const arma::vec spread = arma::sqrt(covariance.diag());
  return symmetric_eigen(covariance / (spread * spread.t())).values;
}

void mix_outputs(StateSpace& system, const arma::mat& mixing) {
  system.c = mixing * system.c;
  system.d = mixing * system.d;
}

// Each column of [C D] that has an uncertain entry becomes uncertain as a whole.
Uncertainty mixed(const Uncertainty& uncertainty, const StateSpace& system,
                  const arma::mat& mixing) {
  const uword n = system.order();
  const uword rows = n + system.outputs();
  const uword size = rows * (n + system.inputs());
  arma::mat factor(size + system.inputs(), uncertainty.factor.n_cols, arma::fill::zeros);
  factor.rows(uncertainty.entries) = uncertainty.factor;
  for (uword first = n; first < size + n; first += rows) {
    const arma::span outputs(first, first + system.outputs() - 1);
    factor.rows(outputs) = arma::mat(mixing * factor.rows(outputs));
  }
  const arma::uvec entries = arma::find(arma::any(factor, 1));
  return {entries, factor.rows(entries)};
}

}  // namespace

arma::mat separating_combinations(const Model& model, const Dataset& data) {
  constexpr double most_lost = 0.05;  // a combination is missing wherever one output is
  constexpr double ridge = 1e-4;      // for an output that is computed from the others
  constexpr double shared = 0.5;      // of the correlations' largest eigenvalue
  const Record& record = *std::ranges::max_element(
      data.records, {}, [](const Record& candidate) { return candidate.clock.size(); });
  const arma::mat all = record.outputs - validate_outputs(model, record).response.outputs;
  const arma::mat residuals = all.rows(arma::find_finite(arma::sum(all, 1)));
  if (residuals.n_rows < (1 - most_lost) * all.n_rows) {
    return {};
  }
  arma::mat levels = arma::cov(residuals);
  arma::mat moves = arma::cov(arma::diff(residuals));
  if (!(moves.diag().min() > 0) ||
      correlation_eigenvalues(levels).max() < correlation_eigenvalues(moves).max() + shared) {
    return {};
  }
  levels.diag() += ridge * moves.diag();
  moves.diag() *= 1 + ridge;
  const arma::vec spread = arma::sqrt(moves.diag());
  const SymmetricEigen axes = symmetric_eigen(moves / (spread * spread.t()));
  const arma::mat white =
      arma::diagmat(1 / spread) * axes.vectors * arma::diagmat(1 / arma::sqrt(axes.values));
  return white * symmetric_eigen(arma::symmatu(white.t() * levels * white)).vectors;
}

Dataset with_outputs_combined(Dataset data, const arma::mat& combinations) {
  for (Record& record : data.records) {
    const arma::uvec missing = arma::find_nonfinite(arma::sum(record.outputs, 1));
    record.outputs.rows(missing).zeros();
    record.outputs *= combinations;
    record.outputs.rows(missing).fill(arma::datum::nan);
  }
  return data;
}

Model with_outputs_restored(Model model, const arma::mat& combinations) {
  const arma::mat mixing = imrep::solve(arma::mat(combinations.t()),
                                        arma::mat(arma::size(combinations), arma::fill::eye));
  if (!model.uncertainty.entries.is_empty()) {
    model.uncertainty = mixed(model.uncertainty, model.system, mixing);
  }
  mix_outputs(model.system, mixing);
  for (DelayedPlant& rival : model.band.rivals) {
    mix_outputs(rival.system, mixing);
  }
  model.band.unseen.each_slice(
      [&](arma::mat& errors) { errors = arma::sqrt(arma::square(mixing) * arma::square(errors)); });
  model.output_offset = mixing * model.output_offset;
  Disturbance& disturbance = model.disturbance;
  disturbance.k = arma::mat(disturbance.k * combinations.t());
  disturbance.c = arma::mat(mixing * disturbance.c);
  disturbance.covariance = arma::symmatu(mixing * disturbance.covariance * mixing.t());
  return model;
}

}  // namespace imrep

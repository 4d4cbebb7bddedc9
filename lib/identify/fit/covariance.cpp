#include "identify/fit/covariance.hpp"

#include "identify/fit/normal_equations.hpp"
#include "identify/modal/relative_degree.hpp"
#include "linalg/dense.hpp"
#include "signal/noise/autoregression.hpp"

namespace imrep {
namespace {

arma::mat gradient_covariance(const FitData& data, const Fit& fit, const SignalLayout& layout,
                              const ParameterSet& parameters, const NormalEquations& equations) {
  constexpr uword longest_memory = 20;
  arma::mat whiteners(0, data.outputs());
  arma::vec innovation(data.outputs());
  arma::mat residuals = residuals_of(data, fit.plant);
  for (uword output = 0; output < data.outputs(); ++output) {
    const Autoregression colour = autoregression_of(residuals.unsafe_col(output), longest_memory);
    whiteners.resize(std::max(whiteners.n_rows, colour.whitener.n_elem), data.outputs());
    std::copy(colour.whitener.begin(), colour.whitener.end(), whiteners.begin_col(output));
    innovation[output] = colour.innovation;
  }
  residuals.reset();
  if (whiteners.is_empty()) {
    return equations.hessian();
  }
  const SignalMoments moments = moments_of(data, fit.plant, layout, whiteners);
  const uword shared = parameters.shared();
  arma::mat covariance(shared, shared, arma::fill::zeros);
  for (uword segment = 0; segment < moments.grams.size(); ++segment) {
    const arma::mat system =
        segment_equations(parameters, layout, moments, segment, innovation / fit.variance);
    const arma::mat without_start = arma::join_cols(
        -equations.start_response[segment].head_cols(shared), arma::eye(shared, shared));
    covariance += without_start.t() * system.head_cols(system.n_rows) * without_start;
  }
  return covariance;
}

}  // namespace

Covariance covariance_of(const FitData& data, const Fit& fit) {
  const SignalLayout layout(fit.plant, true);
  const ParameterSet parameters = free_parameters(fit.plant, layout);
  const NormalEquations equations =
      normal_equations(parameters, layout, moments_of(data, fit.plant, layout), 1 / fit.variance);
  Covariance result;
  std::vector<uword> kept;
  for (uword k = 0; k < parameters.shared(); ++k) {
    const Parameter& parameter = parameters.shared_at(k);
    if (parameter.kind != Parameter::Kind::drift && parameter.kind != Parameter::Kind::offset) {
      kept.push_back(k);
      result.parameters.push_back(parameter);
    }
  }
  if (kept.empty()) {
    return result;
  }
  // S = root * root', found at unit diagonal; rounding may leave eigenvalues below zero.
  const arma::vec scale = arma::sqrt(equations.size) + 1e-150;
  const SymmetricEigen axes = symmetric_eigen(
      gradient_covariance(data, fit, layout, parameters, equations) / (scale * scale.t()));
  const arma::mat root = axes.vectors % (scale * arma::sqrt(arma::abs(axes.values)).t());
  const arma::mat spread = solve_semidefinite(equations.hessian(), equations.size, root);
  const double samples = arma::accu(fit.counts);
  const double used = parameters.shared() + fit.plant.starts.n_elem;
  arma::mat rows = spread.rows(arma::uvec(kept));
  if (!parameters.dependent.empty()) {
    result.parameters.insert(result.parameters.end(), parameters.dependent.begin(),
                             parameters.dependent.end());
    rows = arma::join_cols(rows, parameters.dependence * spread);
  }
  result.factor =
      std::sqrt(samples / std::max(samples - used, 1.0)) * triangular_factor(rows.t()).t();
  return result;
}

}  // namespace imrep

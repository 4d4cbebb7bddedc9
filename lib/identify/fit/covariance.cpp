#include "identify/fit/covariance.hpp"

#include "identify/fit/normal_equations.hpp"
#include "identify/modal/relative_degree.hpp"
#include "linalg/dense.hpp"

namespace imrep {

Covariance covariance_of(const FitData& data, const Fit& fit) {
  const SignalLayout layout(fit.plant, true);
  const ParameterSet parameters = free_parameters(fit.plant, layout);
  const NormalEquations equations =
      normal_equations(parameters, layout, moments_of(data, fit.plant, layout), 1 / fit.variance);
  Covariance result;
  std::vector<uword> kept;
  for (uword k = 0; k < parameters.shared(); ++k) {
    const Parameter& parameter = parameters.shared_at(k);
    if (parameter.kind != Parameter::Kind::drift && parameter.kind != Parameter::Kind::offset &&
        parameter.kind != Parameter::Kind::disturbance) {
      kept.push_back(k);
      result.parameters.push_back(parameter);
    }
  }
  if (kept.empty()) {
    return result;
  }
  // The inverse is found at unit diagonal, where rounding may leave eigenvalues below zero.
  arma::vec scale = equations.size;
  scale.transform([](double size) { return size > 1e-200 ? 1 / std::sqrt(size) : 0.0; });
  const SymmetricEigen axes = symmetric_eigen(equations.hessian() % (scale * scale.t()));
  constexpr double rounding = 2e-14;
  const arma::mat spread =
      axes.vectors % (scale * (1 / arma::sqrt(arma::abs(axes.values) + rounding)).t());
  const double samples = arma::accu(fit.counts);
  const double used = parameters.shared() + parameters.local * data.segments().size();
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

#include "identify/fit/covariance.hpp"

#include <numeric>

#include "identify/fit/arrow_equations.hpp"
#include "identify/fit/normal_equations.hpp"
#include "identify/modal/relative_degree.hpp"
#include "linalg/dense.hpp"

namespace imrep {

Covariance covariance_of(const FitData& data, const Fit& fit) {
  using Kind = Parameter::Kind;
  const SignalLayout layout(fit.plant, true);
  const ParameterSet parameters = free_parameters(fit.plant, layout);
  const SignalMoments moments = moments_of(data, fit.plant, layout, parameters);
  const bool sparse = suits_an_arrow(parameters, data.segments().size());
  ArrowEquations equations;
  arma::vec scale;
  if (sparse) {
    equations = arrow_equations(parameters, layout, moments, 1 / fit.variance);
    scale = unit_scales(equations.hessian.diagonal());
  } else {
    const NormalEquations dense = normal_equations(parameters, layout, moments, 1 / fit.variance);
    equations = {{{}, dense.hessian()}, {}, std::vector<uword>(parameters.shared())};
    std::iota(equations.parameter.begin(), equations.parameter.end(), parameters.local);
    scale = unit_scales(dense.size);
  }
  Covariance result;
  std::vector<uword> kept;
  for (uword i = 0; i < equations.parameter.size(); ++i) {
    const Parameter& parameter = parameters.list[equations.parameter[i]];
    if (equations.parameter[i] >= parameters.local && parameter.kind != Kind::drift &&
        parameter.kind != Kind::offset && parameter.kind != Kind::disturbance) {
      kept.push_back(i);
      result.parameters.push_back(parameter);
    }
  }
  if (kept.empty()) {
    return result;
  }
  equations.hessian.scale(scale);
  arma::mat spread = ArrowCholesky::with_least_ridge(equations.hessian).root_of_inverse();
  const double samples = arma::accu(fit.counts);
  const double used = parameters.shared() + parameters.local * data.segments().size();
  spread.each_col() %= std::sqrt(samples / std::max(samples - used, 1.0)) * scale;
  result.factor = spread.rows(arma::uvec(kept));
  if (!parameters.dependent.empty()) {
    result.parameters.insert(result.parameters.end(), parameters.dependent.begin(),
                             parameters.dependent.end());
    result.factor = arma::join_cols(result.factor, parameters.dependence * spread);
  }
  if (!sparse) {
    result.factor = triangular_factor(result.factor.t()).t();
  }
  return result;
}

}  // namespace imrep

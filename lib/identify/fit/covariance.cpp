#include "identify/fit/covariance.hpp"

#include "base/parallel.hpp"
#include "identify/fit/normal_equations.hpp"
#include "identify/modal/relative_degree.hpp"
#include "linalg/dense.hpp"

namespace imrep {

Covariance covariance_of(const FitData& data, const Fit& fit) {
  const SignalLayout layout(fit.plant, true);
  const ParameterSet parameters = free_parameters(fit.plant, layout);
  const NormalEquations equations = normal_equations(
      parameters, layout, moments_of(data, fit.plant, layout, parameters), 1 / fit.variance);
  Covariance result;
  std::vector<uword> kept;
  std::vector<uword> others;
  for (uword k = 0; k < parameters.shared(); ++k) {
    const Parameter& parameter = parameters.shared_at(k);
    if (parameter.kind != Parameter::Kind::drift && parameter.kind != Parameter::Kind::offset &&
        parameter.kind != Parameter::Kind::disturbance) {
      kept.push_back(k);
      result.parameters.push_back(parameter);
    } else {
      others.push_back(k);
    }
  }
  if (kept.empty()) {
    return result;
  }
  // With H = L L' in the reverse of this order, L'^-1 is lower triangular in this one.
  const arma::uvec order = arma::reverse(arma::join_cols(arma::uvec(kept), arma::uvec(others)));
  const arma::vec scale = unit_scales(equations.size(order));
  const arma::mat lower = ridged_cholesky(equations.system(order, order), scale);
  arma::mat spread(arma::size(lower), arma::fill::zeros);  // a column per parameter
  constexpr uword panel = 64;
  run_tasks((order.n_elem + panel - 1) / panel, [&](std::size_t index) {
    const uword first = index * panel;
    const uword rows = order.n_elem - first;
    const arma::mat inverse = solve_lower(lower(first, first, arma::size(rows, rows)),
                                          arma::eye(rows, std::min(panel, rows)));
    for (uword j = 0; j < inverse.n_cols; ++j) {
      spread.col(order[first + j]).head(rows) = scale[first + j] * arma::reverse(inverse.col(j));
    }
  });
  const double samples = arma::accu(fit.counts);
  const double used = parameters.shared() + parameters.local * data.segments().size();
  result.factor = spread.cols(arma::uvec(kept)).eval().head_rows(kept.size()).t();
  if (!parameters.dependent.empty()) {
    result.parameters.insert(result.parameters.end(), parameters.dependent.begin(),
                             parameters.dependent.end());
    result.factor = triangular_factor(arma::join_rows(spread.cols(arma::uvec(kept)),
                                                      spread * parameters.dependence.t()))
                        .t();
  }
  result.factor *= std::sqrt(samples / std::max(samples - used, 1.0));
  return result;
}

}  // namespace imrep

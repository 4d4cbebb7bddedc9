#include "identify/fit/normal_equations.hpp"

#include "base/error.hpp"
#include "linalg/dense.hpp"

namespace imrep {

arma::mat segment_equations(const ParameterSet& parameters, const SignalLayout& layout,
                            const SignalMoments& moments, uword segment, const arma::vec& weights) {
  const uword count = parameters.list.size();
  const uword terms = parameters.term_owner.size();
  const uword* owner = parameters.term_owner.data();
  const uword* signal = parameters.term_signal.data();
  const std::vector<arma::mat>& grams = moments.grams[segment];
  arma::mat system(count, count + 1, arma::fill::zeros);
  for (uword group = 0; group < grams.size(); ++group) {
    const arma::span outputs = grams.size() > 1 ? arma::span(group) : arma::span::all;
    const arma::mat gain = parameters.term_gain(outputs, arma::span::all);
    const arma::mat weighted = gain.each_col() % weights(outputs);
    const arma::mat coupling = gain.t() * weighted;
    for (uword t = 0; t < terms; ++t) {
      const double* moment = grams[group].colptr(signal[t]);
      const double* factor = coupling.colptr(t);
      double* target = system.colptr(owner[t]);
      for (uword s = 0; s < terms; ++s) {
        target[owner[s]] += factor[s] * moment[signal[s]];
      }
      for (uword row = 0; row < gain.n_rows; ++row) {
        system.at(owner[t], count) += weighted.at(row, t) * moment[layout.residuals + group + row];
      }
    }
  }
  return system;
}

arma::mat solve_semidefinite(const arma::mat& h, const arma::vec& size, const arma::mat& rhs) {
  if (h.is_empty()) {
    return rhs;
  }
  arma::vec scale = size;
  scale.transform([](double entry) { return entry > 1e-200 ? 1 / std::sqrt(entry) : 0.0; });
  arma::mat solution = rhs.each_col() % scale;
  require_finite(solution, "a fit");
  auto order = static_cast<arma::blas_int>(h.n_rows);
  auto columns = static_cast<arma::blas_int>(rhs.n_cols);
  char triangle = 'L';
  for (const double ridge : {2e-14, 1e-12, 1e-10, 1e-7, 1e-3}) {
    arma::mat factor = h % (scale * scale.t());
    require_finite(factor, "a fit");
    factor.diag() += ridge;
    arma::blas_int info = 0;
    arma::lapack::posv(&triangle, &order, &columns, factor.memptr(), &order, solution.memptr(),
                       &order, &info);
    if (info == 0) {
      return solution.each_col() % scale;
    }
  }
  fail(Status::numerical_failure, "the equations of a fit are not positive definite");
}

arma::mat eliminate_leading(arma::mat& system, const arma::vec& size, uword count) {
  const arma::mat top = system.head_rows(count);
  const arma::mat coupling = top.tail_cols(system.n_cols - count);
  arma::mat response = solve_semidefinite(top.head_cols(count), size.head(count), coupling);
  const arma::mat bottom = system.tail_rows(system.n_rows - count);
  system = bottom.tail_cols(system.n_cols - count) - bottom.head_cols(count) * response;
  return response;
}

NormalEquations normal_equations(const ParameterSet& parameters, const SignalLayout& layout,
                                 const SignalMoments& moments, const arma::vec& weights) {
  const uword shared = parameters.shared();
  NormalEquations equations{arma::zeros(shared, shared + 1), arma::zeros(shared), {}};
  for (uword segment = 0; segment < moments.grams.size(); ++segment) {
    arma::mat system = segment_equations(parameters, layout, moments, segment, weights);
    const arma::vec size = system.n_rows > 0 ? arma::vec(system.diag()) : arma::vec();
    equations.start_response.push_back(eliminate_leading(system, size, parameters.starts));
    equations.system += system;
    equations.size += size.tail(shared);
  }
  return equations;
}

}  // namespace imrep

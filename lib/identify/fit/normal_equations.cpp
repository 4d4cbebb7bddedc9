#include "identify/fit/normal_equations.hpp"

namespace imrep {

using arma::uword;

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

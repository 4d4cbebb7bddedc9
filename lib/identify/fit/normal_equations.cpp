#include "identify/fit/normal_equations.hpp"

namespace imrep {

namespace {

using arma::uword;

// Adds the share of the outputs that one Gram matrix serves; their residuals stand side by side.
void add_equations(const ParameterSet& parameters, const arma::mat& gram, uword first_residual,
                   const arma::mat& all_gains, const arma::vec& weights, arma::mat& system) {
  const arma::uvec terms = arma::find(arma::any(all_gains != 0));
  const arma::uvec owner = arma::uvec(parameters.term_owner)(terms);
  const arma::uvec signal = arma::uvec(parameters.term_signal)(terms);
  const arma::mat gain = all_gains.cols(terms);
  const arma::mat weighted = gain.each_col() % weights;
  const arma::mat coupling = gain.t() * weighted;
  for (uword t = 0; t < terms.n_elem; ++t) {
    const double* moment = gram.colptr(signal[t]);
    const double* factor = coupling.colptr(t);
    double* target = system.colptr(owner[t]);
    for (uword s = 0; s < terms.n_elem; ++s) {
      target[owner[s]] += factor[s] * moment[signal[s]];
    }
    for (uword row = 0; row < gain.n_rows; ++row) {
      system.at(owner[t], system.n_rows) += weighted.at(row, t) * moment[first_residual + row];
    }
  }
}

}  // namespace

arma::mat segment_equations(const ParameterSet& parameters, const SignalLayout& layout,
                            const SignalMoments& moments, uword segment, const arma::vec& weights) {
  const std::vector<arma::mat>& grams = moments.grams[segment];
  arma::mat system(parameters.list.size(), parameters.list.size() + 1, arma::fill::zeros);
  for (uword group = 0; group < grams.size() && !parameters.term_owner.empty(); ++group) {
    const arma::span outputs = grams.size() > 1 ? arma::span(group) : arma::span::all;
    add_equations(parameters, grams[group], layout.residuals,
                  parameters.term_gain(outputs, arma::span::all), weights(outputs), system);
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
    equations.start_response.push_back(eliminate_leading(system, size, parameters.local));
    equations.system += system;
    equations.size += size.tail(shared);
  }
  return equations;
}

}  // namespace imrep

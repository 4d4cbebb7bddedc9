#include "identify/fit/normal_equations.hpp"

#include <numeric>

#include "identify/fit/placed_terms.hpp"

namespace imrep {

using arma::uword;

arma::mat segment_equations(const ParameterSet& parameters, const SignalLayout& layout,
                            const SignalMoments& moments, uword segment, const arma::vec& weights) {
  std::vector<uword> places(parameters.list.size());
  std::iota(places.begin(), places.end(), 0);
  arma::mat system(places.size(), places.size() + 1, arma::fill::zeros);
  add_equations(parameters, places, layout, moments.grams[segment], weights, system);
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

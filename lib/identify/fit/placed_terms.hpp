// From the Gram matrices of base signals to the products of the parameters' derivatives.
#pragma once

#include <armadillo>
#include <limits>
#include <vector>

#include "identify/modal/parameters.hpp"

namespace imrep {

// The place of a parameter that is left out.
inline constexpr arma::uword nowhere = std::numeric_limits<arma::uword>::max();

// Terms as the outputs of one Gram matrix see them, and the row or column that each goes to.
// Those that go to the same one are neighbours.
class PlacedTerms {
 public:
  // The outputs are `count` from `first` on.
  PlacedTerms(const arma::vec& weights, arma::uword first, arma::uword count)
      : first_(first), roots_(arma::sqrt(weights.subvec(first, first + count - 1))) {}

  PlacedTerms& add(const ParameterSet& parameters, const std::vector<arma::uword>& places);

  // They stand side by side from `signal` on.
  PlacedTerms& add_residuals(arma::uword signal, arma::uword place);

  // With these terms in the rows. Threads take runs of whole columns.
  void add_products(const PlacedTerms& columns, const arma::mat& gram, arma::mat& system) const;

 private:
  arma::mat gains(arma::uword first, arma::uword end) const {
    return {&gains_[first * roots_.n_elem], roots_.n_elem, end - first};
  }

  arma::uword first_;
  arma::vec roots_;  // of the weights
  std::vector<arma::uword> places_;
  std::vector<arma::uword> signals_;
  std::vector<double> gains_;
};

// Adds one segment's share to [H g] of the parameters that have a place.
void add_equations(const ParameterSet& parameters, const std::vector<arma::uword>& places,
                   const SignalLayout& layout, const std::vector<arma::mat>& grams,
                   const arma::vec& weights, arma::mat& system);

}  // namespace imrep

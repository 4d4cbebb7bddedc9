#include "identify/fit/placed_terms.hpp"

#include <algorithm>

#include "base/parallel.hpp"

namespace imrep {

using arma::uword;

PlacedTerms& PlacedTerms::add(const ParameterSet& parameters, const std::vector<uword>& places) {
  for (uword t = 0; t < parameters.term_owner.size(); ++t) {
    const double* gain = parameters.term_gain.colptr(t) + first_;
    if (const uword place = places[parameters.term_owner[t]];
        place != nowhere &&
        std::any_of(gain, gain + roots_.n_elem, [](double entry) { return entry != 0; })) {
      places_.push_back(place);
      signals_.push_back(parameters.term_signal[t]);
      std::transform(roots_.begin(), roots_.end(), gain, std::back_inserter(gains_),
                     std::multiplies());
    }
  }
  return *this;
}

PlacedTerms& PlacedTerms::add_residuals(uword signal, uword place) {
  for (uword output = 0; output < roots_.n_elem; ++output) {
    places_.push_back(place);
    signals_.push_back(signal + output);
    gains_.insert(gains_.end(), roots_.n_elem, 0);
    *(gains_.end() - static_cast<std::ptrdiff_t>(roots_.n_elem - output)) = roots_[output];
  }
  return *this;
}

void PlacedTerms::add_products(const PlacedTerms& columns, const arma::mat& gram,
                               arma::mat& system) const {
  constexpr uword products_of_a_run = 12000;
  const std::vector<uword>& places = columns.places_;
  std::vector<uword> bounds{0};
  for (uword t = 1; t <= places.size() && !places_.empty(); ++t) {
    if (t == places.size() ||
        (places[t] != places[t - 1] && (t - bounds.back()) * places_.size() > products_of_a_run)) {
      bounds.push_back(t);
    }
  }
  run_tasks(bounds.size() - 1, [&](std::size_t run) {
    const uword first = bounds[run];
    const bool single = roots_.n_elem == 1;
    const arma::mat coupling =
        single ? arma::mat() : gains(0, places_.size()).t() * columns.gains(first, bounds[run + 1]);
    for (uword t = first; t < bounds[run + 1]; ++t) {
      const double* moment = gram.colptr(columns.signals_[t]);
      const double* factor = single ? gains_.data() : coupling.colptr(t - first);
      const double common = single ? columns.gains_[t] : 1;
      double* target = system.colptr(places[t]);
      for (uword s = 0; s < places_.size(); ++s) {
        target[places_[s]] += common * factor[s] * moment[signals_[s]];
      }
    }
  });
}

void add_equations(const ParameterSet& parameters, const std::vector<uword>& places,
                   const SignalLayout& layout, const std::vector<arma::mat>& grams,
                   const arma::vec& weights, arma::mat& system) {
  for (uword group = 0; group < grams.size(); ++group) {
    PlacedTerms rows(weights, group, grams.size() > 1 ? 1 : weights.n_elem);
    rows.add(parameters, places);
    rows.add_products(PlacedTerms(rows).add_residuals(layout.residuals, system.n_rows),
                      grams[group], system);
  }
}

}  // namespace imrep

#include "identify/criterion.hpp"

#include <algorithm>

#include "identify/autoregression.hpp"
#include "identify/signal_moments.hpp"

namespace imrep {

using arma::uword;

arma::vec correlation_times(const FitData& data, const Fit& fit) {
  arma::mat residuals = residuals_of(data, fit.plant);
  arma::vec times(data.outputs());
  for (uword output = 0; output < data.outputs(); ++output) {
    times[output] = autoregression_of(residuals.unsafe_col(output), 20).correlation_time();
  }
  return times;
}

Criterion::Criterion(const FitData& data, Hold likely_hold, const arma::vec& correlation_times)
    : data_(&data), likely_hold_(likely_hold) {
  // Spare poles seek out the noise where its spectrum peaks, above the mean level that the
  // correlation time measures. Yet however smooth the residual, a record holds some evidence.
  const arma::vec times =
      arma::clamp(1 + 1.5 * (correlation_times - 1), 1, std::max(data.samples() / 20.0, 1.0));
  weights_ = 1 / times;
  inflation_ = times.min();
  search_cost_ = std::log(data.samples() / inflation_);
  colour_ = std::min(std::log(times.max()), 1.0);
}

// Akaike's 2 for each parameter that is fitted, and log N for each choice that is searched for: the
// best of N frequencies or dead times explains about that much of pure noise.
double Criterion::state_penalty() const {
  return 2.0 * (data_->inputs() + data_->outputs() + 1) + 1.0 * search_cost_;
}

// A resonance that rings for much of the record can match any narrow band of a coloured
// disturbance, and then spoils every other record. It needs more evidence.
double Criterion::resonance_penalty(const Section& section) const {
  const double decays = std::min(section.sigma, 0.0) * data_->longest() / 15.0;
  const bool rings = section.delta < -section.sigma * section.sigma;
  return (rings ? 20.0 : 0.0 * section.size) * colour_ / (1 + decays * decays);
}

double Criterion::penalty(const ModalPlant& plant) const {
  const Structure& structure = plant.structure;
  double penalty = plant.order() * state_penalty();
  penalty += structure.feedthrough ? 2.5 * plant.d.n_elem + search_cost_ : 0;
  for (uword j = 0; j < structure.delay.n_elem; ++j) {
    penalty += structure.delay[j] == 0 ? 0 : search_cost_ + (structure.delay_is_free[j] ? 4 : 2);
  }
  penalty += structure.hold == likely_hold_ ? 0 : search_cost_;
  penalty += is_unstable(modes_of(plant)) ? 2 * search_cost_ + 20.0 * colour_ : 0;
  for (const Section& section : plant.sections) {
    // A slow pole within 2.5 standard errors of the imaginary axis is taken to lie on it.
    penalty += resonance_penalty(section) - (section.pinned ? 6.0 : 0);
  }
  return penalty;
}

double Criterion::score(const Fit& fit) const {
  if (!std::isfinite(fit.cost)) {
    return arma::datum::inf;
  }
  const arma::vec shares = fit.counts % arma::log(fit.variance);
  const double growth = fit.cost - arma::accu(shares);
  return arma::dot(weights_, shares) + growth / inflation_ + penalty(fit.plant);
}

}  // namespace imrep

#include "identify/search/criterion.hpp"

#include <algorithm>

namespace imrep {

using arma::uword;

namespace {

// Spare poles seek out the noise where its spectrum peaks, above the mean level that the
// correlation time measures. Yet however smooth the residual, a record holds some evidence.
constexpr double peak_over_mean = 1.5;
constexpr double least_independent_samples = 40;

// In units of score, under a coloured residual.
constexpr double ringing_penalty = 20;
constexpr double instability_penalty = 40;

}  // namespace

Criterion::Criterion(const FitData& data, Hold likely_hold, const ResidualTraits& traits)
    : data_(&data), likely_hold_(likely_hold) {
  const arma::vec times = arma::clamp(1 + peak_over_mean * (traits.correlation_times - 1), 1,
                                      std::max(data.samples() / least_independent_samples, 1.0));
  weights_ = 1 / times;
  inflation_ = times.min();
  search_cost_ = std::log(data.samples() / inflation_);
  // Under feedback an input repeats the noise of the outputs, and a model that looks at the present
  // input can cancel some of it: a few times as much as shows in the next input.
  feedback_cost_ = std::min(5 * traits.feedback, 0.2 * data.samples()) / inflation_;
  colour_ = std::min(std::log(times.max()), 1.0);
}

// Akaike's 2 for each parameter that is fitted, and log N for each choice that is searched for: the
// best of N frequencies or dead times explains about that much of pure noise. Further initial
// states cost double, since records seldom have the same noise level.
double Criterion::state_penalty() const {
  return 2.0 * (data_->inputs() + data_->outputs() + 1) + 4.0 * (data_->segments().size() - 1) +
         search_cost_;
}

// Poles whose memory spans much of the record need more evidence. A resonance that rings so long
// can match any narrow band of a coloured disturbance, and then spoils every other record. A slow
// real pole can follow the faintest drift and sets the gain, so it must explain 2% of the residual.
double Criterion::memory_penalty(const Section& section) const {
  const double decays = std::min(section.sigma, 0.0) * data_->longest();
  if (section.delta < -section.sigma * section.sigma) {
    return ringing_penalty * colour_ / (1 + std::pow(decays / 15, 2));
  }
  return 0.02 * (1 - colour_) * data_->samples() * arma::accu(weights_) * section.size /
         (1 + std::pow(decays / 3, 4));
}

double Criterion::penalty(const ModalPlant& plant) const {
  const Structure& structure = plant.structure;
  double penalty = plant.order() * state_penalty();
  // Akaike's correction for few samples, five times over: on a short record, spare states absorb
  // the very colour that would show how few of its samples are independent.
  const double parameters = plant.order() * (plant.d.n_rows + plant.d.n_cols + 1.0);
  const double values = 1.0 * data_->samples() * data_->outputs();
  penalty += 10 * parameters * parameters / std::max(values - parameters, 1.0);
  penalty += structure.feedthrough ? 2.5 * plant.d.n_elem + search_cost_ : 0;
  for (uword j = 0; j < structure.delay.n_elem; ++j) {
    penalty += structure.delay[j] == 0 ? 0 : search_cost_ + (structure.delay_is_free[j] ? 4 : 2);
  }
  penalty += structure.hold == likely_hold_ ? 0 : search_cost_;
  const bool unstable = is_unstable(modes_of(plant));
  penalty += unstable ? 2 * search_cost_ + instability_penalty * colour_ : 0;
  if (structure.feedthrough || (structure.hold != Hold::zoh && structure.hold != likely_hold_)) {
    // An unstable plant is recorded under feedback, whether or not that shows: there the look at
    // the present input must halve the variance.
    penalty += std::max(feedback_cost_, unstable ? 0.7 * data_->samples() / inflation_ : 0);
  }
  // What lies within 2.5 standard errors of zero is taken to be zero: a leading coefficient of the
  // numerator, or the real part of a slow pole.
  constexpr double zero_bonus = 6;
  penalty -= zero_bonus * arma::accu(structure.vanishing_markov);
  for (const Section& section : plant.sections) {
    penalty += memory_penalty(section) - (section.pinned ? zero_bonus : 0);
  }
  return penalty;
}

double Criterion::score(const Fit& fit) const {
  if (!std::isfinite(fit.cost)) {
    return arma::datum::inf;
  }
  const arma::vec shares = fit.counts % arma::log(fit.variance);
  // The cost of growth does not shrink with the correlation time as the evidence does, but nor
  // may it outweigh all evidence in a long record.
  const double growth = fit.cost - arma::accu(shares);
  return arma::dot(weights_, shares + colour_ * fit.optimism * fit.counts) +
         growth / std::sqrt(inflation_) + penalty(fit.plant);
}

}  // namespace imrep

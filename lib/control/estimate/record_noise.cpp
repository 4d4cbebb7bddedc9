#include "control/estimate/record_noise.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "control/estimate/record_tracker.hpp"

namespace imrep {
namespace {

using arma::uword;

// Noise below this fraction of a signal is rounding.
constexpr double least_relative_noise = 1e-10;

// Of one output's innovations, each in its standard deviations.
struct InnovationSums {
  double count = 0;
  double squares = 0;
  double log_variances = 0;
  double freedom = 0;  // the count less what went into the first state

  // Twice the negative logarithm of the likelihood, at the best size of the noise.
  double misfit() const {
    return count * std::log(squares / count + arma::datum::eps) + log_variances;
  }
};

std::vector<InnovationSums> innovation_sums_of(const Model& model, const Record& record,
                                               const Disturbance& disturbance, Outliers outliers) {
  // One jump of the level must not pass for noise throughout the record.
  const double largest = outliers == Outliers::screened ? 30 : arma::datum::inf;
  const uword p = model.system.outputs();
  RecordTracker filter(model, record, disturbance, outliers);
  const arma::vec unknown = unknown_sizes(model, record);
  filter.tracker().start(unknown, unknown);
  std::vector<InnovationSums> sums(p);
  for (uword k = 0; k < record.clock.size(); ++k) {
    if (k > 0) {
      filter.advance();
    }
    for (uword i = 0; i < p; ++i) {
      const Tracker::Surprise surprise = filter.measure(i);
      if (surprise.taken) {
        sums[i].count += 1;
        sums[i].squares += std::pow(std::min(std::abs(surprise.size), largest), 2);
        sums[i].log_variances += std::log(surprise.variance);
      }
    }
  }
  const double unknowns = static_cast<double>(model.system.order() + disturbance.a.n_rows) / p;
  for (InnovationSums& sum : sums) {
    sum.freedom = std::max(sum.count - unknowns, 0.0);
  }
  return sums;
}

// The factors on the disturbance that give its innovations unit variance. Its stated size counts
// as `prior` samples. What is an outlier depends on the size, hence the rounds.
arma::vec fitted_factors(const Model& model, const Record& record, const Disturbance& disturbance,
                         double prior) {
  constexpr int most_rounds = 12;
  constexpr double settled = 0.1;
  const arma::vec unknown = unknown_sizes(model, record);
  arma::vec factors = arma::ones(unknown.n_elem);
  bool changing = true;
  for (int round = 0; changing && round < most_rounds; ++round) {
    const std::vector<InnovationSums> sums =
        innovation_sums_of(model, record, amplified(disturbance, factors), Outliers::screened);
    changing = false;
    for (uword i = 0; i < factors.n_elem; ++i) {
      if (sums[i].freedom > 0 && std::isfinite(sums[i].squares)) {
        const double squares = factors[i] * factors[i] * sums[i].squares;
        const double factor =
            std::max(std::sqrt((squares + prior) / (sums[i].freedom + prior)),
                     least_relative_noise * unknown[i] / std::sqrt(disturbance.covariance(i, i)));
        changing = changing || std::abs(factor / factors[i] - 1) > settled;
        factors[i] = factor;
      }
    }
  }
  return factors;
}

Disturbance likeliest_noise_and_walk(const Model& model, const Record& record) {
  constexpr double first_guess = 1e-3;  // of the unknown size
  const double step = record.clock.step();
  const arma::vec guess = unknown_sizes(model, record) * first_guess;
  arma::vec least(guess.n_elem, arma::fill::value(arma::datum::inf));
  arma::vec noise = guess;
  arma::vec walk = guess;
  for (const double ratio : {0.0, 0.003, 0.01, 0.03, 0.06, 0.125, 0.25, 0.5, 1.0, 2.0, 10.0}) {
    const arma::vec white = guess / std::hypot(1, ratio);
    const std::vector<InnovationSums> sums = innovation_sums_of(
        model, record, noise_and_walk(white, white * ratio, step), Outliers::believed);
    for (uword i = 0; i < guess.n_elem; ++i) {
      if (sums[i].freedom > 0 && sums[i].misfit() < least[i]) {
        least[i] = sums[i].misfit();
        noise[i] = white[i] * std::max(std::sqrt(sums[i].squares / sums[i].freedom),
                                       least_relative_noise / first_guess);
        walk[i] = noise[i] * ratio;
      }
    }
  }
  return noise_and_walk(noise, walk, step);
}

}  // namespace

arma::vec unknown_sizes(const Model& model, const Record& record) {
  constexpr double generous = 10;
  arma::vec sizes(record.outputs.n_cols);
  for (uword i = 0; i < sizes.n_elem; ++i) {
    for (uword k = 0; k < record.outputs.n_rows; ++k) {
      sizes[i] = std::fmax(sizes[i], std::abs(record.outputs.at(k, i) - model.output_offset[i]));
    }
    sizes[i] = sizes[i] > 0 ? generous * sizes[i] : 1;
  }
  return sizes;
}

RecordDisturbance disturbance_on(const Model& model, const Record& record,
                                 const NoiseRequest& request) {
  constexpr double prior_samples = 20;
  if (request.given()) {
    const Disturbance stated = disturbance_for(model, request, record.clock.step());
    return {stated, fitted_factors(model, record, stated, prior_samples)};
  }
  if (model.disturbance.sample_time > 0) {
    const arma::vec factors = fitted_factors(model, record, model.disturbance, prior_samples);
    return {amplified(model.disturbance, factors), factors};
  }
  const Disturbance likeliest = likeliest_noise_and_walk(model, record);
  return {amplified(likeliest, fitted_factors(model, record, likeliest, 0)),
          arma::vec(model.system.outputs(), arma::fill::value(arma::datum::nan))};
}

}  // namespace imrep

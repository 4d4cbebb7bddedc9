#include "identify/ladder/ladder_misfit.hpp"

#include <algorithm>
#include <cmath>

namespace imrep {
namespace {

using arma::uword;

// A spectral density from 8 windows scatters by well under the ratio that counts as colour.
constexpr double fewest_windows_for_colour = 8;
constexpr double widest_white_ratio = 4;
constexpr uword fewest_white_octaves = 3;

// The length of the data, in windows.
double windows_in(const Gramian& rung) {
  const JetDesign& design = rung.design();
  return rung.weight() * design.stride / design.window;
}

// The share of the record's frequencies that a rung sees.
double band_of(const Gramian& rung) {
  return std::min(1.0, rung.design().levels / rung.design().span());
}

// Independent errors per window and output. The lower half of the band belongs to longer windows.
double own_values_per_window(const Gramian& rung) {
  return rung.design().levels / 2.0;
}

double octave_weight(const Gramian& rung, Weighting weighting) {
  constexpr double plenty = 100;  // of windows; they give the octave's noise to a few percent
  const double share = windows_in(rung) / plenty;
  const double windows =
      plenty * std::min(share, weighting == Weighting::to_fit ? std::sqrt(share) : 1);
  return windows * own_values_per_window(rung) * rung.outputs();
}

}  // namespace

double parameter_penalty(double count) {
  return 2 * std::log(count);
}

bool LadderErrors::coloured() const {
  return arma::any(colour > widest_white_ratio);
}

bool LadderErrors::white() const {
  return octaves >= fewest_white_octaves && !coloured();
}

LadderMisfit::LadderMisfit(std::span<const Gramian> rungs, double step, bool offset) : step_(step) {
  for (const Gramian& rung : rungs) {
    rungs_.emplace_back(rung, step, offset);
  }
}

double LadderMisfit::longest_window() const {
  return rungs_.back().rung().design().span() * step_;
}

LadderMisfit::SquaredErrors LadderMisfit::squared_errors(const PoleTerms& model, Hold hold) const {
  constexpr double keeps_logarithm_finite = 1e-200;
  SquaredErrors all;
  all.reserve(rungs_.size());
  for (const RungEquations& rung : rungs_) {
    all.emplace_back(rung.squared_errors(model, hold) + rung.floor() + keeps_logarithm_finite);
  }
  return all;
}

// Whittle's likelihood, with a spectral density that is free in each octave.
Misfit LadderMisfit::by_octave(const SquaredErrors& errors, Weighting weighting) const {
  double sum = 0;
  double count = 0;
  for (uword r = 0; r < rungs_.size(); ++r) {
    const double weight = octave_weight(rungs_[r].rung(), weighting);
    sum += weight * std::log(arma::mean(errors[r]));
    count += weight;
  }
  return std::isfinite(sum) ? Misfit{sum / count, count} : Misfit{};
}

arma::mat LadderMisfit::normal_equations(PoleTerms model, const SquaredErrors& errors, Hold hold,
                                         bool with_d) const {
  const uword size = model.entries(with_d).size() + 1;
  arma::mat normal(size, size);
  for (uword r = 0; r < rungs_.size(); ++r) {
    const arma::mat rows = rungs_[r].linearised(model, hold, with_d);
    normal += octave_weight(rungs_[r].rung(), Weighting::to_fit) / arma::mean(errors[r]) *
              (rows.t() * rows);
  }
  return normal;
}

// All that follows from the spectral density of each rung's error, which is the variance per sample
// of white noise that would leave as much.
void LadderMisfit::add_spectrum(const SquaredErrors& errors, LadderErrors& result) const {
  const uword outputs = errors.front().n_elem;
  arma::vec total(outputs);    // the integral of the density over the frequencies
  arma::vec scatter(outputs);  // half the variance of that
  arma::vec least(outputs, arma::fill::value(arma::datum::inf));
  arma::vec most(outputs);
  result.variance.zeros(outputs);
  for (uword r = 0; r < rungs_.size(); ++r) {
    const Gramian& rung = rungs_[r].rung();
    const arma::vec unit = arma::square(rungs_[r].scales()) * rung.design().decimation;
    const arma::vec density = unit % errors[r];
    // The errors hold the differentiator's floor twice: once as it is, and once as it was added.
    const arma::vec above_floor = density - 2 * unit % rungs_[r].floor();
    if (r == 0) {
      result.white_noise = density;
    }
    const double top = r == 0 ? 1 : band_of(rung);
    const double bottom = r + 1 < rungs_.size() ? band_of(rungs_[r + 1].rung()) : 0;
    const arma::vec power = (top - bottom) * density;
    total += power;
    scatter += arma::square(power) / (windows_in(rung) * own_values_per_window(rung));
    result.variance = arma::max(
        result.variance, result.white_noise + band_of(rung) * (above_floor - result.white_noise));
    if (r == 0 || windows_in(rung) >= fewest_windows_for_colour) {
      least = arma::min(least, density);
      most = arma::max(most, above_floor);
      ++result.octaves;
    }
  }
  result.colour = most / least;
  // Satterthwaite's degrees of freedom. Which directions the states take from the noise is chance,
  // so past 900 of them only their root counts.
  const double count = arma::accu(arma::square(total) / scatter);
  constexpr double fully_counted = 900;
  if (std::isfinite(result.by_octave.value) && std::isfinite(count)) {
    result.in_total = {arma::mean(arma::log(total)),
                       std::min(count, std::sqrt(fully_counted * count))};
  }
}

LadderErrors LadderMisfit::operator()(const StateSpace& system, Hold hold) const {
  LadderErrors result;
  if (rungs_.front().rung().design().levels * system.outputs() > system.order()) {
    const SquaredErrors errors = squared_errors(PoleTerms(system), hold);
    result.by_octave = by_octave(errors, Weighting::to_compare);
    add_spectrum(errors, result);
  }
  return result;
}

}  // namespace imrep

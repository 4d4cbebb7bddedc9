#include "identify/spectrum/response_evaluator.hpp"

#include <algorithm>
#include <numbers>

#include "base/parallel.hpp"
#include "identify/search/proposals.hpp"
#include "identify/spectrum/jet_poles.hpp"
#include "identify/spectrum/missed_modes.hpp"
#include "identify/spectrum/point_moments.hpp"
#include "identify/subspace/jet_subspace.hpp"

namespace imrep {
namespace {

// Radians at the highest frequency. It lets a real pole lie 500 times beyond, as that of an
// inductance must.
constexpr double turn_per_step = 0.02;

// The geometric mean of the values that are not zero; 0 if none is.
double usual_size(const ResponsePoints& points) {
  const arma::vec sizes = arma::nonzeros(arma::abs(points.values));
  return sizes.is_empty() ? 0 : std::exp(arma::mean(arma::log(sizes)));
}

Units response_units(const MeasuredResponse& measured, uword p, double highest) {
  arma::mat sizes(p, measured.size() / p);
  std::ranges::transform(measured, sizes.begin(), usual_size);
  Units units;
  units.time = turn_per_step / highest;
  units.input_scale = 1 / arma::max(sizes, 0).eval().replace(0, sizes.max());
  sizes.each_row() %= units.input_scale;
  units.output_scale = arma::max(sizes, 1).t();
  units.input_centre.zeros(sizes.n_cols);
  units.output_centre.zeros(p);
  return units;
}

double resolved_duration(const arma::vec& grid) {
  constexpr uword span = 4;  // points, so that two that happen to be close count for little
  const arma::vec widths = grid.tail(grid.n_elem - span) - grid.head(grid.n_elem - span);
  constexpr double fewest_cycles = 4;  // of the lowest frequency
  return 2 * std::numbers::pi * std::max(span / widths.min(), fewest_cycles / grid.front());
}

}  // namespace

ResponseEvaluator::ResponseEvaluator(const MeasuredResponse& measured, uword outputs,
                                     const IdentifySettings& settings, bool unstable_starts)
    : settings_(&settings),
      unstable_starts_(unstable_starts),
      delays_(measured.size() / outputs, {0, 0}),
      counts_(outputs, arma::fill::zeros),
      floors_(counts_) {
  const arma::vec grid = frequency_grid(measured);
  units_ = response_units(measured, outputs, grid.back());
  grid_ = units_.time * grid;
  duration_ = resolved_duration(grid_);
  std::vector<NoiseProfile> profiles;
  for (uword i = 0; i < measured.size(); ++i) {
    WeightedPair& pair =
        response_.emplace_back(WeightedPair{i % outputs, i / outputs, measured[i], {}});
    ResponsePoints& points = pair.points;
    points.frequencies *= units_.time;
    points.values *= units_.input_scale[pair.input] / units_.output_scale[pair.output];
    points.weights /= points.weights.max();
    counts_[pair.output] += 2.0 * points.size();
    if (usual_size(points) == 0) {
      profiles.emplace_back();
      continue;
    }
    const PhaseDelay own = phase_delay(points);
    PhaseDelay& least = delays_[pair.input];
    least = least.frequency == 0 || own.delay < least.delay ? own : least;
    profiles.push_back(scatter_profile(points, own.delay, settings.screen));
  }
  set_scales(profiles);
}

// Each output's scaled values get the mean square 1, as a record's have. A pair of zeros has no
// profile, and is held as closely as the output's other pairs are.
void ResponseEvaluator::set_scales(const std::vector<NoiseProfile>& profiles) {
  arma::vec energy(counts_.n_elem, arma::fill::zeros);
  arma::vec usual = energy;
  floors_.zeros();
  for (uword i = 0; i < response_.size(); ++i) {
    if (WeightedPair& pair = response_[i]; !profiles[i].noise.is_empty()) {
      pair.scales = 1 / arma::hypot(profiles[i].noise, profiles[i].pretended);
      energy[pair.output] += arma::accu(arma::square(pair.scales % arma::abs(pair.points.values)));
      floors_[pair.output] += arma::accu(arma::square(pair.scales % profiles[i].pretended));
      usual[pair.output] = arma::median(pair.scales);
    }
  }
  for (uword i = 0; i < response_.size(); ++i) {
    WeightedPair& pair = response_[i];
    if (profiles[i].noise.is_empty()) {
      pair.scales = arma::vec(pair.points.size(), arma::fill::value(usual[pair.output]));
    }
    pair.scales *= std::sqrt(counts_[pair.output] / energy[pair.output]);
  }
  floors_ /= energy;
  noise_variance_ = counts_ / 2 / energy;
}

// Misfit is what neighbouring errors have in common. More points of it are no more evidence, so a
// floor under the variance leaves it a fixed worth.
double ResponseEvaluator::reweigh(const ModalPlant& plant) {
  constexpr double misfit_values = 200;
  const WeightedResponse before = response_;
  std::vector<NoiseProfile> profiles(response_.size());
  for (uword i = 0; i < response_.size(); ++i) {
    ResponsePoints points = response_[i].points;
    points.values = advanced(points, plant.structure.delay[response_[i].input]);
    if (usual_size(points) > 0) {
      profiles[i] =
          residual_profile(points, advanced_errors(response_[i], plant), settings_->screen);
    }
  }
  set_scales(profiles);
  floors_ +=
      error_sizes(plant).misfit % arma::clamp(counts_ / misfit_values - 1, 0, arma::datum::inf);
  double change = 0;
  for (uword i = 0; i < response_.size(); ++i) {
    change += arma::var(arma::log(response_[i].scales / before[i].scales)) / response_.size();
  }
  return std::sqrt(change);
}

ResponseEvaluator::ErrorSizes ResponseEvaluator::error_sizes(const ModalPlant& plant) const {
  arma::vec squares(counts_.n_elem, arma::fill::zeros);
  arma::vec products = squares;
  for (const WeightedPair& pair : response_) {
    const arma::cx_vec white = advanced_errors(pair, plant) % pair.scales;
    squares[pair.output] += std::pow(arma::norm(white), 2);
    products[pair.output] +=
        arma::cdot(white.head(white.n_elem - 1), white.tail(white.n_elem - 1)).real();
  }
  const arma::vec chance = 3 * squares / arma::sqrt(counts_);
  return {squares / counts_, arma::clamp(products - chance, 0, arma::datum::inf) / counts_};
}

bool ResponseEvaluator::leaves_much(const Fit& fit) const {
  constexpr double much = 4;
  constexpr double nearly_all = 0.5;  // sparse points make curvature pass for noise
  return arma::any(fit.variance > much * noise_variance_ + 2 * variance_floor) ||
         fit.variance.max() > nearly_all;
}

SignalMoments ResponseEvaluator::moments(const ModalPlant& plant,
                                         const SignalLayout& layout) const {
  const uword p = counts_.n_elem;
  SignalMoments moments{
      {std::vector<arma::mat>(p)}, counts_, arma::zeros(p), std::vector<arma::vec>(p)};
  run_tasks(p, [&](std::size_t output) {
    arma::mat& gram = moments.grams[0][output];
    gram.zeros(layout.residuals + 1, layout.residuals + 1);
    gram.back() = counts_[output] * floors_[output];
    for (uword i = output; i < response_.size(); i += p) {
      add_point_moments(response_[i], plant, layout, gram);
    }
  });
  return moments;
}

// Pair after pair, the real parts and then the imaginary ones.
arma::mat ResponseEvaluator::residuals(const ModalPlant& plant) const {
  arma::mat residuals(static_cast<uword>(counts_.max()), counts_.n_elem,
                      arma::fill::value(arma::datum::nan));
  arma::uvec filled(counts_.n_elem, arma::fill::zeros);
  for (const WeightedPair& pair : response_) {
    const arma::cx_vec errors = advanced_errors(pair, plant) % pair.scales;
    residuals(filled[pair.output], pair.output, arma::size(2 * errors.n_elem, 1)) =
        arma::join_cols(arma::real(errors), arma::imag(errors));
    filled[pair.output] += 2 * errors.n_elem;
  }
  return residuals;
}

Modes ResponseEvaluator::peaks(const Fit& fit, uword count) const {
  return missed_modes(response_, fit, count);
}

// A mode that does not ring spreads over many points.
double ResponseEvaluator::decays_of(std::complex<double> pole) const {
  if (pole.imag() <= std::abs(pole.real()) || pole.imag() * duration_ < 1) {
    return arma::datum::inf;
  }
  const uword next = std::lower_bound(grid_.begin(), grid_.end(), pole.imag()) - grid_.begin();
  const uword last = std::clamp<uword>(next + 1, 3, grid_.n_elem - 1);
  return 2 * std::numbers::pi * std::abs(pole.real()) * 3 / (grid_[last] - grid_[last - 3]);
}

// The present ones, what the phase says, and none; at low orders also a few around the second.
std::vector<arma::vec> ResponseEvaluator::trial_delays(uword order,
                                                       const arma::vec& present) const {
  std::vector<arma::vec> trials{present};
  if (settings_->delay || settings_->method == Method::direct) {
    return trials;
  }
  const std::vector<double> turns = order <= Budget::thorough_order
                                        ? std::vector{0.0, -1.0, -2.5, 1.0, -arma::datum::inf}
                                        : std::vector{0.0, -arma::datum::inf};
  for (const double turn : turns) {
    arma::vec trial(present.n_elem);
    arma::vec near(present.n_elem);
    for (uword j = 0; j < trial.n_elem; ++j) {
      const double frequency = delays_[j].frequency > 0 ? delays_[j].frequency : highest();
      trial[j] = std::max(delays_[j].delay + turn / frequency, 0.0);
      near[j] = (order <= Budget::thorough_order ? 0.4 : 2) / frequency;
    }
    if (std::ranges::none_of(trials, [&](const arma::vec& known) {
          return arma::all(arma::abs(known - trial) < near);
        })) {
      trials.push_back(trial);
    }
  }
  return trials;
}

std::vector<Evaluator::Start> ResponseEvaluator::jet_starts(uword order, const Structure& structure,
                                                            bool unstable) const {
  const std::vector<arma::vec> delays = trial_delays(order, structure.delay);
  std::vector<std::optional<Modes>> found(delays.size());
  run_tasks(delays.size(), [&](std::size_t i) {
    unless_singular([&] {
      found[i] = order == 0 ? Modes{}
                            : jet_poles(response_, order, delays[i],
                                        settings_->feedthrough.value_or(true));
    });
  });
  std::vector<Start> starts;
  for (uword i = 0; i < delays.size(); ++i) {
    for (const bool feedthrough : {false, true}) {
      if (found[i] && settings_->feedthrough.value_or(feedthrough) == feedthrough &&
          (feedthrough || order > 0)) {
        Structure variant = structure;
        variant.delay = delays[i];
        variant.feedthrough = feedthrough;
        variant.may_be_unstable = false;
        starts.push_back({mirrored(*found[i]), variant});
        if (unstable && is_unstable(*found[i])) {
          variant.may_be_unstable = true;
          starts.push_back({*found[i], variant});
        }
      }
    }
  }
  return starts;
}

}  // namespace imrep

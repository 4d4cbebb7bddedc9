#include "identify/spectrum/noise_profile.hpp"

#include <algorithm>
#include <numbers>

#include "identify/spectrum/phase_delay.hpp"

namespace imrep {
namespace {

using arma::uword;

// A sum of sections cancels where the response falls faster than 1 / w, and the normal equations
// square that loss. So a point is resolved only down to 1e-5 of the terms.
arma::vec least_resolved(const arma::vec& frequencies, const arma::vec& sizes) {
  constexpr double resolution = 1e-5;
  arma::vec terms = sizes;
  for (uword k = 1; k < terms.n_elem; ++k) {
    terms[k] = std::max(terms[k], terms[k - 1] * frequencies[k - 1] / frequencies[k]);
  }
  for (uword k = terms.n_elem - 1; k-- > 0;) {
    terms[k] = std::max(terms[k], terms[k + 1]);
  }
  return resolution * terms;
}

// The mean of the entries that are not NaN within `reach` of each, without itself.
arma::vec neighbours_mean(const arma::vec& values, uword reach) {
  const uword n = values.n_elem;
  arma::vec sums(n + 1, arma::fill::zeros);
  arma::vec counts = sums;
  for (uword k = 0; k < n; ++k) {
    sums[k + 1] = sums[k] + (std::isnan(values[k]) ? 0 : values[k]);
    counts[k + 1] = counts[k] + (std::isnan(values[k]) ? 0 : 1);
  }
  const double overall = sums[n] / counts[n];
  arma::vec means(n);
  for (uword k = 0; k < n; ++k) {
    const uword end = std::min(std::max(k + reach, 2 * reach) + 1, n);
    const uword first = end - std::min(end, 2 * reach + 1);
    const auto around = [&](const arma::vec& running) {
      return (running[k] - running[first]) + (running[end] - running[k + 1]);
    };
    constexpr double prior = 0.01;  // points' worth of the overall mean, so that none is zero
    means[k] = (around(sums) + prior * overall) / (around(counts) + prior);
  }
  return means;
}

// The mean size of an error is s(w) sqrt((|G|^2 + c^2) / weight): relative where the response is
// above c, absolute below, and times a running mean s. Both c and the mean's reach are those that
// best predict each error from the others, under Laplace's distribution in the plane.
arma::vec mean_errors(const ResponsePoints& points, const arma::vec& sizes, arma::vec errors,
                      uword least_reach) {
  constexpr double significant = 10;  // the gain in -2 log likelihood that a finer profile needs
  constexpr double rounding = 1e-7;
  const uword n = points.size();
  const arma::vec least_size = least_resolved(points.frequencies, sizes);
  const arma::vec resolved = arma::max(sizes, 1e-6 * least_size);
  errors += rounding * resolved;
  errors(arma::find(sizes < least_size)).fill(arma::datum::nan);
  const arma::uvec known = arma::find_finite(errors);
  const arma::vec sorted = arma::sort(resolved);
  std::vector<double> floors{0};
  for (double floor = sorted[n / 20]; floor < 10 * sorted.back(); floor *= 3) {
    floors.push_back(floor);
  }
  arma::vec best = resolved;
  double least = arma::datum::inf;
  for (const double floor : floors) {
    const arma::vec shape = arma::sqrt((arma::square(resolved) + floor * floor) / points.weights);
    for (uword reach = n; reach == n || reach >= least_reach; reach /= reach == n ? 6 : 3) {
      const arma::vec means = shape % neighbours_mean(errors / shape, reach);
      const double cost = 4 * arma::accu(arma::log(means(known)) + errors(known) / means(known)) +
                          significant * ((floor > 0 ? 1 : 0) + (reach < n ? 1 : 0));
      if (cost < least && !known.is_empty()) {
        least = cost;
        best = reach < n ? means : shape * arma::mean(errors(known) / shape(known));
      }
    }
  }
  return best;
}

NoiseProfile profile_with(const arma::vec& frequencies, const arma::vec& sizes,
                          const arma::vec& means) {
  const arma::vec noise = 2 * std::numbers::inv_sqrtpi * means;
  const arma::vec least_size = least_resolved(frequencies, sizes);
  const arma::uvec resolved = arma::find(sizes >= least_size);
  return {noise, std::min(arma::median(noise(resolved) / sizes(resolved)), 1.0) * least_size};
}

// Of log G at one point, against the parabola in log w through its six nearest neighbours.
struct Departure {
  double own = 0;         // scaled to the size of one point's noise
  double neighbours = 0;  // their own scatter about it, likewise
  double size = 0;        // |G| on the parabola
};

Departure departure_at(const arma::vec& frequencies, const arma::cx_vec& values, uword point,
                       const std::vector<uword>& usable) {
  constexpr uword count = 6;
  const uword place = std::ranges::lower_bound(usable, point) - usable.begin();
  std::vector<uword> near;
  const uword first = std::min(place - std::min(place, count / 2), usable.size() - count - 1);
  std::copy_if(&usable[first], &usable[first] + count + 1, std::back_inserter(near),
               [&](uword k) { return k != point; });
  // The last entry is the point itself, on which the orthonormal polynomials are only evaluated.
  arma::vec::fixed<count + 1> x(arma::fill::zeros);
  arma::cx_vec::fixed<count + 1> y(arma::fill::zeros);
  for (uword i = 0; i < count; ++i) {
    x[i] = std::log(frequencies[near[i]] / frequencies[point]);
    y[i] = i == 0 ? 0 : y[i - 1] + std::log(values[near[i]] / values[near[i - 1]]);
  }
  const uword nearest = std::min(place - first, count - 1);
  y[count] = y[nearest] + std::log(values[point] / values[near[nearest]]);
  arma::mat::fixed<count + 1, 3> basis(arma::fill::ones);
  double leverage = 0;
  for (uword degree = 0; degree < 3; ++degree) {
    arma::vec::fixed<count + 1> next =
        degree == 0 ? arma::vec(basis.col(0)) : arma::vec(x % basis.col(degree - 1));
    for (uword lower = 0; lower < degree; ++lower) {
      next -= arma::dot(next.head(count), basis.col(lower).head(count)) * basis.col(lower);
    }
    const double length = arma::norm(next.head(count));
    next *= length > 1e-9 ? 1 / length : 0;  // frequencies may repeat
    basis.col(degree) = next;
    y -= arma::accu(y.head(count) % next.head(count)) * next;
    leverage += next[count] * next[count];
  }
  return {std::abs(y[count]) / std::sqrt(1 + leverage),
          arma::norm(y.head(count)) / std::sqrt(count - 3.0),
          std::abs(values[point]) * std::exp(-std::clamp(y[count].real(), -5.0, 5.0))};
}

// Gaussian errors pass 3.5 times their mean size once in 15,000 points.
constexpr double wild_error = 3.5;

}  // namespace

NoiseProfile scatter_profile(const ResponsePoints& points, double delay, bool screen) {
  constexpr double spike = 8;  // times the scatter around it
  constexpr uword fewest_points = 12;
  const uword n = points.size();
  const arma::cx_vec values = advanced(points, delay);
  arma::vec sizes = arma::abs(values);
  auto usable = arma::conv_to<std::vector<uword>>::from(arma::find(sizes > 0));
  if (usable.size() < fewest_points) {
    return profile_with(points.frequencies, sizes, 0.01 * sizes / arma::sqrt(points.weights));
  }
  arma::vec errors(n, arma::fill::value(arma::datum::nan));
  arma::vec scatter = errors;
  for (const uword k : usable) {
    const Departure departure = departure_at(points.frequencies, values, k, usable);
    errors[k] = departure.own;
    scatter[k] = departure.neighbours;
    sizes[k] = departure.size;
  }
  const double usual = arma::median(scatter(arma::uvec(usable)));
  // An instrument writes a zero where it has no reading.
  const auto is_spike = [&](uword k) {
    return !(errors[k] <= spike * std::fmax(scatter[k], usual));
  };
  std::vector<uword> spikes;
  for (uword k = 0; screen && k < n; ++k) {
    if (is_spike(k) && usable.size() > fewest_points) {
      spikes.push_back(k);
      std::erase(usable, k);
    }
  }
  errors(arma::uvec(spikes)).fill(arma::datum::nan);
  for (uword i = 0; !spikes.empty() && i < usable.size(); ++i) {
    const Departure departure = departure_at(points.frequencies, values, usable[i], usable);
    errors[usable[i]] = departure.own;
    sizes[usable[i]] = departure.size;
  }
  // A weight that followed its own point's noise would bias the fit, but a peak is no noise.
  for (const uword k : usable) {
    sizes[k] = std::clamp(sizes[k], std::abs(values[k]) / 2, 3 * std::abs(values[k]));
  }
  // Curvature passes for noise here, so the profile stays coarse.
  arma::vec means = mean_errors(points, sizes, errors % sizes, std::max<uword>(n / 8, 12));
  for (const uword k : spikes) {
    means[k] = std::max(10 * means[k], sizes[k] > 0 ? sizes[k] + std::abs(values[k]) : sizes.max());
  }
  return profile_with(points.frequencies, sizes, means);
}

NoiseProfile residual_profile(const ResponsePoints& points, const arma::cx_vec& errors,
                              bool screen) {
  const arma::vec misses = arma::abs(errors);
  // The model's size is free of noise, but has notches that the noise does not follow.
  const arma::vec sizes =
      arma::max(arma::abs(points.values - errors), arma::abs(points.values) / 2);
  const uword least_reach = std::max<uword>(points.size() / 100, 8);
  arma::vec means = mean_errors(points, sizes, misses, least_reach);
  const arma::uvec wild = arma::find(misses > wild_error * means);
  if (screen && !wild.is_empty()) {
    arma::vec tame = misses;
    tame(wild).fill(arma::datum::nan);
    means = mean_errors(points, sizes, tame, least_reach);
    means(wild) = arma::max(means(wild), misses(wild) / 2);
  }
  return profile_with(points.frequencies, sizes, means);
}

}  // namespace imrep

#include "identify/screen/input_noise.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "identify/screen/trace.hpp"
#include "signal/noise/autoregression.hpp"

namespace imrep {
namespace {

using arma::uword;

// The median size of a difference of that order, as a standard deviation of white noise.
double deviation_from_differences(const arma::vec& input, uword order) {
  constexpr uword most = 2048;
  arma::vec weights{1};
  for (uword k = 0; k < order; ++k) {
    weights = arma::conv(weights, arma::vec{1, -1});
  }
  const uword places = input.n_elem - order;
  std::vector<double> sizes(std::min(places, most));
  for (uword k = 0; k < sizes.size(); ++k) {
    const double* first = input.memptr() + k * places / sizes.size();
    sizes[k] = std::abs(std::inner_product(weights.begin(), weights.end(), first, 0.0));
  }
  return 1.48 * median_of(std::move(sizes)) / arma::norm(weights);
}

// Differences of high orders see only the top of the spectrum. White noise looks alike to all of
// them, and a signal that fades with frequency does not. 0 if there is too little to matter.
double white_noise_in(const arma::vec& input) {
  constexpr uword fewest = 100;
  if (input.n_elem < fewest || !input.is_finite()) {
    return 0;
  }
  const double noise = deviation_from_differences(input, 3);
  const double share = noise / arma::stddev(input);
  return share > 0.003 && share < 0.7 && deviation_from_differences(input, 8) > 0.8 * noise ? noise
                                                                                            : 0;
}

// Least squares over a constant for each of as many parts as are worth their price, by merging
// neighbours bottom-up and then moving each boundary to its best place.
std::vector<uword> step_rows(const arma::vec& input, double noise) {
  const uword rows = input.n_elem;
  std::vector<double> sums(rows + 1);
  std::partial_sum(input.begin(), input.end(), sums.begin() + 1);
  // By how much a step at k lowers the sum of squares of rows first to end - 1.
  const auto gain = [&](uword first, uword k, uword end) {
    const double step = (sums[end] - sums[k]) / (end - k) - (sums[k] - sums[first]) / (k - first);
    return step * step * (k - first) * (end - k) / (end - first);
  };
  const double price = 3 * std::log(rows) * noise * noise;
  std::vector<uword> bounds(rows + 1);
  std::iota(bounds.begin(), bounds.end(), 0);
  for (const double part : {1. / 64, 1. / 32, 1. / 16, 1. / 8, 1. / 4, 1. / 2, 1., 1., 1.}) {
    uword kept = 0;
    for (uword k = 1; k + 1 < bounds.size(); ++k) {
      const uword first = bounds[kept];
      const uword end = bounds[k + 1];
      uword best = bounds[k];
      double most = gain(first, best, end);
      for (uword row = first + 1; part == 1 && most > price / 4 && row < end; ++row) {
        if (const double other = gain(first, row, end); other > most) {
          most = other;
          best = row;
        }
      }
      if (most > part * price) {
        bounds[++kept] = best;
      }
    }
    bounds[++kept] = rows;
    bounds.resize(kept + 1);
  }
  return bounds;
}

arma::vec as_steps(const arma::vec& input, const std::vector<uword>& bounds) {
  arma::vec steps(input.n_elem);
  for (uword k = 1; k < bounds.size(); ++k) {
    const arma::span part(bounds[k - 1], bounds[k] - 1);
    steps(part).fill(arma::mean(input(part)));
  }
  return steps;
}

// Wiener's smoother, u - noise^2 / S u, where the spectrum S is that of an autoregression. Where
// the filter would reach past an end, the input is mirrored.
arma::vec smoothed(const arma::vec& input, const Autoregression& colour, double noise_share) {
  const arma::vec whitener = arma::join_cols(arma::vec{1}, colour.whitener);
  const arma::vec taps = arma::conv(whitener, arma::reverse(whitener)) * noise_share;
  const auto reach = static_cast<arma::sword>(colour.whitener.n_elem);
  const auto last = static_cast<arma::sword>(input.n_elem) - 1;
  arma::vec result = input;
  for (arma::sword k = 0; k <= last; ++k) {
    for (arma::sword i = -reach; i <= reach; ++i) {
      result[k] -= taps[i + reach] * input[last - std::abs(last - std::abs(k + i))];
    }
  }
  return result;
}

// Whether the innovations of a residual correlate with the noise from that many rows before them.
bool shows_in(const arma::vec& residual, const arma::vec& noise,
              const std::vector<arma::sword>& lags) {
  constexpr double significant = 4.5;  // standard deviations
  const arma::uvec rows = arma::find_finite(residual);
  if (rows.is_empty()) {
    return false;
  }
  constexpr uword colour_order = 8;
  const arma::vec known = residual(rows) - arma::mean(residual(rows));
  const arma::vec errors = autoregression_of(known, colour_order).whiten(known);
  return std::ranges::any_of(lags, [&](arma::sword lag) {
    double sum = 0;
    double squares = 0;
    for (uword k = 0; k < rows.n_elem; ++k) {
      if (const uword row = rows[k] - lag; row < noise.n_elem) {
        sum += errors[k] * noise[row];
        squares += std::pow(errors[k] * noise[row], 2);
      }
    }
    return sum * sum > significant * significant * squares;
  });
}

}  // namespace

std::optional<Dataset> without_input_noise(const Dataset& data, uword input) {
  constexpr uword colour_order = 30;
  std::optional<Dataset> quiet;
  for (uword r = 0; r < data.records.size(); ++r) {
    const Record& record = data.records[r];
    const double noise = white_noise_in(record.inputs.col(input));
    if (noise == 0) {
      continue;
    }
    const double mean = arma::mean(record.inputs.col(input));
    const arma::vec centred = record.inputs.col(input) - mean;
    const Autoregression colour = autoregression_of(centred, colour_order);
    // Of a signal that is itself nearly white, no part can be told for noise.
    if (colour.innovation > 0.7) {
      continue;
    }
    // Steps are far the better estimate where they leave nothing but the noise, and are few.
    const std::vector<uword> bounds = step_rows(centred, noise);
    arma::vec expected = as_steps(centred, bounds);
    const arma::vec left = centred - expected;
    const double samples = left.n_elem;
    const double innovation = colour.innovation * arma::var(centred);
    if (samples * std::log(arma::var(left) / innovation) + 2 * bounds.size() * std::log(samples) >
        0) {
      expected = smoothed(centred, colour, noise * noise / innovation);
    }
    if (!quiet) {
      quiet = data;
    }
    quiet->records[r].inputs.col(input) = expected + mean;
  }
  return quiet;
}

bool noise_reached_plant(const Dataset& data, const Dataset& quiet, const Model& model) {
  constexpr arma::sword rise = 10;  // rows
  const Estimates estimates = estimates_of(model, quiet);
  for (uword r = 0; r < data.records.size(); ++r) {
    const Record& record = data.records[r];
    for (uword j = 0; j < record.inputs.n_cols; ++j) {
      const arma::vec noise = record.inputs.col(j) - quiet.records[r].inputs.col(j);
      std::vector<arma::sword> lags{-2, -1, 0};
      for (arma::sword lag = 0; lag < rise; ++lag) {
        lags.push_back(record.clock.sample_at(model.input_delay[j]) + lag);
      }
      for (uword i = 0; i < record.outputs.n_cols && !noise.is_zero(); ++i) {
        if (shows_in(record.outputs.col(i) - estimates[r].col(i), noise, lags)) {
          return true;
        }
      }
    }
  }
  return false;
}

}  // namespace imrep

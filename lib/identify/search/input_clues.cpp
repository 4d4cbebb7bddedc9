#include "identify/search/input_clues.hpp"

#include <algorithm>
#include <bit>

#include "base/parallel.hpp"
#include "linalg/convolution.hpp"
#include "signal/noise/autoregression.hpp"

namespace imrep {
namespace {

using arma::uword;

constexpr uword input_memory = 10;  // of the autoregression that whitens an input
constexpr uword most_clue_rows = 1U << 17U;

// The first lag at which a correlation stands clear of its own noise and matters beside its peak.
double onset_of(const arma::vec& correlation, double noise) {
  const arma::vec size = arma::abs(correlation);
  const double threshold = std::max(4.5 * noise, 0.2 * size.max());
  const auto first =
      std::find_if(size.begin(), size.end(), [&](double x) { return x > threshold; });
  if (first == size.end()) {
    return arma::datum::inf;
  }
  auto lag = static_cast<uword>(first - size.begin());
  while (lag > 0 && size[lag - 1] < size[lag] && size[lag - 1] > 2 * noise) {
    --lag;
  }
  return lag;
}

}  // namespace

arma::mat response_onsets(const Record& segment) {
  const uword rows = std::min(segment.clock.size(), most_clue_rows);
  const uword lags = rows / 3 + 1;
  const uword padded = std::bit_ceil(rows + lags);
  arma::mat onsets(segment.outputs.n_cols, segment.inputs.n_cols);
  for (uword j = 0; j < onsets.n_cols; ++j) {
    arma::vec input = segment.inputs.col(j).head(rows);
    input -= arma::mean(input);
    const Autoregression colour = autoregression_of(input, input_memory);
    const arma::cx_vec input_spectrum = arma::conj(spectra_of(colour.whiten(input), padded));
    run_tasks(onsets.n_rows, [&](std::size_t output) {
      // Whitening would spread each missing value over the length of its filter.
      arma::vec response = segment.outputs.col(output).head(rows);
      for (uword k = 1; k < rows; ++k) {
        response[k] = std::isnan(response[k]) ? response[k - 1] : response[k];
      }
      response = colour.whiten(response);
      response -= arma::mean(response);
      const arma::cx_vec product = spectra_of(response, padded) % input_spectrum;
      const arma::vec correlation = signals_of(product);
      // Negative lags hold no response, only noise.
      const double noise = 1.48 * arma::median(arma::abs(correlation.tail(lags)));
      // A plant without feedthrough answers one sample after its dead time.
      onsets(output, j) = std::max(onset_of(correlation.head(lags), noise) - 1, 0.0);
    });
  }
  return onsets;
}

Hold likely_hold(const FitData& data) {
  for (uword j = 0; j < data.inputs(); ++j) {
    double slope = 0;
    double bend = 0;
    for (const Record& segment : data.segments()) {
      const double* u = segment.inputs.colptr(j);
      const Clock& clock = segment.clock;
      for (uword k = 1; k + 1 < clock.size(); ++k) {
        const double before = (u[k] - u[k - 1]) / (clock[k] - clock[k - 1]);
        const double after = (u[k + 1] - u[k]) / (clock[k + 1] - clock[k]);
        slope += after * after;
        bend += (after - before) * (after - before);
      }
    }
    // Steps and random walks give 2, white noise 3.
    if (bend > slope) {
      return Hold::zoh;
    }
  }
  return Hold::spline;
}

Structure with_onsets(const FitData& data, Structure structure) {
  const Record& segment = data.segments()[data.longest_segment()];
  arma::rowvec earliest = arma::min(response_onsets(segment), 0);
  structure.delay = earliest.replace(arma::datum::inf, 0).t() * segment.clock.step();
  return structure;
}

double moves_in(const FitData& data) {
  double squares = 0;
  double fourths = 0;
  for (const Record& segment : data.segments()) {
    squares += arma::accu(arma::square(arma::diff(segment.inputs)));
    fourths += arma::accu(arma::square(arma::square(arma::diff(segment.inputs))));
  }
  return squares * squares / fourths;
}

}  // namespace imrep

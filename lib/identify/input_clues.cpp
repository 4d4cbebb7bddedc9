#include "identify/input_clues.hpp"

#include <algorithm>
#include <bit>

#include "identify/autoregression.hpp"
#include "signal/convolution.hpp"

namespace imrep {
namespace {

using arma::uword;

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

double blind_time_for(const FitData& data, double delay) {
  const double time = delay + data.step() / 2;
  const bool steady_start =
      std::all_of(data.segments().begin(), data.segments().end(), [&](const Record& segment) {
        const arma::mat head = segment.inputs.head_rows(segment.clock.sample_at(time) + 1);
        return head.n_rows > 10 && arma::range(head).max() == 0;
      });
  // A step test may start with its step, which the outputs of that time are needed to place.
  arma::rowvec early(data.inputs(), arma::fill::zeros);
  arma::rowvec all = early;
  for (const Record& segment : data.segments()) {
    const uword head = segment.clock.sample_at(2 * time);
    for (uword j = 0; j < data.inputs(); ++j) {
      const double* u = segment.inputs.colptr(j);
      for (uword k = 1; k < segment.clock.size(); ++k) {
        all[j] += std::abs(u[k] - u[k - 1]);
        early[j] += k <= head ? std::abs(u[k] - u[k - 1]) : 0;
      }
    }
  }
  return delay < data.step() / 2 || steady_start || arma::any(early > 0.45 * all)
             ? 0
             : std::min(time, 0.6 * data.longest());
}

arma::vec response_onsets(const FitData& data) {
  const Record& segment = data.segments()[data.longest_segment()];
  const uword rows = segment.clock.size();
  const uword lags = rows / 3 + 1;
  const uword padded = std::bit_ceil(rows + lags);
  arma::vec onsets(data.inputs(), arma::fill::zeros);
  for (uword j = 0; j < data.inputs(); ++j) {
    const arma::vec input = segment.inputs.col(j) - arma::mean(segment.inputs.col(j));
    const Autoregression colour = autoregression_of(input, 10);
    const arma::cx_vec input_spectrum = arma::conj(spectra_of(colour.whiten(input), padded));
    double earliest = arma::datum::inf;
    for (uword output = 0; output < data.outputs(); ++output) {
      // Whitening would spread each missing value over the length of its filter.
      arma::vec response = segment.outputs.col(output);
      for (uword k = 1; k < rows; ++k) {
        response[k] = std::isnan(response[k]) ? response[k - 1] : response[k];
      }
      response = colour.whiten(response);
      response -= arma::mean(response);
      const arma::cx_vec product = spectra_of(response, padded) % input_spectrum;
      const arma::vec correlation = signals_of(product);
      // Negative lags hold no response, only noise.
      const double noise = 1.48 * arma::median(arma::abs(correlation.tail(lags)));
      earliest = std::min(earliest, onset_of(correlation.head(lags), noise));
    }
    // A plant without feedthrough answers one sample after its dead time.
    onsets[j] = std::isfinite(earliest) ? std::max(earliest - 1, 0.0) * segment.clock.step() : 0;
  }
  return onsets;
}

}  // namespace imrep

#include "identify/search/input_clues.hpp"

#include <algorithm>
#include <bit>

#include "linalg/convolution.hpp"
#include "signal/noise/autoregression.hpp"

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

// Whether half of an input's movement lies in its first samples, whose outputs are then needed to
// place it.
bool starts_with_its_step(const double* input, uword samples, uword head) {
  double early = 0;
  double all = 0;
  for (uword k = 1; k < samples; ++k) {
    all += std::abs(input[k] - input[k - 1]);
    early = k <= std::min(head, samples / 4) ? all : early;
  }
  return early > 0.45 * all;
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
  bool early_step = false;
  for (uword j = 0; j < data.inputs(); ++j) {
    early_step |=
        std::all_of(data.segments().begin(), data.segments().end(), [&](const Record& segment) {
          return starts_with_its_step(segment.inputs.colptr(j), segment.clock.size(),
                                      segment.clock.sample_at(2 * time));
        });
  }
  return delay < data.step() / 2 || steady_start || early_step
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

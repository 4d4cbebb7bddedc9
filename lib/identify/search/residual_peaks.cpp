#include "identify/search/residual_peaks.hpp"

#include <algorithm>
#include <bit>

#include "identify/fit/signal_moments.hpp"
#include "linalg/convolution.hpp"

namespace imrep {
namespace {

using arma::uword;

// Over the longest segment, a row per frequency from 0 to the Nyquist frequency.
struct ResidualSpectra {
  arma::cx_mat cross;  // residual times conjugate input; column output + input * outputs
  arma::mat power;     // of the input, in the same columns; both over the disturbance's spectrum
  double resolution = 0;
};

ResidualSpectra residual_spectra(const FitData& data, const Fit& fit) {
  const std::vector<Record>& segments = data.segments();
  const uword index = data.longest_segment();
  const uword top = data.first_row(index);
  constexpr uword most_rows = 1U << 17U;
  const uword rows = std::min(segments[index].clock.size(), most_rows);
  const uword padded = std::bit_ceil(rows);
  arma::mat residuals = innovations_of(data, fit.plant).rows(top, top + rows - 1);
  residuals.each_row() /= arma::sqrt(fit.variance).t();
  const arma::cx_mat errors = spectra_of(residuals, padded).head_rows(padded / 2);
  ResidualSpectra spectra{arma::cx_mat(padded / 2, data.outputs() * data.inputs()),
                          arma::mat(padded / 2, data.outputs() * data.inputs()),
                          2 * arma::datum::pi / (padded * segments[index].clock.step())};
  arma::cx_vec lags(padded / 2, arma::fill::ones);  // 1/q
  const std::complex<double> turn = std::polar(1.0, -2 * arma::datum::pi / padded);
  for (uword k = 1; k < lags.n_elem; ++k) {
    lags[k] = lags[k - 1] * turn;
  }
  const Structure& structure = fit.plant.structure;
  for (uword j = 0; j < data.inputs(); ++j) {
    const double steps = structure.delay[j] / segments[index].clock.step();
    const uword late = std::min(static_cast<uword>(std::round(steps)), rows - 1);
    arma::vec input(rows, arma::fill::zeros);
    input.tail(rows - late) = segments[index].inputs.col(j).head(rows - late);
    const arma::cx_vec spectrum = spectra_of(input, padded).head_rows(padded / 2);
    for (uword output = 0; output < data.outputs(); ++output) {
      const Cascade filter = structure.disturbance[output].cascade();
      const uword column = output + j * data.outputs();
      for (uword k = 0; k < spectrum.n_elem; ++k) {
        const std::complex<double> whitened = spectrum[k] * inverse_response(filter, lags[k]);
        spectra.power.at(k, column) = std::norm(whitened);
        spectra.cross.at(k, column) = errors.at(k, output) * std::conj(whitened);
      }
    }
  }
  return spectra;
}

}  // namespace

Modes residual_peaks(const FitData& data, const Fit& fit) {
  const ResidualSpectra spectra = residual_spectra(data, fit);
  const uword p = data.outputs();
  const uword bins = spectra.power.n_rows;
  // A resonance is taken as a band of constant gain, so running sums give every band at once.
  const arma::cx_mat cross = arma::cumsum(spectra.cross);
  const arma::mat power = arma::cumsum(spectra.power);
  Modes modes;
  for (const double damping : {0.02, 0.1, 0.4}) {
    Mode best;
    double best_gain = 0;
    for (double centre = 2; centre < bins; centre += std::max(1.0, damping * centre / 2)) {
      const double half_width = std::max(damping * centre, 1.0);
      const auto low = static_cast<uword>(centre - half_width);
      const uword high = std::min(static_cast<uword>(centre + half_width), bins - 1);
      const auto power_in = [&](uword column) {
        return power.at(high, column) - power.at(low, column) + 1e-12 * power.at(bins - 1, column) +
               1e-300;
      };
      double gain = 0;
      double strongest = 0;
      uword strongest_input = 0;
      for (uword j = 0; j < data.inputs(); ++j) {
        double share = 0;
        for (uword column = j * p; column < (j + 1) * p; ++column) {
          share += std::norm(cross.at(high, column) - cross.at(low, column)) / power_in(column);
        }
        gain += share;
        if (share > strongest) {
          strongest = share;
          strongest_input = j;
        }
      }
      if (gain > best_gain) {
        best_gain = gain;
        best.pole = spectra.resolution * std::complex<double>(-half_width, centre);
        best.direction.set_size(p);
        for (uword output = 0; output < p; ++output) {
          const uword column = output + strongest_input * p;
          best.direction[output] = (cross.at(high, column) - cross.at(low, column)) *
                                   std::sqrt(fit.variance[output]) / power_in(column);
        }
      }
    }
    if (best_gain > 0) {
      modes.push_back(best);
    }
  }
  return modes;
}

}  // namespace imrep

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

// A resonance is taken as a band of constant gain, so running sums give every band at once.
class BandGains {
 public:
  struct Band {
    uword low = 0;
    uword high = 0;
    double gain = 0;  // by how much it would lower the cost
    uword strongest_input = 0;
  };

  BandGains(const FitData& data, const Fit& fit)
      : sums_(residual_spectra(data, fit)), deviations_(arma::sqrt(fit.variance)) {
    sums_.cross = arma::cumsum(sums_.cross);
    sums_.power = arma::cumsum(sums_.power);
  }

  // Across the spectrum, the best first.
  std::vector<Band> bands(std::initializer_list<double> dampings) const {
    const uword bins = sums_.power.n_rows;
    std::vector<Band> found;
    for (const double damping : dampings) {
      for (uword centre = 2; centre < bins; centre += std::max<uword>(1, damping * centre / 2)) {
        const uword half_width = std::max<uword>(damping * centre, 1);
        found.push_back(band(centre - half_width, std::min(centre + half_width, bins - 1)));
      }
    }
    std::erase_if(found, [](const Band& candidate) { return !(candidate.gain > 0); });
    std::ranges::stable_sort(found, std::greater(), &Band::gain);
    return found;
  }

  Mode mode_in(const Band& band) const {
    Mode mode{sums_.resolution / 2 *
                  std::complex<double>(-1.0 * (band.high - band.low), band.high + band.low + 1.0),
              arma::cx_vec(deviations_.n_elem)};
    for (uword output = 0; output < deviations_.n_elem; ++output) {
      const uword column = output + band.strongest_input * deviations_.n_elem;
      mode.direction[output] = cross(band, column) * deviations_[output] / power(band, column);
    }
    return mode;
  }

 private:
  std::complex<double> cross(const Band& band, uword column) const {
    return sums_.cross.at(band.high, column) - sums_.cross.at(band.low, column);
  }

  double power(const Band& band, uword column) const {
    return sums_.power.at(band.high, column) - sums_.power.at(band.low, column) +
           1e-12 * sums_.power.at(sums_.power.n_rows - 1, column) + 1e-300;
  }

  Band band(uword low, uword high) const {
    const uword p = deviations_.n_elem;
    Band result{low, high};
    double strongest = 0;
    for (uword j = 0; j * p < sums_.power.n_cols; ++j) {
      double share = 0;
      for (uword column = j * p; column < (j + 1) * p; ++column) {
        share += std::norm(cross(result, column)) / power(result, column);
      }
      result.gain += share;
      result.strongest_input = share > strongest ? j : result.strongest_input;
      strongest = std::max(strongest, share);
    }
    return result;
  }

  ResidualSpectra sums_;
  arma::vec deviations_;
};

}  // namespace

Modes residual_peaks(const FitData& data, const Fit& fit) {
  const BandGains gains(data, fit);
  Modes modes;
  for (const double damping : {0.015, 0.1, 0.4}) {
    if (const auto bands = gains.bands({damping}); !bands.empty()) {
      modes.push_back(gains.mode_in(bands.front()));
    }
  }
  return modes;
}

Modes separate_peaks(const FitData& data, const Fit& fit, uword count) {
  const BandGains gains(data, fit);
  Modes modes;
  for (const BandGains::Band& band : gains.bands({0.001, 0.003, 0.01, 0.03, 0.1})) {
    const Mode mode = gains.mode_in(band);
    // The flanks of a resonance reach a few of its widths.
    constexpr double flank = 4;
    if (modes.size() < count && std::ranges::all_of(modes, [&](const Mode& other) {
          return std::abs(mode.pole.imag() - other.pole.imag()) >
                 -flank * other.pole.real() - mode.pole.real();
        })) {
      modes.push_back(mode);
    }
  }
  return modes;
}

}  // namespace imrep

#include "identify/search/residual_peaks.hpp"

#include <algorithm>
#include <bit>

#include "base/parallel.hpp"
#include "identify/fit/evaluator.hpp"
#include "identify/fit/signal_moments.hpp"
#include "linalg/convolution.hpp"

namespace imrep {
namespace {

using arma::uword;

// Over the longest segment, running sums from frequency 0 to the Nyquist frequency, a row for each.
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
  const uword p = data.outputs();
  const arma::mat innovations = innovations_of(data, fit.plant);
  const Structure& structure = fit.plant.structure;
  arma::mat inputs(rows, data.inputs(), arma::fill::zeros);
  for (uword j = 0; j < data.inputs(); ++j) {
    const double steps = structure.delay[j] / segments[index].clock.step();
    const uword late = std::min(static_cast<uword>(std::round(steps)), rows - 1);
    inputs.col(j).tail(rows - late) = segments[index].inputs.col(j).head(rows - late);
  }
  const arma::cx_mat drives = spectra_of(inputs, padded);
  ResidualSpectra spectra{arma::cx_mat(padded / 2, p * data.inputs(), arma::fill::none),
                          arma::mat(padded / 2, p * data.inputs(), arma::fill::none),
                          2 * arma::datum::pi / (padded * segments[index].clock.step())};
  const std::complex<double> turn = std::polar(1.0, -2 * arma::datum::pi / padded);
  run_tasks(p, [&](std::size_t output) {
    const arma::cx_vec errors = spectra_of(
        innovations.col(output).subvec(top, top + rows - 1) / std::sqrt(fit.variance[output]),
        padded);
    const Cascade filter = structure.disturbance[output].cascade();
    std::complex<double> lag = 1;  // 1/q
    for (uword k = 0; k < padded / 2; ++k, lag *= turn) {
      const std::complex<double> response = filter.count > 0 ? inverse_response(filter, lag) : 1;
      for (uword j = 0; j < data.inputs(); ++j) {
        const uword column = output + j * p;
        const std::complex<double> whitened = drives.at(k, j) * response;
        spectra.power.at(k, column) =
            std::norm(whitened) + (k > 0 ? spectra.power.at(k - 1, column) : 0);
        spectra.cross.at(k, column) =
            errors[k] * std::conj(whitened) + (k > 0 ? spectra.cross.at(k - 1, column) : 0.0);
      }
    }
  });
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
      : sums_(residual_spectra(data, fit)),
        deviations_(arma::sqrt(fit.variance)),
        own_paths_(has_own_paths(modes_of(fit.plant))) {}

  // Across the spectrum, the best first.
  std::vector<Band> bands(std::initializer_list<double> dampings) const {
    const uword bins = sums_.power.n_rows;
    std::vector<Band> found;
    for (const double damping : dampings) {
      for (uword centre = 2; centre < bins; centre += std::max<uword>(1, damping * centre / 2)) {
        const uword half_width = std::max<uword>(damping * centre, 1);
        found.push_back({centre - half_width, std::min(centre + half_width, bins - 1)});
      }
    }
    constexpr std::size_t share = 256;
    run_tasks((found.size() + share - 1) / share, [&](std::size_t task) {
      for (std::size_t i = task * share; i < std::min((task + 1) * share, found.size()); ++i) {
        found[i] = band(found[i].low, found[i].high);
      }
    });
    std::erase_if(found, [](const Band& candidate) { return !(candidate.gain > 0); });
    std::ranges::stable_sort(found, std::greater(), &Band::gain);
    return found;
  }

  std::complex<double> pole_in(const Band& band) const {
    return sums_.resolution / 2 *
           std::complex<double>(-1.0 * (band.high - band.low), band.high + band.low + 1.0);
  }

  Mode mode_in(const Band& band) const {
    Mode mode{pole_in(band), arma::cx_vec(deviations_.n_elem), false,
              own_paths_ ? std::optional(band.strongest_input) : std::nullopt};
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
  bool own_paths_;
};

}  // namespace

Modes residual_peaks(const FitData& data, const Fit& fit) {
  if (data.evaluator() != nullptr) {
    return data.evaluator()->peaks(fit, 3);
  }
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
  if (data.evaluator() != nullptr) {
    return data.evaluator()->peaks(fit, count);
  }
  const BandGains gains(data, fit);
  Modes modes;
  for (const BandGains::Band& band : gains.bands({0.001, 0.003, 0.01, 0.03, 0.1})) {
    const std::complex<double> pole = gains.pole_in(band);
    // The flanks of a resonance reach a few of its widths.
    constexpr double flank = 4;
    if (modes.size() < count && std::ranges::all_of(modes, [&](const Mode& other) {
          return std::abs(pole.imag() - other.pole.imag()) >
                 -flank * other.pole.real() - pole.real();
        })) {
      modes.push_back(gains.mode_in(band));
    }
  }
  return modes;
}

}  // namespace imrep

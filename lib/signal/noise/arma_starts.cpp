#include "signal/noise/arma_starts.hpp"

#include <algorithm>
#include <bit>

#include "linalg/convolution.hpp"

namespace imrep {
namespace {

using arma::uword;

// Of a longer signal, an excerpt shows the peaks and the means of blocks show the slow tilts.
constexpr uword longest_transform = 1U << 14U;

struct Periodogram {
  arma::vec sums;     // of the power up to each bin; the mean has none
  double resolution;  // radians per step and bin
  double weight;      // real values of the signal per bin

  uword bins() const { return sums.n_elem - 1; }
};

// The power is that of `signal`, seen through the means of `block` samples.
Periodogram periodogram_of(const arma::vec& signal, uword block) {
  const uword size = std::min(signal.n_elem / block, longest_transform);
  const arma::mat blocks(const_cast<double*>(signal.memptr()), block, size, false, true);
  const uword padded = std::bit_ceil(std::max<uword>(size, 8));
  const arma::cx_vec spectrum = spectra_of(arma::sum(blocks).t(), padded);
  Periodogram result{arma::zeros(padded / 2 + 1), 2 * arma::datum::pi / (padded * block),
                     2.0 * signal.n_elem / (padded * block)};
  for (uword k = 1; k <= padded / 2; ++k) {
    result.sums[k] = result.sums[k - 1] + std::norm(spectrum[k]) / (size * block) + 1e-300;
  }
  return result;
}

struct PowerBand {
  double versine;  // 1 - cos(frequency)
  double power;    // the mean
  double weight;
};

// Bands of half an octave between two frequencies.
void add_bands(const Periodogram& periodogram, double lowest, double highest,
               std::vector<PowerBand>& bands) {
  const uword last = std::min<uword>(periodogram.bins(), highest / periodogram.resolution);
  for (auto low = static_cast<uword>(lowest / periodogram.resolution); low < last;) {
    const uword high = std::min(low + std::clamp<uword>(2 * low / 5, 1, last / 8 + 1), last);
    bands.push_back({1 - std::cos((low + 1 + high) * periodogram.resolution / 2),
                     (periodogram.sums[high] - periodogram.sums[low]) / (high - low),
                     periodogram.weight * (high - low)});
    low = high;
  }
}

// The filter (1 - zero/q) / (1 - pole/q), with both on a grid that closes in on 1.
ArmaStart best_tilt(const std::vector<PowerBand>& bands, double samples) {
  std::vector<double> roots{-0.9, -0.6, -0.3, -0.1, 0, 0.1, 0.3, 0.5};
  while ((1 - roots.back()) * samples > 1) {
    roots.push_back(1 - (1 - roots.back()) / 2);
  }
  arma::vec power(bands.size());
  arma::vec weights(bands.size());
  arma::mat gains(bands.size(), roots.size());  // |1 - root/q|^2
  for (uword k = 0; k < bands.size(); ++k) {
    power[k] = bands[k].power;
    weights[k] = bands[k].weight;
    for (uword i = 0; i < roots.size(); ++i) {
      gains.at(k, i) = (1 - roots[i]) * (1 - roots[i]) + 2 * roots[i] * bands[k].versine;
    }
  }
  const arma::mat squares = (gains.each_col() % (power % weights)).t() * (1 / gains);
  const arma::rowvec logarithms = weights.t() * arma::log(gains);
  arma::mat gain = arma::accu(weights) * arma::log(arma::dot(power, weights) / squares);
  gain.each_col() += logarithms.t();
  gain.each_row() -= logarithms;
  const uword best = gain.index_max();
  return {first_order_arma(roots[best % roots.size()], roots[best / roots.size()]), gain[best]};
}

// A band whose power differs from that of the others is taken as a Lorentzian of that height.
ArmaStart best_peak(const Periodogram& periodogram) {
  const arma::vec& sums = periodogram.sums;
  const uword bins = periodogram.bins();
  ArmaStart best;
  for (uword width = 2; 2 * width <= bins; width *= 3) {
    const auto power_from = [&](uword low) { return sums[low + width] - sums[low]; };
    std::array<uword, 2> extremes{};
    for (uword low = 0; low + width <= bins; ++low) {
      extremes[0] = power_from(low) > power_from(extremes[0]) ? low : extremes[0];
      extremes[1] = power_from(low) < power_from(extremes[1]) ? low : extremes[1];
    }
    for (const uword low : extremes) {
      const double mean = sums[bins] / bins;
      const double inside = std::max(power_from(low) / width, 1e-12 * mean);
      const double outside =
          std::max((sums[bins] - power_from(low)) / (bins - width), 1e-12 * mean);
      const double gain = periodogram.weight * (width * std::log(mean / inside) +
                                                (bins - width) * std::log(mean / outside));
      if (gain > best.gain) {
        const double frequency = (low + (width + 1) / 2.0) * periodogram.resolution;
        const double narrow = 0.35 * width * periodogram.resolution;
        const double wide =
            std::min(narrow * std::sqrt(std::max(inside / outside, outside / inside)), 1.5);
        const auto root = [&](double decay) { return std::polar(std::exp(-decay), frequency); };
        best = {inside > outside ? second_order_arma(root(narrow), root(wide))
                                 : second_order_arma(root(wide), root(narrow)),
                gain};
      }
    }
  }
  return best;
}

}  // namespace

std::vector<ArmaStart> arma_starts(const arma::vec& innovations) {
  const Periodogram fine = periodogram_of(innovations, 1);
  const uword block = (innovations.n_elem - 1) / longest_transform + 1;
  std::vector<ArmaStart> starts{best_peak(fine)};
  std::vector<PowerBand> bands;
  const double crossover = block > 1 ? 1.0 / block : 0;
  if (block > 1) {
    add_bands(periodogram_of(innovations, block), 0, crossover, bands);
  }
  add_bands(fine, crossover, 4, bands);
  starts.push_back(best_tilt(bands, innovations.n_elem));
  std::erase_if(starts, [](const ArmaStart& start) { return !(start.gain > 0); });
  return starts;
}

}  // namespace imrep

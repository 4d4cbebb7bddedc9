#include "identify/fit/misfit.hpp"

#include <algorithm>
#include <numbers>
#include <span>
#include <vector>

#include "base/parallel.hpp"
#include "identify/fit/period.hpp"
#include "identify/fit/signal_moments.hpp"

namespace imrep {
namespace {

using arma::uword;

// A fit has taken away most of what an octave of fewer samples held.
constexpr double few_samples = 20;

// The factor by which a power that so many samples tell may be off: about four standard deviations.
arma::mat chance_of(const arma::mat& samples) {
  return 1 + 6 / arma::sqrt(samples);
}

// The next level of Haar's pyramid, on which white noise keeps its variance.
std::span<double> halved(std::span<double> signal) {
  for (uword k = 0; 2 * k + 1 < signal.size(); ++k) {
    const double left = signal[2 * k];
    const double right = signal[2 * k + 1];
    signal[k] = ((std::isnan(left) ? right : left) + (std::isnan(right) ? left : right)) /
                std::numbers::sqrt2;
  }
  return signal.first(signal.size() / 2);
}

uword levels_of(const FitData& data) {
  return static_cast<uword>(std::log2(data.longest() / data.grid_step() / 3 + 1) + 1);
}

enum class Medians { left_out, taken };

// The mean and the median square of the details of each level, and their number. The details are
// second differences, which a slope from the octaves below does not reach. It uses the signal up.
arma::mat pyramid_of(const FitData& data, double* signal, Medians medians) {
  std::vector<std::span<double>> parts;
  for (uword segment = 0; segment < data.segments().size(); ++segment) {
    parts.emplace_back(signal + data.first_row(segment), data.segments()[segment].clock.size());
  }
  arma::mat powers(levels_of(data), 3, arma::fill::value(arma::datum::nan));
  std::vector<float> squares;
  squares.reserve(medians == Medians::taken ? data.samples() : 0);
  for (uword level = 0; level < powers.n_rows; ++level) {
    squares.clear();
    double sum = 0;
    double count = 0;
    for (std::span<double>& part : parts) {
      for (uword k = 2; k < part.size(); ++k) {
        if (const double detail = part[k] - 2 * part[k - 1] + part[k - 2]; !std::isnan(detail)) {
          sum += detail * detail;
          ++count;
          if (medians == Medians::taken) {
            squares.push_back(static_cast<float>(detail * detail / 6));
          }
        }
      }
      part = halved(part);
    }
    powers(level, 0) = sum / 6 / count;
    powers(level, 2) = count;
    if (!squares.empty()) {
      const auto middle = squares.begin() + std::ssize(squares) / 2;
      std::ranges::nth_element(squares, middle);
      powers(level, 1) = *middle;
    }
  }
  return powers;
}

}  // namespace

Octaves octaves_of(const FitData& data, const ModalPlant& plant) {
  constexpr double median_of_chi_square = 0.4549;
  arma::mat residuals = residuals_of(data, plant);
  const arma::mat empty(levels_of(data), data.outputs(), arma::fill::value(arma::datum::nan));
  const uword period = period_of(data);
  Octaves octaves{empty,
                  empty,
                  empty,
                  empty,
                  empty,
                  data.samples() / data.present(),
                  period > 0 ? 1.0 * data.samples() / period : 1};
  run_tasks(data.outputs(), [&](std::size_t output) {
    if (period > 0) {
      arma::vec change(data.samples(), arma::fill::value(arma::datum::nan));
      const uword rows = data.samples() - period;
      change.head(rows) = residuals.col(output).tail(rows) - residuals.col(output).head(rows);
      octaves.fresh.col(output) =
          pyramid_of(data, change.memptr(), Medians::left_out).col(0) / 2 + variance_floor;
    }
    octaves.response.col(output) =
        pyramid_of(data, simulated_from(data, residuals, output).memptr(), Medians::left_out)
            .col(0);
    const arma::mat error = pyramid_of(data, residuals.colptr(output), Medians::taken);
    octaves.residual.col(output) = error.col(0) + variance_floor;
    octaves.background.col(output) = error.col(1) / median_of_chi_square + variance_floor;
    octaves.samples.col(output) = error.col(2) / 2;
  });
  return octaves;
}

double octave_cost(const FitData& data, const ModalPlant& plant) {
  arma::mat residuals = residuals_of(data, plant);
  arma::mat samples(levels_of(data), data.outputs());
  arma::mat terms(arma::size(samples));
  run_tasks(data.outputs(), [&](std::size_t output) {
    const arma::mat error = pyramid_of(data, residuals.colptr(output), Medians::left_out);
    samples.col(output) = error.col(2);
    terms.col(output) = error.col(2) % arma::log(error.col(0) + variance_floor);
  });
  const arma::uvec known = arma::find_finite(terms);
  return known.is_empty() ? 0 : arma::accu(terms(known)) / arma::accu(samples(known));
}

arma::mat bursts_in(const Octaves& octaves) {
  arma::mat bursts = octaves.residual - chance_of(octaves.samples) % octaves.background;
  bursts(arma::find(octaves.samples <= few_samples)).zeros();
  return arma::clamp(bursts, 0, arma::datum::inf);
}

// Noise is spread evenly in time, and misfit gathers where the plant moves. So what a residual has
// beyond its median's power is misfit. Its colour may be a disturbance or more misfit, and counts
// up to a share of the response, which is larger once there is any such evidence. What repeats
// with the inputs is misfit too, and counts once.
arma::mat misfit_spectra(const Octaves& octaves) {
  constexpr double usual_share = 0.03 * 0.03;  // of the response's power
  constexpr double share_with_bursts = 0.08 * 0.08;
  const arma::mat all_bursts = bursts_in(octaves);
  arma::mat spectra(arma::size(octaves.residual), arma::fill::zeros);
  for (uword output = 0; output < spectra.n_cols; ++output) {
    const arma::vec samples = octaves.samples.col(output);
    const arma::vec residual = octaves.residual.col(output);
    const arma::vec response = octaves.response.col(output);
    const arma::uvec telling = arma::find(samples > few_samples);
    if (telling.is_empty()) {
      continue;
    }
    const arma::vec chance = chance_of(samples);
    const arma::vec bursts = all_bursts.col(output);
    const arma::vec colour = residual - chance * arma::min(residual(telling) % chance(telling));
    const double most = arma::any(bursts > 0) ? share_with_bursts : usual_share;
    double share = 0;
    for (uword level = telling.front(); level < spectra.n_rows; ++level) {
      // An octave of few samples has at least the share of the one above.
      share = std::fmax(std::min(colour[level] / response[level], most),
                        level > telling.back() ? share : 0);
      spectra(level, output) = std::fmax(bursts[level], share * response[level]) *
                               std::max(samples[level] / misfit_worth, 1.0);
    }
    const arma::vec repeated = residual - arma::square(chance) % octaves.fresh.col(output);
    for (uword level = 0; level < spectra.n_rows; ++level) {
      spectra(level, output) =
          std::fmax(spectra(level, output),
                    repeated[level] * std::max(samples[level] / misfit_worth, octaves.repeats));
    }
    // Sparse samples show nothing of the top octaves.
    spectra.col(output).head(telling.front()).fill(spectra(telling.front(), output));
    spectra.col(output) *= octaves.spacing[output];  // a floor counts once a sample, not a step
  }
  return spectra;
}

}  // namespace imrep

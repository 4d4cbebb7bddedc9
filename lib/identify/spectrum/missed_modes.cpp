#include "identify/spectrum/missed_modes.hpp"

#include <algorithm>

namespace imrep {
namespace {

using arma::uword;

constexpr double flank_widths = 3;  // how far a resonance reaches

struct TrialMode {
  Mode mode;
  double gain = 0;
};

TrialMode trial_at(std::complex<double> pole, const WeightedResponse& response,
                   const std::vector<arma::cx_vec>& errors, const arma::vec& variance) {
  const uword p = variance.n_elem;
  arma::cx_mat residues(p, response.size() / p, arma::fill::zeros);
  arma::vec gains(residues.n_cols, arma::fill::zeros);
  for (uword i = 0; i < response.size(); ++i) {
    const WeightedPair& pair = response[i];
    const arma::vec& w = pair.points.frequencies;
    const double reach = -flank_widths * pole.real();
    std::complex<double> cross = 0;
    double power = 0;
    for (uword k = std::lower_bound(w.begin(), w.end(), pole.imag() - reach) - w.begin();
         k < w.n_elem && w[k] <= pole.imag() + reach; ++k) {
      const std::complex<double> distance(-pole.real(), w[k] - pole.imag());
      const double weight = pair.scales[k] * pair.scales[k] / std::norm(distance);
      cross += weight * distance * errors[i][k];
      power += weight;
    }
    if (power > 0) {
      residues(pair.output, pair.input) = cross / power;
      gains[pair.input] += std::norm(cross) / power / variance[pair.output];
    }
  }
  return {{pole, residues.col(gains.index_max())}, arma::accu(gains)};
}

}  // namespace

Modes missed_modes(const WeightedResponse& response, const Fit& fit, uword count) {
  std::vector<arma::cx_vec> errors;
  for (const WeightedPair& pair : response) {
    errors.push_back(advanced_errors(pair, fit.plant));
  }
  const arma::vec& w = std::ranges::max_element(response, {}, [](const WeightedPair& pair) {
                         return pair.points.size();
                       })->points.frequencies;
  std::vector<TrialMode> trials;
  for (uword span = 1; 2 * span < w.n_elem; span *= 3) {
    for (uword k = 0; k + span < w.n_elem; k += (span + 1) / 2) {
      const std::complex<double> pole((w[k] - w[k + span]) / 2, (w[k] + w[k + span]) / 2);
      if (pole.real() < 0) {
        trials.push_back(trial_at(pole, response, errors, fit.variance));
      }
    }
  }
  std::erase_if(trials, [](const TrialMode& trial) { return !(trial.gain > 0); });
  std::ranges::stable_sort(trials, std::greater(), &TrialMode::gain);
  Modes modes;
  for (const TrialMode& trial : trials) {
    const std::complex<double> pole = trial.mode.pole;
    if (modes.size() < count && std::ranges::all_of(modes, [&](const Mode& other) {
          return std::abs(pole - other.pole) >
                 -flank_widths * std::max(pole.real(), other.pole.real());
        })) {
      modes.push_back(trial.mode);
    }
  }
  return modes;
}

}  // namespace imrep

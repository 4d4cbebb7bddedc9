#include "model/system/band.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

namespace imrep {

using arma::uword;

std::optional<BandFault> fault_of_band(const Band& band, const StateSpace& system) {
  for (const auto& [rival, delays] : band.rivals) {
    if (!rival.a.is_finite() || !rival.b.is_finite() || !rival.c.is_finite() ||
        !rival.d.is_finite() || !delays.is_finite() || arma::any(delays < 0)) {
      return BandFault{"rivals", "holds NaN, Inf or a negative dead time"};
    }
  }
  const arma::vec& w = band.frequencies;
  if (w.is_empty()) {
    return std::nullopt;
  }
  if (!w.is_finite() || w[0] <= 0 || !w.is_sorted("strictascend")) {
    return BandFault{"frequencies", "must be positive, and rise"};
  }
  if (arma::size(band.unseen) != arma::size(system.outputs(), system.inputs(), w.n_elem) ||
      !band.unseen.is_finite() || band.unseen.min() < 0) {
    return BandFault{"unseen", "must hold an error of 0 or more for each pair and frequency"};
  }
  return std::nullopt;
}

arma::vec unseen_response(const Band& band, uword output, uword input,
                          const arma::vec& frequencies) {
  const arma::vec& knots = band.frequencies;
  arma::vec errors(frequencies.n_elem, arma::fill::zeros);
  for (uword k = 0; k < frequencies.n_elem; ++k) {
    const uword next = std::upper_bound(knots.begin(), knots.end(), frequencies[k]) - knots.begin();
    if (next == 0) {
      continue;
    }
    errors[k] = band.unseen(output, input, next - 1);
    if (next < knots.n_elem) {
      const double part =
          std::log(frequencies[k] / knots[next - 1]) / std::log(knots[next] / knots[next - 1]);
      errors[k] = std::lerp(errors[k], band.unseen(output, input, next), part);
    }
  }
  return errors;
}

// A causal response gives y(t) = 2 / pi times the integral of Re G(jw) sin(wt) / w. Each band from
// w1 to w2 = 1.1 w1 has an independent error in Re G, and its integral is close to
// (cos(w1 t) - cos(w2 t)) / (w t) at its middle w. That fades as 1 / (w t), so the sum can end.
arma::vec unseen_step_response(const Band& band, uword output, uword input,
                               const arma::vec& times) {
  constexpr double ratio = 1.1;
  constexpr double faded = 1e3;  // w t
  constexpr double highest = 1e300;
  arma::vec errors(times.n_elem, arma::fill::zeros);
  const arma::uvec later = arma::find(times > 0);
  if (band.frequencies.is_empty() || later.is_empty()) {
    return errors;
  }
  const auto top_for = [&](double time) {
    return std::min(std::max(band.frequencies.back(), faded / time), highest);
  };
  const double top = top_for(times(later).min());
  std::vector<double> edges{std::max(band.frequencies.front(), 1 / highest)};
  while (edges.back() <= top) {
    edges.push_back(ratio * edges.back());
  }
  const arma::vec middles = arma::vec(edges) * std::sqrt(ratio);
  const arma::vec sizes = unseen_response(band, output, input, middles);
  for (const uword k : later) {
    const double time = times[k];
    const double last = top_for(time);
    double variance = 0;
    for (uword i = 0; i + 1 < edges.size() && edges[i] <= last; ++i) {
      const double change = std::cos(edges[i] * time) - std::cos(edges[i + 1] * time);
      const double effect = sizes[i] * change / (middles[i] * time);
      variance += std::isfinite(effect) ? effect * effect : 0;
    }
    errors[k] = 2 / std::numbers::pi * std::sqrt(variance);
  }
  return errors;
}

arma::vec errors_with_band(const Model& model, const arma::vec& values, arma::vec first_order,
                           const std::function<arma::vec(const Model&)>& of_rival,
                           const arma::vec& unseen) {
  const Band& band = model.band;
  if (band.rivals.empty() && band.frequencies.is_empty()) {
    return first_order;
  }
  if (model.uncertainty.entries.is_empty()) {
    first_order(arma::find_finite(values)).zeros();
  }
  arma::vec distances(values.n_elem, arma::fill::zeros);
  for (const DelayedPlant& plant : band.rivals) {
    Model rival;
    rival.system = plant.system;
    rival.input_delay = plant.delays;
    const arma::vec others = of_rival(rival);
    for (uword k = 0; k < values.n_elem; ++k) {
      distances[k] = std::fmax(distances[k], std::abs(others[k] - values[k]));  // passes over NaN
    }
  }
  for (uword k = 0; k < values.n_elem; ++k) {
    // hypot is infinite where one side is, even beside NaN.
    first_order[k] =
        std::hypot(first_order[k], std::hypot(distances[k] / 2, unseen.is_empty() ? 0 : unseen[k]));
  }
  return first_order;
}

}  // namespace imrep

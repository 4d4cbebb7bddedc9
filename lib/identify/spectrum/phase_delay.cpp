#include "identify/spectrum/phase_delay.hpp"

#include <algorithm>
#include <numbers>

namespace imrep {
namespace {

using arma::uword;

// A dead time L turns each step of the phase by -L dw. This is the L that leaves them smallest.
double most_coherent_delay(const arma::vec& turns, const arma::vec& spacings) {
  constexpr double most_turn = 200;  // radians between two points
  constexpr double trial_turn = 0.4;
  const double widest = arma::vec(arma::sort(spacings))[spacings.n_elem * 19 / 20];
  const double narrowest = arma::vec(arma::sort(spacings))[spacings.n_elem / 20];
  if (!(widest > 0)) {
    return 0;
  }
  // On an even grid, 2 pi / dw is as good as no dead time.
  const double longest = std::min(most_turn / widest, std::numbers::pi / narrowest);
  const double stride = trial_turn / widest;
  arma::vec coherence(static_cast<uword>(longest / stride) + 1, arma::fill::zeros);
  for (uword k = 0; k < turns.n_elem; ++k) {
    std::complex<double> left = std::polar(1.0, turns[k]);
    const std::complex<double> more = std::polar(1.0, stride * spacings[k]);
    for (double& sum : coherence) {
      sum += left.real();
      left *= more;
    }
  }
  return stride * coherence.index_max();
}

// The number of steps up to the last run of them that is not noise.
uword steady_steps(const arma::vec& turns) {
  const uword run = std::clamp<uword>(turns.n_elem / 10, 2, 12);
  constexpr double steady = 0.5;  // radians, on average, from one step to the next
  for (uword end = turns.n_elem; end > run; --end) {
    double change = 0;
    for (uword k = end - run; k < end; ++k) {
      change += std::abs(std::remainder(turns[k] - turns[k - 1], 2 * std::numbers::pi));
    }
    if (change < steady * run) {
      return end;
    }
  }
  return turns.n_elem;
}

}  // namespace

PhaseDelay phase_delay(const ResponsePoints& points) {
  const arma::vec& w = points.frequencies;
  const arma::vec spacings = arma::diff(w);
  arma::vec turns = arma::diff(arma::arg(points.values));
  const double rough = most_coherent_delay(turns, spacings);
  turns += rough * spacings;
  turns.transform([](double turn) { return std::remainder(turn, 2 * std::numbers::pi); });
  const uword top = steady_steps(turns);
  uword first = std::lower_bound(w.begin(), w.end(), w[top] / 2) - w.begin();
  first = std::min(first, top - std::min<uword>(top, 3));
  // Slopes over a few points each, whose median passes over the resonances.
  const uword span = std::max<uword>((top - first) / 8, 1);
  std::vector<double> delays;
  for (uword k = first; k + span <= top; ++k) {
    if (w[k + span] > w[k]) {
      delays.push_back(rough - arma::accu(turns.subvec(k, k + span - 1)) / (w[k + span] - w[k]));
    }
  }
  return {delays.empty() ? 0 : std::max(arma::median(arma::vec(delays)), 0.0), w[top]};
}

arma::cx_vec advanced(const ResponsePoints& points, double delay) {
  arma::cx_vec values = points.values;
  for (uword k = 0; delay != 0 && k < values.n_elem; ++k) {
    values[k] *= std::polar(1.0, delay * points.frequencies[k]);
  }
  return values;
}

}  // namespace imrep

#include "signal/record/held_signal.hpp"

#include <algorithm>

namespace imrep {
namespace {

using arma::uword;

double width_of(const Clock& clock, uword k) {
  return clock.uniform() ? clock.step() : clock[k + 1] - clock[k];
}

// Second derivatives c from h[k-1] c[k-1] + 2 (h[k-1] + h[k]) c[k] + h[k] c[k+1] = 6 (change of
// slope), with the two ends eliminated by continuity of the third derivative. The system is
// diagonally dominant and needs no pivots, so its rows are formed as they are eliminated: dgtsv
// would want all three diagonals stored, which doubles the memory on a long record.
arma::vec not_a_knot_curvature(const Clock& clock, const double* x) {
  const uword n = clock.size();
  arma::vec c(n, arma::fill::zeros);
  if (n < 3) {
    return c;
  }
  const auto h = [&](uword k) { return width_of(clock, k); };
  const auto bend = [&](uword k) {
    return 6 * ((x[k + 1] - x[k]) / h(k) - (x[k] - x[k - 1]) / h(k - 1));
  };
  if (n == 3) {
    c.fill(bend(1) / (3 * (h(0) + h(1))));
    return c;
  }
  const double head = h(0) / h(1);
  const double tail = h(n - 2) / h(n - 3);
  arma::vec upper(n, arma::fill::zeros);
  for (uword k = 1; k + 1 < n; ++k) {
    double below = h(k - 1);
    double diagonal = 2 * (h(k - 1) + h(k));
    double above = h(k);
    if (k == 1) {
      diagonal += below * (1 + head);
      above -= below * head;
    } else if (k == n - 2) {
      diagonal += above * (1 + tail);
      below -= above * tail;
    }
    const double pivot = diagonal - below * upper[k - 1];
    upper[k] = above / pivot;
    c[k] = (bend(k) - below * c[k - 1]) / pivot;
  }
  for (uword k = n - 3; k >= 1; --k) {
    c[k] -= upper[k] * c[k + 1];
  }
  c[0] = c[1] + head * (c[1] - c[2]);
  c[n - 1] = c[n - 2] + tail * (c[n - 2] - c[n - 3]);
  return c;
}

}  // namespace

HeldSignal::HeldSignal(const Clock& clock, const double* samples, Hold hold)
    : clock_(&clock), samples_(samples), hold_(hold) {
  if (hold == Hold::spline) {
    curvature_ = not_a_knot_curvature(clock, samples);
  }
}

HeldSignal::Jet HeldSignal::piece(arma::sword k) const {
  const uword last = clock_->size() - 1;
  const uword at = std::min<uword>(std::max<arma::sword>(k, 0), last);
  if (k < 0 || hold_ == Hold::zoh || last == 0 || (hold_ == Hold::foh && at == last)) {
    return {samples_[at], 0, 0, 0};
  }
  const uword left = std::min(at, last - 1);
  const double h = width_of(*clock_, left);
  const double slope = (samples_[left + 1] - samples_[left]) / h;
  if (hold_ == Hold::foh) {
    return {samples_[at], slope, 0, 0};
  }
  const double c0 = curvature_[left];
  const double c1 = curvature_[left + 1];
  const Jet jet{samples_[left], slope - h * (2 * c0 + c1) / 6, c0, (c1 - c0) / h};
  return at == left ? jet : advance(jet, h);
}

void HeldSignal::uniform_pieces(arma::sword first, uword count, double* jets) const {
  const auto rows = static_cast<arma::sword>(count);
  const auto last = static_cast<arma::sword>(clock_->size()) - 1;
  const arma::sword begin = std::clamp<arma::sword>(-first, 0, rows);
  const arma::sword end = std::clamp<arma::sword>(last - first, begin, rows);
  for (const auto& [from, to] : {std::pair<arma::sword, arma::sword>{0, begin}, {end, rows}}) {
    for (arma::sword k = from; k < to; ++k) {
      const Jet jet = piece(first + k);
      for (unsigned r = 0; r < terms_of(hold_); ++r) {
        jets[r * rows + k] = jet[r];
      }
    }
  }
  const double h = clock_->step();
  const double rate = 1 / h;
  if (begin == end) {
    return;
  }
  // Plain loops over local pointers, which the compiler turns into vector instructions.
  const arma::sword size = end - begin;
  const double* u = samples_ + first + begin;
  std::copy_n(u, size, jets + begin);
  if (hold_ == Hold::zoh) {
    return;
  }
  double* slope = jets + rows + begin;
  std::transform(u, u + size, u + 1, slope, [=](double x, double y) { return (y - x) * rate; });
  if (hold_ == Hold::spline) {
    const double* c = curvature_.memptr() + first + begin;
    for (arma::sword k = 0; k < size; ++k) {
      slope[k] -= h / 6 * (2 * c[k] + c[k + 1]);
    }
    std::copy_n(c, size, slope + rows);
    std::transform(c, c + size, c + 1, slope + 2 * rows,
                   [=](double x, double y) { return (y - x) * rate; });
  }
}

HeldSignal::Jet HeldSignal::at(double time) const {
  if (time < -1e-9 * clock_->step()) {
    return piece(-1);
  }
  const uword k = clock_->sample_at(time);
  return advance(piece(static_cast<arma::sword>(k)), time - (*clock_)[k]);
}

}  // namespace imrep

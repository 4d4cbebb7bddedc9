// A kernel's estimate from samples at any times. Convolving with g^(k) is the same as fitting a
// polynomial of degree k + exactness, weighted by (1 - nu)^(alpha - k) (1 + nu)^(beta - k), and
// differentiating it. That form needs no grid.
#pragma once

#include <armadillo>
#include <span>
#include <vector>

#include "signal/differentiate/kernel.hpp"
#include "signal/differentiate/local_basis.hpp"
#include "signal/record/clock.hpp"

namespace imrep {

// The samples of a signal that are not missing.
struct KnownSamples {
  std::vector<double> times;
  std::vector<double> values;
  double step = 0;  // their median spacing; a slow channel of a log skips rows
};
KnownSamples known_samples(const Clock& clock, const arma::vec& signal);

// A run of observations that no window may leave.
struct Segment {
  std::span<const double> times;
  std::span<const double> values;

  double duration() const { return times.back() - times.front(); }
};

// Cuts at the gaps that are too long to bridge: over a third of the window, and over eight steps.
std::vector<Segment> segments_of(const KnownSamples& observations, double window);

// The basis in which the kernel estimates a derivative, for nodes nu in [-1, 1].
LocalBasis fit_basis(const Kernel& kernel, arma::uword derivative, const arma::vec& nodes);

class LocalFit {
 public:
  // To the observations strictly between two times, over which the kernel's weight is stretched.
  LocalFit(const Kernel& kernel, arma::uword derivative, const Segment& segment, double from,
           double to);

  // False where the observations do not determine the polynomial.
  bool exists() const { return basis_.complete(); }

  // The observations used are first() to first() + size() - 1 of the segment.
  arma::uword first() const { return first_; }
  arma::uword size() const { return size_; }

  // The derivative at a time; NaN where the fit does not exist.
  double operator()(double time) const;

  // The weights of the observations in that estimate.
  arma::vec taps(double time) const { return basis_.taps_with(basis_at(time)); }

 private:
  arma::vec basis_at(double time) const;

  arma::uword derivative_;
  double centre_;
  double half_width_;
  arma::uword first_;
  arma::uword size_;
  LocalBasis basis_;
  arma::vec coefficients_;
};

}  // namespace imrep

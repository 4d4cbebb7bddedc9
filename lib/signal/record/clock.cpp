#include "signal/record/clock.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/error.hpp"

namespace imrep {
namespace {

// The coarsest power of ten, at most half a step, of which all stamps are multiples; or 0.
double printed_resolution(const double* stamps, arma::uword samples, double step, double rounding) {
  const double coarsest = std::pow(10.0, std::floor(std::log10(step / 2)));
  for (const double unit : {coarsest, coarsest / 10, coarsest / 100}) {
    if (std::all_of(stamps, stamps + samples, [&](double stamp) {
          return std::abs(std::remainder(stamp - stamps[0], unit)) <= rounding + 1e-6 * unit;
        })) {
      return unit;
    }
  }
  return 0;
}

bool on_uniform_grid(const double* stamps, arma::uword samples, double step) {
  double deviation = 0;
  for (arma::uword k = 0; k < samples; ++k) {
    deviation = std::max(deviation, std::abs(stamps[k] - stamps[0] - k * step));
  }
  const double rounding = 2 * std::numeric_limits<double>::epsilon() *
                          std::max(std::abs(stamps[0]), std::abs(stamps[samples - 1]));
  if (deviation <= std::max(1e-3 * step, rounding)) {
    return true;
  }
  // Rounded stamps, the two ends included, stray by up to one printed unit from the line.
  return deviation < step / 2 &&
         deviation <= printed_resolution(stamps, samples, step, rounding) + rounding;
}

}  // namespace

Clock Clock::from_stamps(const double* stamps, arma::uword samples) {
  for (arma::uword k = 0; k < samples; ++k) {
    require(std::isfinite(stamps[k]), Status::invalid_data, "the time of sample ", k + 1,
            " is NaN or Inf");
    if (k > 0 && stamps[k] <= stamps[k - 1]) {
      fail(Status::invalid_data, "time must increase, but sample ", k + 1, " is at ",
           to_text(stamps[k], 15), " and the one before at ", to_text(stamps[k - 1], 15));
    }
  }
  if (samples < 2) {
    return {samples, 1};
  }
  Clock clock(samples, (stamps[samples - 1] - stamps[0]) / (samples - 1));
  require(std::isnormal(clock.step_), Status::invalid_data,
          "the span of the time stamps is outside the range of double precision");
  if (!on_uniform_grid(stamps, samples, clock.step_)) {
    clock.stamps_ = arma::vec(stamps, samples);
    clock.stamps_ -= stamps[0];
    arma::vec steps = arma::diff(clock.stamps_);
    std::nth_element(steps.begin(), steps.begin() + steps.n_elem / 2, steps.end());
    clock.step_ = steps[steps.n_elem / 2];
  }
  return clock;
}

arma::uword Clock::sample_at(double time) const {
  const double nudged = time + 1e-9 * step_;
  if (!(nudged > 0) || samples_ == 0) {
    return 0;
  }
  if (uniform()) {
    return static_cast<arma::uword>(std::min<double>(nudged / step_, samples_ - 1));
  }
  return std::upper_bound(stamps_.begin(), stamps_.end(), nudged) - stamps_.begin() - 1;
}

Clock Clock::scaled(double factor) const {
  Clock result = *this;
  result.step_ *= factor;
  result.stamps_ *= factor;
  return result;
}

}  // namespace imrep

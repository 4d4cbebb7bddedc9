#include "signal/differentiate/local_fit.hpp"

#include <algorithm>
#include <cmath>

namespace imrep {

using arma::uword;

KnownSamples known_samples(const Clock& clock, const arma::vec& signal) {
  KnownSamples observations;
  observations.times.reserve(signal.n_elem);
  observations.values.reserve(signal.n_elem);
  for (uword k = 0; k < signal.n_elem; ++k) {
    if (!std::isnan(signal[k])) {
      observations.times.push_back(clock[k]);
      observations.values.push_back(signal[k]);
    }
  }
  observations.step = clock.step();
  if (observations.times.size() < signal.n_elem && observations.times.size() > 1) {
    arma::vec steps = arma::diff(arma::vec(observations.times));
    std::nth_element(steps.begin(), steps.begin() + steps.n_elem / 2, steps.end());
    observations.step = steps[steps.n_elem / 2];
  }
  return observations;
}

std::vector<Segment> segments_of(const KnownSamples& observations, double window) {
  const double longest_gap = std::max(window / 3, 8.5 * observations.step);
  const std::span times(observations.times);
  const std::span values(observations.values);
  std::vector<Segment> segments;
  for (std::size_t first = 0, end = 1; end <= times.size(); ++end) {
    if (end == times.size() || times[end] - times[end - 1] > longest_gap) {
      segments.push_back({times.subspan(first, end - first), values.subspan(first, end - first)});
      first = end;
    }
  }
  return segments;
}

LocalBasis fit_basis(const Kernel& kernel, uword derivative, const arma::vec& nodes) {
  // A negative exponent would give all the weight to a node that happens to lie near an end.
  const double a = std::max(kernel.alpha() - derivative, 0.0);
  const double b = std::max(kernel.beta() - derivative, 0.0);
  const double peak = a + b > 0 ? (b - a) / (a + b) : 0;
  arma::vec weights(nodes.n_elem, arma::fill::none);
  for (uword i = 0; i < nodes.n_elem; ++i) {
    const double nu = std::clamp(nodes[i], -1.0, 1.0);
    weights[i] = std::exp((a > 0 ? a * std::log((1 - nu) / (1 - peak)) : 0) +
                          (b > 0 ? b * std::log((1 + nu) / (1 + peak)) : 0));
  }
  return {nodes, weights, derivative + kernel.exactness()};
}

LocalFit::LocalFit(const Kernel& kernel, uword derivative, const Segment& segment, double from,
                   double to)
    : derivative_(derivative), centre_((from + to) / 2), half_width_((to - from) / 2) {
  const auto begin = std::upper_bound(segment.times.begin(), segment.times.end(), from);
  first_ = begin - segment.times.begin();
  size_ = std::lower_bound(begin, segment.times.end(), to) - begin;
  arma::vec nodes(size_, arma::fill::none);
  for (uword i = 0; i < size_; ++i) {
    nodes[i] = (segment.times[first_ + i] - centre_) / half_width_;
  }
  basis_ = fit_basis(kernel, derivative, nodes);
  if (exists()) {
    coefficients_ = basis_.coefficients(&segment.values[first_]);
  }
}

arma::vec LocalFit::basis_at(double time) const {
  return basis_.derivatives_at((time - centre_) / half_width_, derivative_) /
         std::pow(half_width_, derivative_);
}

double LocalFit::operator()(double time) const {
  return exists() ? arma::dot(coefficients_, basis_at(time)) : arma::datum::nan;
}

}  // namespace imrep

#include "signal/gramian/jet_design.hpp"

#include <algorithm>
#include <boost/math/quadrature/gauss.hpp>
#include <cmath>
#include <limits>

#include "base/error.hpp"
#include "base/limits.hpp"
#include "signal/differentiate/taps.hpp"

namespace imrep {
namespace {

using arma::uword;

// The kernel on the samples that the differences leave, then k differences and L - 1 - k means.
// Rounding in the kernel only makes it another kernel, so the levels stay exactly related.
arma::mat difference_taps(const JetDesign& design) {
  const uword samples = design.window + 1;
  const uword support = samples - (design.levels - 1);
  arma::vec differenced(samples);
  for (uword i = 0; i < support; ++i) {
    const double tau = (2.0 * i + 1 - support) / (support + 1);
    differenced[i] = std::pow(1 - tau * tau, design.alpha);
  }
  differenced /= arma::accu(differenced);
  const auto combine_neighbours = [&](double* taps, double sign, double factor) {
    for (uword i = samples - 1; i > 0; --i) {
      taps[i] = factor * (taps[i - 1] + sign * taps[i]);
    }
    taps[0] *= factor * sign;
  };
  arma::mat taps(samples, design.levels);
  for (uword k = 0; k < design.levels; ++k) {
    taps.col(k) = differenced;
    for (uword j = k + 1; j < design.levels; ++j) {
      combine_neighbours(taps.colptr(k), 1, 0.5);
    }
    combine_neighbours(differenced.memptr(), -1, design.window / 2.0);
  }
  return taps;
}

// Differences magnify the rounding of a kernel that is sigma samples wide by (2 sigma)^k, and its
// own k-th derivative is of size sqrt(k!).
bool differences_survive_rounding(const JetDesign& design) {
  const double width = design.window / std::sqrt(2 * design.alpha + 3);
  double error = std::numeric_limits<double>::epsilon();
  for (uword k = 1; k < design.levels; ++k) {
    error *= width / std::sqrt(k);
  }
  return error < 1e-2;
}

// Each sample's share of the integral of g^(k) against the held input. The spline's is its point
// value, as far as the kernel's band reaches.
arma::mat derivative_taps(const JetDesign& design, Hold hold) {
  const uword steps = design.window;
  const Kernel kernel({design.alpha, design.alpha, 0, {}}, 2);
  if (hold == Hold::spline) {
    return arma::flipud(kernel_taps(kernel, steps, design.levels - 1, Rule::trapezoidal));
  }
  arma::mat taps(steps + 1, design.levels);
  taps.head_rows(steps) =
      arma::flipud(kernel_taps(kernel, steps, design.levels - 1, Rule::integrated));
  if (hold == Hold::foh) {
    // The first moment over each step moves weight from its older sample to its newer one.
    using Quadrature = boost::math::quadrature::gauss<double, 10>;
    arma::rowvec values(design.levels);
    for (uword i = steps; i-- > 0;) {
      arma::rowvec moment(design.levels);
      for (std::size_t node = 0; node < Quadrature::abscissa().size(); ++node) {
        for (const double side : {-0.5, 0.5}) {
          const double share = 0.5 + side * Quadrature::abscissa()[node];
          kernel.evaluate(1 - (i + share) / steps, {values.begin(), values.end()});
          moment += Quadrature::weights()[node] * share / steps * values;
        }
      }
      taps.row(i) -= moment;
      taps.row(i + 1) += moment;
    }
  }
  return taps;
}

// The bilinear difference over a step h is s - h^2 s^3 / 12 + ..., so its k-th power borrows from
// derivative k + 2, where the kernel has one.
arma::mat corrected_taps(JetDesign design) {
  const uword levels = design.levels;
  design.levels += design.alpha > levels + 1.0 ? 2 : 0;
  arma::mat taps = derivative_taps(design, Hold::spline);
  for (uword k = 1; k + 2 < design.levels; ++k) {
    taps.col(k) -= k / (3 * design.span() * design.span()) * taps.col(k + 2);
  }
  return taps.head_cols(levels);
}

}  // namespace

double default_alpha(uword levels) {
  return std::max(8.0, levels + 4.0);
}

// The kernel passes up to about alpha + 4 radians per half-window, and products of jets twice that.
// Their sum is unchanged while there are more than (2 / pi) (alpha + 4) of them in a window.
uword default_stride(uword window, double alpha) {
  return std::max<uword>(1, static_cast<uword>(window / (0.75 * (alpha + 4))));
}

JetDesign jet_design(uword window, uword levels, std::optional<double> alpha, double decimation) {
  JetDesign design;
  design.window = window;
  design.decimation = decimation;
  design.levels = std::min({levels, window + 1, most_designed_levels});
  design.alpha = alpha.value_or(default_alpha(design.levels));
  design.levels = static_cast<uword>(std::clamp<double>(std::ceil(design.alpha), 1, design.levels));
  // More levels widen the band, but also spread over the window, so they need no more jets.
  constexpr uword jets_per_window = 10;
  design.stride = (window + jets_per_window - 1) / jets_per_window;
  design.stencil =
      decimation == 1 && (window < 2 * design.levels || differences_survive_rounding(design))
          ? Stencil::differences
          : Stencil::derivatives;
  return design;
}

JetTaps jet_taps(const JetDesign& design) {
  constexpr uword most_taps = 50'000'000;
  require(design.window <= limits::window_samples && design.levels <= limits::derivatives &&
              design.window * design.levels <= most_taps,
          Status::limit_exceeded, "a window of ", design.window, " steps with ", design.levels,
          " levels is past the limit");
  const bool differences = design.stencil == Stencil::differences;
  const uword shortest = std::max<uword>(1, differences ? design.levels - 1 : 2 * design.levels);
  require(design.levels > 0 && design.window >= shortest, Status::invalid_argument,
          "the window has ", design.window, " steps, but ", design.levels, " levels need ",
          shortest);
  require(design.stride > 0 && design.stride <= design.window, Status::invalid_argument,
          "stride must be between 1 and the ", design.window, " steps of the window");
  if (differences) {
    const arma::mat taps = difference_taps(design);
    return {taps, taps};
  }
  require(design.alpha > design.levels - 1.0, Status::invalid_argument, "alpha is ",
          to_text(design.alpha), ", but ", design.levels, " levels need more than ",
          design.levels - 1);
  if (!design.hold) {
    const arma::mat taps = corrected_taps(design);
    return {taps, taps};
  }
  return {derivative_taps(design, *design.hold), derivative_taps(design, Hold::spline)};
}

}  // namespace imrep

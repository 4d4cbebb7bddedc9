#include "signal/differentiate/taps.hpp"

#include <algorithm>
#include <vector>

#include "base/error.hpp"
#include "base/limits.hpp"

namespace imrep {
namespace {

using arma::uword;

constexpr uword largest_tap_count = 100'000'000;  // of all derivatives together

double simpson_weight(uword node, uword steps) {
  const uword paired = steps % 2 == 0 ? steps : steps - 3;
  double weight = 0;
  if (node <= paired && paired > 0) {
    weight += (node == 0 || node == paired ? 1 : node % 2 == 1 ? 4 : 2) / 3.0;
  }
  if (node >= paired && paired < steps) {
    weight += (node == paired || node == steps ? 3 : 9) / 8.0;
  }
  return weight;
}

double quadrature_weight(Rule rule, uword node, uword steps) {
  if (rule == Rule::simpson) {
    return simpson_weight(node, steps);
  }
  return rule == Rule::trapezoidal && (node == 0 || node == steps) ? 0.5 : 1;
}

arma::mat quadrature_taps(const Kernel& kernel, uword steps, uword derivatives, Rule rule) {
  require(rule != Rule::simpson || steps >= 2, Status::invalid_argument,
          "Simpson's rule needs a window of two steps");
  require(rule == Rule::midpoint || std::min(kernel.alpha(), kernel.beta()) >= derivatives,
          Status::invalid_argument, "derivative ", derivatives,
          " of the kernel is infinite at an end of the window; raise alpha and beta to ",
          derivatives, ", or use the midpoint or the integrated rule");
  arma::mat taps(rule == Rule::midpoint ? steps : steps + 1, derivatives + 1, arma::fill::none);
  std::vector<double> values(taps.n_cols);
  for (uword i = 0; i < taps.n_rows; ++i) {
    kernel.evaluate((i + first_node(rule)) / steps, values);
    const double weight = quadrature_weight(rule, i, steps) * kernel.window() / steps;
    for (uword k = 0; k <= derivatives; ++k) {
      taps.at(i, k) = weight * values[k];
    }
  }
  return taps;
}

arma::mat integrated_taps(const Kernel& kernel, uword steps, uword derivatives) {
  arma::mat taps(steps, derivatives + 1, arma::fill::none);
  std::vector<double> before(taps.n_cols, 0.0);  // every primitive vanishes at t = 0
  std::vector<double> after(taps.n_cols);
  for (uword i = 0; i < steps; ++i) {
    const double fraction = (i + 1.0) / steps;
    after[0] = kernel.step_response(fraction);
    kernel.evaluate(fraction, std::span(after).subspan(1));
    for (uword k = 0; k <= derivatives; ++k) {
      taps.at(i, k) = after[k] - before[k];
    }
    before.swap(after);
  }
  return taps;
}

}  // namespace

arma::mat kernel_taps(const Kernel& kernel, uword steps, uword derivatives, Rule rule) {
  kernel.require_derivative(derivatives);
  require(steps >= 1, Status::invalid_argument, "the window is shorter than one step");
  require(steps <= limits::window_samples && steps * (derivatives + 1) <= largest_tap_count,
          Status::limit_exceeded, "a window of ", steps, " steps is past the limit of ",
          std::min<uword>(limits::window_samples, largest_tap_count / (derivatives + 1)));
  arma::mat taps = rule == Rule::integrated ? integrated_taps(kernel, steps, derivatives)
                                            : quadrature_taps(kernel, steps, derivatives, rule);
  require(taps.is_finite(), Status::numerical_failure, "the taps of derivative ", derivatives,
          " overflow for a window of ", kernel.window(), "; use a smaller unit of time");
  return taps;
}

}  // namespace imrep

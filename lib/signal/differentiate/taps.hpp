// The convolution with a kernel and its derivatives, equation (26) of the paper, as sums over
// samples.
#pragma once

#include <armadillo>

#include "signal/differentiate/kernel.hpp"

namespace imrep {

// With h the step, tap i of derivative k is
enum class Rule {
  midpoint,     // h g^(k)((i + 1/2) h), for i < steps
  trapezoidal,  // h g^(k)(i h), for i <= steps, halved at both ends
  simpson,      // the same with Simpson's weights; an odd count of steps ends on the 3/8 rule
  integrated,   // the integral of g^(k) from i h to (i + 1) h, for i < steps
};

// How far into the window tap 0 stands, in steps. The taps lag by that much less than the kernel.
constexpr double first_node(Rule rule) {
  return rule == Rule::midpoint || rule == Rule::integrated ? 0.5 : 0;
}

// The kernel's window is divided into `steps`. Row i weighs the sample i steps before the newest;
// column k estimates derivative k, up to `derivatives`, in the unit of time of the window.
// Throws invalid_argument or limit_exceeded where the kernel has no such taps.
arma::mat kernel_taps(const Kernel& kernel, arma::uword steps, arma::uword derivatives, Rule rule);

}  // namespace imrep

/* The static curves v = f(u) in front of the inputs. Each is straight between its knots, never
 * falls, and goes on beyond its ends. */
#pragma once

#include "real.h"

/* The knots of input j begin at starts[j], and one without any is its own effect. All three are
 * null where no input has a curve. */
typedef struct {
  const Index* starts;
  const Real* inputs;
  const Real* effects;
} Curves;

IMREP_LINKAGE Real curve_effect(const Curves* curves, Index j, Real input);

/* The inverse. Of a flat piece it is the input nearest to `near`. An effect beyond a flat end gives
 * the edge at which that end begins. */
IMREP_LINKAGE Real curve_input(const Curves* curves, Index j, Real effect, Real near);

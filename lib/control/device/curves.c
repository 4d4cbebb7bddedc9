#include "curves.h"

static int has_curve(const Curves* curves, Index j) {
  return curves->starts && curves->starts[j] < curves->starts[j + 1];
}

/* The first knot of the piece that holds a value of the inputs or of the effects. */
static Index piece_with(const Curves* curves, Index j, const Real* knots, Real value) {
  Index k = curves->starts[j];
  while (k + 2 < curves->starts[j + 1] && knots[k + 1] <= value) {
    ++k;
  }
  return k;
}

Real curve_effect(const Curves* curves, Index j, Real input) {
  if (!has_curve(curves, j)) {
    return input;
  }
  const Index k = piece_with(curves, j, curves->inputs, input);
  const Real* const u = curves->inputs + k;
  const Real* const v = curves->effects + k;
  return v[1] == v[0] ? v[0] : v[0] + (input - u[0]) * (v[1] - v[0]) / (u[1] - u[0]);
}

Real curve_input(const Curves* curves, Index j, Real effect, Real near) {
  if (!has_curve(curves, j)) {
    return effect;
  }
  /* Rounding alone must not throw the input across a dead zone. */
  const Real* const v = curves->effects;
  const Real rounding =
      16 * REAL_EPSILON * (REAL_ABS(v[curves->starts[j]]) + REAL_ABS(v[curves->starts[j + 1] - 1]));
  const Real* const u = curves->inputs;
  for (Index k = curves->starts[j]; k + 1 < curves->starts[j + 1]; ++k) {
    if (v[k + 1] == v[k] && REAL_ABS(effect - v[k]) <= rounding) {
      return clamped(near, u[k], u[k + 1]);
    }
  }
  const Index k = piece_with(curves, j, v, effect);
  if (v[k + 1] == v[k]) {
    return effect < v[k] ? u[k + 1] : u[k];
  }
  return u[k] + (effect - v[k]) * (u[k + 1] - u[k]) / (v[k + 1] - v[k]);
}

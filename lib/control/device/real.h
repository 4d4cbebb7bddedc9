/* The numbers of a controller. */
#pragma once

#include <math.h>

/* In a generated file, all but its own interface is static. */
#ifndef IMREP_LINKAGE
#define IMREP_LINKAGE extern
#endif

#ifdef IMREP_SINGLE
typedef float Real;
#define REAL_EPSILON 1.2e-7F
#define REAL_ABS fabsf
#define REAL_SQRT sqrtf
#else
typedef double Real;
#define REAL_EPSILON 2.3e-16
#define REAL_ABS fabs
#define REAL_SQRT sqrt
#endif

#define REAL_NAN ((Real)NAN)

typedef long Index;

static inline Real smaller(Real a, Real b) {
  return b < a ? b : a;
}

static inline Real larger(Real a, Real b) {
  return b > a ? b : a;
}

static inline Real clamped(Real value, Real least, Real most) {
  return smaller(larger(value, least), most);
}

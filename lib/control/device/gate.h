/* Which readings to believe. */
#pragma once

#include "real.h"

/* Of one sensor. Its span is that of the logged range, the set-points and the believed readings. */
typedef struct {
  Real lowest;
  Real highest;
  Real last;
  int logged;   /* whether the span began with a logged range */
  int believed; /* whether any reading has been */
  int run;      /* of wild readings */
} Gate;

typedef enum { READING_MISSING, READING_TAME, READING_JUMP } Reading;

/* Without a logged range, give the operating point twice. */
IMREP_LINKAGE void gate_open(Gate* gate, Real lowest, Real highest);
IMREP_LINKAGE void gate_cover(Gate* gate, Real value);

/* `surprise` is the error of the reading's prediction in standard deviations, or 0 if unknown.
 * A reading is far when it lies three spans outside the span.
 *   impossible  not a number, or far and a fault code, stuck at one value, or thirty spans out:
 *               missing for as long as it lasts
 *   wild        far, or six standard deviations off: missing twice, and from then on a jump */
IMREP_LINKAGE Reading gate_judge(Gate* gate, Real reading, Real surprise);

/* For an input or a set-point, which may jump anywhere but to a negative fault code. */
IMREP_LINKAGE int is_usable(Real value, Real before);

/* u = kp (weight r - y) + ki / s (r - y) - kd s / (tf s + 1) y, by Tustin's rule.
 * The weight is a lag of the set-point, (1 - weight) kp s / (kp s + ki) r, taken off the error. So
 * the integral holds only the input at rest, and has nothing to undo after a limit.
 * Where the curve is inverted, that u is the effect, and the inverse gives the real input. */
#pragma once

#include "curves.h"
#include "gate.h"

typedef struct {
  Real kp;
  Real weight;
  Real lag_share;       /* ki dt / (2 kp) */
  Real integral_gain;   /* ki dt / 2 */
  Real derivative_gain; /* kd / (tf + dt / 2) */
  Real derivative_pole; /* (tf - dt / 2) / (tf + dt / 2) */
  Real least;
  Real most;
  Real input_offset; /* the effect input_offset + holding (y - output_offset) holds y */
  Real output_offset;
  Real holding;
  Real logged_least;
  Real logged_most;
  Index inverted;
  Curves curves;
} PidTables;

typedef struct {
  const PidTables* tables;
  Gate gate;
  int started;
  int answered;
  int resuming;  /* after a missing measurement */
  int following; /* whether the last step had a feedforward */
  Real plan;     /* the next step's feedforward, or NaN */
  Real last_plan;
  Real setpoint;
  Real error;
  Real lag;
  Real lagged_error;
  Real integral;
  Real lost; /* what rounding took from it */
  Real derivative;
  Real input; /* the u of the law, and its limits */
  Real least;
  Real most;
  Real result; /* of a step: the real input */
} PidLoop;

IMREP_LINKAGE void pid_restart(PidLoop* pid, const PidTables* tables);

/* The input that, with the next step's set-point, continues a trajectory of the model; or null. */
IMREP_LINKAGE void pid_follow(PidLoop* pid, const Real* input);

/* `present` is the input as it stands. Any pointer may be null. Returns the flags. */
IMREP_LINKAGE int pid_advance(PidLoop* pid, const Real* setpoint, const Real* output,
                              const Real* present);

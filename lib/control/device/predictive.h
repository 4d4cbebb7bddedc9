/* Constrained predictive control, a sample at a time. */
#pragma once

#include "curves.h"
#include "gate.h"
#include "least_distance.h"
#include "load_filter.h"

/* A held input is the controller's, but the model does not know its effect. */
enum { INPUT_MEASURED, INPUT_MOVED, INPUT_HELD };

/* A signal of the data is its offset plus its scale times the scaled one. The signals are the m
 * inputs and then the p outputs. Of an input with a curve, it is the effect that is scaled. */
typedef struct {
  Index inputs;
  Index outputs;
  Index moves;
  const Index* roles;
  const Index* moved;

  /* In the units of the data. A limit may be infinite. */
  const Real* offsets;
  const Real* scales;
  const Real* least;
  const Real* most;
  const Real* largest_move;
  const Real* input_start; /* or null */
  const Real* logged_least;
  const Real* logged_most;
  Curves curves;

  /* Scaled, from here on. */
  const Real* noise;
  const Real* doubt;   /* of the change in each output's error from one step to the next */
  const Real* holding; /* the inputs that hold y are holding (u, y) */
  FilterTables filter;

  /* The state after the shortest dead time less its target, and then the target's signals, is the
   * sum of these times the filter's state, the history and the set-points. The history has the
   * latest values of input j from starts[j] on, the newest first. */
  Index ahead;
  Index lead; /* the shortest dead time in steps */
  Index preview;
  const Index* starts;
  const Index* arrivals; /* the place of each tap in the history */
  const Real* from_estimate;
  const Real* from_history;
  const Real* from_setpoints;

  /* A row for each limited quantity: first each moved input now, and last those of the outputs. */
  Programme programme;
  const Index* row_signals; /* m + p for the change of an input */
  const Real* row_least;
  const Real* row_most;
  const Real* from_state;
  const Real* from_preview;

  /* For an unstable plant, and else null: the range and the step of the inputs that
   * hold the target, and the change of the set-points that changes these inputs. */
  const Real* target_least;
  const Real* target_most;
  const Real* target_move;
  const Real* to_setpoints;
} LoopTables;

typedef struct {
  Gate gate;
  Real last_error;
  Real lowest; /* of the estimates and set-points so far */
  Real highest;
} Sensor;

/* The filter and the programme work on the scaled signals less a base. That is the trajectory that
 * is being followed, or the point where the last one ended. */
typedef struct {
  const LoopTables* tables;
  LoadFilter filter;
  Solver solver;
  Sensor* sensors;
  int started;
  int answered;
  int planned;   /* whether the next step has a feedforward */
  int following; /* whether the last one had */
  Index coming_count;
  Real* inputs; /* in the units of the data: the result of a step */
  Real* base;
  Real* plan;
  Real* outputs;   /* less the base; NaN where missing */
  Real* setpoints; /* NaN until one is given */
  Real* aim;       /* the set-points as far as they can be held, less the base */
  Real* coming;    /* a column per step */
  Real* history;
  Real* signals;
  Real* state;
  Real* unlimited; /* the quantities under the regulator alone */
} Loop;

/* `sensors` has room for one per output. Restart the loop before its first step. */
IMREP_LINKAGE void loop_lay_out(Loop* loop, const LoopTables* tables, Sensor* sensors, Pool* pool);
IMREP_LINKAGE void loop_restart(Loop* loop);

/* The set-points of the `count` steps after the next one, up to tables->preview. That of step k and
 * output i is setpoints[k * step_stride + i * output_stride]. The last of them lasts. */
IMREP_LINKAGE void loop_announce(Loop* loop, Index count, const Real* setpoints, Index step_stride,
                                 Index output_stride);

/* The inputs that, with the next step's set-points, continue a trajectory of the model; or null. */
IMREP_LINKAGE void loop_follow(Loop* loop, const Real* inputs);

/* `present` holds the inputs as they stand. Any array may be null. Returns the flags. */
IMREP_LINKAGE int loop_advance(Loop* loop, const Real* setpoints, const Real* outputs,
                               const Real* present);

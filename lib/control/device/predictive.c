#include "predictive.h"

#include "flags.h"

void loop_lay_out(Loop* loop, const LoopTables* tables, Sensor* sensors, Pool* pool) {
  const Index m = tables->inputs;
  const Index p = tables->outputs;
  loop->tables = tables;
  loop->sensors = sensors;
  filter_lay_out(&loop->filter, &tables->filter, pool);
  solver_lay_out(&loop->solver, &tables->programme, pool);
  loop->inputs = take_reals(pool, m);
  loop->base = take_reals(pool, m + p + 1);
  loop->plan = take_reals(pool, m);
  loop->outputs = take_reals(pool, p);
  loop->setpoints = take_reals(pool, p);
  loop->aim = take_reals(pool, p);
  loop->coming = take_reals(pool, p * tables->preview);
  loop->history = take_reals(pool, tables->starts[m]);
  loop->signals = take_reals(pool, tables->filter.taps + p);
  loop->state = take_reals(pool, tables->ahead);
  loop->unlimited = take_reals(pool, tables->programme.rows);
}

void loop_restart(Loop* loop) {
  const LoopTables* const tables = loop->tables;
  loop->started = loop->answered = loop->planned = loop->following = 0;
  loop->coming_count = 0;
  fill_with(tables->inputs + tables->outputs + 1, 0, loop->base);
  fill_with(tables->outputs, REAL_NAN, loop->setpoints);
  for (Index j = 0; j < tables->inputs; ++j) {
    loop->inputs[j] = tables->input_start ? tables->input_start[j]
                                          : curve_input(&tables->curves, j, tables->offsets[j], 0);
  }
  for (Index i = 0; i < tables->outputs; ++i) {
    gate_open(&loop->sensors[i].gate, tables->logged_least[i], tables->logged_most[i]);
  }
  solver_forget(&loop->solver);
}

static Real scaled(const LoopTables* tables, Index signal, Real value) {
  return (value - tables->offsets[signal]) / tables->scales[signal];
}

static Real unscaled(const LoopTables* tables, Index signal, Real value) {
  return tables->offsets[signal] + tables->scales[signal] * value;
}

static Real scaled_effect(const LoopTables* tables, Index j, Real input) {
  return scaled(tables, j, curve_effect(&tables->curves, j, input));
}

static Real input_with(const LoopTables* tables, Index j, Real effect, Real near) {
  return curve_input(&tables->curves, j, unscaled(tables, j, effect), near);
}

static Real within_limits(const LoopTables* tables, Index signal, Real value) {
  return clamped(value, tables->least[signal], tables->most[signal]);
}

static Real input_deviation(const Loop* loop, Index j) {
  return scaled_effect(loop->tables, j, loop->inputs[j]) - loop->base[j];
}

void loop_announce(Loop* loop, Index count, const Real* setpoints, Index step_stride,
                   Index output_stride) {
  const LoopTables* const tables = loop->tables;
  loop->coming_count = count >= 0 && count <= tables->preview ? count : 0;
  for (Index k = 0; k < loop->coming_count; ++k) {
    for (Index i = 0; i < tables->outputs; ++i) {
      const Index signal = tables->inputs + i;
      const Real value = setpoints[k * step_stride + i * output_stride];
      loop->coming[k * tables->outputs + i] =
          scaled(tables, signal, within_limits(tables, signal, value));
      loop->coming_count = is_usable(value, value) ? loop->coming_count : 0;
    }
  }
}

void loop_follow(Loop* loop, const Real* inputs) {
  loop->planned = inputs != 0;
  for (Index j = 0; inputs && j < loop->tables->inputs; ++j) {
    loop->plan[j] =
        is_usable(inputs[j], inputs[j]) ? scaled_effect(loop->tables, j, inputs[j]) : REAL_NAN;
  }
}

/* A set-point beyond a limit is taken to be on it. */
static int take_setpoints(Loop* loop, const Real* setpoints) {
  const LoopTables* const tables = loop->tables;
  int flags = 0;
  for (Index i = 0; i < tables->outputs; ++i) {
    if (setpoints && is_usable(setpoints[i], loop->sensors[i].gate.lowest)) {
      const Real value = within_limits(tables, tables->inputs + i, setpoints[i]);
      loop->setpoints[i] = scaled(tables, tables->inputs + i, value);
      gate_cover(&loop->sensors[i].gate, value);
    } else {
      flags = IMREP_STEP_SETPOINT_MISSING;
    }
  }
  return flags;
}

static int take_inputs(Loop* loop, const Real* present) {
  int flags = 0;
  for (Index j = 0; j < loop->tables->inputs; ++j) {
    if (present && is_usable(present[j], loop->inputs[j])) {
      loop->inputs[j] = present[j];
    } else if (loop->tables->roles[j] == INPUT_MEASURED && loop->started) {
      flags = IMREP_STEP_MEASUREMENT_MISSING;
    }
  }
  return flags;
}

/* The filter is tuned for robustness, so its errors are not white. What surprises is their change.
 */
static int take_outputs(Loop* loop, const Real* outputs) {
  const LoopTables* const tables = loop->tables;
  int flags = 0;
  for (Index i = 0; i < tables->outputs; ++i) {
    Sensor* const sensor = &loop->sensors[i];
    const Real reading = outputs ? outputs[i] : REAL_NAN;
    const Real value = scaled(tables, tables->inputs + i, reading) - loop->base[tables->inputs + i];
    const Real error = loop->started ? value - filter_expected(&loop->filter, i) : 0;
    const Real surprise = loop->started ? (error - sensor->last_error) / tables->doubt[i] : 0;
    if (gate_judge(&sensor->gate, reading, surprise) == READING_MISSING) {
      loop->outputs[i] = REAL_NAN;
      flags = IMREP_STEP_MEASUREMENT_MISSING;
    } else {
      loop->outputs[i] = value;
      sensor->last_error = error;
    }
  }
  return flags;
}

/* The plant is taken to be at rest, with loads that explain what the model does not. An input that
 * nobody has told or been told is the one that, by the model, holds the outputs where they are. */
static void start_at_rest(Loop* loop, const Real* present) {
  const LoopTables* const tables = loop->tables;
  const Index m = tables->inputs;
  for (Index i = 0; i < tables->outputs; ++i) {
    const Real base = loop->base[m + i];
    const Real guess = isnan(loop->setpoints[i]) ? 0 : loop->setpoints[i] - base;
    Sensor* const sensor = &loop->sensors[i];
    loop->aim[i] = loop->signals[m + i] = isnan(loop->outputs[i]) ? guess : loop->outputs[i];
    sensor->lowest = sensor->highest = loop->aim[i] + base;
    sensor->last_error = 0;
    loop->setpoints[i] = isnan(loop->setpoints[i]) ? sensor->lowest : loop->setpoints[i];
  }
  for (Index j = 0; j < m; ++j) {
    loop->signals[j] = input_deviation(loop, j);
  }
  multiply(m, m + tables->outputs, tables->holding, loop->signals, loop->state);
  for (Index j = 0; j < m; ++j) {
    if (tables->roles[j] == INPUT_MOVED && !loop->answered && !tables->input_start &&
        !(present && is_usable(present[j], loop->inputs[j]))) {
      loop->inputs[j] = within_limits(tables, j, input_with(tables, j, loop->state[j], 0));
    }
    loop->signals[j] = input_deviation(loop, j);
    fill_with(tables->starts[j + 1] - tables->starts[j], loop->signals[j],
              loop->history + tables->starts[j]);
  }
  filter_start(&loop->filter, loop->signals);
  solver_forget(&loop->solver);
  loop->started = 1;
}

/* A moved input has stood since the last step, and any other has only now been read. */
static void advance_estimate(Loop* loop) {
  const LoopTables* const tables = loop->tables;
  for (Index q = 0; q < tables->moves; ++q) {
    loop->history[tables->starts[tables->moved[q]]] = input_deviation(loop, tables->moved[q]);
  }
  for (Index tap = 0; tap < tables->filter.taps; ++tap) {
    loop->signals[tap] = loop->history[tables->arrivals[tap]];
  }
  for (Index j = 0; j < tables->inputs; ++j) {
    for (Index k = tables->starts[j + 1] - 1; k > tables->starts[j]; --k) {
      loop->history[k] = loop->history[k - 1];
    }
  }
  filter_advance(&loop->filter, loop->signals);
}

/* A trajectory comes from rest at its first set-points. That rest becomes the base, and the
 * estimate is restated about it. */
static void begin_trajectory(Loop* loop) {
  const LoopTables* const tables = loop->tables;
  const Index m = tables->inputs;
  const Index p = tables->outputs;
  Real* const back = loop->signals;
  for (Index j = 0; j < m; ++j) {
    const int stays = tables->roles[j] != INPUT_MOVED && !isnan(loop->plan[j]);
    back[j] = stays ? loop->plan[j] : loop->base[j];
  }
  copy_values(p, loop->setpoints, back + m);
  multiply(m, m + p, tables->holding, back, loop->state);
  copy_values(m, loop->state, back);
  for (Index k = 0; k < m + p; ++k) {
    const Real rest = back[k];
    back[k] = loop->base[k] - rest;
    loop->base[k] = rest;
  }
  add_columns(tables->filter.states, m + p, tables->filter.rest, back, loop->filter.state);
  for (Index j = 0; j < m; ++j) {
    for (Index k = tables->starts[j]; k < tables->starts[j + 1]; ++k) {
      loop->history[k] += back[j];
    }
  }
  add_scaled(p, 1, back + m, loop->outputs);
}

static void move_base(Loop* loop) {
  const LoopTables* const tables = loop->tables;
  if (loop->planned) {
    if (!loop->following) {
      begin_trajectory(loop);
    }
    for (Index j = 0; j < tables->inputs; ++j) {
      loop->base[j] = isnan(loop->plan[j]) ? loop->base[j] : loop->plan[j];
    }
    copy_values(tables->outputs, loop->setpoints, loop->base + tables->inputs);
    loop->coming_count = 0;
  }
  loop->following = loop->planned;
  for (Index j = 0; j < tables->inputs; ++j) {
    if (tables->roles[j] != INPUT_MOVED) {
      loop->history[tables->starts[j]] = input_deviation(loop, j);
    }
  }
}

/* The reference governor: it leaves in `cut` what the inputs that hold `setpoints` must give up, to
 * stay within a step of those that hold the last aim, and within their range. The state does not
 * yet have the set-points' part. Returns whether there is any cut. */
static int cut_target(const Loop* loop, const Real* setpoints, Real* cut) {
  const LoopTables* const tables = loop->tables;
  const Index first = tables->ahead - tables->inputs - tables->outputs;
  int any = 0;
  for (Index j = 0; j < tables->inputs; ++j) {
    Real last = loop->state[first + j] + loop->base[j];
    Real wanted = last;
    for (Index i = 0; i < tables->outputs; ++i) {
      const Real effect = tables->from_setpoints[i * tables->ahead + first + j];
      last += effect * loop->aim[i];
      wanted += effect * (setpoints[i] - loop->base[tables->inputs + i]);
    }
    const Real move = tables->target_move[j];
    cut[j] = clamped(clamped(wanted, last - move, last + move), tables->target_least[j],
                     tables->target_most[j]) -
             wanted;
    any = any || cut[j] != 0;
  }
  return any;
}

/* The last of the coming set-points, or the present ones, or as much of these as can be held. */
static int choose_aim(Loop* loop) {
  const LoopTables* const tables = loop->tables;
  const Index p = tables->outputs;
  const int governed = tables->to_setpoints && !loop->following;
  if (governed && loop->coming_count > 0 &&
      cut_target(loop, &loop->coming[(loop->coming_count - 1) * p], loop->signals)) {
    loop->coming_count = 0;
  }
  const Real* const last =
      loop->coming_count > 0 ? &loop->coming[(loop->coming_count - 1) * p] : loop->setpoints;
  const int held_back = governed && cut_target(loop, last, loop->signals);
  for (Index i = 0; i < p; ++i) {
    loop->aim[i] = last[i] - loop->base[tables->inputs + i];
  }
  if (held_back) {
    add_columns(p, tables->inputs, tables->to_setpoints, loop->signals, loop->aim);
  }
  return held_back ? IMREP_STEP_SETPOINT_HELD_BACK : 0;
}

static int predict_quantities(Loop* loop) {
  const LoopTables* const tables = loop->tables;
  const Index p = tables->outputs;
  const Index rows = tables->programme.rows;
  multiply(tables->ahead, tables->filter.states, tables->from_estimate, loop->filter.state,
           loop->state);
  add_columns(tables->ahead, tables->starts[tables->inputs], tables->from_history, loop->history,
              loop->state);
  const int flags = choose_aim(loop);
  add_columns(tables->ahead, p, tables->from_setpoints, loop->aim, loop->state);
  multiply(rows, tables->ahead, tables->from_state, loop->state, loop->unlimited);
  for (Index k = tables->lead * p; k < (loop->coming_count - 1) * p; ++k) {
    add_scaled(rows, loop->coming[k] - loop->coming[(loop->coming_count - 1) * p + k % p],
               &tables->from_preview[(k - tables->lead * p) * rows], loop->unlimited);
  }
  return flags;
}

static int has_run_away(const Loop* loop) {
  const Real runaway = (Real)(REAL_EPSILON > (Real)1e-10 ? 1e15 : 1e100);
  return !(REAL_SQRT(dot_product(loop->tables->ahead, loop->state, loop->state)) < runaway);
}

/* Where an input stands outside its limits, these prevail over its rate. */
static Real farthest_input(const Loop* loop, Index j, Real side) {
  return within_limits(loop->tables, j, loop->inputs[j] + side * loop->tables->largest_move[j]);
}

/* Within a flat piece of a curve both bounds of a move may have one effect. The one that binds then
 * says which way to cross it. */
static int optimise_inputs(Loop* loop) {
  const Index changes_a_row = 4;
  const LoopTables* const tables = loop->tables;
  Solver* const solver = &loop->solver;
  for (Index q = 0; q < tables->programme.rows; ++q) {
    const Real expected = loop->unlimited[q] + loop->base[tables->row_signals[q]];
    solver->lower[q] = tables->row_least[q] - expected;
    solver->upper[q] = tables->row_most[q] - expected;
  }
  for (Index q = 0; q < tables->moves; ++q) {
    const Index j = tables->moved[q];
    loop->unlimited[q] += loop->base[j];
    solver->lower[q] = scaled_effect(tables, j, farthest_input(loop, j, -1)) - loop->unlimited[q];
    solver->upper[q] = scaled_effect(tables, j, farthest_input(loop, j, 1)) - loop->unlimited[q];
  }
  const SolverOutcome outcome = solver_solve(solver, changes_a_row * tables->programme.rows);
  int flags = outcome == SOLVER_SOLVED ? 0 : IMREP_STEP_UNFINISHED;
  for (Index q = 0; q < tables->moves; ++q) {
    const Index j = tables->moved[q];
    const Real low = farthest_input(loop, j, -1);
    const Real high = farthest_input(loop, j, 1);
    const Real wanted =
        input_with(tables, j, loop->unlimited[q] + solver_value(solver, q), loop->inputs[j]);
    const Real side = solver_side(solver, q);
    if (side != 0) {
      loop->inputs[j] = side > 0 ? low : high;
    } else {
      loop->inputs[j] = clamped(isfinite(wanted) ? wanted : loop->inputs[j], low, high);
    }
    flags |= loop->inputs[j] == low || loop->inputs[j] == high ? IMREP_STEP_INPUT_LIMITED : 0;
  }
  return flags;
}

/* A soft limit always gives a little: a share of the range that the output and it have spanned. */
static Real limit_slack(const Sensor* sensor, Real limit) {
  return (larger(sensor->highest, limit) - smaller(sensor->lowest, limit)) / 100 +
         larger((Real)1e-9, 10 * REAL_EPSILON) * REAL_ABS(limit);
}

/* Whether the plan, or a reading less its noise, is past a limit by more than that. */
static int misses_output_limit(Loop* loop) {
  const Real noises = 4;
  const LoopTables* const tables = loop->tables;
  const Real* const softness = tables->programme.softness;
  Index q = tables->programme.rows - 1;
  int missed = 0;
  for (Index i = 0; softness[q] > 0 && i < tables->outputs; ++i) {
    const Index signal = tables->inputs + i;
    const Real estimate = filter_expected(&loop->filter, i) + loop->base[signal];
    const Real reading = loop->outputs[i] + loop->base[signal];
    const Real limit = clamped(reading, scaled(tables, signal, tables->least[signal]),
                               scaled(tables, signal, tables->most[signal]));
    Sensor* const sensor = &loop->sensors[i];
    sensor->lowest = smaller(sensor->lowest, smaller(estimate, loop->setpoints[i]));
    sensor->highest = larger(sensor->highest, larger(estimate, loop->setpoints[i]));
    missed |= REAL_ABS(reading - limit) > limit_slack(sensor, limit) + noises * tables->noise[i];
  }
  for (; !missed && loop->solver.size > 0 && softness[q] > 0; --q) {
    const Real* const limits =
        solver_side(&loop->solver, q) > 0 ? tables->row_least : tables->row_most;
    missed = solver_violation(&loop->solver, q) >
             limit_slack(&loop->sensors[tables->row_signals[q] - tables->inputs], limits[q]);
  }
  return missed;
}

int loop_advance(Loop* loop, const Real* setpoints, const Real* outputs, const Real* present) {
  const LoopTables* const tables = loop->tables;
  int flags = take_setpoints(loop, setpoints) | take_inputs(loop, present);
  if (loop->started) {
    advance_estimate(loop);
    move_base(loop);
    flags |= take_outputs(loop, outputs);
    filter_measure(&loop->filter, loop->outputs);
  } else {
    flags |= take_outputs(loop, outputs);
    for (Index i = 0; i < tables->outputs && !loop->started; ++i) {
      if (!isnan(loop->outputs[i])) {
        start_at_rest(loop, present);
        move_base(loop);
      }
    }
  }
  if (loop->started) {
    int aim_flags = predict_quantities(loop);
    if (has_run_away(loop)) {
      start_at_rest(loop, present);
      aim_flags = predict_quantities(loop) | IMREP_STEP_RESTARTED;
    }
    flags |= aim_flags | optimise_inputs(loop);
    flags |= misses_output_limit(loop) ? IMREP_STEP_OUTPUT_LIMIT_UNMET : 0;
  }
  for (Index j = 0; j < tables->inputs; ++j) {
    loop->inputs[j] = within_limits(tables, j, loop->inputs[j]);
  }
  loop->answered = 1;
  loop->planned = 0;
  loop->coming_count = 0;
  return flags;
}

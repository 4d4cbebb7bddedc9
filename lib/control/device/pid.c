#include "pid.h"

#include "flags.h"

static Real for_the_law(const PidTables* tables, Real input) {
  return tables->inverted ? curve_effect(&tables->curves, 0, input) : input;
}

static Real holding_input(const PidTables* tables, Real output) {
  const Real effect = tables->input_offset + tables->holding * (output - tables->output_offset);
  return tables->inverted ? effect : curve_input(&tables->curves, 0, effect, 0);
}

void pid_restart(PidLoop* pid, const PidTables* tables) {
  pid->tables = tables;
  gate_open(&pid->gate, tables->logged_least, tables->logged_most);
  pid->started = pid->answered = pid->resuming = pid->following = 0;
  pid->plan = pid->setpoint = REAL_NAN;
  pid->last_plan = pid->error = pid->lag = pid->lagged_error = 0;
  pid->integral = pid->lost = pid->derivative = 0;
  pid->least = for_the_law(tables, tables->least);
  pid->most = for_the_law(tables, tables->most);
  pid->input = holding_input(tables, tables->output_offset);
  pid->result = curve_input(&tables->curves, 0, tables->input_offset, 0);
}

void pid_follow(PidLoop* pid, const Real* input) {
  const Real kept = input && pid->following ? pid->last_plan : REAL_NAN;
  pid->plan = input && is_usable(*input, *input)
                  ? clamped(for_the_law(pid->tables, *input), pid->least, pid->most)
                  : kept;
}

/* By Kahan's summation, since at a short step the parts are below the sum's last digit. */
static void integrate(PidLoop* pid, Real part) {
  const Real before = pid->integral;
  pid->integral += part + pid->lost;
  pid->lost = (part + pid->lost) - (pid->integral - before);
}

/* The change of the feedforward. A trajectory comes from rest at its first set-point. */
static Real planned_move(PidLoop* pid) {
  const Real before = pid->following ? pid->last_plan : holding_input(pid->tables, pid->setpoint);
  pid->following = !isnan(pid->plan);
  pid->last_plan = pid->plan;
  return pid->following ? pid->plan - before : 0;
}

static int is_limited(const PidLoop* pid) {
  return pid->input == pid->least || pid->input == pid->most;
}

static Real real_input(const PidLoop* pid) {
  const PidTables* const tables = pid->tables;
  if (is_limited(pid)) {
    return pid->input == pid->least ? tables->least : tables->most;
  }
  return tables->inverted ? clamped(curve_input(&tables->curves, 0, pid->input, pid->result),
                                    tables->least, tables->most)
                          : pid->input;
}

/* `jump` is the change of the set-point that no feedforward goes with. One that comes back from
 * where a limit kept the plant counts from where the plant is. */
static void advance_lag(PidLoop* pid, Real jump) {
  const Real share = pid->tables->lag_share;
  const Real rest = 1 - pid->tables->weight;
  pid->lag = is_limited(pid) && jump * pid->error < 0
                 ? rest * (pid->error + jump)
                 : pid->lag + (rest * jump - 2 * share * pid->lag) / (1 + share);
}

/* The derivative has nothing of the jump. The integral stops where the input meets a limit. */
static Real feed_back(PidLoop* pid, Real error, Real jump) {
  const PidTables* const tables = pid->tables;
  const Real part = tables->integral_gain * (error - pid->lag + pid->lagged_error);
  const Real change = pid->resuming ? 0 : error - pid->error - jump;
  pid->derivative = tables->derivative_pole * pid->derivative + tables->derivative_gain * change;
  pid->error = error;
  pid->lagged_error = error - pid->lag;
  const Real without = pid->integral + tables->kp * pid->lagged_error + pid->derivative;
  const Real allowed =
      clamped(part, smaller(pid->least - without, 0), larger(pid->most - without, 0));
  integrate(pid, allowed);
  return without + allowed;
}

/* Only absurd values can bring that about, or put the integral so far past the limits. */
static int has_overflowed(const PidLoop* pid) {
  const Real range = pid->most - pid->least;
  return !isfinite(pid->input + pid->integral + pid->lag + pid->derivative) ||
         REAL_ABS(pid->integral - pid->least) > 100 * range;
}

int pid_advance(PidLoop* pid, const Real* setpoint, const Real* output, const Real* present) {
  const PidTables* const tables = pid->tables;
  const Real last_setpoint = pid->setpoint;
  const int told = present && is_usable(*present, pid->result);
  int flags = IMREP_STEP_SETPOINT_MISSING;
  if (setpoint && is_usable(*setpoint, pid->gate.lowest)) {
    pid->setpoint = *setpoint;
    gate_cover(&pid->gate, *setpoint);
    flags = 0;
  }
  const int measured = output && gate_judge(&pid->gate, *output, 0) != READING_MISSING;
  if (told && *present != pid->result) {
    pid->result = *present;
    pid->input = for_the_law(tables, *present);
    pid->integral = pid->input - tables->kp * pid->lagged_error - pid->derivative;
  }
  const Real last_input = pid->input;
  if (pid->started) {
    const Real move = planned_move(pid);
    const Real jump = pid->following ? 0 : pid->setpoint - last_setpoint;
    integrate(pid, move);
    advance_lag(pid, jump);
    pid->input = measured ? feed_back(pid, pid->setpoint - *output, jump) : pid->input + move;
  } else if (measured) { /* without a bump, whatever the error */
    pid->setpoint = isnan(pid->setpoint) ? *output : pid->setpoint;
    pid->input = told || pid->answered ? pid->input : holding_input(tables, *output);
    pid->input = clamped(pid->input, pid->least, pid->most) + planned_move(pid);
    pid->lag = pid->error = pid->setpoint - *output;
    pid->integral = pid->input;
    pid->lost = 0;
    pid->started = 1;
  }
  if (has_overflowed(pid)) {
    pid_restart(pid, tables);
    pid->input = last_input;
    flags |= IMREP_STEP_RESTARTED;
  }
  pid->input = clamped(pid->input, pid->least, pid->most);
  pid->result = real_input(pid);
  pid->answered = 1;
  pid->resuming = !measured;
  pid->plan = REAL_NAN;
  flags |= measured ? 0 : IMREP_STEP_MEASUREMENT_MISSING;
  return flags | (is_limited(pid) ? IMREP_STEP_INPUT_LIMITED : 0);
}

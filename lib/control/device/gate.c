#include "gate.h"

/* Instruments send 9.9e37 and the like where they have no reading. */
static int is_number(Real value) {
  return REAL_ABS(value) < (Real)1e30;
}

static int is_fault_code(Real value) {
  static const Real codes[] = {9999, (Real)9999.9, 99999, 999999, 32767, 32768, 65535};
  if (value > -999 && value < 9999) {
    return 0;
  }
  for (unsigned i = 0; i < sizeof codes / sizeof *codes; ++i) {
    if (REAL_ABS(value) == codes[i]) {
      return 1;
    }
  }
  return value == -999 || value == (Real)-999.25 || value == (Real)-999.9;
}

void gate_open(Gate* gate, Real lowest, Real highest) {
  gate->lowest = lowest;
  gate->highest = highest;
  gate->last = REAL_NAN;
  gate->logged = highest > lowest;
  gate->believed = 0;
  gate->run = 0;
}

void gate_cover(Gate* gate, Real value) {
  gate->lowest = smaller(gate->lowest, value);
  gate->highest = larger(gate->highest, value);
}

/* A plant may start anywhere, and without a log the span may be no more than noise. Then a fault
 * code is all that can be told. */
Reading gate_judge(Gate* gate, Real reading, Real surprise) {
  if (!is_number(reading)) {
    return READING_MISSING;
  }
  const Real span = gate->highest - gate->lowest;
  const Real outside = larger(gate->lowest - reading, reading - gate->highest);
  const int stuck = reading == gate->last;
  const int is_far = outside > 3 * span && gate->logged && gate->believed;
  gate->last = reading;
  if ((outside > 3 * span && is_fault_code(reading)) ||
      (is_far && (stuck || outside > 30 * span))) {
    return READING_MISSING;
  }
  const int wild = is_far || REAL_ABS(surprise) > 6;
  if (wild && gate->run < 2) {
    ++gate->run;
    return READING_MISSING;
  }
  gate->run = wild ? gate->run : 0;
  gate->believed = 1;
  gate_cover(gate, reading);
  return wild ? READING_JUMP : READING_TAME;
}

int is_usable(Real value, Real before) {
  return is_number(value) && !(value < 0 && is_fault_code(value) && !(before < value / 4));
}

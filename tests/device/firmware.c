/* A generated controller on a Cortex-M4. It answers each set of set-points and readings with the
 * inputs and the ticks of the clock that the step took, all as floats, by semihosting.
 * Usage: firmware OUTPUTS INPUTS */
#include <stdint.h>
#include <stdlib.h>
#include <unistd.h>

int loop_step(const float* setpoint, const float* y, const float* u_now, float* u);

/* From mps2.ld. */
extern volatile uint32_t coprocessor_access;
extern volatile struct { uint32_t control, reload, value; } system_timer;
void start_library(void);

void reset(void) {
  coprocessor_access |= 0xFU << 20; /* the floating-point unit */
  start_library();
}

int main(int count, char** words) {
  enum { MOST_CHANNELS = 4, TIMER_MASK = 0xFFFFFF, COUNT_CYCLES = 5 };
  if (count != 3) {
    return 2;
  }
  const size_t outputs = strtoul(words[1], NULL, 10);
  const size_t inputs = strtoul(words[2], NULL, 10);
  float line[2 * MOST_CHANNELS];
  float answer[MOST_CHANNELS + 1];
  system_timer.reload = TIMER_MASK;
  system_timer.control = COUNT_CYCLES;
  while (read(STDIN_FILENO, line, 2 * outputs * sizeof *line) > 0) {
    const uint32_t before = system_timer.value;
    loop_step(line, line + outputs, NULL, answer);
    answer[inputs] = (float)((before - system_timer.value) & TIMER_MASK);
    if (write(STDOUT_FILENO, answer, (inputs + 1) * sizeof *answer) < 0) {
      return 1;
    }
  }
  return 0;
}

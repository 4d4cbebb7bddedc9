/* What happened in a step: a sum of these, or 0. They are those of imrep.h. */
#define IMREP_STEP_INPUT_LIMITED 1       /* an input is on a limit of its value or its rate */
#define IMREP_STEP_OUTPUT_LIMIT_UNMET 2  /* an output is, or will be, past its limit */
#define IMREP_STEP_MEASUREMENT_MISSING 4 /* or not believed */
#define IMREP_STEP_SETPOINT_MISSING 8    /* the last one was kept */
#define IMREP_STEP_UNFINISHED 16         /* the solver ran out of iterations: u is not the best */
#define IMREP_STEP_RESTARTED 32          /* the estimate had run away, and began afresh */
#define IMREP_STEP_SETPOINT_HELD_BACK 64 /* as far or as fast as an unstable plant allows */

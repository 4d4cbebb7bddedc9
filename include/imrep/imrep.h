/* imrep: continuous-time image representations w = M(d/dt) l from measured data.
 *
 * This header is the whole interface, and its reference manual. It is C99 and C++.
 *
 * Notation   m inputs u, p outputs y, order n; w = (u, y), inputs first.
 * Status     A function that can fail returns IMREP_OK or an error number, and imrep_last_error
 *            then names the cause. A failed call leaves its handles as they were and sets a new
 *            handle to NULL. A doubtful result is a success that carries warnings.
 * Arguments  The handle acted on comes first, then options, then inputs, then outputs.
 *            Indices count from 0; messages count rows and columns from 1.
 * Matrices   Column-major double with a leading dimension, as in LAPACK: entry (i, j) of a is
 *            a[i + j * lda]. Signals have a row per sample and a column per channel. A polynomial
 *            matrix is its coefficients side by side, [M0 M1 ...], in rising powers of s.
 * Outputs    Pass NULL for any output that you do not want, except a new handle.
 * Time       Arguments (t, dt) are increasing stamps t with dt = 0, or t = NULL with a uniform
 *            step dt. Any unit and origin will do; rates and frequencies are in radians per unit.
 * Ownership  You own your arrays, and the library keeps no pointer to them. Free each handle with
 *            its destroy function, which accepts NULL. A string from the library is UTF-8 and
 *            lives as long as the handle that it came from.
 * Threads    Any number of threads may use a handle through const pointers at once. A call that
 *            takes a non-const handle needs it alone.
 * The host   The library never prints, exits or aborts, and leaves the locale, rand, signal
 *            handlers and the thread count of BLAS alone.
 */
#ifndef IMREP_IMREP_H
#define IMREP_IMREP_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Version and status ------------------------------------------------------------------- */

/* Of this header: 10000 major + 100 minor + patch. */
#define IMREP_HEADER_VERSION 10000

#define IMREP_OK 0
#define IMREP_INVALID_ARGUMENT 1  /* NULL, or a size, index or scalar out of its range */
#define IMREP_INVALID_OPTION 2    /* an unknown name, a bad value, or options in conflict */
#define IMREP_INVALID_DATA 3      /* NaN or Inf in an array, or time that does not increase */
#define IMREP_INSUFFICIENT_DATA 4 /* too few samples, or a channel that never moves */
#define IMREP_NO_SOLUTION 5       /* what was asked for does not exist */
#define IMREP_NUMERICAL_FAILURE 6 /* an overflow, or a factorisation that failed */
#define IMREP_LIMIT_EXCEEDED 7    /* a size past the documented limits */
#define IMREP_OUT_OF_MEMORY 8
#define IMREP_FILE_ERROR 9      /* a file could not be read or written */
#define IMREP_INVALID_FORMAT 10 /* stored data that are damaged, or of a later version */
#define IMREP_CANCELLED 11      /* by the progress callback */
#define IMREP_INTERNAL_ERROR 12 /* a fault of the library; please report it */

/* The version of the loaded library, as "1.0.0". */
const char* imrep_version(void);

/* The same as a number, to compare with IMREP_HEADER_VERSION. */
int32_t imrep_version_number(void);

/* The message of this thread's latest failed call; valid until its next one. Never NULL. */
const char* imrep_last_error(void);

/* ---- Handles ------------------------------------------------------------------------------ */

typedef struct imrep_options imrep_options; /* settings of one task */
typedef struct imrep_data imrep_data;       /* records of one plant */
typedef struct imrep_model imrep_model;     /* an image and its state space; immutable */

/* What an input does between its samples. */
#define IMREP_HOLD_ZOH 0    /* constant */
#define IMREP_HOLD_FOH 1    /* linear */
#define IMREP_HOLD_SPLINE 2 /* a not-a-knot cubic spline */

/* ---- Options ------------------------------------------------------------------------------ */

#define IMREP_OPTION_INTEGER 1
#define IMREP_OPTION_REAL 2
#define IMREP_OPTION_REALS 3  /* a list of reals */
#define IMREP_OPTION_SWITCH 4 /* "yes" or "no"; as an integer, 1 or 0 */
#define IMREP_OPTION_CHOICE 5 /* one of a few words */

/* Called on the calling thread during long work, with the fraction done and the name of the
 * stage. Return 0 to go on; anything else ends the call with IMREP_CANCELLED. */
typedef int32_t (*imrep_progress_callback)(void* context, double fraction, const char* stage);

/* Default options for a task: "identify", "stream", "pencil", "differentiator", "excite" or
 * "plan". Wherever a function takes options, NULL stands for the defaults. An option that is set
 * is honoured or refused, never ignored. */
int32_t imrep_options_create(const char* task, imrep_options** options);
void imrep_options_destroy(imrep_options* options);

/* Each setter checks the name and the range at once. */
int32_t imrep_options_set_integer(imrep_options* options, const char* name, int64_t value);
int32_t imrep_options_set_real(imrep_options* options, const char* name, double value);
int32_t imrep_options_set_reals(imrep_options* options, const char* name, int64_t count,
                                const double* values /* count */);

/* Sets an option of any type from text, as "foh", "3" or "0.5,1.25", whatever the locale.
 * "auto" restores a default of "auto". */
int32_t imrep_options_set_text(imrep_options* options, const char* name, const char* value);

/* A NULL callback removes it. The context is passed through untouched. */
int32_t imrep_options_set_progress(imrep_options* options, imrep_progress_callback callback,
                                   void* context);

/* The task's table of options. The type is an IMREP_OPTION_ number; the range reads "[0, 64]" or
 * "zoh|foh|spline". These strings live as long as the library is loaded. */
int32_t imrep_options_count(const imrep_options* options, int64_t* count);
int32_t imrep_options_describe(const imrep_options* options, int64_t index, const char** name,
                               int32_t* type, const char** range, const char** default_value,
                               const char** description);

/* ---- Identification ----------------------------------------------------------------------- */

/* An empty set of records with m inputs and p outputs, named u1, ... and y1, ... */
int32_t imrep_data_create(int64_t m, int64_t p, imrep_data** data);
void imrep_data_destroy(imrep_data* data);

/* The numbers of inputs, outputs and records. */
int32_t imrep_data_sizes(const imrep_data* data, int64_t* m, int64_t* p, int64_t* records);

/* Names a channel: 0 to m - 1 are the inputs, m to m + p - 1 the outputs. */
int32_t imrep_data_set_name(imrep_data* data, int64_t channel, const char* name);

/* Copies in one experiment, which will get an initial state of its own. NaN marks a missing
 * value; Inf is refused. */
int32_t imrep_data_add(imrep_data* data, int64_t samples, const double* t /* samples */, double dt,
                       const double* u /* samples x m */, int64_t ldu,
                       const double* y /* samples x p */, int64_t ldy);

/* Identifies a model from all records. Task "identify"; with no options the order, the hold, the
 * dead times, the feedthrough and the operating point come from the data. Read the model's
 * warnings before you trust it.
 * Errors: IMREP_INSUFFICIENT_DATA for too few samples or a constant channel; IMREP_NO_SOLUTION
 * where no model meets the options. */
int32_t imrep_identify(const imrep_data* data, const imrep_options* options, imrep_model** model);

#include "parts/model.h"
#include "parts/pencil.h"
#include "parts/signal.h"
#include "parts/gramian.h"

#ifdef __cplusplus
}
#endif

#endif /* IMREP_IMREP_H */

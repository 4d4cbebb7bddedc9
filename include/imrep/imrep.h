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
#define IMREP_HEADER_VERSION 10200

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

/* The version of the loaded library, as "1.2.0". */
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

/* Default options for a task: "identify", "stream", "pencil", "differentiator", "excite",
 * "plan", "estimate", "tune", "control" or "code". Wherever a function takes options, NULL stands
 * for the defaults. An option that is set is honoured or refused, never ignored. */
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

/* The unit of a channel, as "kPa", and that of time, as "s" or "min". They are labels that a model
 * keeps for its summary, and convert nothing. "" says that none is known. */
int32_t imrep_data_set_unit(imrep_data* data, int64_t channel, const char* unit);
int32_t imrep_data_set_time_unit(imrep_data* data, const char* unit);

/* Copies in one experiment, which will get an initial state of its own. NaN marks a missing
 * value; Inf is refused. */
int32_t imrep_data_add(imrep_data* data, int64_t samples, const double* t /* samples */, double dt,
                       const double* u /* samples x m */, int64_t ldu,
                       const double* y /* samples x p */, int64_t ldy);

/* The time of a record's first sample on your own axis, which is t[0] or else 0 until you set it.
 * It changes only the times at which bad samples are reported. */
int32_t imrep_data_set_start(imrep_data* data, int64_t record, double start);

/* The set-points of the controllers that ran during a record: a row for each of its samples, and a
 * column per output. NaN marks a missing value, and fills the column of an output that had no
 * controller. A second call replaces them. */
int32_t imrep_data_set_setpoints(imrep_data* data, int64_t record, int64_t samples,
                                 const double* setpoints /* samples x p */, int64_t ldsetpoints);

/* Leaves out each sample of a record whose entry of `keep` is 0, such as those of a shutdown. The
 * record is cut there: nothing is simulated across the gap, and what follows gets an initial state
 * of its own. A gap of under four samples is widened to four. A second call leaves out more.
 * Errors: IMREP_INSUFFICIENT_DATA where `keep` has no two samples in succession. */
int32_t imrep_data_keep(imrep_data* data, int64_t record, int64_t samples,
                        const int32_t* keep /* samples */);

/* Identifies a model from all records. Task "identify"; with no options the order, the hold, the
 * dead times, the feedthrough and the operating point come from the data. Read the model's
 * verdict before you act on it.
 * Errors: IMREP_INSUFFICIENT_DATA for too few samples or a constant channel; IMREP_NO_SOLUTION
 * where no model meets the options. */
int32_t imrep_identify(const imrep_data* data, const imrep_options* options, imrep_model** model);

/* ---- The model ---------------------------------------------------------------------------- */

/* With v_j(t) = u_j(t - delay_j) - input_offset_j, a model says both
 *     dx/dt = A x + B v,  y - output_offset = C x + D v
 * and
 *     (v, y - output_offset) = M(d/dt) l
 * for a latent signal l of m channels. Signals that go in or come out are in the units of the
 * data, offsets included. A standard error is NaN where none is known. Those of the poles are to
 * first order in the noise; all others include the band, which has its own section below. */

void imrep_model_destroy(imrep_model* model);

/* `degree` is that of M(s). */
int32_t imrep_model_sizes(const imrep_model* model, int64_t* n, int64_t* m, int64_t* p,
                          int64_t* degree);

/* Channels 0 to m - 1 are the inputs, m to m + p - 1 the outputs. */
int32_t imrep_model_name(const imrep_model* model, int64_t channel, const char** name);

/* Those of the data, or "". */
int32_t imrep_model_unit(const imrep_model* model, int64_t channel, const char** unit);
int32_t imrep_model_time_unit(const imrep_model* model, const char** unit);

int32_t imrep_model_image(const imrep_model* model, double* image /* (m + p) x (degree + 1) * m */,
                          int64_t ldimage);

int32_t imrep_model_state_space(const imrep_model* model, double* a /* n x n */, int64_t lda,
                                double* b /* n x m */, int64_t ldb, double* c /* p x n */,
                                int64_t ldc, double* d /* p x m */, int64_t ldd);

int32_t imrep_model_offsets(const imrep_model* model, double* input_offset /* m */,
                            double* output_offset /* p */);

int32_t imrep_model_delays(const imrep_model* model, double* delay /* m */,
                           double* delay_error /* m */);

/* An IMREP_HOLD_ number. */
int32_t imrep_model_hold(const imrep_model* model, int32_t* hold);

/* `reliable` is 1 for a model that may be acted on, and the strings are then "". Otherwise it is 0,
 * `code` is that of the warning with the details, `reason` says why, and `advice` is the one thing
 * to do about it; both are clauses without a full stop. A model that did not come from data, or
 * that was stored without a verdict, is reliable. */
int32_t imrep_model_verdict(const imrep_model* model, int32_t* reliable, const char** code,
                            const char** reason, const char** advice);

/* The law u = kp e + ki (integral of e), with e = set-point - y, that held the single loop whose
 * record the model came from. Both are NaN where no such controller was found. */
int32_t imrep_model_running_controller(const imrep_model* model, double* kp, double* ki);

/* The code is permanent, as "poor_fit"; the message says what to do. */
int32_t imrep_model_warning_count(const imrep_model* model, int64_t* count);
int32_t imrep_model_warning(const imrep_model* model, int64_t index, const char** code,
                            const char** message);

/* By rising magnitude; of a complex pair, the one with the positive imaginary part is first. */
int32_t imrep_model_poles(const imrep_model* model, double* re /* n */, double* im /* n */,
                          double* re_error /* n */, double* im_error /* n */);

/* The finite transmission zeros, ordered like the poles: `count` of them, and NaN after those. */
int32_t imrep_model_zeros(const imrep_model* model, int64_t* count, double* re /* n */,
                          double* im /* n */);

/* The steady change of each output per unit of each input: +Inf or -Inf through an integrator. */
int32_t imrep_model_gain(const imrep_model* model, double* gain /* p x m */, int64_t ldgain,
                         double* gain_error /* p x m */, int64_t lderror);

/* The response from one input to one output (each counted from 0), dead time included, at
 * frequencies that are not negative. The magnitude is a ratio, Inf on a pole. The phase is in
 * radians, and does not jump by 2 pi from one frequency to the next. */
int32_t imrep_model_frequency_response(const imrep_model* model, int64_t output, int64_t input,
                                       int64_t count, const double* frequency /* count */,
                                       double* magnitude /* count */, double* phase /* count */,
                                       double* magnitude_error /* count */,
                                       double* phase_error /* count */);

/* The change of one output after a unit step of one input at time 0, from rest, dead time included.
 * Evenly spaced times are the quickest.
 * Errors: IMREP_NUMERICAL_FAILURE where an unstable response overflows. */
int32_t imrep_model_step_response(const imrep_model* model, int64_t output, int64_t input,
                                  int64_t count, const double* time /* count */,
                                  double* response /* count */, double* response_error /* count */);

/* The transfer function from one input to one output, without its dead time, in rising powers of
 * s. The denominator is det(sI - A) for every pair. */
int32_t imrep_model_transfer_function(const imrep_model* model, int64_t output, int64_t input,
                                      double* numerator /* n + 1 */,
                                      double* denominator /* n + 1 */);

/* The model z[k+1] = Ad z[k] + Bd v[k], y[k] - output_offset = Cd z[k] + Dd v[k] at the step dt,
 * where v_j[k] = u_j[k - lag_j] - input_offset_j. It is exact for `hold`, which is IMREP_HOLD_ZOH
 * or IMREP_HOLD_FOH; a spline looks ahead, and has no such model. `lag` is the whole steps of each
 * dead time. What remains of one costs a state, so `states` is from n to n + m; rows and columns
 * after those are zero. */
int32_t imrep_model_discretise(const imrep_model* model, double dt, int32_t hold, int64_t* states,
                               double* ad /* (n + m) x (n + m) */, int64_t ldad,
                               double* bd /* (n + m) x m */, int64_t ldbd,
                               double* cd /* p x (n + m) */, int64_t ldcd, double* dd /* p x m */,
                               int64_t lddd, int64_t* lag /* m */);

/* How the model came from data. `method` is "auto", "direct" or "stream", or "" for a model that
 * did not. `automatic` lists the options whose value the library chose, as "order,hold". `fit` (in
 * percent) and `noise` (the residual's standard deviation) are for the estimation data. Unknown
 * arrays are NaN, and unknown scalars 0. */
int32_t imrep_model_origin(const imrep_model* model, const char** method, const char** automatic,
                           int64_t* samples, double* sample_time, double* window,
                           double* fit /* p */, double* noise /* p */);

/* The structures that identification tried. `fit` is the mean over the outputs; `score` is the
 * criterion less that of the chosen candidate, so lower is better. `window` is 0 for a candidate
 * that started from another. `feedthrough` and `chosen` are 1 or 0. */
int32_t imrep_model_candidate_count(const imrep_model* model, int64_t* count);
int32_t imrep_model_candidate(const imrep_model* model, int64_t index, int64_t* order,
                              int32_t* hold, int32_t* feedthrough, double* delay /* m */,
                              double* window, double* fit, double* score, int32_t* chosen);

/* The number of records that the model came from, or 0 if that is not known; and for each, 1 if it
 * was taken to start at rest, or 0 if its initial state was fitted. */
int32_t imrep_model_record_count(const imrep_model* model, int64_t* count);
int32_t imrep_model_at_rest(const imrep_model* model, int64_t record, int32_t* at_rest);

/* The runs of samples that identification did not take at face value: `count` rows from row `first`
 * of one record and channel, of which the first read `value`. Those of the kinds "spike",
 * "sentinel", "dropout", "burst", "frozen" and "clipped" were left out, or in an input perhaps
 * replaced. Of "repeated" readings each measurement was kept once, and a "shift" of the sensor's
 * zero was taken off. More kinds may come. imrep_without_bad_samples gives the result. */
int32_t imrep_model_bad_samples_count(const imrep_model* model, int64_t* count);
int32_t imrep_model_bad_samples(const imrep_model* model, int64_t index, const char** kind,
                                int64_t* record, int64_t* channel, int64_t* first, int64_t* count,
                                double* first_time, double* last_time, double* value);

/* `form` is the value of the option "form", or "" for a free model. The rest is what it cost: the
 * order and the fit of the free model, and the form's criterion less the free model's, so that a
 * positive `score` speaks against the form. For a free model they are 0, NaN and NaN. */
int32_t imrep_model_form(const imrep_model* model, const char** form, int64_t* free_order,
                         double* free_fit, double* score);

/* A parameter of the form, from one input to one output:
 *     "fopdt"        K exp(-L s) / (T s + 1)
 *     "sopdt"        K exp(-L s) / ((T s + 1) (T2 s + 1)), or over s^2 / w^2 + 2 zeta s / w + 1
 *     "integrating"  K exp(-L s) / s, or over s (T s + 1)
 * The names are "gain" K, "time_constant" T, "time_constant_2" T2 (the shorter), "frequency" w,
 * "damping" zeta and "delay" L. The value is NaN for one that the model lacks, as T and T2 where
 * the lags are complex, and all of them in a free model. */
int32_t imrep_model_form_parameter(const imrep_model* model, int64_t output, int64_t input,
                                   const char* name, double* value, double* value_error);

/* The model for people, in lines of text; its warnings are not among them. If `verbose` is not 0,
 * it has the image however long, and every candidate and bad sample. The wording may change, so do
 * not parse it. */
int32_t imrep_model_summary(const imrep_model* model, int32_t verbose, const char** summary);

/* One table of the summary, for a layout of your own: a line per row, and tabs between the cells.
 * The names are "verdict", "plant", "overview", "form", "image", "poles", "gain", "delay",
 * "relative_gain", "curves", "bad_samples" and "candidates". A table is "" where the model has
 * nothing for it. Each starts with a row of headings, but for "verdict", "overview", "curves", and
 * the "plant" of one input and one output. */
int32_t imrep_model_summary_table(const imrep_model* model, const char* name, const char** table);

/* ---- Input curves, and a dead time for each pair ------------------------------------------ */

/* An input may pass through a static curve v = f(u), which never falls, before it reaches the
 * linear part. Everything above is then about v, the input's offset included. A curve that was
 * identified has the identity for its best straight line over the log, so the linear part alone is
 * the best linear model. Simulation and validation apply the curve to each sample. */

/* The most knots that any input's curve has; 0 for a linear model. */
int32_t imrep_model_curve_sizes(const imrep_model* model, int64_t* knots);

/* f(input_value[k]) = effect[k] for `count` rising knots, and NaN after those; `count` is 0 for an
 * input without a curve. f is straight between them. They span the range in which f is known, and
 * its end pieces go on beyond. */
int32_t imrep_model_curve(const imrep_model* model, int64_t input, int64_t* count,
                          double* input_value /* knots */, double* effect /* knots */);

/* A copy of the model in which that input has this curve, of 2 to 10000 knots, or for count = 0 has
 * none. The linear part stays as it is, and the fit of its origin becomes unknown. */
int32_t imrep_model_with_curve(const imrep_model* model, int64_t input, int64_t count,
                               const double* input_value /* count */,
                               const double* effect /* count */, imrep_model** curved);

/* The whole dead time from each input to each output. `path` is 1, or 0 where the input does not
 * reach the output; the dead time is then that of imrep_model_delays, with an error of NaN.
 * Where the outputs of one input differ, imrep_model_delays gives the least, and the state space
 * holds the rest approximately, in Pade states. So do the image, the order, the poles and zeros,
 * the transfer functions, the discrete model and the rivals. Gains, step and frequency responses,
 * a form's parameters, simulation and validation are exact. */
int32_t imrep_model_pair_delays(const imrep_model* model, double* delay /* p x m */,
                                int64_t lddelay, double* delay_error /* p x m */, int64_t lderror,
                                int32_t* path /* p x m */, int64_t ldpath);

/* One output as a new, minimal model with all the inputs and their curves. Its state space and dead
 * times are exact. If the outputs share a state space of which this one needs only a part, it has
 * no standard errors. */
int32_t imrep_model_output_plant(const imrep_model* model, int64_t output, imrep_model** plant);

/* ---- Frequency responses ------------------------------------------------------------------ */

/* Copies in points re + j im of the measured response from one input to one output (each counted
 * from 0), in any order, at frequencies in radians per unit of time. A lag has a negative phase.
 * `weight` is in inverse proportion to each point's variance, absolute or relative, or NULL; for a
 * coherence c give c / (1 - c). A point with a NaN, the weight 0 or the frequency 0 is left out. A
 * second call adds more points. Data hold either records or a response. imrep_identify needs five
 * frequencies of every pair, and refuses the options that only a record gives a meaning. */
int32_t imrep_data_add_response(imrep_data* data, int64_t output, int64_t input, int64_t count,
                                const double* frequency /* count */, const double* re /* count */,
                                const double* im /* count */, const double* weight /* count */);

/* How close a model comes to the response in `data`, per output over all inputs, in percent: `fit`
 * is 100 (1 - |measured - model| / |measured|) over all points, and `median_error` the median of
 * 100 |model / measured - 1|. Both are NaN for an output without points. */
int32_t imrep_validate_response(const imrep_model* model, const imrep_data* data,
                                double* fit /* p */, double* median_error /* p */);

/* The lowest and the highest frequency of the response that the model came from, or NaN if it came
 * from none. Such a model has no sample time, and `samples` of its origin counts the frequencies.
 */
int32_t imrep_model_frequency_range(const imrep_model* model, double* lowest, double* highest);

/* The response that the records in `data` show without a model, at frequencies that are not
 * negative: a column for each pair, output + input * p. `hold` is an IMREP_HOLD_ number. `error` is
 * the standard error of the complex value. All are NaN where the records are too short or too
 * coarse. Feedback biases it. */
int32_t imrep_data_estimate_response(const imrep_data* data, int32_t hold, int64_t count,
                                     const double* frequency /* count */,
                                     double* re /* count x p * m */, int64_t ldre,
                                     double* im /* count x p * m */, int64_t ldim,
                                     double* error /* count x p * m */, int64_t lderror);

/* ---- The band ----------------------------------------------------------------------------- */

/* The band says how wrong a model may be beyond its noise. A rival counts as two standard errors:
 *     error^2 = (first-order error)^2 + (largest distance to a rival / 2)^2 + (unseen part)^2.
 * So the gain's error is Inf where a rival integrates and the model settles, or the reverse. */

/* The rivals are plants of other structures that the data do not reject. Each comes as a new model
 * with this one's names, units, operating point, curves, hold and verdict, and no errors. */
int32_t imrep_model_rival_count(const imrep_model* model, int64_t* count);
int32_t imrep_model_rival(const imrep_model* model, int64_t index, imrep_model** rival);

/* What the data could not have shown from one input to one output, at frequencies that are not
 * negative: the standard error of a response of unknown phase. It is 0 where none is known. */
int32_t imrep_model_unseen_response(const imrep_model* model, int64_t output, int64_t input,
                                    int64_t count, const double* frequency /* count */,
                                    double* response_error /* count */);

/* ---- The disturbance ---------------------------------------------------------------------- */

/* What the inputs do not explain is added to the outputs as d, which at the step `sample_time` is
 *     z[k+1] = A z[k] + K e[k],  d[k] = C z[k] + e[k]
 * for white noise e of the given covariance. A and A - K C are stable, for a drift or a hum barely
 * so. Beside an unstable plant, d has the spectrum that is left with the plant's poles mirrored.
 * `nz` is 0 for white noise. If the model holds no disturbance, `nz` and `sample_time` are 0 and
 * the covariance is NaN. */
int32_t imrep_model_disturbance_sizes(const imrep_model* model, int64_t* nz);
int32_t imrep_model_disturbance(const imrep_model* model, double* sample_time,
                                double* a /* nz x nz */, int64_t lda, double* k /* nz x p */,
                                int64_t ldk, double* c /* p x nz */, int64_t ldc,
                                double* covariance /* p x p */, int64_t ldcovariance);

/* The spectral density of d in one output, at frequencies that are not negative. Its integral from
 * 0 to pi / sample_time is the variance. It is NaN beyond, and if the model holds no disturbance.
 */
int32_t imrep_model_disturbance_spectrum(const imrep_model* model, int64_t output, int64_t count,
                                         const double* frequency /* count */,
                                         double* density /* count */);

/* ---- The model file ----------------------------------------------------------------------- */

/* JSON whose numbers read back to the same bits. The file is replaced atomically: after a failure
 * the old one is whole. On Windows, paths are UTF-8. Errors: IMREP_FILE_ERROR. */
int32_t imrep_model_save(const imrep_model* model, const char* path);

/* Errors: IMREP_FILE_ERROR; IMREP_INVALID_FORMAT, with the field's name, for a file that is
 * damaged, inconsistent or of a later version; IMREP_LIMIT_EXCEEDED. */
int32_t imrep_model_load(const char* path, imrep_model** model);

/* The same bytes in memory, with no closing NUL. Ask for `size` with bytes = NULL first. */
int32_t imrep_model_serialise(const imrep_model* model, int64_t capacity,
                              void* bytes /* capacity */, int64_t* size);
int32_t imrep_model_deserialise(int64_t size, const void* bytes /* size */, imrep_model** model);

/* ---- Simulation and validation ------------------------------------------------------------ */

/* The response to u, exact for the model's hold, curves and dead times. Before the record each
 * input keeps its first value. A NULL x0 is the state 0: at rest at the operating point. States are
 * those of imrep_model_state_space. With Pade states, they give y only approximately, and so does
 * the x0 of imrep_validate; what the inputs' moves add to y stays exact.
 * Errors: IMREP_NUMERICAL_FAILURE where an unstable response overflows. */
int32_t imrep_simulate(const imrep_model* model, int64_t samples, const double* t /* samples */,
                       double dt, const double* u /* samples x m */, int64_t ldu,
                       const double* x0 /* n */, double* y /* samples x p */, int64_t ldy,
                       double* x /* samples x n */, int64_t ldx);

/* The state and the outputs at which the constant input u holds the model.
 * Errors: IMREP_NO_SOLUTION where u drives an integrator. */
int32_t imrep_model_steady_state(const imrep_model* model, const double* u /* m */,
                                 double* x /* n */, double* y /* p */);

/* Scores the model on a record: fit = 100 (1 - |y - yhat| / |y - mean y|) per output, NaN for one
 * that never moves. yhat is the simulation from the state x0 that fits y best. Where the model is
 * so unstable that a free run means nothing, `predictor` is 1, and yhat comes from the Kalman
 * predictor that mirrors the unstable poles; otherwise it is 0.
 * NaN in u or y marks a missing value. The record is cut where the inputs are unknown, and yhat is
 * NaN there. Each stretch gets a state of its own; x0 is that of the first.
 * A record that the model came from is scored without its bad samples. If the model was identified
 * with the option input_before, the inputs have those values before the record where that fits
 * better than their first ones.
 * Errors: IMREP_INSUFFICIENT_DATA where the initial states alone could match every sample. */
int32_t imrep_validate(const imrep_model* model, int64_t samples, const double* t /* samples */,
                       double dt, const double* u /* samples x m */, int64_t ldu,
                       const double* y /* samples x p */, int64_t ldy, double* fit /* p */,
                       int32_t* predictor, double* yhat /* samples x p */, int64_t ldyhat,
                       double* x0 /* n */);

/* The fit where nothing adapts to the samples that are scored, so that spare slow poles gain
 * nothing. The first `known` samples set the state, or for 0 the first fifth. The simulation runs
 * on through the rest, which is scored less one constant per output; yhat includes it. So put the
 * estimation record in front of a record that continues it. After a cut, a stretch gives its own
 * first fifth to its state. yhat is NaN where nothing is scored. The fit is at least -100, or NaN
 * where imrep_validate needs its predictor or the known samples are too few. */
int32_t imrep_blind_fit(const imrep_model* model, int64_t samples, const double* t /* samples */,
                        double dt, const double* u /* samples x m */, int64_t ldu,
                        const double* y /* samples x p */, int64_t ldy, int64_t known,
                        double* fit /* p */, double* yhat /* samples x p */, int64_t ldyhat);

/* Each output less its prediction from the inputs and the earlier outputs, by the Kalman filter of
 * the model's disturbance; a right model leaves them white. `deviation` is the standard deviation
 * to expect of each, which is larger at the start and after missing values. Both are NaN where
 * there is no measurement or no prediction. Time is rounded to the disturbance's steps, and of
 * samples that are closer only one a step is used. If the model holds no disturbance, the errors
 * are y - yhat of imrep_validate and `deviation` is NaN. Errors: as imrep_validate. */
int32_t imrep_prediction_errors(const imrep_model* model, int64_t samples,
                                const double* t /* samples */, double dt,
                                const double* u /* samples x m */, int64_t ldu,
                                const double* y /* samples x p */, int64_t ldy,
                                double* errors /* samples x p */, int64_t lderrors,
                                double* deviation /* samples x p */, int64_t lddeviation);

/* A record as the three functions above take it. If the model's bad samples came from it, which
 * their rows and readings tell, `recognised` is 1 and they are NaN or corrected. Otherwise it is 0,
 * and the record is copied. */
int32_t imrep_without_bad_samples(const imrep_model* model, int64_t samples,
                                  const double* t /* samples */, double dt,
                                  const double* u /* samples x m */, int64_t ldu,
                                  const double* y /* samples x p */, int64_t ldy,
                                  int32_t* recognised, double* u_used /* samples x m */,
                                  int64_t ldu_used, double* y_used /* samples x p */,
                                  int64_t ldy_used);

/* ---- Prediction --------------------------------------------------------------------------- */

/* Any smooth latent signal gives a trajectory by differentiation alone: w = M(d/dt) l plus the
 * offsets, and the state x of imrep_model_state_space. Each function also gives the first
 * `derivatives` derivatives of both. An input with a curve is the one whose effect the image gives.
 * Errors: IMREP_NO_SOLUTION where that effect lies beyond a flat end of the curve. */

/* At one instant, for a control loop: it allocates nothing. Column k of each matrix is derivative
 * k. The inputs are those that reach the plant now, so apply each one its dead time earlier. */
int32_t imrep_predict_jet(const imrep_model* model, int64_t derivatives,
                          const double* latent /* m x (degree + derivatives + 1) */,
                          int64_t ldlatent, double* w /* (m + p) x (derivatives + 1) */,
                          int64_t ldw, double* x /* n x (derivatives + 1) */, int64_t ldx);

/* The next three fill w with [u y], then its first derivative, and so on; x likewise. Each input
 * leads by its dead time, so it is the one to apply. With t = NULL, sample k is at time k dt. */

/* l_j(t) is the sum over i of amplitude(i, j) sin(frequency_i t + phase(i, j)). */
int32_t imrep_predict_sinusoids(const imrep_model* model, int64_t terms,
                                const double* frequency /* terms */,
                                const double* amplitude /* terms x m */, int64_t ldamplitude,
                                const double* phase /* terms x m */, int64_t ldphase,
                                int64_t samples, const double* t /* samples */, double dt,
                                int64_t derivatives,
                                double* w /* samples x (m + p) * (derivatives + 1) */, int64_t ldw,
                                double* x /* samples x n * (derivatives + 1) */, int64_t ldx);

/* l is the not-a-knot spline through the points, of `spline_degree` or, for 0, of a degree that
 * makes the result smooth. Values that need l outside the points are NaN, as are the inputs of
 * the last dead time. */
int32_t imrep_predict_spline(const imrep_model* model, int64_t points,
                             const double* point_times /* points */,
                             const double* latent /* points x m */, int64_t ldlatent,
                             int64_t spline_degree, int64_t samples, const double* t /* samples */,
                             double dt, int64_t derivatives,
                             double* w /* samples x (m + p) * (derivatives + 1) */, int64_t ldw,
                             double* x /* samples x n * (derivatives + 1) */, int64_t ldx);

/* l is given at the samples themselves, perhaps rounded. It becomes a spline through as few of
 * them as reproduce the rest, so that differentiation does not magnify the rounding. The inputs of
 * the last dead time are NaN. */
int32_t imrep_predict_samples(const imrep_model* model, int64_t samples,
                              const double* t /* samples */, double dt,
                              const double* latent /* samples x m */, int64_t ldlatent,
                              int64_t derivatives,
                              double* w /* samples x (m + p) * (derivatives + 1) */, int64_t ldw,
                              double* x /* samples x n * (derivatives + 1) */, int64_t ldx);

/* The reverse: the latent signal and the state of the trajectory that imrep_validate fits to a
 * record. Nothing is differentiated, since l is a combination of the states and inputs.
 * Errors: as imrep_validate; IMREP_NO_SOLUTION for an image that is not column-reduced. */
int32_t imrep_latent_signal(const imrep_model* model, int64_t samples,
                            const double* t /* samples */, double dt,
                            const double* u /* samples x m */, int64_t ldu,
                            const double* y /* samples x p */, int64_t ldy,
                            double* latent /* samples x m */, int64_t ldlatent,
                            double* x /* samples x n */, int64_t ldx);

/* ---- Planning ----------------------------------------------------------------------------- */

typedef struct imrep_plan imrep_plan; /* a move to rest; immutable */

/* Input samples, dt apart, that take the model from rest at the outputs y_from to rest at y_to
 * within `duration`, dead time included. Task "plan" has the weights and the input limits. With
 * limits, a duration of 0 asks for the shortest move. A state x0 replaces that of y_from, which
 * then only says where the inputs stood before; a NULL y_from is the operating point.
 * Errors: IMREP_NO_SOLUTION, with the reason, for an unreachable target or an impossible limit. */
int32_t imrep_plan_create(const imrep_model* model, const imrep_options* options,
                          const double* y_from /* p */, const double* x0 /* n */,
                          const double* y_to /* p */, double duration, double dt,
                          imrep_plan** plan);
void imrep_plan_destroy(imrep_plan* plan);

int32_t imrep_plan_sizes(const imrep_plan* plan, int64_t* samples, int64_t* n, int64_t* m,
                         int64_t* p);

/* Sample k is at time k dt. After the last one, the inputs keep their values. */
int32_t imrep_plan_trajectory(const imrep_plan* plan, double* u /* samples x m */, int64_t ldu,
                              double* y /* samples x p */, int64_t ldy, double* x /* samples x n */,
                              int64_t ldx);

/* `hold` is the one for which the samples are exact. `cost` is the integral of the weighted squares
 * of u and y less their final values; without weights, that of the inputs with weight 1.
 * `residual` is the outputs' largest distance from the target after the move, as a fraction of the
 * move. */
int32_t imrep_plan_summary(const imrep_plan* plan, double* duration, int32_t* hold, double* cost,
                           double* residual);

int32_t imrep_plan_warning_count(const imrep_plan* plan, int64_t* count);
int32_t imrep_plan_warning(const imrep_plan* plan, int64_t index, const char** code,
                           const char** message);

/* ---- Estimation and forecasts ------------------------------------------------------------- */

/* A Kalman filter of the plant and its disturbance. Task "estimate", whose options replace the
 * model's disturbance or stand in for a missing one. NaN marks a missing value. Where the size of
 * the noise is known, one or two readings that are six standard deviations off are passed over.
 * An impossible one, such as -9999, is passed over for as long as it lasts. */
typedef struct imrep_estimator imrep_estimator;

/* For samples dt apart. It starts knowing nothing of the state. */
int32_t imrep_estimator_create(const imrep_model* model, const imrep_options* options, double dt,
                               imrep_estimator** estimator);
void imrep_estimator_destroy(imrep_estimator* estimator);

int32_t imrep_estimator_sizes(const imrep_estimator* estimator, int64_t* n, int64_t* m, int64_t* p);

/* Takes the next row of a record, and gives the state of imrep_model_state_space after it, and the
 * outputs that were expected before it, each with its standard deviation. Inf counts as missing, as
 * do all outputs for a NULL y; a missing input keeps its value. It allocates nothing. */
int32_t imrep_estimator_step(imrep_estimator* estimator, const double* u /* m */,
                             const double* y /* p */, double* x /* n */, double* x_error /* n */,
                             double* yhat /* p */, double* yhat_error /* p */);

/* IMREP_STEP_MEASUREMENT_MISSING if the last step lacked a value or passed over one, and else 0. */
int32_t imrep_estimator_flags(const imrep_estimator* estimator, int32_t* flags);

/* Forgets all samples. It allocates nothing. */
int32_t imrep_estimator_reset(imrep_estimator* estimator);

/* Predicts each row of a record from the outputs of the rows before it. Leave the outputs of the
 * last rows missing, from `first` on, and those rows are the forecast under their inputs.
 * `yhat_error` is the standard deviation of a measurement about yhat, the model's own uncertainty
 * included. Without options, the disturbance is sized to the record. `noise_ratio` is the record's
 * noise over that of the model or the options, and NaN where neither states one.
 * Errors: IMREP_INSUFFICIENT_DATA without any output; IMREP_INVALID_DATA for a missing input from
 * row `first` on. */
int32_t imrep_forecast(const imrep_model* model, const imrep_options* options, int64_t samples,
                       const double* t /* samples */, double dt, const double* u /* samples x m */,
                       int64_t ldu, const double* y /* samples x p */, int64_t ldy, int64_t* first,
                       double* yhat /* samples x p */, int64_t ldyhat,
                       double* yhat_error /* samples x p */, int64_t ldyhat_error,
                       double* noise_ratio /* p */);

/* The fit in percent of the predictions that are made horizon[i] >= 1 rows ahead. NaN where the
 * record is too short for a horizon, or the output never moves. Errors: as imrep_validate. */
int32_t imrep_fit_by_horizon(const imrep_model* model, const imrep_options* options,
                             int64_t samples, const double* t /* samples */, double dt,
                             const double* u /* samples x m */, int64_t ldu,
                             const double* y /* samples x p */, int64_t ldy, int64_t count,
                             const int64_t* horizon /* count */, double* fit /* count x p */,
                             int64_t ldfit);

/* ---- PID gains ---------------------------------------------------------------------------- */

typedef struct imrep_tuning imrep_tuning; /* a PI or PID controller and its loop; immutable */

/* The gains from one output to one input with the least integrated absolute error after a load
 * step at that input. The peak of the sensitivity stays within the option "ms" across the model's
 * band. Task "tune". Any other inputs are taken to stay where they are. Errors: IMREP_NO_SOLUTION,
 * with the reason, where no such controller exists, where it would have the other sign than the
 * running one, and for a model that is not reliable unless the option "force" is set. */
int32_t imrep_tuning_create(const imrep_model* model, const imrep_options* options, int64_t output,
                            int64_t input, imrep_tuning** tuning);
void imrep_tuning_destroy(imrep_tuning* tuning);

/* The rows of imrep_tuning_responses and of imrep_tuning_sensitivity. */
int32_t imrep_tuning_sizes(const imrep_tuning* tuning, int64_t* samples, int64_t* frequencies);

/* u = kp (setpoint_weight r - y) + ki/s (r - y) - kd s / (tf s + 1) y. The gains have one sign;
 * kd and tf are 0 for PI. They are for the step `dt`, by Tustin's rule, backward differences or
 * forward Euler, and for a continuous controller where that is 0. */
int32_t imrep_tuning_gains(const imrep_tuning* tuning, double* kp, double* ki, double* kd,
                           double* tf, double* setpoint_weight, double* dt);

/* `ms` is the peak of the sensitivity on the model, and `worst_ms` across its uncertainty. The loop
 * is stable from `lower_gain_margin` to `gain_margin` times the plant's gain, and under a further
 * dead time of up to `delay_margin`. `phase_margin` is in radians, at the frequency `crossover`.
 * `load_error` is the integral of |y| after a unit load. */
int32_t imrep_tuning_summary(const imrep_tuning* tuning, double* ms, double* worst_ms,
                             double* gain_margin, double* lower_gain_margin, double* phase_margin,
                             double* crossover, double* delay_margin, double* load_error);

/* The forms in which devices take gains. Positive gains are reverse acting: the input falls when
 * the measurement rises. */
#define IMREP_PID_PARALLEL 0 /* gain + integral / s + derivative s / (filter s + 1) */
#define IMREP_PID_STANDARD 1 /* gain (1 + 1 / (integral s) + derivative s / (filter s + 1)) */
#define IMREP_PID_SERIES 2   /* gain (1 + 1 / (integral s)) (derivative s + 1) / (filter s + 1) */

/* The gains in such a form, with times in multiples of `unit`: 60 gives minutes for a model in
 * seconds. `span_gain` is |gain| in percent of the input's range per percent of the output's, and
 * `band` the proportional band in percent; both are NaN unless the options gave both ranges. Gains
 * with complex zeros have no series form, and give NaN; the option "series" prevents that. */
int32_t imrep_tuning_form(const imrep_tuning* tuning, int32_t form, double unit, double* gain,
                          double* integral, double* derivative, double* filter, double* span_gain,
                          double* band);

/* The sum of the sizes of the input's moves: after a unit load, and in a unit of time under white
 * noise of the record's size. The latter is NaN for a continuous controller or an unknown noise. */
int32_t imrep_tuning_travel(const imrep_tuning* tuning, double* load_travel, double* noise_travel);

/* The values of the input between which the bound on the sensitivity holds, and the slopes of its
 * curve that the loop meets there, flat pieces aside. Errors, responses and margins are those at
 * the steepest. `inverse` is 1 if the gains act through the curve's inverse, which makes both
 * slopes 1, and 0 if they act on the input itself. Without a curve, the range is endless. */
int32_t imrep_tuning_range(const imrep_tuning* tuning, double* lowest, double* highest,
                           double* least_slope, double* steepest_slope, int32_t* inverse);

/* The present gains on the same plant, as a new tuning with a set-point weight of 1: those of the
 * option "current", or else the model's running controller. If they are unstable, `ms`, the errors
 * and the travel are Inf, the margins are 0, and the responses have no rows.
 * Errors: IMREP_NO_SOLUTION where none are known. */
int32_t imrep_tuning_current(const imrep_tuning* tuning, imrep_tuning** current);

/* The controller's u and the plant's y, as deviations from rest. Column 0 follows a unit step of
 * the set-point, and column 1 a unit load. */
int32_t imrep_tuning_responses(const imrep_tuning* tuning, double* t /* samples */,
                               double* u /* samples x 2 */, int64_t ldu,
                               double* y /* samples x 2 */, int64_t ldy);

/* |1 / (1 + L)| on the model and at its worst, and |L / (1 + L)|, for the loop's response L. */
int32_t imrep_tuning_sensitivity(const imrep_tuning* tuning, double* frequency /* frequencies */,
                                 double* sensitivity /* frequencies */,
                                 double* worst_sensitivity /* frequencies */,
                                 double* complementary /* frequencies */);

/* The codes are "uncertain_model", "noisy_loop", "other_time", "current_unstable" and
 * "interaction". */
int32_t imrep_tuning_warning_count(const imrep_tuning* tuning, int64_t* count);
int32_t imrep_tuning_warning(const imrep_tuning* tuning, int64_t index, const char** code,
                             const char** message);

/* ---- Predictive control ------------------------------------------------------------------- */

/* Holds the outputs at their set-points without offset, and the inputs within their limits. */
typedef struct imrep_controller imrep_controller;

/* What happened in a step: a sum of these, or 0. More may be added. */
#define IMREP_STEP_INPUT_LIMITED 1       /* an input is on a limit of its value or its rate */
#define IMREP_STEP_OUTPUT_LIMIT_UNMET 2  /* an output is, or will be, past its limit */
#define IMREP_STEP_MEASUREMENT_MISSING 4 /* or not believed; the model stood in for it */
#define IMREP_STEP_SETPOINT_MISSING 8    /* the last one was kept */
#define IMREP_STEP_UNFINISHED 16         /* the solver ran out of iterations: u is not the best */
#define IMREP_STEP_RESTARTED 32          /* the estimate had run away, and began afresh */
#define IMREP_STEP_SETPOINT_HELD_BACK 64 /* as far or as fast as an unstable plant allows */

/* For inputs that are held for dt. Task "control" has the limits; with no options the loop's peak
 * sensitivity is 1.6 across the model's band, where the plant allows that. An input whose
 * entry in `measured` is 1 is a measured disturbance, which the controller reads but does not move;
 * NULL stands for zeros. Errors: IMREP_NO_SOLUTION, with the reason, where no loop can hold the
 * plant, and as for imrep_tuning_create; IMREP_LIMIT_EXCEEDED where the dead times last too many
 * steps. */
int32_t imrep_controller_create(const imrep_model* model, const imrep_options* options,
                                const int32_t* measured /* m */, double dt,
                                imrep_controller** controller);
void imrep_controller_destroy(imrep_controller* controller);

int32_t imrep_controller_sizes(const imrep_controller* controller, int64_t* m, int64_t* p);

/* `ms` and `worst_ms` are as in imrep_tuning_summary, while no limit is active. `horizon` is the
 * time in which a move plays out, and over which any limits are planned for. */
int32_t imrep_controller_summary(const imrep_controller* controller, double* ms, double* worst_ms,
                                 double* horizon);

/* Takes the set-points and the measurements y, and gives the inputs to hold until the next step.
 * `u_now` has the inputs as they stand: those that were really applied since the last step, and the
 * present value of those that are measured. Given in the first step, it makes the start bumpless.
 * NaN, Inf, 1e30 and over, and all of a NULL array are missing values; a missing entry of `u_now`
 * is the last u. Whatever the values, the call succeeds, u is within its limits, and `flags` has
 * the IMREP_STEP_ numbers that apply. It allocates nothing, and its iterations are bounded. */
int32_t imrep_controller_step(imrep_controller* controller, const double* setpoint /* p */,
                              const double* y /* p */, const double* u_now /* m */,
                              double* u /* m */, int32_t* flags);

/* Tells the next step the set-points of the `count` steps that follow it, up to the option
 * "preview". The last row is taken to last. It allocates nothing. */
int32_t imrep_controller_preview(imrep_controller* controller, int64_t count,
                                 const double* setpoint /* count x p */, int64_t ldsetpoint);

/* Tells the next step the inputs that, with its set-points, continue a trajectory of the model, as
 * from imrep_plan_trajectory. They are the feedforward, and feedback acts on what is left. The
 * first of a run of such steps takes the trajectory to come from rest at its set-points. A missing
 * entry stays as it was, NULL withdraws the call, and a preview is not used beside it. It allocates
 * nothing. */
int32_t imrep_controller_feedforward(imrep_controller* controller, const double* u /* m */);

/* Makes the next step a first one. It allocates nothing. */
int32_t imrep_controller_reset(imrep_controller* controller);

/* The codes are "fragile_loop", "unknown_effect" and "too_few_inputs". */
int32_t imrep_controller_warning_count(const imrep_controller* controller, int64_t* count);
int32_t imrep_controller_warning(const imrep_controller* controller, int64_t index,
                                 const char** code, const char** message);

/* ---- Code for a device -------------------------------------------------------------------- */

typedef struct imrep_code imrep_code; /* the source of a controller; immutable */

/* The controller as source that needs no library and allocates nothing. Task "code". `name` is that
 * of the files without their extension, and the identifiers begin with its letters and digits. The
 * code starts as a new controller does. Errors: IMREP_INVALID_OPTION for a continuous controller,
 * and for a predictive one in Structured Text; IMREP_LIMIT_EXCEEDED where float is too narrow. */
int32_t imrep_tuning_code(const imrep_tuning* tuning, const imrep_options* options,
                          const char* name, imrep_code** code);
int32_t imrep_controller_code(const imrep_controller* controller, const imrep_options* options,
                              const char* name, imrep_code** code);
void imrep_code_destroy(imrep_code* code);

/* The texts of name.c and name.h; or that of name.st, and "". */
int32_t imrep_code_text(const imrep_code* code, const char** source, const char** header);

/* ---- Pencils ------------------------------------------------------------------------------ */

typedef struct imrep_pencil imrep_pencil; /* sE - A and its Kronecker structure; immutable */

/* Finds the structure of any real pencil sE - A: rectangular, singular or empty. Task "pencil".
 * Q and Z are not formed here; each function below that needs them takes cubic time of its own. */
int32_t imrep_pencil_create(const imrep_options* options, int64_t rows, int64_t columns,
                            const double* e /* rows x columns */, int64_t lde,
                            const double* a /* rows x columns */, int64_t lda,
                            imrep_pencil** pencil);
void imrep_pencil_destroy(imrep_pencil* pencil);

/* The numbers of right and left indices, Jordan blocks at infinity, finite eigenvalues and rank
 * cuts. `degree` is the largest right index, or 0. `stairs` is the larger of degree + 1 and the
 * largest block at infinity. */
int32_t imrep_pencil_sizes(const imrep_pencil* pencil, int64_t* rows, int64_t* columns,
                           int64_t* normal_rank, int64_t* right, int64_t* left, int64_t* infinite,
                           int64_t* finite, int64_t* cuts, int64_t* degree, int64_t* stairs);

/* Each list is ascending. A right index k stands for a block of k x (k + 1), a left index k for
 * one of (k + 1) x k. */
int32_t imrep_pencil_structure(const imrep_pencil* pencil, int64_t* right_indices /* right */,
                               int64_t* left_indices /* left */,
                               int64_t* infinite_blocks /* infinite */);

/* The finite eigenvalues, by real part and then by imaginary part. */
int32_t imrep_pencil_eigenvalues(const imrep_pencil* pencil, double* re /* finite */,
                                 double* im /* finite */);

/* Every decision on a rank, first that of E and then those on blocks of A: the smallest singular
 * value that was kept and the largest that was dropped (0 where there is none), and the threshold
 * between them. All are relative to the Frobenius norm of the balanced E or A. */
int32_t imrep_pencil_cuts(const imrep_pencil* pencil, int64_t* rank /* cuts */,
                          double* kept /* cuts */, double* dropped /* cuts */,
                          double* threshold /* cuts */);

/* The codes are "close_call" and "negligible_entries". */
int32_t imrep_pencil_warning_count(const imrep_pencil* pencil, int64_t* count);
int32_t imrep_pencil_warning(const imrep_pencil* pencil, int64_t index, const char** code,
                             const char** message);

/* The balanced pencil is R (sE - A) C, with these powers of two on the diagonals of R and C. They
 * are all 1 for a well scaled pencil, and with the option balance = no. */
int32_t imrep_pencil_scales(const imrep_pencil* pencil, double* row_scales /* rows */,
                            double* column_scales /* columns */);

/* The Kronecker-like form s e - a = Q' R (sE - A) C Z, with Q and Z orthogonal. It is block upper
 * triangular, and its four diagonal blocks hold in turn the right, the infinite, the finite and the
 * left structure, which give their sizes. The right block is a staircase. Up to rounding, the
 * equation is off by the values that the rank cuts dropped. */
int32_t imrep_pencil_form(const imrep_pencil* pencil, double* e /* rows x columns */, int64_t lde,
                          double* a /* rows x columns */, int64_t lda, double* q /* rows x rows */,
                          int64_t ldq, double* z /* columns x columns */, int64_t ldz);

/* A minimal polynomial basis N(s) of the right null space: (sE - A) N(s) = 0, and column j has the
 * degree right_indices[j]. It comes from the inverse below, and `lambda` means the same. */
int32_t imrep_pencil_null_basis(const imrep_pencil* pencil, double lambda,
                                double* basis /* columns x (degree + 1) * right */,
                                int64_t ldbasis);

/* The constant rows K that make G(s) = [sE - A; K] unimodular.
 * Errors: IMREP_NO_SOLUTION, with the place, where sE - A loses row rank at a finite s. */
int32_t imrep_pencil_embedding(const imrep_pencil* pencil, double* k /* right x columns */,
                               int64_t ldk);

/* The polynomial G(s)^-1, as a nilpotent series. Its last `right` columns are the null basis. With
 * lambda > 0, the Tikhonov inverse replaces that of the constant triangular factor; 0 is exact.
 * Errors: as for the embedding. */
int32_t imrep_pencil_embedding_inverse(const imrep_pencil* pencil, double lambda,
                                       double* inverse /* columns x stairs * columns */,
                                       int64_t ldinverse);

/* V diag(s / (s^2 + lambda)) U' for a = U diag(s) V'; the pseudo-inverse for lambda = 0. */
int32_t imrep_tikhonov_inverse(int64_t rows, int64_t columns, const double* a /* rows x columns */,
                               int64_t lda, double lambda, double* inverse /* columns x rows */,
                               int64_t ldinverse);

/* ---- A model of a known plant ------------------------------------------------------------- */

/* The model, with its image, of dx/dt = A x + B v, y = C x + D v. Task "pencil", whose tolerance
 * decides what is uncontrollable or unobservable; balancing cannot be turned off. Such parts are
 * removed, and reported with their poles in warnings of the codes "uncontrollable" and
 * "unobservable". A minimal system keeps its coordinates. NULL stands for zeros in d, the offsets
 * and the dead times; `hold` is an IMREP_HOLD_ number. */
int32_t imrep_model_from_state_space(
    const imrep_options* options, int64_t n, int64_t m, int64_t p, const double* a /* n x n */,
    int64_t lda, const double* b /* n x m */, int64_t ldb, const double* c /* p x n */, int64_t ldc,
    const double* d /* p x m */, int64_t ldd, const double* input_offset /* m */,
    const double* output_offset /* p */, const double* delay /* m */, int32_t hold,
    imrep_model** model);

/* ---- Differentiators ---------------------------------------------------------------------- */

/* An algebraic differentiator: the Jacobi kernel g over a window, and taps that estimate the
 * derivatives 0 to levels - 1 of one signal. Task "differentiator". */
typedef struct imrep_differentiator imrep_differentiator;

/* For samples dt apart. The option "window" or "cutoff" must be set; the window is rounded to
 * whole steps. Errors: IMREP_INVALID_ARGUMENT where it has too few samples for the kernel. */
int32_t imrep_differentiator_create(const imrep_options* options, double dt,
                                    imrep_differentiator** differentiator);

/* For the signal x, in which NaN marks a missing sample. Without "window" or "cutoff", the window
 * is the one that balances bias and noise in the highest derivative of x.
 * Errors: IMREP_INSUFFICIENT_DATA where x is too short for that choice. */
int32_t imrep_differentiator_create_for(const imrep_options* options, int64_t samples,
                                        const double* t /* samples */, double dt,
                                        const double* x /* samples */,
                                        imrep_differentiator** differentiator);
void imrep_differentiator_destroy(imrep_differentiator* differentiator);

/* The number of taps of each derivative, and the number of derivatives, the value included. */
int32_t imrep_differentiator_sizes(const imrep_differentiator* differentiator, int64_t* length,
                                   int64_t* levels);

/* The continuous filter. Its estimates are `delay` old. The asymptote of its gain passes 1 at
 * `cutoff`. Derivative k is exact for polynomials of degree k + exactness. */
int32_t imrep_differentiator_kernel(const imrep_differentiator* differentiator, double* alpha,
                                    double* beta, int64_t* degree, double* theta, double* window,
                                    double* delay, double* cutoff, int64_t* exactness);

/* The sampled filter. Row i weighs the sample i steps before the newest, and column k estimates
 * derivative k at `lag` before the newest: the delay, less half a step for the midpoint and the
 * integrated rule. */
int32_t imrep_differentiator_taps(const imrep_differentiator* differentiator,
                                  double* taps /* length x levels */, int64_t ldtaps, double* dt,
                                  double* lag);

/* White noise of standard deviation s gives derivative k the standard deviation s * gain[k].
 * `noise` estimates s for the signal given at creation, and is NaN if there was none. */
int32_t imrep_differentiator_noise(const imrep_differentiator* differentiator,
                                   double* gain /* levels */, double* noise);

/* Of the continuous filter at any times: g and its derivatives, which are the responses to an
 * impulse, and the integral of g, which is the response of the smoothed value to a unit step. */
int32_t imrep_differentiator_time_response(const imrep_differentiator* differentiator,
                                           int64_t count, const double* time /* count */,
                                           double* impulse /* count x levels */, int64_t ldimpulse,
                                           double* step /* count */);

/* Of the taps. Below the cutoff, column k is close to (i omega)^k exp(-i omega lag). */
int32_t imrep_differentiator_frequency_response(const imrep_differentiator* differentiator,
                                                int64_t count, const double* frequency /* count */,
                                                double* re /* count x levels */, int64_t ldre,
                                                double* im /* count x levels */, int64_t ldim);

/* The jets of x. Row i is the estimate for the time of sample i; with the option "causal" it uses
 * no later sample, and is the estimate for `lag` earlier. Stamps may be irregular, and NaN marks a
 * missing sample. A gap of over a third of the window and over eight steps is not bridged: its
 * rows are NaN. Within half a window of such a gap or of an end, errors are several times larger.
 * Errors: IMREP_INSUFFICIENT_DATA for a record shorter than the window; IMREP_INVALID_ARGUMENT for
 * a uniform step that is not the differentiator's. */
int32_t imrep_differentiator_apply(const imrep_differentiator* differentiator, int64_t samples,
                                   const double* t /* samples */, double dt,
                                   const double* x /* samples */,
                                   double* jets /* samples x levels */, int64_t ldjets);

/* Takes the next sample, and gives the jet at `lag` before it. The jet is NaN until `length`
 * samples have come, and while a NaN is among them; Inf is refused. It allocates nothing. */
int32_t imrep_differentiator_step(imrep_differentiator* differentiator, double sample,
                                  double* jet /* levels */);

/* Forgets the samples of imrep_differentiator_step. It allocates nothing. */
int32_t imrep_differentiator_reset(imrep_differentiator* differentiator);

/* The codes are "aliasing", "coloured_noise" and "uncertain_derivative". */
int32_t imrep_differentiator_warning_count(const imrep_differentiator* differentiator,
                                           int64_t* count);
int32_t imrep_differentiator_warning(const imrep_differentiator* differentiator, int64_t index,
                                     const char** code, const char** message);

/* ---- Excitation --------------------------------------------------------------------------- */

/* The inputs of an experiment, sampled at 0, dt, ..., duration; immutable. Task "excite". */
typedef struct imrep_excitation imrep_excitation;

/* Random splines, multisines or maximum-length binary sequences for m inputs. The same arguments
 * and seed give the same bits on every platform with IEEE arithmetic. The duration is rounded to
 * whole steps. Errors: IMREP_LIMIT_EXCEEDED past 1e8 values. */
int32_t imrep_excitation_create(const imrep_options* options, int64_t m, double duration, double dt,
                                imrep_excitation** excitation);

/* The inputs within the option "amplitude" that leave the smallest predicted error, if the plant
 * is like the model. By default they lie about the model's operating point.
 * Errors: IMREP_NO_SOLUTION for a model that would run away in open loop; IMREP_INSUFFICIENT_DATA
 * for too short a duration; IMREP_LIMIT_EXCEEDED past order 30. */
int32_t imrep_excitation_design(const imrep_model* model, const imrep_options* options,
                                double duration, double dt, imrep_excitation** excitation);
void imrep_excitation_destroy(imrep_excitation* excitation);

int32_t imrep_excitation_sizes(const imrep_excitation* excitation, int64_t* samples, int64_t* m);

int32_t imrep_excitation_inputs(const imrep_excitation* excitation, double* u /* samples x m */,
                                int64_t ldu);

/* `description` names the signal and its settings, for people. `order` is that of persistent
 * excitation, of the inputs less their means; where it equals `tested_order`, it may be higher.
 * `predicted_error` is the relative error to expect in the frequency response, as a root mean
 * square over the plant's band, and NaN without a model. */
int32_t imrep_excitation_summary(const imrep_excitation* excitation, const char** description,
                                 int64_t* order, int64_t* tested_order, double* predicted_error);

/* The codes are "weak_excitation" and "overshoot". */
int32_t imrep_excitation_warning_count(const imrep_excitation* excitation, int64_t* count);
int32_t imrep_excitation_warning(const imrep_excitation* excitation, int64_t index,
                                 const char** code, const char** message);

/* ---- The Gramian of the jets -------------------------------------------------------------- */

/* A jet is W = (u, u', ..., u^(L-1), y, y', ..., y^(L-1)), of length levels * (m + p), and the
 * Gramian is the integral of W W' over time. Its image is the plant's set of jets, of dimension
 * L m + n. */
typedef struct imrep_gramian imrep_gramian;

/* An empty Gramian for samples dt apart. Derivatives come from the kernel (1 - tau^2)^alpha over
 * the window, which is rounded to whole steps and needs 2 * levels of them; alpha must exceed
 * levels - 1, and 0 selects max(8, levels + 4). `hold` is an IMREP_HOLD_ number. A jet is taken
 * every `stride` samples; 0 selects the longest stride that loses nothing, so that the cost does
 * not grow with the window. */
int32_t imrep_gramian_create(int64_t m, int64_t p, int64_t levels, double dt, double window,
                             double alpha, int32_t hold, int64_t stride, imrep_gramian** gramian);
void imrep_gramian_destroy(imrep_gramian* gramian);

/* The sizes that it was created with, and the number of jets taken so far. */
int32_t imrep_gramian_sizes(const imrep_gramian* gramian, int64_t* m, int64_t* p, int64_t* levels,
                            int64_t* jets);

/* Continues the experiment; any division into chunks gives the same Gramian. No window spans a
 * row with a NaN. Inf, and magnitudes past 1e60, are refused. */
int32_t imrep_gramian_add(imrep_gramian* gramian, int64_t samples,
                          const double* u /* samples x m */, int64_t ldu,
                          const double* y /* samples x p */, int64_t ldy);

/* Adds jets that you already have, a row each, dt apart. Their errors are weighted like those of
 * the Gramian's own differentiator. */
int32_t imrep_gramian_add_jets(imrep_gramian* gramian, int64_t samples,
                               const double* jets /* samples x levels * (m + p) */, int64_t ldjets);

/* Ends an experiment: no window spans this point. */
int32_t imrep_gramian_cut(imrep_gramian* gramian);

/* The Gramian in the units of the data; if `centred` is not 0, that of the jets less their mean. */
int32_t imrep_gramian_matrix(const imrep_gramian* gramian, int32_t centred,
                             double* matrix /* levels * (m + p) x levels * (m + p) */,
                             int64_t ldmatrix);

/* Of the centred jets, with channels scaled to unit size and the derivatives' noise whitened: the
 * singular values, descending, which drop after L m + n; and the largest k <= levels for which
 * the input is persistently exciting of order k.
 * Errors: IMREP_INSUFFICIENT_DATA before the first jet. */
int32_t imrep_gramian_spectrum(const imrep_gramian* gramian, double* values /* levels * (m + p) */,
                               int64_t* excitation_order);

/* A basis of the noise-weighted image for a plant of order n: jets in the units of the data. */
int32_t imrep_gramian_image(const imrep_gramian* gramian, int64_t n,
                            double* basis /* levels * (m + p) x levels * m + n */, int64_t ldbasis);

/* The model of order n <= (levels - 1) p that the Gramian describes, with its operating point;
 * D is zero where `feedthrough` is. It carries no check against the samples.
 * Errors: IMREP_INSUFFICIENT_DATA where the input excites fewer than `levels` levels;
 * IMREP_NO_SOLUTION where the inputs drive fewer than n states. */
int32_t imrep_gramian_model(const imrep_gramian* gramian, int64_t n, int32_t feedthrough,
                            imrep_model** model);

/* ---- Streams ------------------------------------------------------------------------------ */

/* The Gramians of a ladder of windows. It takes any number of samples in a few megabytes, and
 * needs neither their number nor their scales in advance. */
typedef struct imrep_stream imrep_stream;

/* An empty stream of samples dt apart, with channels named u1, ... and y1, ... Task "stream". */
int32_t imrep_stream_create(const imrep_options* options, int64_t m, int64_t p, double dt,
                            imrep_stream** stream);
void imrep_stream_destroy(imrep_stream* stream);

/* The numbers of inputs and outputs, and of the samples taken so far. */
int32_t imrep_stream_sizes(const imrep_stream* stream, int64_t* m, int64_t* p, int64_t* samples);

/* Names a channel: 0 to m - 1 are the inputs, m to m + p - 1 the outputs. */
int32_t imrep_stream_set_name(imrep_stream* stream, int64_t channel, const char* name);

/* Continues the experiment, in chunks of any size. NaN marks a missing value: short runs of
 * missing outputs are interpolated, and anything else ends the experiment. Inf, and magnitudes
 * past 1e60, are refused. After IMREP_OUT_OF_MEMORY a part of the chunk may have been taken. */
int32_t imrep_stream_add(imrep_stream* stream, int64_t samples, const double* u /* samples x m */,
                         int64_t ldu, const double* y /* samples x p */, int64_t ldy);

/* Ends an experiment. Call it between records, and at a gap in time. */
int32_t imrep_stream_cut(imrep_stream* stream);

/* Adds what another stream has learnt, as separate experiments. Both must have the same channels,
 * sample time and options; otherwise IMREP_INVALID_ARGUMENT names the difference. */
int32_t imrep_stream_merge(imrep_stream* stream, const imrep_stream* other);

/* A model of the samples so far; the stream can go on. Options of task "stream" that are set here
 * override those given at creation, except that "memory" and "delay" cannot change.
 * Errors: IMREP_INSUFFICIENT_DATA for too few samples or a constant channel; IMREP_NO_SOLUTION
 * where no model meets the options. */
int32_t imrep_stream_model(const imrep_stream* stream, const imrep_options* options,
                           imrep_model** model);

/* The whole stream as portable bytes. `size` receives their number; pass NULL for `bytes` to ask
 * for it alone. A capacity below it is IMREP_INVALID_ARGUMENT. */
int32_t imrep_stream_serialise(const imrep_stream* stream, int64_t capacity,
                               void* bytes /* capacity */, int64_t* size);

/* A stream that goes on exactly where the serialised one stood.
 * Errors: IMREP_INVALID_FORMAT for bytes that are damaged, cut short or of a later version. */
int32_t imrep_stream_deserialise(int64_t size, const void* bytes /* size */, imrep_stream** stream);

#ifdef __cplusplus
}
#endif

#endif /* IMREP_IMREP_H */

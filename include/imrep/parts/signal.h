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

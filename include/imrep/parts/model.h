/* ---- The model ---------------------------------------------------------------------------- */

/* With v_j(t) = u_j(t - delay_j) - input_offset_j, a model says both
 *     dx/dt = A x + B v,  y - output_offset = C x + D v    and    (v, y - output_offset) = M(d/dt)
 * l for a latent signal l of m channels. Signals that go in or come out are in the units of the
 * data, offsets included. A standard error is to first order, and NaN where none is known. */

void imrep_model_destroy(imrep_model* model);

/* `degree` is that of M(s). */
int32_t imrep_model_sizes(const imrep_model* model, int64_t* n, int64_t* m, int64_t* p,
                          int64_t* degree);

/* Channels 0 to m - 1 are the inputs, m to m + p - 1 the outputs. */
int32_t imrep_model_name(const imrep_model* model, int64_t channel, const char** name);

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

/* ---- The model file ----------------------------------------------------------------------- */

/* JSON whose numbers read back to the same bits. The file is replaced atomically: after a failure
 * the old one is whole. Errors: IMREP_FILE_ERROR. */
int32_t imrep_model_save(const imrep_model* model, const char* path);

/* Errors: IMREP_FILE_ERROR; IMREP_INVALID_FORMAT, with the field's name, for a file that is
 * damaged, inconsistent or of a later version; IMREP_LIMIT_EXCEEDED. */
int32_t imrep_model_load(const char* path, imrep_model** model);

/* The same bytes in memory, with no closing NUL. Ask for `size` with bytes = NULL first. */
int32_t imrep_model_serialise(const imrep_model* model, int64_t capacity,
                              void* bytes /* capacity */, int64_t* size);
int32_t imrep_model_deserialise(int64_t size, const void* bytes /* size */, imrep_model** model);

/* ---- Simulation and validation ------------------------------------------------------------ */

/* The response to u, exact for the model's hold and dead times. Before the record each input keeps
 * its first value. A NULL x0 is the state 0: at rest at the operating point.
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
 * Errors: IMREP_INSUFFICIENT_DATA where the initial states alone could match every sample. */
int32_t imrep_validate(const imrep_model* model, int64_t samples, const double* t /* samples */,
                       double dt, const double* u /* samples x m */, int64_t ldu,
                       const double* y /* samples x p */, int64_t ldy, double* fit /* p */,
                       int32_t* predictor, double* yhat /* samples x p */, int64_t ldyhat,
                       double* x0 /* n */);

/* ---- Prediction --------------------------------------------------------------------------- */

/* Any smooth latent signal gives a trajectory by differentiation alone: w = M(d/dt) l plus the
 * offsets, and the state x of imrep_model_state_space. Each function also gives the first
 * `derivatives` derivatives of both. */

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

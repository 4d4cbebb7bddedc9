/* ---- The Gramian of the jets -------------------------------------------------------------- */

/* A jet is W = (u, u', ..., u^(L-1), y, y', ..., y^(L-1)), of length levels * (m + p), and the
 * Gramian is the integral of W W' over time. Its image is the plant's set of jets, of dimension
 * L m + n. */
typedef struct imrep_gramian imrep_gramian;

/* An empty Gramian for samples dt apart. Derivatives come from the kernel (1 - tau^2)^alpha over
 * the window, which is rounded to whole steps and needs 2 * levels of them;
 * alpha must exceed levels - 1, and 0 selects
 * max(8, levels + 4). `hold` is an IMREP_HOLD_ number. A jet is taken every `stride` samples; 0
 * selects the longest stride that loses nothing, so that the cost does not grow with the window. */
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
int32_t imrep_stream_create(int64_t m, int64_t p, double dt, const imrep_options* options,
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

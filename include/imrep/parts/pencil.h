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

#include "covariance.h"

void covariance_lay_out(Covariance* covariance, Index size, Pool* pool) {
  covariance->size = size;
  covariance->root = take_reals(pool, size * size);
  covariance->other_root = take_reals(pool, size * size);
  covariance->projection = take_reals(pool, size);
  covariance->gain = take_reals(pool, size);
}

/* Householder's reflections turn [noise; root A'] into [root; 0]. */
void covariance_advance(Covariance* covariance, const Real* transposed, const Real* noise) {
  const Index n = covariance->size;
  Real* const upper = covariance->root;
  Real* const lower = covariance->other_root;
  fill_with(n * n, 0, lower);
  for (Index j = 0; j < n * n; j += n) {
    for (Index k = 0; k < n; ++k) {
      if (transposed[j + k] != 0) {
        add_scaled(n, transposed[j + k], &upper[k * n], &lower[j]);
      }
    }
  }
  copy_values(n * n, noise, upper);
  for (Index k = 0; k < n; ++k) {
    const Real* const below = &lower[k * n];
    const Real squares = dot_product(n, below, below);
    const Real corner = upper[k * n + k];
    const Real norm = REAL_SQRT(corner * corner + squares);
    const Real head = corner < 0 ? corner - norm : corner + norm;
    if (squares == 0) {
      continue;
    }
    upper[k * n + k] = corner - head;
    for (Index j = (k + 1) * n; j < n * n; j += n) {
      const Real share =
          (head * upper[j + k] + dot_product(n, below, &lower[j])) / norm / REAL_ABS(head);
      upper[j + k] -= share * head;
      add_scaled(n, -share, below, &lower[j]);
    }
  }
}

Real covariance_variance(Covariance* covariance, const Real* readout, Real sensor) {
  const Index n = covariance->size;
  multiply(n, n, covariance->root, readout, covariance->projection);
  return dot_product(n, covariance->projection, covariance->projection) + sensor;
}

/* Potter's update: root -= f gain' / (1 + sqrt(sensor / variance)), with f = root readout. */
void covariance_measure(Covariance* covariance, const Real* readout, Real sensor) {
  const Index n = covariance->size;
  const Real variance = covariance_variance(covariance, readout, sensor);
  const Real share = 1 / (1 + REAL_SQRT(sensor / variance));
  for (Index j = 0; j < n; ++j) {
    Real* const column = &covariance->root[j * n];
    covariance->gain[j] = dot_product(n, column, covariance->projection) / variance;
    add_scaled(n, -share * covariance->gain[j], covariance->projection, column);
  }
}

/* Vectors, matrices by columns, and the memory that they lie in. */
#pragma once

#include "real.h"

/* Hands out memory, and counts it. With null pointers it only counts. */
typedef struct {
  Real* reals;
  Index* integers;
  Index reals_used;
  Index integers_used;
} Pool;

static inline Real* take_reals(Pool* pool, Index count) {
  pool->reals_used += count;
  return pool->reals ? pool->reals + pool->reals_used - count : pool->reals;
}

static inline Index* take_integers(Pool* pool, Index count) {
  pool->integers_used += count;
  return pool->integers ? pool->integers + pool->integers_used - count : pool->integers;
}

static inline void fill_with(Index size, Real value, Real* x) {
  for (Index i = 0; i < size; ++i) {
    x[i] = value;
  }
}

/* It runs forwards, so `to` may lie before `from` in one array. */
static inline void copy_values(Index size, const Real* from, Real* to) {
  for (Index i = 0; i < size; ++i) {
    to[i] = from[i];
  }
}

/* Four sums, since one would wait for each addition. */
static inline Real dot_product(Index size, const Real* x, const Real* y) {
  Real sums[4] = {0, 0, 0, 0};
  for (; size >= 4; size -= 4, x += 4, y += 4) {
    sums[0] += x[0] * y[0];
    sums[1] += x[1] * y[1];
    sums[2] += x[2] * y[2];
    sums[3] += x[3] * y[3];
  }
  for (Index i = 0; i < size; ++i) {
    sums[0] += x[i] * y[i];
  }
  return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

/* y += factor x */
static inline void add_scaled(Index size, Real factor, const Real* x, Real* y) {
  for (Index i = 0; i < size; ++i) {
    y[i] += factor * x[i];
  }
}

/* y += a x, by two columns at a time */
static inline void add_columns(Index rows, Index columns, const Real* a, const Real* x, Real* y) {
  for (; columns >= 2; columns -= 2, a += rows + rows, x += 2) {
    const Real first = x[0];
    const Real second = x[1];
    for (Index i = 0; i < rows; ++i) {
      y[i] += first * a[i] + second * a[rows + i];
    }
  }
  if (columns > 0) {
    add_scaled(rows, x[0], a, y);
  }
}

/* y = a x */
static inline void multiply(Index rows, Index columns, const Real* a, const Real* x, Real* y) {
  fill_with(rows, 0, y);
  add_columns(rows, columns, a, x, y);
}

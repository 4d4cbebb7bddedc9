/* A Kalman filter of the plant and of loads that wander at random, under sensor noise of size 1. It
 * runs on its steady gains, and follows the covariance only from a missing measurement until that
 * is steady again. */
#pragma once

#include "covariance.h"

/* s[k+1] = A s[k] + B v[k] and y[k] = C s[k]. Each v is a tap: an input after a dead time. */
typedef struct {
  Index states;
  Index inputs;
  Index taps;
  Index outputs;
  const Real* change;     /* A - I, which keeps its digits at a short step */
  const Real* transposed; /* A' */
  const Real* driven;     /* B */
  const Real* readout;    /* C' */
  const Real* rest;       /* s = rest (u, y) is at rest with these inputs and outputs */
  const Real* noise_root;
  const Real* steady_root;
  const Real* steady_gains; /* for one output after the other */
  Real steady_variance;     /* the trace of the steady covariance */
} FilterTables;

typedef struct {
  const FilterTables* tables;
  Covariance covariance;
  int steady;
  Real* state;
  Real* change;
} LoadFilter;

IMREP_LINKAGE void filter_lay_out(LoadFilter* filter, const FilterTables* tables, Pool* pool);

/* At rest with the signals (u, y). */
IMREP_LINKAGE void filter_start(LoadFilter* filter, const Real* signals);

/* Under the taps, as they reached the plant in the last step. */
IMREP_LINKAGE void filter_advance(LoadFilter* filter, const Real* arriving);

IMREP_LINKAGE Real filter_expected(const LoadFilter* filter, Index output);

/* NaN marks a missing output. */
IMREP_LINKAGE void filter_measure(LoadFilter* filter, const Real* outputs);

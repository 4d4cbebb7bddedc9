/* The half of a Kalman filter that does not depend on the data. It carries a square root of the
 * covariance, which therefore stays positive however vague the start and however precise the
 * sensors. Outputs are taken one at a time, so any may be missing. */
#pragma once

#include "vectors.h"

typedef struct {
  Index size;
  Real* root;       /* the covariance is root' root */
  Real* other_root; /* work space, as is the next */
  Real* projection;
  Real* gain; /* after covariance_measure, the state's correction per unit of the error */
} Covariance;

IMREP_LINKAGE void covariance_lay_out(Covariance* covariance, Index size, Pool* pool);

/* For s[k+1] = A s[k] + noise' w[k], with white w of unit covariance. `transposed` is A', and
 * `noise` is upper triangular. */
IMREP_LINKAGE void covariance_advance(Covariance* covariance, const Real* transposed,
                                      const Real* noise);

/* Of the error in the prediction of readout' s plus white noise of the sensor's variance. */
IMREP_LINKAGE Real covariance_variance(Covariance* covariance, const Real* readout, Real sensor);

/* Accounts for a measurement of that. */
IMREP_LINKAGE void covariance_measure(Covariance* covariance, const Real* readout, Real sensor);

// What neither the inputs nor the outputs' own past explain.
#pragma once

#include <armadillo>

#include "model/system/model.hpp"
#include "signal/record/record.hpp"

namespace imrep {

// A row per sample and a column per output; NaN where there is no prediction or no measurement.
struct PredictionErrors {
  arma::mat errors;
  arma::mat deviations;  // the standard deviation that the model expects of each
};

// The innovations of the disturbance's Kalman filter on the residual of `validate`, with the
// plant's initial state fitted anew to make them least. Without a disturbance they are that
// residual, and the deviations are NaN. Time is counted in the disturbance's steps: of samples that
// are closer, only one a step is used.
PredictionErrors prediction_errors_of(const Model& model, const Record& record);

// The same from that residual, measured less estimated, and from how it was validated.
PredictionErrors prediction_errors_of(const Model& model, const Record& record,
                                      const arma::mat& residual, bool predictor);

}  // namespace imrep

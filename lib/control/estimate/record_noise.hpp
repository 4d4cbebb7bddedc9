// What a record itself says of the size of its disturbance.
#pragma once

#include <armadillo>

#include "control/estimate/disturbance_motion.hpp"
#include "signal/record/record.hpp"

namespace imrep {

// Generously, how far an unknown first state may move each output of the record.
arma::vec unknown_sizes(const Model& model, const Record& record);

struct RecordDisturbance {
  Disturbance disturbance;
  arma::vec ratio;  // of its size to the one that was stated; NaN where none was
};

// A request is taken as it is. Otherwise it is the model's own disturbance, scaled to the record's
// innovations; or without one, the white noise and the random walk that explain the record best.
// The record's inputs are finite.
RecordDisturbance disturbance_on(const Model& model, const Record& record,
                                 const NoiseRequest& request);

}  // namespace imrep

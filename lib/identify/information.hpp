// The error that an efficient estimator would leave in a model, as a function of the input.
#pragma once

#include <armadillo>
#include <vector>

#include "model/model.hpp"

namespace imrep {

// For experiments that start at rest, hold each input for `step`, and measure the outputs as often.
// The error is the mean square, over the plant's band on a logarithmic scale, of the relative error
// of the frequency response. In parameters that are orthonormal in that measure it is the trace of
// the inverse of Fisher's information. The initial state and the offsets count as unknown.
class PredictedError {
 public:
  // `noise` is the standard deviation of each measured output; inputs are in units of `amplitude`.
  PredictedError(const Model& model, const arma::vec& amplitude, const arma::vec& noise,
                 arma::uword samples, double step);

  struct Value {
    double mean_square = 0;
    arma::mat gradient;  // by the inputs
  };

  // `inputs` has a row per sample and a column per input.
  Value operator()(const arma::mat& inputs) const;

 private:
  arma::uword samples_;
  arma::uword outputs_;
  // Per input, the spectra of the outputs' sensitivities to a pulse; column i * p + j is that of
  // output j to parameter i, over its noise.
  std::vector<arma::cx_mat> spectra_;
  arma::mat nuisance_;  // an orthonormal basis of the free responses and the offsets
};

// The number of parameters of a model of this structure.
arma::uword parameter_count(const Model& model);

// The median, over the same band, of the gain from inputs of that amplitude to each output.
arma::vec typical_swing(const Model& model, const arma::vec& amplitude, double duration,
                        double step);

}  // namespace imrep

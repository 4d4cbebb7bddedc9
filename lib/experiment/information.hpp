// The error that an efficient estimator would leave in a model, as a function of the input.
#pragma once

#include <armadillo>
#include <vector>

#include "model/system/model.hpp"

namespace imrep {

// A part of an experiment: `blocks` input values, each held for `block_samples`, over and over for
// `samples` in all.
struct ExperimentPart {
  arma::uword blocks = 0;
  arma::uword block_samples = 1;
  arma::uword samples = 0;
};

// The mean square, over the plant's band on a logarithmic scale, of the relative error of the
// frequency response. In parameters that are orthonormal in that measure it is the trace of the
// inverse of Fisher's information. Each part starts at rest, and the estimator must fit its initial
// state and offsets. A prior of 100% keeps what no input can show from drowning the rest.
class PredictedError {
 public:
  // `noise` is the standard deviation of each output's samples, which are `step` apart.
  PredictedError(const Model& model, const arma::vec& amplitude, const arma::vec& noise,
                 const std::vector<ExperimentPart>& parts, double step);

  struct Value {
    double mean_square = 0;
    arma::mat gradient;  // by the inputs
  };

  // `inputs` has a row per block, part after part, and a column per input in units of its
  // amplitude.
  Value operator()(const arma::mat& inputs) const;

 private:
  // The linear map from the inputs of one part to the sensitivities of its outputs, over their
  // noise.
  struct SensitivityMap {
    // A row per block and output, and a column per parameter.
    arma::mat apply(const arma::mat& inputs) const;
    arma::mat apply_transposed(arma::mat weights) const;

    arma::uword blocks;
    std::vector<arma::cx_mat> spectra;  // per input, of the responses to a pulse
    arma::mat nuisance;                 // an orthonormal basis of the free responses and offsets
  };

  std::vector<SensitivityMap> maps_;
};

// The number of parameters of a model of this structure.
arma::uword parameter_count(const Model& model);

// The median, over the same band, of the gain from inputs of that amplitude to each output.
arma::vec typical_swing(const Model& model, const arma::vec& amplitude, double duration,
                        double step);

}  // namespace imrep

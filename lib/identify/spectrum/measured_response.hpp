// A frequency response as the user gave it, and how close a model comes to it.
#pragma once

#include <armadillo>
#include <vector>

#include "model/system/model.hpp"

namespace imrep {

// The points from one input to one output, by rising angular frequency. None is at zero.
struct ResponsePoints {
  arma::vec frequencies;
  arma::cx_vec values;
  arma::vec weights;  // positive, and inverse to the variance

  arma::uword size() const { return frequencies.n_elem; }
};

// Entry output + input * outputs is that pair's. It is empty where nothing was measured.
using MeasuredResponse = std::vector<ResponsePoints>;

// Both sets of points in one. Those of `more` that are NaN, weigh nothing or lie at zero are left
// out. Throws invalid_data for a negative frequency or weight.
ResponsePoints merged_points(const ResponsePoints& points, const ResponsePoints& more);

// The frequencies of all pairs, each once.
arma::vec frequency_grid(const MeasuredResponse& response);

// Per output, over all its inputs, in percent; NaN for an output without points.
struct ResponseFit {
  arma::vec fit;           // 100 (1 - |measured - model| / |measured|)
  arma::vec median_error;  // of 100 |model / measured - 1|
};
ResponseFit response_fit(const Model& model, const MeasuredResponse& response);

}  // namespace imrep

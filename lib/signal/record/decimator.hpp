#pragma once

#include <armadillo>

namespace imrep {

// Low-passes all channels alike and keeps every fourth sample, in chunks of any size. A plant's
// signals, filtered alike, are still its signals. In the band of a window of 128 of the new
// samples, aliases are below 1e-6. NaN spreads to every output that it touches.
struct Decimator {
  static constexpr arma::uword factor = 4;
  static constexpr arma::uword span = 16;  // samples under the filter

  arma::mat unfinished;  // fewer than `span` rows; clear it between experiments

  // A row per sample, in and out.
  arma::mat push(const arma::mat& samples);
};

}  // namespace imrep

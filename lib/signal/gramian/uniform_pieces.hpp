// Records cut and resampled into what a Gramian can take.
#pragma once

#include <armadillo>
#include <vector>

#include "signal/gramian/gramian.hpp"
#include "signal/record/record.hpp"

namespace imrep {

// Up to this many missing outputs in a row are interpolated.
inline constexpr arma::uword longest_bridged_run = 3;

// Records without missing values on one uniform step.
struct UniformPieces {
  double step = 0;
  std::vector<Record> pieces;
  bool resampled = false;  // some values were interpolated

  arma::uword longest() const;  // in samples
};

// Within each stretch, irregular stamps, another step and short runs of missing outputs are
// interpolated; longer runs end a piece. Inputs are delayed by their dead times, if any are given.
UniformPieces uniform_pieces(const Dataset& data, Hold hold, const arma::vec& delay = {});

// The Gramian of all pieces. Where they are short the stride shrinks, so that jets outnumber the
// columns.
Gramian gramian_of(const UniformPieces& data, JetDesign design);

}  // namespace imrep

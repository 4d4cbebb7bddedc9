#pragma once

#include <armadillo>

#include "signal/gramian/gramian.hpp"

namespace imrep {

// Delays the inputs of a stream and interpolates short runs of missing outputs. It holds back the
// last few rows, whose gaps may yet close, so the result does not depend on the chunks.
class SampleQueue {
 public:
  // The dead time of each input, in samples. Fractions are interpolated linearly.
  explicit SampleQueue(const arma::vec& delay);

  // Both return the rows that are ready, inputs first. `finish` ends the experiment.
  arma::mat push(const SampleView& view);
  arma::mat finish();

  // The rows held back, after those that the dead times still reach.
  const arma::mat& recent() const { return recent_; }
  void restore(const arma::mat& recent);

 private:
  arma::mat delayed(const arma::mat& rows, arma::uword first, arma::uword end) const;

  arma::vec delay_;
  arma::uword depth_;  // the most rows that `recent_` needs
  arma::mat recent_;
};

}  // namespace imrep

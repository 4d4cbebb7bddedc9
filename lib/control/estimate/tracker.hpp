// The Kalman filter of a plant and its disturbance, but for the inputs' effect on the plant.
#pragma once

#include <armadillo>
#include <vector>

#include "control/estimate/disturbance_motion.hpp"
#include "control/estimate/kalman_covariance.hpp"
#include "model/system/state_space.hpp"

namespace imrep {

// An impossible reading is passed over in either case.
enum class Outliers { believed, screened };

// Its state is (x, load, level, z, e):
//   x      the plant's; modes that do not decay get a little noise, or the filter would go blind
//   load   a constant push on those modes, since an operating point is never exact
//   level  a constant on each output, for the same reason
//   z, e   the disturbance's state and its present innovation
// Several copies of the state can share the gains, each for a slightly different plant.
// After the constructor, only motion_over allocates.
class Tracker {
 public:
  // The system has scaled states. `step` is the usual interval between samples, and `ranges` are
  // those of logged_output_ranges.
  Tracker(const StateSpace& system, const Disturbance& disturbance, double step, arma::mat ranges,
          Outliers outliers, arma::uword copies = 1);

  // Lets the levels wander as much as a record of so many samples cannot rule out. Call it before
  // motion_over.
  void allow_unseen_drift(arma::uword samples);

  RandomMotion motion_over(double interval) const;

  // The standard deviation of each output's innovation.
  const arma::vec& noise() const { return noise_; }
  const arma::mat& readout() const { return readout_; }

  // Starts from zero. The plant's state, and the disturbance's, may move output i by about
  // plant_sizes[i] and disturbance_sizes[i].
  void start(const arma::vec& plant_sizes, const arma::vec& disturbance_sizes);

  // A column per copy; the plant's states come first.
  arma::mat& states() { return states_; }
  const arma::mat& states() const { return states_; }
  KalmanCovariance& covariance() { return covariance_; }

  // Moves all but x itself, and leaves in its place what the load adds to it.
  void advance(const RandomMotion& motion);

  // What the output is expected to be, less the part that does not come through the state.
  double expected(arma::uword output, arma::uword copy) const;

  // Takes a reading, and for each copy that less that part, unless the gate passes over it. After a
  // jump the plant has changed, and the filter lets go of what it knew.
  struct Surprise {
    double size = 0;      // the error of the prediction, in standard deviations
    double variance = 0;  // of that error
    bool taken = false;
  };
  Surprise measure(arma::uword output, double reading, const double* values);

 private:
  void set_doubts(const arma::vec& plant_sizes, const arma::vec& disturbance_sizes);

  arma::mat drift_;  // the generator of (x, load)
  arma::mat plant_noise_rate_;
  arma::mat level_noise_rate_;
  DisturbanceMotion disturbance_;
  Outliers outliers_;
  arma::uword order_ = 0;
  arma::vec noise_;
  arma::mat readout_;
  arma::mat transposed_readout_;
  arma::mat reach_;  // per state and output, the size of the state that moves the output by 1
  arma::mat first_root_;

  KalmanCovariance covariance_;
  arma::mat states_;
  arma::vec work_;
  arma::vec sizes_;
  arma::mat ranges_;
  std::vector<device::Gate> gates_;
};

}  // namespace imrep

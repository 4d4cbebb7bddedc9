// The loop of a predictive controller in the frequency domain.
#pragma once

#include <armadillo>
#include <complex>
#include <optional>
#include <vector>

#include "control/loop_design.hpp"
#include "control/predictive/filter_design.hpp"
#include "control/predictive/regulator.hpp"

namespace imrep {

// While no limit is active. The sensitivity is the largest singular value in the loop's units, at
// the outputs or at the inputs, whichever are fewer; with as many of each, the larger of the two.
struct LoopPeaks {
  double sensitivity = 0;
  double worst_sensitivity = 0;  // across the model's band; Inf if that is unstable
  double noise_gain = 0;         // from the outputs' noise to the inputs
  double noise_power = 0;        // the sum of the inputs' variances under white noise of size 1
  double load_error = 0;  // the integral of |y|^2 after unit loads at the inputs, but for a factor
  double sign = 0;        // of a single loop's integral gain
};

// The plant's response from the moved inputs, with its band, around which loops are closed. It
// refers to `plant` and `ahead`.
class LoopJudge {
 public:
  LoopJudge(const Model& model, const LoopPlant& plant, const LookAhead& ahead);

  void set_regulator(const Regulator& regulator);
  LoopPeaks peaks(const FilterDesign& filter);

  // Most filters of a search fail at one of the few frequencies that were worst for the last ones.
  // These are tried first, and may be tried alone.
  enum class Lines { all, suspects };

  // The worst sensitivity, or Inf as soon as that or the noise gain is past its bound.
  double peak_within(const FilterDesign& filter, double bound, double noise_gain, Lines lines);

 private:
  struct Rival {
    arma::cx_mat response;
    std::complex<double> cancellation;  // of its poles, over that of the model's
  };
  struct Line {
    std::complex<double> z;
    arma::cx_mat lags;
    arma::cx_mat plant;
    arma::cx_mat changes;  // a row per direction of the uncertainty, with the plant's entries
    arma::mat unseen;
    std::vector<Rival> rivals;
    arma::cx_mat memory;
  };
  // A sensitivity is empty on the side that LoopPeaks leaves out.
  struct Closure {
    arma::cx_mat characteristic;
    arma::cx_mat noise;  // K S
    arma::cx_mat at_outputs;
    arma::cx_mat at_inputs;
  };

  // The loop at one frequency. The errors are densities.
  struct Finding {
    LoopPeaks peaks;
    std::vector<std::complex<double>> turns;  // of each rival's characteristic function
  };

  void add_rival(const DelayedPlant& rival, const arma::mat& units);
  SampledResponse transposed_estimator(const FilterDesign& filter) const;
  Finding finding_at(const Line& line, const SampledResponse& estimator) const;
  LoopPeaks summary_of(const std::vector<Finding>& findings);
  static Closure closed_around(const arma::cx_mat& plant, const arma::cx_mat& memory,
                               const arma::cx_mat& sensed);
  static void include(const Line& line, const arma::cx_mat& sensitivity, const arma::cx_mat& left,
                      const arma::cx_mat& right, const arma::cx_mat& noise, LoopPeaks& peaks);

  const LoopPlant* plant_;
  const LookAhead* ahead_;
  std::vector<Line> lines_;
  std::vector<std::size_t> suspects_;  // all lines, the most suspect first
  arma::mat on_estimate_;
};

}  // namespace imrep

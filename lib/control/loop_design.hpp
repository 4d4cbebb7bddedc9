// What the designs of all feedback loops share.
#pragma once

#include <armadillo>
#include <optional>

#include "control/nudged_plants.hpp"
#include "model/system/discretisation.hpp"
#include "model/system/resolvent.hpp"

namespace imrep {

inline constexpr double usual_peak_sensitivity = 1.6;

// The bound on the sensitivity holds for plants this many standard errors from the model.
inline constexpr double errors_allowed_for = 2;

// Throws no_solution, with the verdict's reason and advice, unless the model is reliable.
void require_reliable(const Model& model);

// The sign of the controller that held the loop, or 0 if none is known. Should its two gains
// disagree, the one that is larger at `frequency` decides.
double running_sign(const Model& model, double frequency);

inline constexpr const char* other_sign_than_running =
    "the model asks for gains of the other sign than the controller that held the loop, so it is "
    "wrong; identify the plant from a record in which the set-point moves, or from a test in "
    "manual";

// Where a loop around the plant can cross over, and how much the plant passes there. These are the
// units of a design, which make it independent of those of the data.
struct LoopScale {
  double frequency = 0;
  arma::mat gain;  // p x m, not negative
};

// `step` is the controller's and `sample_time` that of the model's record; either may be 0.
LoopScale loop_scale(const DelayedPlant& plant, double step, double sample_time);

// Rising from far below `centre` to the Nyquist frequency, evenly spaced in their logarithm, and
// closer around each resonance and where the dead time turns the phase quickly.
arma::vec design_frequencies(const arma::cx_vec& poles, double centre, double delay, double step,
                             double per_decade);

// The product of (z - pole) / (z - a stable pole of like speed) at z = exp(j frequency step), over
// those of the continuous poles that lie on, near or beyond the edge of stability. A function of z
// with these poles becomes stable by it, and keeps its zeros.
std::complex<double> pole_cancellation(const arma::cx_vec& poles, double frequency,
                                       double frequency_scale, double step);

// The principle of the argument: a stable function of z that is not zero at infinity has no zero
// outside the unit circle if it does not turn from z = 1 to z = -1.
class Winding {
 public:
  void add(std::complex<double> value);
  bool turned() const;

 private:
  std::complex<double> first_;
  std::complex<double> last_;
  int crossings_ = 0;  // of the negative real axis, anticlockwise
};

// The plant under held inputs. A controller measures before it acts, so an input reaches the
// outputs no sooner than at the next sample, and the result has no feedthrough.
DiscreteModel sampled_in_loop(const DelayedPlant& plant, double step);

// The diagonal of z^-lag at z = exp(j angle).
arma::cx_mat lag_matrix(const arma::uvec& lags, double angle);

// The transfer matrix of a sampled system on the unit circle. It works on A - I, since a short
// step leaves all that matters of A in its last digits.
class SampledResponse {
 public:
  explicit SampledResponse(const StateSpace& system);

  arma::cx_mat at(double angle) const;

 private:
  // With nearly as many inputs as states, an LU factorisation at each point adds little to the
  // solutions there, and spares the Schur form.
  std::optional<Resolvent> resolvent_;
  StateSpace change_;  // in its place, with scaled states
};

}  // namespace imrep

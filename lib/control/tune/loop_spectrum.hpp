// A PID loop in the frequency domain: which gains are robust, and the margins that they leave.
#pragma once

#include <armadillo>
#include <complex>
#include <optional>
#include <vector>

#include "control/input_range.hpp"
#include "control/tune/pid.hpp"
#include "control/uncertain_response.hpp"

namespace imrep {

// With Tustin's rule and at the steepest slope of the curve, but for the peaks and the lower gain
// margin. A margin that nothing bounds is infinite.
struct Margins {
  double peak_sensitivity = 0;        // on the model, by the worst rule; Inf if that is unstable
  double worst_peak_sensitivity = 0;  // across the model's band too
  double gain_margin = arma::datum::inf;
  double lower_gain_margin = 0;
  double phase_margin = arma::datum::inf;
  double delay_margin = arma::datum::inf;
  double crossover = arma::datum::nan;  // where the phase margin is least
};

class LoopSpectrum {
 public:
  // Of one input and one output. The first of the plants has the response of `uncertain` times the
  // steepest slope, and the others are its rivals. None has a mode that its response does not show.
  // Each stands for all plants whose gain is less, down to that at the least slope.
  LoopSpectrum(const std::vector<DelayedPlant>& plants, const UncertainResponse& uncertain,
               const LoopScale& scale, double step, Slopes slopes);

  // The largest factor on `shape`, up to `most`, for which the loop is stable and its sensitivity
  // within the bound, by every rule and across the band. It may fall as far as `low`.
  struct Factors {
    double low;
    double high;
  };
  std::optional<Factors> robust_factors(const Pid& shape, double bound, double most) const;

  // The highest frequency at which the loop's gain is not yet small.
  double bandwidth(const Pid& pid) const;

  Margins margins(const Pid& pid) const;

  // The standard deviation of the input's change in a step, for white noise of size 1 on the
  // output.
  double input_jitter(const Pid& pid) const;

  // Of the plant's response, for errors_allowed_for standard errors: at a frequency, and the least
  // up to it.
  double relative_error(double frequency) const;
  double least_relative_error(double frequency) const;

  // A row per frequency: the frequency, |S|, the largest |S| across rules and band, and |T|.
  arma::mat sensitivities(const Pid& pid) const;

  // The same loop for an exact model.
  LoopSpectrum without_uncertainty() const;

  // The same loop at the steepest slope alone.
  LoopSpectrum at_one_slope() const;

 private:
  using Complex = std::complex<double>;

  struct Line {
    double frequency;
    std::array<Complex, pid_rules.size()> integral;    // 1/s by each rule
    std::array<Complex, pid_rules.size()> derivative;  // 1/s in the derivative term
    Complex cancellation;                              // of the controller's integrator
    double relative_error = 0;

    Complex controller(const Pid& pid, std::size_t rule) const;
  };

  // The responses that a plant may have at one frequency.
  struct Disc {
    Complex centre;
    double radius = 0;
    bool spinning = false;  // the dead time turns the phase faster than the grid can follow

    Complex worst_loop(Complex controller) const;

    // From -1, of the loops whose gain is from `spread` to 1 times that with this controller.
    double least_distance(Complex controller, double spread) const;
  };
  struct Plant {
    std::vector<Disc> response;
    std::vector<Complex> cancellation;  // of its poles that are not clearly stable
  };

  Plant sampled_plant(const DelayedPlant& plant, double frequency_scale) const;
  void add_edge(const UncertainResponse& uncertain, double usual_gain, double slope);
  std::size_t rules_for(const Pid& pid) const;
  bool stable(const Pid& pid, std::size_t plants) const;
  Complex loop(const Pid& pid, std::size_t line) const;
  double largest_sensitivity(const Pid& pid, std::size_t line, std::size_t plants) const;

  double step_;
  double spread_;  // the least slope over the steepest
  std::vector<Line> lines_;
  std::vector<Plant> plants_;  // the model, its rivals, and points on the edge of its uncertainty
  std::size_t structures_;     // the model and its rivals: these alone have a cancellation
};

}  // namespace imrep

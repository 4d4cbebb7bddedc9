// A PID loop in the frequency domain: which gains are robust, and the margins that they leave.
#pragma once

#include <armadillo>
#include <complex>
#include <optional>
#include <vector>

#include "control/loop_design.hpp"
#include "control/tune/pid.hpp"

namespace imrep {

// With Tustin's rule, but for the peaks. A margin that nothing bounds is infinite.
struct Margins {
  double peak_sensitivity = 0;        // on the model, by the worst of pid_rules
  double worst_peak_sensitivity = 0;  // across the model's uncertainty too
  double gain_margin = arma::datum::inf;
  double lower_gain_margin = 0;
  double phase_margin = arma::datum::inf;
  double delay_margin = arma::datum::inf;
  double crossover = arma::datum::nan;  // where the phase margin is least
};

class LoopSpectrum {
 public:
  // Of one input and one output. `minimal` has the response of `uncertain`, with no other modes.
  LoopSpectrum(const DelayedPlant& minimal, const UncertainResponse& uncertain,
               const LoopScale& scale, double step);

  // The largest factor on `shape`, up to `most`, for which the loop is stable and its sensitivity
  // within the bound, by every rule and across the uncertainty. It may fall as far as `low`.
  struct Factors {
    double low;
    double high;
  };
  std::optional<Factors> robust_factors(const Pid& shape, double bound, double most) const;

  // The highest frequency at which the loop's gain is not yet small.
  double bandwidth(const Pid& pid) const;

  Margins margins(const Pid& pid) const;

  // Of the plant's response, for errors_allowed_for standard errors.
  double relative_error(double frequency) const;

  // A row per frequency: the frequency, |S|, the largest |S| across rules and uncertainty, and |T|.
  arma::mat sensitivities(const Pid& pid) const;

  // The same loop for an exact model.
  LoopSpectrum without_uncertainty() const;

 private:
  using Complex = std::complex<double>;

  struct Line {
    double frequency;
    std::array<Complex, pid_rules.size()> integral;    // 1/s by each rule
    std::array<Complex, pid_rules.size()> derivative;  // 1/s in the derivative term
    Complex pole_factor;  // cancels the poles of the loop that are not clearly stable
    bool spinning;        // the dead time turns the phase faster than the grid can follow
    double relative_error;

    Complex controller(const Pid& pid, std::size_t rule) const;
    Complex worst_case(Complex loop) const { return spinning ? -std::sqrt(std::norm(loop)) : loop; }
  };

  bool stable(const Pid& pid) const;
  Complex loop(const Pid& pid, std::size_t line) const;
  double largest_sensitivity(const Pid& pid, std::size_t line, arma::uword plants) const;

  std::vector<Line> lines_;
  arma::cx_mat plants_;  // a row per line: the model, then plants at the edge of its uncertainty
};

}  // namespace imrep

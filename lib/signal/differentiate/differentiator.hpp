// An algebraic differentiator for one sample time: its taps, and what they do.
#pragma once

#include <armadillo>
#include <vector>

#include "base/warning.hpp"
#include "signal/differentiate/kernel.hpp"
#include "signal/differentiate/taps.hpp"

namespace imrep {

// What is done about the error of the quadrature rule.
enum class Correction {
  none,
  gain,     // taps of derivative k are scaled so that t^k / k! gives 1
  moments,  // they are changed as little as makes them exact wherever the kernel is
};

struct DifferentiatorDesign {
  KernelShape shape;
  arma::uword derivatives = 1;  // the highest
  Rule rule = Rule::trapezoidal;
  Correction correction = Correction::moments;
};

class Differentiator {
 public:
  // The window is rounded to whole steps. Throws invalid_argument where it is too short.
  Differentiator(const DifferentiatorDesign& design, double window, double step);

  const Kernel& kernel() const { return kernel_; }
  double step() const { return step_; }
  arma::uword levels() const { return taps_.n_cols; }

  // Row i weighs the sample i steps before the newest, and column k gives derivative k.
  const arma::mat& taps() const { return taps_; }

  // How long before the newest sample lies the instant that the taps estimate.
  double lag() const { return lag_; }

  // The standard deviation that unit white noise causes in each derivative.
  arma::vec noise_gain() const;

  // Of the kernel, a row per time: its integral, then itself and its derivatives.
  arma::mat time_response(const arma::vec& times) const;

  // Of the taps, lag included: a row per frequency and a column per derivative.
  arma::cx_mat frequency_response(const arma::vec& frequencies) const;

  // `aliasing`, where the samples are too coarse for the kernel.
  Warnings warnings() const;

 private:
  Kernel kernel_;
  double step_;
  double lag_;
  arma::mat taps_;
};

// The sample-by-sample form. After its construction it allocates nothing.
class RunningJet {
 public:
  explicit RunningJet(const Differentiator& differentiator);

  // Takes the newest sample. Writes every derivative, if `jet` is not null: NaN until the window
  // is full, and while it holds a NaN.
  void step(double sample, double* jet);

  void reset();

 private:
  arma::mat taps_;
  std::vector<double> history_;  // the window twice over, so that it is always contiguous
  std::size_t newest_ = 0;
};

}  // namespace imrep

#pragma once

#include <armadillo>

namespace imrep {

// The sample times of a record, counted from its first sample so that a distant origin costs no
// digits. A uniform clock stores no stamps.
class Clock {
 public:
  Clock() = default;
  Clock(arma::uword samples, double step) : samples_(samples), step_(step) {}

  // Stamps must be finite and increase, or invalid_data is thrown. Stamps that lie on a uniform
  // grid but for their rounding give a uniform clock.
  static Clock from_stamps(const double* stamps, arma::uword samples);

  arma::uword size() const { return samples_; }
  bool uniform() const { return stamps_.is_empty(); }
  double step() const { return step_; }  // the median step, where they differ
  double duration() const { return samples_ > 0 ? (*this)[samples_ - 1] : 0; }
  double operator[](arma::uword k) const { return uniform() ? k * step_ : stamps_[k]; }

  // The last sample at or before `time`, allowing for rounding; 0 before the record.
  arma::uword sample_at(double time) const;

  // The same instants in another unit: every time is multiplied by `factor`.
  Clock scaled(double factor) const;

 private:
  arma::uword samples_ = 0;
  double step_ = 1;
  arma::vec stamps_;
};

}  // namespace imrep

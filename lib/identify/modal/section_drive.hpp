// The exact effect of held, delayed inputs on every section over each step of one segment.
#pragma once

#include <armadillo>
#include <vector>

#include "identify/modal/modal_plant.hpp"

namespace imrep {

// With x[k+1] = transition[k] x[k] + drive[k] for dx/dt = lambda x + u. Blocks have a row per step.
class SectionDrive {
 public:
  SectionDrive(const FitData& data, arma::uword segment, const ModalPlant& plant, bool slopes);

  // Makes the steps from samples first to first + rows - 1 the current block.
  void seek(arma::uword first, arma::uword rows);

  // For input j: its delayed jet at each sample, and its drive of each state.
  void load_input(arma::uword j, arma::mat& drive);
  const arma::mat& jets() const { return jets_; }

  // Adds to `sum` the derivative of that drive by lambda, times the input's column of b.
  void add_slope(arma::uword j, arma::mat& sum) const;

  // The input's value just before each sample; it differs from the jet where a held input jumps.
  void values_before(arma::uword j, double* values) const;

  // The integrals of one section: one for all steps of a uniform clock, else one per step.
  const std::vector<StepIntegrals>& steps(arma::uword section) const { return steps_[section]; }

 private:
  // Rows weigh the jet at the sample, then the jet of the piece that starts within the step.
  struct Taps {
    arma::sword whole = 0;  // delay = (whole - part) steps, with 0 <= part < 1
    double part = 0;
    arma::mat drive;
    arma::mat slope;
  };

  Taps taps_for(arma::uword j) const;
  void load_uniform(arma::uword j);
  void load_irregular(arma::uword j, arma::mat& drive);
  double width(arma::uword k) const;
  double origin(arma::uword j) const;  // from which the input counts

  const FitData& data_;
  arma::uword segment_;
  const Clock& clock_;
  const ModalPlant& plant_;
  bool slopes_;
  unsigned terms_;
  std::vector<Taps> taps_;
  std::vector<std::vector<StepIntegrals>> steps_;
  arma::uword first_ = 0;
  arma::uword rows_ = 0;
  arma::mat jets_;
  arma::mat irregular_slope_;
};

}  // namespace imrep

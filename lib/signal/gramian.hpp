// The Gramian of the jets of a plant's signals, accumulated from chunks of any size.
#pragma once

#include <armadillo>

#include "signal/jet_design.hpp"

namespace imrep {

// Rows of signals that the caller owns: sample k of input j is inputs[k + j * input_stride].
struct SampleView {
  arma::uword samples = 0;
  const double* inputs = nullptr;
  arma::uword input_stride = 0;
  const double* outputs = nullptr;
  arma::uword output_stride = 0;
};

// Throws invalid_data for Inf, and for values so large that their squares overflow.
void check_samples(const SampleView& view, arma::uword inputs, arma::uword outputs);

// Holds an upper triangular R with R'R = sum of stride * j j' over the jets
//   j = (1, u, u', ..., u^(L-1), y, y', ..., y^(L-1)),
// because the Gramian itself would square away half of the digits. The constant comes first, so
// offsets touch only the first row of R.
class Gramian {
 public:
  // A jet's weight shrinks by the factor `retention` with every later sample.
  Gramian(arma::uword inputs, arma::uword outputs, const JetDesign& design, double retention = 1);

  // Continues the experiment. No window spans a row with a NaN. Values must pass check_samples.
  void add(const SampleView& view);
  void add(const arma::mat& inputs, const arma::mat& outputs);

  // Ends the experiment: no window spans this point.
  void cut() { filled_ = 0; }

  // Finite jets from elsewhere, a row each, without the constant, each worth `weight` samples.
  void add_jets(const arma::mat& jets, double weight = 1);

  // Adds the jets of another Gramian of the same design.
  void merge(const Gramian& other);

  arma::uword inputs() const { return inputs_; }
  arma::uword outputs() const { return outputs_; }
  const JetDesign& design() const { return design_; }
  const arma::mat& factor() const { return factor_; }
  arma::uword jets() const { return jets_; }
  double weight() const { return factor_(0, 0) * factor_(0, 0); }  // in samples

  // Where a derivative of a channel stands in j.
  arma::uword input_column(arma::uword level, arma::uword input) const {
    return 1 + level * inputs_ + input;
  }
  arma::uword output_column(arma::uword level, arma::uword output) const {
    return 1 + design_.levels * inputs_ + level * outputs_ + output;
  }

  // Upper triangular N: unit white noise on an output gives its jet the covariance N'N.
  const arma::mat& noise_factor() const { return noise_factor_; }

  // The jets of an input and of an output that are constantly one: two rows, a column per level.
  const arma::mat& constant_jets() const { return constant_jets_; }

  // What changes as samples arrive, for storing and restoring.
  struct State {
    arma::mat factor;
    arma::uword jets = 0;
    arma::mat unfinished;  // the samples that later windows still need, inputs first
  };
  State state() const;
  void restore(const State& state);

 private:
  arma::uword append(const SampleView& view, arma::uword first);
  void take_jets();

  arma::uword inputs_;
  arma::uword outputs_;
  JetDesign design_;
  double retention_;
  JetTaps taps_;
  arma::mat noise_factor_;
  arma::mat constant_jets_;
  arma::mat factor_;
  arma::uword jets_ = 0;
  arma::mat buffer_;  // the next window begins in its first row
  arma::uword filled_ = 0;
  arma::mat block_;  // jets on their way into the factor
};

}  // namespace imrep

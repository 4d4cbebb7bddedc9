// The Gramian of the jets of a plant's signals, accumulated from chunks of any size: equation (5)
// of the paper, of the filtered signals of its Lemma 7.
#pragma once

#include <armadillo>
#include <vector>

#include "linalg/convolution.hpp"
#include "signal/gramian/jet_design.hpp"

namespace imrep {

// Signals that the caller owns, column-major as in LAPACK. NaN marks a missing value.
struct SampleView {
  arma::uword samples = 0;
  arma::uword inputs = 0;
  arma::uword outputs = 0;
  const double* u = nullptr;
  arma::uword ldu = 0;
  const double* y = nullptr;
  arma::uword ldy = 0;

  const double* channel(arma::uword j) const {
    return j < inputs ? u + j * ldu : y + (j - inputs) * ldy;
  }
  SampleView rows(arma::uword first, arma::uword count) const;
  arma::uword complete_rows() const;  // before the first with a missing value
};

SampleView view_of(const arma::mat& inputs, const arma::mat& outputs);
SampleView view_of(const arma::mat& channels, arma::uword inputs);  // which come first

// Throws invalid_data past this magnitude, where sums of squared derivatives could overflow.
inline constexpr double largest_sample = 1e60;
void check_samples(const SampleView& view, arma::uword first_row = 0);

// Holds an upper triangular R with R'R = sum of j j' over the jets, one every stride,
//   j = (1, u, u', ..., u^(L-1), y, y', ..., y^(L-1)),
// because the Gramian itself would square away half of the digits. The constant comes first, so
// offsets touch only the first row of R. `add`, `add_jets` and `cut` allocate nothing, and so
// cannot fail half way.
class Gramian {
 public:
  // A jet's weight shrinks by the factor `retention` with every later sample.
  Gramian(arma::uword inputs, arma::uword outputs, const JetDesign& design, double retention = 1);

  // Continues the experiment. No window spans a row with a NaN. Values must pass check_samples.
  void add(const SampleView& view);

  // The same for any values: it throws like check_samples, and has then taken nothing.
  void add_checked(const SampleView& view);

  // Ends the experiment: no window spans this point.
  void cut();

  // Frees the workspace, which may be far larger than the factor. No sample may be added
  // afterwards.
  void close();

  // Finite jets from elsewhere, a row each, without the constant, one sample apart.
  void add_jets(const arma::mat& jets);

  // Adds the jets of another Gramian of the same design.
  void merge(const Gramian& other);

  arma::uword inputs() const { return inputs_; }
  arma::uword outputs() const { return outputs_; }
  const JetDesign& design() const { return design_; }
  const arma::mat& factor() const { return factor_; }
  arma::uword jets() const { return jets_; }
  double weight() const { return factor_(0, 0) * factor_(0, 0); }  // jets, less the forgotten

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
  void restore(const State& state);  // allocates nothing

 private:
  void take_jets();
  arma::uword filter_block(arma::uword first);
  void absorb_block(arma::uword first, arma::uword count, arma::uword spacing);

  arma::uword inputs_;
  arma::uword outputs_;
  JetDesign design_;
  double retention_;
  JetTaps taps_;
  std::vector<OverlapSave> transforms_;  // for inputs and outputs; none unless the jets are dense
  arma::mat noise_factor_;
  arma::mat constant_jets_;
  arma::mat factor_;
  arma::uword jets_ = 0;
  arma::mat buffer_;  // the next window begins in its first row
  arma::uword filled_ = 0;
  arma::mat block_;  // jets on their way into the factor
};

}  // namespace imrep

#include "signal/gramian/gramian.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "base/error.hpp"
#include "base/limits.hpp"
#include "linalg/dense.hpp"
#include "linalg/jet_kernels.hpp"

namespace imrep {
namespace {

constexpr uword jets_per_block = 128;  // a block of a small Gramian stays in the first-level cache
constexpr uword most_gramian_columns = 2048;
constexpr uword most_buffered_values = 100'000'000;

// With fewer jets in a window, the plain sums are as quick as a Fourier transform.
constexpr uword fewest_transformed_jets = 128;
constexpr uword most_transformed_values = 8'000'000;

void check_channel(const double* values, uword samples, const char* name, uword first_row,
                   uword column) {
  if (sum_of_squares(values, samples) <= largest_sample * largest_sample) {
    return;
  }
  for (uword k = 0; k < samples; ++k) {
    if (std::abs(values[k]) > largest_sample) {
      fail(Status::invalid_data, name, " is ", to_text(values[k]), " in row ", first_row + k + 1,
           ", column ", column + 1, "; magnitudes past ", to_text(largest_sample), " are refused");
    }
  }
}

arma::mat with_padded_rows(arma::mat matrix) {
  matrix.resize(padded_length(matrix.n_rows), matrix.n_cols);
  return matrix;
}

}  // namespace

SampleView view_of(const arma::mat& inputs, const arma::mat& outputs) {
  return {inputs.n_rows, inputs.n_cols,    outputs.n_cols, inputs.memptr(),
          inputs.n_rows, outputs.memptr(), outputs.n_rows};
}

SampleView view_of(const arma::mat& channels, uword inputs) {
  const uword rows = channels.n_rows;
  return {rows,
          inputs,
          channels.n_cols - inputs,
          channels.memptr(),
          rows,
          channels.memptr() + inputs * rows,
          rows};
}

SampleView SampleView::rows(uword first, uword count) const {
  SampleView part = *this;
  part.samples = count;
  part.u += first;
  part.y += first;
  return part;
}

// In short parts, so that frequent missing values do not each cost a pass over the whole view.
uword SampleView::complete_rows() const {
  constexpr uword part_size = 512;
  uword end = samples;
  for (uword first = 0; first < end; first += part_size) {
    for (uword j = 0; j < inputs + outputs; ++j) {
      const double* values = channel(j);
      if (std::isnan(sum_of_squares(values + first, std::min(part_size, end - first)))) {
        end = std::find_if(values + first, values + end, [](double x) { return std::isnan(x); }) -
              values;
      }
    }
  }
  return end;
}

void check_samples(const SampleView& view, uword first_row) {
  for (uword j = 0; j < view.inputs + view.outputs; ++j) {
    const bool input = j < view.inputs;
    check_channel(view.channel(j), view.samples, input ? "u" : "y", first_row,
                  input ? j : j - view.inputs);
  }
}

Gramian::Gramian(uword inputs, uword outputs, const JetDesign& design, double retention)
    : inputs_(inputs), outputs_(outputs), design_(design), retention_(retention) {
  const uword columns = 1 + design.levels * (inputs + outputs);
  require(columns <= most_gramian_columns, Status::limit_exceeded, design.levels, " levels of ",
          inputs + outputs, " channels are more than the ", most_gramian_columns - 1,
          " rows that a Gramian may have");
  // Room for a block of jets, where that is not much more than a window.
  uword room = design.window +
               std::min(jets_per_block * design.stride, std::max<uword>(design.window, 4096));
  require(room * (inputs + outputs) <= most_buffered_values, Status::limit_exceeded, "a window of ",
          design.window, " steps is too long for ", inputs + outputs, " channels");
  const JetTaps taps = jet_taps(design);
  noise_factor_ = triangular_factor(taps.output);
  constant_jets_ = arma::join_cols(arma::sum(taps.input), arma::sum(taps.output));
  taps_ = {with_padded_rows(taps.input), with_padded_rows(taps.output)};
  uword rows_per_block = jets_per_block;
  if (design.window >= fewest_transformed_jets * design.stride &&
      OverlapSave::size_for(design.window + 1) * columns <= most_transformed_values) {
    transforms_.reserve(2);
    transforms_.emplace_back(taps.input);
    transforms_.emplace_back(taps.output);
    room = design.window + transforms_.front().capacity();
    rows_per_block = padded_length(transforms_.front().capacity() / design.stride + 1);
  }
  factor_.zeros(columns, columns);
  buffer_.zeros(room + kernel_padding, inputs + outputs);
  block_.zeros(rows_per_block, columns);
}

void Gramian::close() {
  cut();
  transforms_.clear();
  buffer_.reset();
  block_.reset();
}

void Gramian::add(const SampleView& view) {
  const uword room = buffer_.n_rows - kernel_padding;
  for (uword next = 0; next < view.samples;) {
    const SampleView part = view.rows(next, std::min(view.samples - next, room - filled_));
    const uword complete = part.complete_rows();
    for (uword j = 0; j < buffer_.n_cols; ++j) {
      std::copy_n(part.channel(j), complete, buffer_.colptr(j) + filled_);
    }
    filled_ += complete;
    next += complete;
    take_jets();
    if (complete < part.samples) {
      cut();
      while (next < view.samples && view.rows(next, 1).complete_rows() == 0) {
        ++next;
      }
    }
  }
}

// A long chunk is checked in parts while they are in the cache, which saves a pass over memory.
void Gramian::add_checked(const SampleView& view) {
  constexpr uword cached_rows = 16384;
  const uword part_size =
      std::max(cached_rows, transforms_.empty() ? 0 : transforms_.front().capacity());
  if (view.samples < std::max(part_size, factor_.n_elem + design_.window)) {
    check_samples(view);
    add(view);
    return;
  }
  const State before = state();
  for (uword first = 0; first < view.samples; first += part_size) {
    const SampleView part = view.rows(first, std::min(part_size, view.samples - first));
    try {
      check_samples(part, first);
    } catch (...) {
      restore(before);
      throw;
    }
    add(part);
  }
}

void Gramian::cut() {
  if (retention_ < 1) {
    factor_ *= std::pow(retention_, filled_ / 2.0);
  }
  filled_ = 0;
}

// Fills the block with jets whose windows start at row `first` of the buffer, and counts them.
uword Gramian::filter_block(uword first) {
  const uword stride = design_.stride;
  const uword ready = (filled_ - first - design_.window - 1) / stride + 1;
  const bool transformed = !transforms_.empty() && transforms_.front().pays_for(ready);
  const uword count = transformed ? ready : std::min(jets_per_block, ready);
  for (uword j = 0; j < buffer_.n_cols; ++j) {
    const bool input = j < inputs_;
    const double* signal = buffer_.colptr(j) + first;
    double* jets = block_.colptr(input ? input_column(0, j) : output_column(0, j - inputs_));
    const uword level_stride = block_.n_rows * (input ? inputs_ : outputs_);
    if (transformed) {
      transforms_[input ? 0 : 1].apply(signal, stride, count, jets, level_stride);
    } else {
      const arma::mat& taps = input ? taps_.input : taps_.output;
      sliding_products(
          {signal, stride, count, taps.memptr(), taps.n_rows, taps.n_cols, jets, level_stride});
    }
  }
  return count;
}

void Gramian::take_jets() {
  uword first = 0;
  while (first + design_.window < filled_) {
    const uword count = filter_block(first);
    for (uword done = 0; done < count; done += jets_per_block) {
      absorb_block(done, std::min(jets_per_block, count - done), design_.stride);
    }
    first += count * design_.stride;
  }
  if (first > 0) {
    for (uword j = 0; j < buffer_.n_cols; ++j) {
      std::copy(buffer_.colptr(j) + first, buffer_.colptr(j) + filled_, buffer_.colptr(j));
    }
    filled_ -= first;
  }
}

// Each of `count` jets, from row `first` of the block on, stands for `spacing` samples. The factor
// is kept for jets of weight one at the design's stride, which spares the usual case a pass.
void Gramian::absorb_block(uword first, uword count, uword spacing) {
  const uword rows = padded_length(count);
  const auto column = [&](uword j) { return block_.colptr(j) + first; };
  std::fill_n(column(0), count, 1.0);
  for (uword j = 0; j < block_.n_cols && rows > count; ++j) {
    std::fill(column(j) + count, column(j) + rows, 0);
  }
  if (retention_ < 1 || spacing != design_.stride) {
    // The column of the constant becomes that of the weights.
    double* weights = column(0);
    const double fading = std::pow(retention_, spacing / 2.0);
    double weight = 1;
    for (uword i = count; i-- > 0; weight *= fading) {
      weights[i] = weight * std::sqrt(static_cast<double>(spacing) / design_.stride);
    }
    for (uword j = 1; j < block_.n_cols; ++j) {
      std::transform(weights, weights + count, column(j), column(j), std::multiplies());
    }
    factor_ *= weight;
  }
  absorb_rows({factor_.memptr(), factor_.n_cols, column(0), rows, block_.n_rows});
  jets_ += count;
}

void Gramian::add_jets(const arma::mat& jets) {
  for (uword first = 0; first < jets.n_rows; first += jets_per_block) {
    const uword count = std::min(jets_per_block, jets.n_rows - first);
    block_.submat(0, 1, count - 1, block_.n_cols - 1) = jets.rows(first, first + count - 1);
    absorb_block(0, count, 1);
  }
}

void Gramian::merge(const Gramian& other) {
  require(inputs_ == other.inputs_ && outputs_ == other.outputs_ && design_ == other.design_,
          Status::invalid_argument, "Gramians of different designs cannot be merged");
  arma::mat rows = with_padded_rows(other.factor_);
  absorb_rows({factor_.memptr(), factor_.n_cols, rows.memptr(), rows.n_rows, rows.n_rows});
  jets_ += other.jets_;
}

Gramian::State Gramian::state() const {
  return {factor_, jets_, buffer_.head_rows(filled_)};
}

void Gramian::restore(const State& state) {
  require(arma::size(state.factor) == arma::size(factor_) && state.factor.is_trimatu() &&
              state.factor.diag().min() >= 0 && state.unfinished.n_cols == buffer_.n_cols &&
              state.unfinished.n_rows <= design_.window,
          Status::invalid_format, "a stored Gramian does not fit its design");
  factor_ = state.factor;
  jets_ = state.jets;
  filled_ = state.unfinished.n_rows;
  buffer_.head_rows(filled_) = state.unfinished;
}

}  // namespace imrep

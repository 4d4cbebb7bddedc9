#include "signal/gramian/sample_queue.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "linalg/jet_kernels.hpp"
#include "signal/gramian/uniform_pieces.hpp"

namespace imrep {
namespace {

using arma::uword;

// A run of missing values, and the sample before it.
constexpr uword held_back_rows = longest_bridged_run + 1;

uword released_rows(uword rows) {
  return rows - std::min(rows, held_back_rows);
}

void bridge_short_runs(double* values, uword count) {
  if (!std::isnan(sum_of_squares(values, count))) {
    return;
  }
  uword before = count;  // none yet
  for (uword after = 0; after < count; ++after) {
    if (std::isnan(values[after])) {
      continue;
    }
    if (before < after && after - before <= held_back_rows) {
      for (uword k = before + 1; k < after; ++k) {
        values[k] = std::lerp(values[before], values[after], (k - before) * 1.0 / (after - before));
      }
    }
    before = after;
  }
}

}  // namespace

SampleQueue::SampleQueue(const arma::vec& delay)
    : delay_(delay), depth_(held_back_rows + static_cast<uword>(std::ceil(delay.max()))) {}

arma::mat SampleQueue::push(const SampleView& view) {
  const uword first = released_rows(recent_.n_rows);
  arma::mat rows(recent_.n_rows + view.samples, view.inputs + view.outputs, arma::fill::none);
  for (uword j = 0; j < rows.n_cols; ++j) {
    double* end =
        std::copy_n(recent_.memptr() + j * recent_.n_rows, recent_.n_rows, rows.colptr(j));
    std::copy_n(view.channel(j), view.samples, end);
    if (j >= view.inputs) {
      bridge_short_runs(rows.colptr(j) + first, rows.n_rows - first);
    }
  }
  arma::mat ready = delayed(rows, first, released_rows(rows.n_rows));
  recent_ = rows.tail_rows(std::min(rows.n_rows, depth_));
  return ready;
}

arma::mat SampleQueue::finish() {
  arma::mat ready = delayed(recent_, released_rows(recent_.n_rows), recent_.n_rows);
  recent_.reset();
  return ready;
}

void SampleQueue::restore(const arma::mat& recent) {
  require(recent.n_rows <= depth_, Status::invalid_format,
          "the stored stream holds back more samples than its dead times need");
  recent_ = recent;
}

// Before its experiment an input keeps its first value.
arma::mat SampleQueue::delayed(const arma::mat& rows, uword first, uword end) const {
  if (first == end) {
    return {};
  }
  arma::mat ready = rows.rows(first, end - 1);
  for (uword j = 0; j < delay_.n_elem; ++j) {
    const auto whole = static_cast<uword>(delay_[j]);
    const double fraction = delay_[j] - whole;
    for (uword k = first; k < end && delay_[j] > 0; ++k) {
      const double newer = rows.at(k - std::min(k, whole), j);
      ready.at(k - first, j) =
          fraction > 0 ? std::lerp(newer, rows.at(k - std::min(k, whole + 1), j), fraction) : newer;
    }
  }
  return ready;
}

}  // namespace imrep

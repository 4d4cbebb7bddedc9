#include "identify/signal_moments.hpp"

#include <algorithm>

namespace imrep {
namespace {

using arma::uword;

// A short segment keeps most of its samples even where the dead time is long.
uword blind_rows(const Clock& clock, double blind_time) {
  return blind_time > 0 ? std::min(clock.sample_at(blind_time - 1e-6) + 1, clock.size() / 4) : 0;
}

// Filters the columns of successive blocks by 1 + a1/z + a2/z^2 + ..., or by its inverse.
class ColumnFilter {
 public:
  ColumnFilter(const arma::mat& whiteners, uword output, bool inverse, uword columns)
      : inverse_(inverse), past_(whiteners.n_rows, columns, arma::fill::zeros) {
    if (!whiteners.is_empty()) {
      taps_ = whiteners.col(output);
    }
  }

  uword order() const { return taps_.n_elem; }

  void apply(arma::mat& block) {
    if (taps_.is_empty()) {
      return;
    }
    const uword rows = block.n_rows;
    if (inverse_) {
      // Time runs along the columns here, so that each step is one vector operation.
      arma::mat history = arma::join_cols(past_, block).t();
      for (uword k = order(); k < history.n_cols; ++k) {
        double* now = history.colptr(k);
        for (uword i = 0; i < order(); ++i) {
          const double tap = taps_[i];
          const double* before = history.colptr(k - 1 - i);
          for (uword j = 0; j < history.n_rows; ++j) {
            now[j] -= tap * before[j];
          }
        }
      }
      past_ = history.tail_cols(order()).t();
      block = history.tail_cols(rows).t();
      return;
    }
    const arma::mat history = arma::join_cols(past_, block);
    for (uword j = 0; j < block.n_cols; ++j) {
      double* now = block.colptr(j);
      for (uword i = 0; i < order(); ++i) {
        const double tap = taps_[i];
        const double* before = history.colptr(j) + order() - 1 - i;
        for (uword k = 0; k < rows; ++k) {
          now[k] += tap * before[k];
        }
      }
    }
    past_ = history.tail_rows(order());
  }

 private:
  bool inverse_;
  arma::vec taps_;
  arma::mat past_;
};

// The Gram matrix that belongs to one output, or to all where they share their samples.
class OutputMoments {
 public:
  OutputMoments(const ModalPlant& plant, const SignalLayout& layout, uword output,
                const arma::mat& colouring, uword blind)
      : gram(layout.columns, layout.columns, arma::fill::zeros),
        residual_(layout.residuals + output),
        whitener_(plant.structure.whitener, output, false, layout.columns),
        colouring_(colouring, output, true, layout.columns),
        usable_from_(blind + whitener_.order()) {}

  void add(uword first, arma::mat& block, bool complete) {
    std::vector<uword> unusable;
    for (uword k = 0; k < block.n_rows && (!complete || first + k < usable_from_); ++k) {
      if (std::isnan(block.at(k, residual_))) {
        usable_from_ = std::max(usable_from_, first + k + 1 + whitener_.order());
      }
      if (first + k < usable_from_) {
        unusable.push_back(k);
      }
    }
    if (!complete) {
      block.replace(arma::datum::nan, 0);
    }
    whitener_.apply(block);
    for (const uword k : unusable) {
      block.row(k).zeros();
    }
    colouring_.apply(block);
    gram += block.t() * block;
    count += block.n_rows - unusable.size();
  }

  arma::mat gram;
  uword count = 0;

 private:
  uword residual_;
  ColumnFilter whitener_;
  ColumnFilter colouring_;
  uword usable_from_;
};

}  // namespace

SignalMoments moments_of(const FitData& data, const ModalPlant& plant, const SignalLayout& layout,
                         const arma::mat& colouring) {
  SignalMoments moments{{}, arma::zeros(data.outputs())};
  for (uword segment = 0; segment < data.segments().size(); ++segment) {
    const bool complete = data.complete(segment);
    const bool shared = complete && plant.structure.whitener.is_empty() && colouring.is_empty();
    const uword blind = blind_rows(data.segments()[segment].clock, plant.structure.blind_time);
    std::vector<OutputMoments> sums;
    for (uword output = 0; output < (shared ? 1 : data.outputs()); ++output) {
      sums.emplace_back(plant, layout, output, colouring, blind);
    }
    arma::mat copy;
    visit_signals(data, segment, plant, layout, [&](uword first, arma::mat& block) {
      for (OutputMoments& sum : sums) {
        sum.add(first, &sum == &sums.back() ? block : (copy = block), complete);
      }
    });
    for (uword output = 0; output < data.outputs(); ++output) {
      moments.counts[output] += sums[shared ? 0 : output].count;
    }
    moments.grams.emplace_back();
    for (OutputMoments& sum : sums) {
      moments.grams.back().push_back(std::move(sum.gram));
    }
  }
  return moments;
}

arma::mat residuals_of(const FitData& data, const ModalPlant& plant) {
  const SignalLayout layout(plant, false);
  arma::mat residuals(data.samples(), data.outputs(), arma::fill::none);
  uword top = 0;
  for (uword segment = 0; segment < data.segments().size(); ++segment) {
    visit_signals(data, segment, plant, layout, [&](uword first, arma::mat& block) {
      residuals.rows(top + first, top + first + block.n_rows - 1) = block.tail_cols(data.outputs());
    });
    const Clock& clock = data.segments()[segment].clock;
    for (uword k = 0; k < blind_rows(clock, plant.structure.blind_time); ++k) {
      residuals.row(top + k).fill(arma::datum::nan);
    }
    top += clock.size();
  }
  return residuals;
}

}  // namespace imrep

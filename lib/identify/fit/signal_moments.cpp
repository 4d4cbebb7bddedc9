#include "identify/fit/signal_moments.hpp"

#include <algorithm>

#include "linalg/column_products.hpp"

namespace imrep {
namespace {

using arma::uword;

uword blind_rows(const Clock& clock, double blind_time) {
  return blind_time > 0 ? clock.sample_at(blind_time - 1e-6) + 1 : 0;
}

// Filters the columns of successive blocks by 1 / (1 + a1/z + a2/z^2 + ...).
class ColouringFilter {
 public:
  ColouringFilter(const arma::mat& whiteners, uword output, uword columns)
      : past_(columns, whiteners.n_rows, arma::fill::zeros) {
    if (!whiteners.is_empty()) {
      taps_ = arma::reverse(whiteners.col(output));
    }
  }

  void apply(arma::mat& block) {
    const uword order = taps_.n_elem;
    if (order == 0) {
      return;
    }
    // Time runs along the columns here, so that each step is one matrix-vector product.
    arma::mat history = arma::join_rows(past_, block.t());
    for (uword k = order; k < history.n_cols; ++k) {
      const arma::mat before(history.colptr(k - order), history.n_rows, order, false, true);
      history.unsafe_col(k) -= before * taps_;
    }
    past_ = history.tail_cols(order);
    block = history.tail_cols(block.n_rows).t();
  }

 private:
  arma::vec taps_;
  arma::mat past_;
};

// The Gram matrices, by part, that belong to one output, or to all where they share their samples.
class OutputMoments {
 public:
  OutputMoments(const SignalLayout& layout, uword output, const arma::mat& colouring, uword blind,
                uword samples, uword parts)
      : grams(parts, arma::zeros(layout.columns, layout.columns)),
        residual_(layout.residuals + output),
        colouring_(colouring, output, layout.columns),
        blind_(blind),
        samples_(samples) {}

  void add(uword first, arma::mat& block, bool complete) {
    count += block.n_rows;
    for (uword k = 0; k < block.n_rows && (!complete || first + k < blind_); ++k) {
      if (first + k < blind_ || std::isnan(block.at(k, residual_))) {
        block.row(k).zeros();
        --count;
      }
    }
    if (!complete) {
      block.replace(arma::datum::nan, 0);
    }
    colouring_.apply(block);
    for (uword part = 0; part < grams.size(); ++part) {
      const uword begin = std::max(part * samples_ / grams.size(), first);
      const uword end = std::min((part + 1) * samples_ / grams.size(), first + block.n_rows);
      if (begin < end) {
        add_column_products(block, begin - first, end - begin, grams[part]);
      }
    }
  }

  std::vector<arma::mat> grams;  // their upper triangles
  uword count = 0;

 private:
  uword residual_;
  ColouringFilter colouring_;
  uword blind_;
  uword samples_;
};

}  // namespace

std::vector<SignalMoments> moments_by_part(const FitData& data, const ModalPlant& plant,
                                           const SignalLayout& layout, uword parts,
                                           const arma::mat& colouring) {
  std::vector<SignalMoments> moments(parts, {{}, arma::zeros(data.outputs())});
  for (uword segment = 0; segment < data.segments().size(); ++segment) {
    const bool complete = data.complete(segment);
    const bool shared = complete && colouring.is_empty();
    const Clock& clock = data.segments()[segment].clock;
    std::vector<OutputMoments> sums;
    for (uword output = 0; output < (shared ? 1 : data.outputs()); ++output) {
      sums.emplace_back(layout, output, colouring, blind_rows(clock, plant.structure.blind_time),
                        clock.size(), parts);
    }
    arma::mat copy;
    visit_signals(data, segment, plant, layout, [&](uword first, arma::mat& block) {
      for (OutputMoments& sum : sums) {
        sum.add(first, &sum == &sums.back() ? block : (copy = block), complete);
      }
    });
    for (uword part = 0; part < parts; ++part) {
      moments[part].grams.emplace_back();
      for (const OutputMoments& sum : sums) {
        moments[part].grams.back().emplace_back(arma::symmatu(sum.grams[part]));
      }
      for (uword output = 0; output < data.outputs(); ++output) {
        moments[part].counts[output] +=
            sums[shared ? 0 : output].count / static_cast<double>(parts);
      }
    }
  }
  return moments;
}

SignalMoments moments_of(const FitData& data, const ModalPlant& plant, const SignalLayout& layout,
                         const arma::mat& colouring) {
  return std::move(moments_by_part(data, plant, layout, 1, colouring).front());
}

arma::mat residuals_of(const FitData& data, const ModalPlant& plant) {
  const SignalLayout layout(plant, false);
  arma::mat residuals(data.samples(), data.outputs(), arma::fill::none);
  for (uword segment = 0; segment < data.segments().size(); ++segment) {
    const uword top = data.first_row(segment);
    visit_signals(data, segment, plant, layout, [&](uword first, arma::mat& block) {
      residuals.rows(top + first, top + first + block.n_rows - 1) = block.tail_cols(data.outputs());
    });
    const Clock& clock = data.segments()[segment].clock;
    for (uword k = 0; k < blind_rows(clock, plant.structure.blind_time); ++k) {
      residuals.row(top + k).fill(arma::datum::nan);
    }
  }
  return residuals;
}

}  // namespace imrep

#include "identify/fit/segment_moments.hpp"

#include <algorithm>
#include <array>
#include <optional>

#include "base/parallel.hpp"
#include "linalg/aligned_buffer.hpp"
#include "linalg/row_products.hpp"

namespace imrep {
namespace {

using arma::uword;

// The signals whose products have to be summed. Free responses come last, in the reverse of the
// order in which they die out, so that later blocks are narrower.
std::vector<uword> summed_signals(const ModalPlant& plant, const SignalLayout& layout,
                                  const ParameterSet& parameters,
                                  const std::vector<SignalShare>& shares) {
  std::vector<bool> needed(layout.residuals);
  for (const uword signal : parameters.term_signal) {
    if (signal < layout.residuals) {
      needed[signal] = true;
    }
  }
  for (const SignalShare& share : shares) {
    needed[share.independent] = needed[share.independent] || needed[share.dependent];
  }
  for (const SignalShare& share : shares) {
    needed[share.dependent] = false;
  }
  std::vector<double> decay(layout.residuals, -arma::datum::inf);
  for (const Section& section : plant.sections) {
    std::fill_n(&decay[layout.response(layout.start_source) + section.first], section.size,
                -section.sigma - std::sqrt(std::max(section.delta, 0.0)));
  }
  std::vector<uword> signals;
  for (uword signal = 0; signal < layout.residuals; ++signal) {
    if (needed[signal]) {
      signals.push_back(signal);
    }
  }
  std::ranges::stable_sort(signals, {}, [&](uword signal) { return decay[signal]; });
  return signals;
}

// The sums for one Gram matrix. Its rows start with the residuals, or with one innovation and its
// derivatives; the signals follow.
struct RowSums {
  void add(const Pipeline::Item& item, RowBlock rows, uword width, uword counted) {
    arma::mat& gram = grams.at(item.slot());
    if (gram.is_empty()) {
      gram.zeros(rows.stride, rows.stride);
    }
    add_row_products(rows, width, gram.memptr());
    counts.at(item.slot()) += counted;
  }

  Turn turn;  // at the whitener
  std::optional<Whitener> whitener;
  uword leading = 1;
  std::array<arma::mat, Pipeline::width> grams;  // upper triangles
  std::array<uword, Pipeline::width> counts{};
};

class SegmentSums {
 public:
  SegmentSums(const FitData& data, uword segment, const ModalPlant& plant,
              const SignalLayout& layout, const ParameterSet& parameters)
      : data_(data),
        segment_(segment),
        layout_(layout),
        shared_(data.complete(segment) && plant.structure.white()),
        shares_(signal_shares(plant, layout, segment)),
        signals_(summed_signals(plant, layout, parameters, shares_)),
        sums_(shared_ ? 1 : data.outputs()) {
    for (uword output = 0; output < sums_.size(); ++output) {
      const ArmaModel& disturbance = plant.structure.disturbance[output];
      RowSums& sum = sums_[output];
      sum.leading = shared_ ? data.outputs() : 1 + (layout.slopes ? disturbance.parameters() : 0);
      if (disturbance.order() > 0) {
        sum.whitener = whitener_of(disturbance, layout.slopes);
      }
      leading_ = std::max(leading_, sum.leading);
    }
  }

  void add(const Pipeline::Item& item, uword first, const arma::mat& block) {
    static constexpr std::array<double, block_rows> zeros{};
    Workspace& own = workspaces_.at(item.worker);
    const uword stride = padded_length(leading_ + signals_.size());
    uword blind = 0;
    while (shared_ && blind < block.n_rows && std::isnan(block.at(blind, layout_.residuals))) {
      ++blind;
    }
    own.columns.assign(stride, zeros.data());
    for (uword j = shared_ ? 0 : leading_; j < leading_ + signals_.size(); ++j) {
      own.columns[j] = block.colptr(index_of(j)) + blind;
    }
    const uword size = block.n_rows * stride;
    const RowBlock rows{own.signals.with_room_for(size), block.n_rows - blind, stride};
    const std::span<const double* const> columns = own.columns;
    const uword width =
        leading_ + nonzero_width(columns.subspan(leading_, signals_.size()), rows.rows);
    // A whitener may still ring with a signal that has died out.
    gather_columns(columns.first(shared_ ? padded_length(width) : stride), rows);
    if (shared_) {
      sums_[0].add(item, rows, width, rows.rows);
      return;
    }
    const RowBlock whitened{own.whitened.with_room_for(size), rows.rows, stride};
    for (uword output = 0; output < sums_.size(); ++output) {
      RowSums& sum = sums_[output];
      const double* residual = block.colptr(layout_.residuals + output);
      uword reach = width;
      if (sum.whitener) {
        item.in_turn(sum.turn, [&] {
          sum.whitener->take(rows.rows, residual, data_.grid_steps(segment_, first));
          reach = sum.whitener->whiten_alike(rows, width, whitened.data);
          sum.whitener->write_innovations(whitened.data, stride);
        });
      } else {
        copy_counted(rows, residual, whitened);
      }
      sum.add(item, whitened, reach, std::count_if(residual, residual + rows.rows, [](double x) {
                return !std::isnan(x);
              }));
    }
  }

  std::vector<WhitenedGram> totals() const {
    std::vector<WhitenedGram> totals(sums_.size());
    run_tasks(totals.size(), [&](std::size_t i) { totals[i] = total_of(sums_[i]); });
    return totals;
  }

 private:
  struct alignas(64) Workspace {
    std::vector<const double*> columns;
    AlignedBuffer signals;
    AlignedBuffer whitened;
  };

  // In the layout, of entry j of a row.
  uword index_of(uword j) const {
    return j < leading_ ? layout_.residuals + j : signals_[j - leading_];
  }

  static void copy_counted(RowBlock signals, const double* residual, RowBlock target) {
    for (uword k = 0; k < signals.rows; ++k) {
      if (std::isnan(residual[k])) {
        std::fill_n(target.row(k), target.stride, 0.0);
      } else {
        std::copy_n(signals.row(k), signals.stride, target.row(k));
        *target.row(k) = residual[k];
      }
    }
  }

  WhitenedGram total_of(const RowSums& sum) const {
    const uword order = layout_.residuals + sum.leading;
    WhitenedGram total{arma::zeros(order, order), 0, 0, arma::zeros(shared_ ? 0 : sum.leading - 1)};
    arma::mat packed = sum.grams[0];
    for (std::size_t slot = 0; slot < Pipeline::width; ++slot) {
      total.count += sum.counts.at(slot);
      if (slot > 0 && !sum.grams.at(slot).is_empty()) {
        packed += sum.grams.at(slot);
      }
    }
    for (uword j = 0; j < leading_ + signals_.size(); ++j) {
      for (uword i = 0; index_of(j) < order && i <= j; ++i) {
        if (index_of(i) < order) {
          total.gram.at(index_of(i), index_of(j)) = total.gram.at(index_of(j), index_of(i)) =
              packed.at(i, j);
        }
      }
    }
    for (int side = 0; side < 2 && !shares_.empty(); ++side) {
      arma::inplace_trans(total.gram);
      for (const auto& [dependent, independent, weight] : shares_) {
        total.gram.unsafe_col(dependent) += weight * total.gram.unsafe_col(independent);
      }
    }
    if (sum.whitener) {
      total.log_determinant = sum.whitener->log_determinant();
      for (uword k = 0; k + 1 < sum.leading; ++k) {
        total.log_determinant_slopes[k] = sum.whitener->log_determinant_slope(k);
      }
    }
    return total;
  }

  const FitData& data_;
  uword segment_;
  const SignalLayout& layout_;
  bool shared_;
  std::vector<SignalShare> shares_;
  std::vector<uword> signals_;
  std::vector<RowSums> sums_;
  uword leading_ = 0;  // the most of any sum
  std::array<Workspace, Pipeline::width> workspaces_;
};

}  // namespace

std::vector<WhitenedGram> segment_moments(const FitData& data, uword segment,
                                          const ModalPlant& plant, const SignalLayout& layout,
                                          const ParameterSet& parameters) {
  SegmentSums sums(data, segment, plant, layout, parameters);
  visit_signals(data, segment, plant, layout, std::bind_front(&SegmentSums::add, &sums));
  return sums.totals();
}

}  // namespace imrep

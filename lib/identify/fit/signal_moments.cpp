#include "identify/fit/signal_moments.hpp"

#include <algorithm>
#include <optional>

#include "linalg/column_products.hpp"

namespace imrep {
namespace {

using arma::uword;

constexpr double parameter_nudge = 1e-5;

ArmaModel nudged(ArmaModel disturbance, uword parameter) {
  disturbance.parameter(parameter) += parameter_nudge;
  return disturbance;
}

// The Gram matrix that belongs to one output in one segment.
class OutputMoments {
 public:
  OutputMoments(const SignalLayout& layout, uword output, const ArmaModel& disturbance)
      : signals_(layout.residuals),
        output_(output),
        slopes_(layout.slopes ? disturbance.parameters() : 0),
        gram_(signals_ + 1 + slopes_, signals_ + 1 + slopes_, arma::fill::zeros) {
    if (disturbance.order() > 0) {
      whitener_ = slopes_ > 0 ? whitener_with_slopes(disturbance) : Whitener(disturbance.cascade());
      floor_ = floor_moments(disturbance, layout.slopes);
    }
  }

  void add(const arma::mat& block, const std::uint8_t* steps, arma::mat& work) {
    const uword rows = block.n_rows;
    const double* residual = block.colptr(signals_ + output_);
    work.set_size(rows, gram_.n_cols);
    if (whitener_) {
      whitener_->whiten(rows, residual, steps, work.colptr(signals_));
      whitener_->whiten_alike(signals_, block.memptr(), work.memptr());
    } else {
      std::copy_n(residual, rows, std::copy_n(block.memptr(), rows * signals_, work.memptr()));
    }
    for (uword k = 0; k < rows; ++k) {
      if (!std::isnan(residual[k])) {
        ++count_;
      } else if (!whitener_) {
        work.row(k).zeros();
      }
    }
    add_column_products(work, 0, rows, gram_);
  }

  void add_to(SignalMoments& moments) const {
    arma::mat& gram = moments.grams.back().emplace_back(arma::symmatu(gram_));
    if (whitener_) {
      gram.submat(signals_, signals_, arma::size(floor_)) += count_ * floor_;
    }
    moments.counts[output_] += count_;
    moments.log_determinant[output_] += whitener_ ? whitener_->log_determinant() : 0;
    for (uword k = 0; k < slopes_; ++k) {
      moments.log_determinant_slopes[output_][k] += whitener_->log_determinant_slope(k);
    }
  }

 private:
  uword signals_;
  uword output_;
  uword slopes_;
  arma::mat gram_;  // its upper triangle
  arma::mat floor_;
  std::optional<Whitener> whitener_;
  uword count_ = 0;
};

// White outputs that have all their samples, or all but those of the blind time.
void add_shared_moments(const FitData& data, uword segment, const ModalPlant& plant,
                        const SignalLayout& layout, SignalMoments& moments) {
  arma::mat gram(layout.columns, layout.columns, arma::fill::zeros);
  visit_signals(data, segment, plant, layout, [&](uword /*first*/, arma::mat& block) {
    uword blind = 0;
    while (blind < block.n_rows && std::isnan(block.at(blind, layout.residuals))) {
      ++blind;
    }
    add_column_products(block, blind, block.n_rows - blind, gram);
    moments.counts += block.n_rows - blind;
  });
  moments.grams.back().emplace_back(arma::symmatu(gram));
}

}  // namespace

double restriction_of(const FitData& data, const ArmaModel& disturbance, arma::vec& slopes) {
  constexpr double absorbed = 3;  // directions: a level, a gain and a lag; they span as many cycles
  const double lag = std::exp(-2 * absorbed * data.grid_step() / data.longest());
  const auto term = [&](const ArmaModel& model) {
    return absorbed * std::log(std::norm(inverse_response(model.cascade(), lag)));
  };
  const double value = term(disturbance);
  for (uword k = 0; k < slopes.n_elem; ++k) {
    slopes[k] += (term(nudged(disturbance, k)) - value) / parameter_nudge;
  }
  return value;
}

arma::mat floor_moments(const ArmaModel& disturbance, bool with_slopes) {
  constexpr double resolution = 3e-4;  // of 12 bits that span four standard deviations
  constexpr uword bands = 16;
  const auto gains = [](const ArmaModel& model) {
    constexpr double half_width = std::numbers::pi / (2 * bands);
    const Cascade filter = model.cascade();
    // Inside the unit circle, a response is the mean over its band.
    std::complex<double> lag = std::polar(std::exp(-half_width), -half_width);
    arma::vec::fixed<bands> result;
    for (double& gain : result) {
      gain = std::sqrt(std::norm(inverse_response(filter, lag)));
      lag *= std::polar(1.0, -2 * half_width);
    }
    return result;
  };
  arma::mat rows(bands, 1 + (with_slopes ? disturbance.parameters() : 0));
  rows.col(0) = gains(disturbance);
  for (uword k = 1; k < rows.n_cols; ++k) {
    rows.col(k) = (gains(nudged(disturbance, k - 1)) - rows.col(0)) / parameter_nudge;
  }
  arma::mat gram = rows.t() * rows / bands;
  gram[0] = std::max(gram[0] - 1, 0.0);
  return resolution * resolution * gram;
}

SignalMoments moments_of(const FitData& data, const ModalPlant& plant, const SignalLayout& layout) {
  const Structure& structure = plant.structure;
  SignalMoments moments{{}, arma::zeros(data.outputs()), arma::zeros(data.outputs()), {}};
  for (uword output = 0; output < data.outputs(); ++output) {
    const ArmaModel& disturbance = structure.disturbance[output];
    moments.log_determinant[output] =
        restriction_of(data, disturbance,
                       moments.log_determinant_slopes.emplace_back(
                           layout.slopes ? disturbance.parameters() : 0, arma::fill::zeros));
  }
  arma::mat work;
  for (uword segment = 0; segment < data.segments().size(); ++segment) {
    moments.grams.emplace_back();
    if (data.complete(segment) && structure.white() && structure.output_lag.max() == 0) {
      add_shared_moments(data, segment, plant, layout, moments);
      continue;
    }
    std::vector<OutputMoments> sums;
    for (uword output = 0; output < data.outputs(); ++output) {
      sums.emplace_back(layout, output, structure.disturbance[output]);
    }
    visit_signals(data, segment, plant, layout, [&](uword first, arma::mat& block) {
      for (OutputMoments& sum : sums) {
        sum.add(block, data.grid_steps(segment, first), work);
      }
    });
    for (const OutputMoments& sum : sums) {
      sum.add_to(moments);
    }
  }
  return moments;
}

arma::mat residuals_of(const FitData& data, const ModalPlant& plant) {
  const SignalLayout layout(plant, false);
  arma::mat residuals(data.samples(), data.outputs(), arma::fill::none);
  for (uword segment = 0; segment < data.segments().size(); ++segment) {
    const uword top = data.first_row(segment);
    visit_signals(data, segment, plant, layout, [&](uword first, arma::mat& block) {
      residuals.rows(top + first, top + first + block.n_rows - 1) = block.tail_cols(data.outputs());
    });
  }
  return residuals;
}

arma::vec whitened(const FitData& data, const ArmaModel& disturbance, const arma::vec& signal) {
  arma::vec result = signal;
  result.replace(arma::datum::nan, 0);
  for (uword segment = 0; disturbance.order() > 0 && segment < data.segments().size(); ++segment) {
    Whitener whitener(disturbance.cascade());
    const uword top = std::min(data.first_row(segment), signal.n_elem);
    const uword size = std::min(data.segments()[segment].clock.size(), signal.n_elem - top);
    for (uword first = 0; first < size; first += block_rows) {
      const uword row = top + first;
      whitener.whiten(std::min(block_rows, size - first), &signal[row],
                      data.grid_steps(segment, first), &result[row]);
    }
  }
  return result;
}

arma::mat innovations_of(const FitData& data, const ModalPlant& plant) {
  arma::mat errors = residuals_of(data, plant);
  for (uword output = 0; output < data.outputs(); ++output) {
    errors.col(output) =
        whitened(data, plant.structure.disturbance[output], errors.unsafe_col(output));
  }
  return errors;
}

}  // namespace imrep

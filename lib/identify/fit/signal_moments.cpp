#include "identify/fit/signal_moments.hpp"

#include <algorithm>

#include "base/parallel.hpp"
#include "identify/fit/evaluator.hpp"
#include "identify/fit/segment_moments.hpp"

namespace imrep {
namespace {

using arma::uword;

constexpr double parameter_nudge = 1e-5;

ArmaModel nudged(ArmaModel disturbance, uword parameter) {
  disturbance.parameter(parameter) += parameter_nudge;
  return disturbance;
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

SignalMoments moments_of(const FitData& data, const ModalPlant& plant, const SignalLayout& layout,
                         const ParameterSet& parameters) {
  if (data.evaluator() != nullptr) {
    return data.evaluator()->moments(plant, layout);
  }
  const Structure& structure = plant.structure;
  SignalMoments moments{{}, arma::zeros(data.outputs()), arma::zeros(data.outputs()), {}};
  for (uword output = 0; output < data.outputs(); ++output) {
    const ArmaModel& disturbance = structure.disturbance[output];
    moments.log_determinant[output] =
        restriction_of(data, disturbance,
                       moments.log_determinant_slopes.emplace_back(
                           layout.slopes ? disturbance.parameters() : 0, arma::fill::zeros));
  }
  std::vector<std::vector<WhitenedGram>> segments(data.segments().size());
  run_tasks(segments.size(), [&](std::size_t segment) {
    segments[segment] = segment_moments(data, segment, plant, layout, parameters);
  });
  std::vector<arma::mat> floors;
  for (uword output = 0; output < data.outputs(); ++output) {
    floors.push_back(data.misfit().moments(output, structure.disturbance[output], layout.slopes));
  }
  for (std::vector<WhitenedGram>& sums : segments) {
    for (uword output = 0; output < data.outputs(); ++output) {
      WhitenedGram& sum = sums[sums.size() > 1 ? output : 0];
      const uword residual = layout.residuals + (sums.size() > 1 ? 0 : output);
      sum.gram(residual, residual, arma::size(floors[output])) += sum.count * floors[output];
      moments.counts[output] += sum.count;
      moments.log_determinant[output] += sum.log_determinant;
      moments.log_determinant_slopes[output] += sum.log_determinant_slopes;
    }
    moments.grams.emplace_back();
    for (WhitenedGram& sum : sums) {
      moments.grams.back().push_back(std::move(sum.gram));
    }
  }
  return moments;
}

arma::mat residuals_of(const FitData& data, const ModalPlant& plant) {
  if (data.evaluator() != nullptr) {
    return data.evaluator()->residuals(plant);
  }
  const SignalLayout layout(plant, false);
  arma::mat residuals(data.samples(), data.outputs(), arma::fill::none);
  run_tasks(data.segments().size(), [&](std::size_t segment) {
    const uword top = data.first_row(segment);
    visit_signals(data, segment, plant, layout,
                  [&](const Pipeline::Item& /*item*/, uword first, const arma::mat& block) {
                    residuals.rows(top + first, top + first + block.n_rows - 1) =
                        block.tail_cols(data.outputs());
                  });
  });
  return residuals;
}

arma::vec simulated_from(const FitData& data, const arma::mat& residuals, uword output) {
  arma::vec simulated = -residuals.col(output);
  for (uword segment = 0; segment < data.segments().size(); ++segment) {
    const arma::mat& measured = data.segments()[segment].outputs;
    simulated.subvec(data.first_row(segment), arma::size(measured.n_rows, 1)) +=
        measured.col(output);
  }
  return simulated;
}

arma::vec whitened(const FitData& data, const ArmaModel& disturbance, const arma::vec& signal) {
  arma::vec result = signal;
  result.replace(arma::datum::nan, 0);
  run_tasks(disturbance.order() > 0 ? data.segments().size() : 0, [&](std::size_t segment) {
    Whitener whitener = whitener_of(disturbance, false);
    const uword top = std::min(data.first_row(segment), signal.n_elem);
    const uword size = std::min(data.segments()[segment].clock.size(), signal.n_elem - top);
    for (uword first = 0; first < size; first += block_rows) {
      const uword row = top + first;
      whitener.take(std::min(block_rows, size - first), &signal[row],
                    data.grid_steps(segment, first));
      whitener.write_innovations(&result[row], 1);
    }
  });
  return result;
}

arma::mat innovations_of(const FitData& data, const ModalPlant& plant) {
  arma::mat errors = residuals_of(data, plant);
  run_tasks(data.outputs(), [&](std::size_t output) {
    errors.col(output) =
        whitened(data, plant.structure.disturbance[output], errors.unsafe_col(output));
  });
  return errors;
}

}  // namespace imrep

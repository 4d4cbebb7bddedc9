#include "identify/fit/linear_fit.hpp"

#include "base/error.hpp"
#include "identify/fit/normal_equations.hpp"
#include "identify/modal/relative_degree.hpp"

namespace imrep {
namespace {

using arma::uword;

ModalPlant after_linear_step(ModalPlant plant, const ParameterSet& parameters,
                             const NormalEquations& equations) {
  const arma::vec step =
      solve_semidefinite(equations.hessian(), equations.size, equations.gradient());
  for (uword k = 0; k < step.n_elem; ++k) {
    value_of(plant, parameters.shared_at(k)) += step[k];
  }
  impose_relative_degree(plant);
  const arma::vec extended = arma::join_cols(-step, arma::vec{1});
  for (uword segment = 0; segment < plant.starts.n_cols; ++segment) {
    const arma::vec change = equations.start_response[segment] * extended;
    plant.starts.col(segment) += change.head(plant.order());
    if (change.n_elem > plant.order()) {
      plant.levels.col(segment) += change.tail(plant.levels.n_rows);
    }
  }
  return plant;
}

struct SquareSums {
  arma::vec residual;
  arma::vec cancelled;  // the size of the terms that were summed, which bounds the rounding error
};

// The residual's sums of squares under `after`, from moments that were taken under `before`.
SquareSums square_sums(const ModalPlant& before, const ModalPlant& after,
                       const SignalLayout& layout, const SignalMoments& moments) {
  const uword p = before.c.n_rows;
  SquareSums sums{arma::zeros(p), arma::zeros(p)};
  for (uword segment = 0; segment < moments.grams.size(); ++segment) {
    const arma::mat change =
        output_weights(before, layout, segment) - output_weights(after, layout, segment);
    for (uword output = 0; output < p; ++output) {
      const arma::mat& gram = moments.gram(segment, output);
      arma::vec weights(gram.n_rows, arma::fill::zeros);
      weights.head(change.n_rows) = change.col(output);
      weights[layout.residuals + moments.residual(segment, output)] = 1;
      sums.residual[output] += arma::dot(weights, gram * weights);
      sums.cancelled[output] += arma::dot(arma::square(weights), gram.diag());
    }
  }
  return sums;
}

// One pass over the data. Returns whether the result is accurate enough to compare costs by.
bool improve_linear(const FitData& data, Fit& fit) {
  const SignalLayout layout(fit.plant, false);
  const ParameterSet parameters = free_parameters(fit.plant, layout);
  const SignalMoments moments = moments_of(data, fit.plant, layout, parameters);
  const arma::vec counts = arma::clamp(moments.counts, 1, arma::datum::inf);
  const ModalPlant before = fit.plant;
  SquareSums sums;
  constexpr int most_reweightings = 3;
  for (int round = 0; round < most_reweightings; ++round) {
    const arma::vec weights = 1 / fit.variance;
    fit.plant = after_linear_step(before, parameters,
                                  normal_equations(parameters, layout, moments, weights));
    sums = square_sums(before, fit.plant, layout, moments);
    fit.variance = (arma::abs(sums.residual) + 1e-15 * sums.cancelled) / counts + variance_floor;
    const arma::vec change = weights % fit.variance;
    if (change.max() < 1.5 * change.min()) {
      break;
    }
  }
  fit.counts = counts;
  fit.cost = arma::dot(data.present(), arma::log(fit.variance) + moments.log_determinant / counts) +
             growth_cost(data, fit.plant);
  return arma::all(1e-13 * sums.cancelled < fit.variance);
}

}  // namespace

Fit fit_linear(const FitData& data, ModalPlant plant, const arma::vec& variance) {
  Fit fit{std::move(plant), variance, {}};
  try {
    impose_relative_degree(fit.plant);
    constexpr int most_passes = 3;
    for (int pass = 0; pass < most_passes && !improve_linear(data, fit); ++pass) {
    }
  } catch (const Error& error) {
    if (error.status() != Status::numerical_failure) {
      throw;
    }
    fit.cost = arma::datum::inf;
  }
  if (!std::isfinite(fit.cost)) {
    fit.cost = arma::datum::inf;
    fit.variance = variance;
  }
  return fit;
}

// Integrating the initial state out of the likelihood leaves the log determinant of its
// information, 2 T Re(lambda) for a growing pole. With that term the cost is the one of the
// optimal predictor, so the estimate stays consistent under feedback.
double growth_cost(const FitData& data, const ModalPlant& plant) {
  double cost = 0;
  for (const Section& section : plant.sections) {
    for (const Record& segment : data.segments()) {
      cost += 2.0 * section.size *
              std::max(section.sigma * segment.clock.duration() - largest_growth, 0.0);
    }
  }
  return cost;
}

double growth_cost_slope(const FitData& data, const Section& section) {
  double slope = 0;
  for (const Record& segment : data.segments()) {
    const double duration = segment.clock.duration();
    slope += section.sigma * duration > largest_growth ? 2.0 * section.size * duration : 0.0;
  }
  return slope;
}

}  // namespace imrep

#include "model/system/step_response.hpp"

#include <cmath>

#include "base/error.hpp"
#include "linalg/dense.hpp"
#include "model/system/band.hpp"
#include "model/system/output_plants.hpp"
#include "model/system/standard_errors.hpp"
#include "model/system/state_scaling.hpp"

namespace imrep {
namespace {

// exp(generator t) start at one time after another, from the last where that is earlier.
class ExponentialWalk {
 public:
  ExponentialWalk(const arma::mat& generator, const arma::mat& start)
      : generator_(generator), start_(start), present_(start) {}

  const arma::mat& at(double time) {
    if (time < time_) {
      present_ = start_;
      time_ = 0;
    }
    if (leap_.is_empty() || std::abs(time_ + step_ - time) > 1e-12 * time) {
      step_ = time - time_;
      leap_ = exponential(generator_ * step_);
    }
    present_ = leap_ * present_;
    time_ += step_;
    return present_;
  }

 private:
  arma::mat generator_;
  arma::mat start_;
  arma::mat present_;
  arma::mat leap_;  // over step_
  double time_ = 0;
  double step_ = 0;
};

// With the input as a last state, f = [A b; 0 0], h = [c d] and y(t) = h exp(f t) e. A change of f
// moves y by trace(df w), where w is the integral of exp(f (t - s)) e h exp(f s) over s:
//   exp([f  e h] t) = [exp(f t)  w       ]
//       [0  f  ]      [0         exp(f t)]
// Where the response overflows, it is infinite.
StepResponse first_order_step(const Model& model, uword output, uword input,
                              const arma::vec& times) {
  const auto [system, scales] = scale_states(model.system);
  const uword n = system.order();
  arma::mat f = arma::join_rows(system.a, system.b.col(input));
  f.resize(n + 1, n + 1);
  const arma::rowvec h = arma::join_rows(system.c.row(output), arma::mat{system.d(output, input)});
  const arma::rowvec rate = h * f;
  const double size = std::max(arma::norm(h), 1e-150);
  const bool uncertain = !model.uncertainty.entries.is_empty();

  arma::mat generator = f;
  arma::mat start(n + 1, 1, arma::fill::zeros);
  start[n] = 1;
  if (uncertain) {
    generator = arma::kron(arma::mat(2, 2, arma::fill::eye), f);
    generator.row(n).tail(n + 1) = h / size;
    start.zeros(2 * (n + 1), n + 1);
    start.tail_rows(n + 1).eye();
  }
  ExponentialWalk walk(generator, start);

  arma::vec values(times.n_elem, arma::fill::zeros);
  StandardErrors errors(model.uncertainty);
  arma::mat by_matrices(n + system.outputs(), n + system.inputs(), arma::fill::zeros);
  arma::vec by_delay(system.inputs(), arma::fill::zeros);
  for (uword k = 0; k < times.n_elem; ++k) {
    const double elapsed = times[k] - model.input_delay[input];
    if (elapsed < 0) {
      errors.add(by_matrices.zeros(), by_delay.zeros());
      continue;
    }
    const arma::mat& reached = walk.at(elapsed);
    if (!reached.is_finite()) {
      values[k] = arma::datum::inf;
      errors.add(by_matrices.zeros(), by_delay.zeros());
      continue;
    }
    const arma::vec state = reached.col(reached.n_cols - 1).tail(n + 1);
    values[k] = arma::dot(h, state);
    for (uword j = 0; uncertain && j <= n; ++j) {
      const uword column = j < n ? j : n + input;
      const double scale = j < n ? scales[j] : 1;
      for (uword i = 0; i < n; ++i) {
        by_matrices(i, column) = size * reached(j, i) * scale / scales[i];
      }
      by_matrices(n + output, column) = state[j] * scale;
    }
    by_delay[input] = -arma::dot(rate, state);
    errors.add(by_matrices, by_delay);
  }
  return {values, errors.all()};
}

}  // namespace

StepResponse step_response_of(const Model& model, uword output, uword input,
                              const arma::vec& times) {
  if (!model.output_plants.empty()) {
    return step_response_of(output_of(model, output), 0, input, times);
  }
  StepResponse step = first_order_step(model, output, input, times);
  for (uword k = 0; k < times.n_elem; ++k) {
    require(std::isfinite(step.values[k]), Status::numerical_failure,
            "the step response overflows before the time ", times[k]);
  }
  step.errors = errors_with_band(
      model, step.values, step.errors,
      [&](const Model& rival) { return first_order_step(rival, output, input, times).values; },
      unseen_step_response(model.band, output, input, times));
  return step;
}

}  // namespace imrep

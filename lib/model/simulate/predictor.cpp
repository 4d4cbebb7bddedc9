#include "model/simulate/predictor.hpp"

#include <algorithm>
#include <cmath>

#include "linalg/dense.hpp"
#include "linalg/schur.hpp"
#include "model/simulate/signal_filter.hpp"
#include "model/simulate/state_fit.hpp"
#include "model/system/state_scaling.hpp"

namespace imrep {
namespace {

// A square root of the stationary covariance, for noise of variance one. Without process noise
// its inverse w solves a Lyapunov equation, a' w + w a = c' c / step. That form holds for short
// steps; the filter's own recursion does the rest.
arma::mat stationary_covariance_root(const arma::mat& a, const arma::mat& c, double step) {
  const SymmetricEigen information =
      symmetric_eigen(solve_sylvester(a.t() * step, a * step, c.t() * c));
  const double floor = std::max(arma::datum::eps * information.values.max(), 1e-200);
  const arma::vec values = arma::clamp(information.values, floor, arma::datum::inf);
  return information.vectors * arma::diagmat(1 / arma::sqrt(values));
}

// The filter of the growing modes, on outputs that are weighted to a noise of variance one. Only
// the first signal feels the inputs.
class GrowingModeFilter {
 public:
  GrowingModeFilter(const StateSpace& growing, const Clock& clock,
                    const std::vector<DelayedInput>& inputs, const arma::vec& weights,
                    const arma::mat& estimates)
      : filter_(arma::diagmat(weights) * growing.c, 1),
        weights_(weights),
        stationary_(stationary_covariance_root(growing.a, arma::diagmat(weights) * growing.c,
                                               clock.step())),
        steppers_(estimates.n_cols + stationary_.n_cols, free_stepper(growing.a, clock)),
        weighted_(estimates.n_cols),
        usual_variance_(std::exp(2 * arma::trace(growing.a) * clock.step())) {
    filter_.estimates = estimates;
    filter_.root = stationary_;
    steppers_.front() = Stepper(growing.a, growing.b, clock, inputs);
  }

  arma::vec state() const { return filter_.estimates.col(0); }
  double output(uword i, uword signal) const { return filter_.output(i, signal) / weights_[i]; }
  bool tracks(uword i) { return filter_.variance(i) < 100 * usual_variance_; }

  void correct(uword i, const double* measured) {
    for (uword k = 0; k < weighted_.n_elem; ++k) {
      weighted_[k] = weights_[i] * measured[k];
    }
    filter_.correct(i, weighted_.memptr());
  }

  void advance() {
    auto stepper = steppers_.begin();
    for (arma::mat* columns : {&filter_.estimates, &filter_.root}) {
      for (uword k = 0; k < columns->n_cols; ++k) {
        (stepper++)->advance(columns->colptr(k));
      }
    }
    // In a long gap the estimate would overflow. It says nothing by then, so start afresh.
    if (!(arma::norm(filter_.root, "fro") < lost_)) {
      filter_.estimates.zeros();
      filter_.root = 1e5 * stationary_;
    }
  }

 private:
  SignalFilter filter_;
  arma::vec weights_;
  arma::mat stationary_;
  std::vector<Stepper> steppers_;
  arma::vec weighted_;
  double usual_variance_;  // of a stationary innovation: the product of |pole|^2 in discrete time
  double lost_ = 1e6 * std::sqrt(usual_variance_) * arma::norm(stationary_, "fro");
};

// A system as its modes that run freely and those that the filter corrects.
struct PredictorProblem {
  StateSpace free;
  StateSpace growing;
  const Clock& clock;
  const std::vector<DelayedInput>& inputs;
  const Observations& observed;
};

// The prediction error is linear in the initial state. Signal 0 is the data less the forced
// response of the free modes; signal 1 + k is what a unit of initial state k takes from it.
arma::vec best_predictor_state(const PredictorProblem& problem) {
  const auto& [free, growing, clock, inputs, observed] = problem;
  const uword n = free.order() + growing.order();
  const arma::mat forced =
      respond(free, clock, inputs, arma::zeros(free.order()), States::dropped).outputs;
  arma::mat start(growing.order(), 1 + n, arma::fill::zeros);
  start.tail_cols(growing.order()) = -arma::eye(growing.order(), growing.order());
  GrowingModeFilter filter(growing, clock, inputs, observed.weights, start);
  FreeOutputs free_outputs(free.a, free.c, clock);
  StateFit fit(n);
  arma::mat signals(1 + n, free.outputs(), arma::fill::zeros);
  arma::vec errors(1 + n);
  for (uword k = 0; k < clock.size(); ++k) {
    if (k > 0) {
      filter.advance();
      free_outputs.advance();
    }
    for (uword i = 0; i < signals.n_cols; ++i) {
      signals(0, i) = observed.values(k, i) - observed.offsets[i] - forced(k, i);
      std::copy_n(free_outputs.present().colptr(i), free.order(), signals.colptr(i) + 1);
      if (!std::isnan(signals(0, i)) && filter.tracks(i)) {
        for (uword j = 0; j <= n; ++j) {
          errors[j] = signals(j, i) - filter.output(i, j);
        }
        fit.add(errors.memptr() + 1, errors[0], observed.weights[i]);
      }
    }
    for (uword i = 0; i < signals.n_cols; ++i) {
      if (!std::isnan(signals(0, i))) {
        filter.correct(i, signals.colptr(i));
      }
    }
  }
  return fit.solution();
}

// The states are those of the free modes followed by those of the growing ones.
Response run_predictor(const PredictorProblem& problem, const arma::vec& state, States states) {
  const auto& [free, growing, clock, inputs, observed] = problem;
  Response response = respond(free, clock, inputs, state.head(free.order()), states);
  response.states.resize(response.states.n_rows, state.n_elem);
  GrowingModeFilter filter(growing, clock, inputs, observed.weights, state.tail(growing.order()));
  arma::vec unexplained(free.outputs());
  for (uword k = 0; k < clock.size(); ++k) {
    if (k > 0) {
      filter.advance();
    }
    if (states == States::kept) {
      response.states.row(k).tail(growing.order()) = filter.state().t();
    }
    for (uword i = 0; i < unexplained.n_elem; ++i) {
      unexplained[i] = observed.values(k, i) - observed.offsets[i] - response.outputs(k, i);
      response.outputs(k, i) += filter.tracks(i) ? filter.output(i, 0) : arma::datum::nan;
    }
    for (uword i = 0; i < unexplained.n_elem; ++i) {
      if (!std::isnan(unexplained[i])) {
        filter.correct(i, &unexplained[i]);
      }
    }
  }
  return response;
}

}  // namespace

FittedResponse predict_one_step(const StateSpace& system, const Clock& clock,
                                const std::vector<DelayedInput>& inputs,
                                const Observations& observed, double span, States states) {
  const SpectralSplit split = split_by_real_part(system.a, 0.5 / span, 3 / span);
  const PredictorProblem problem{restricted_to(system, split.lower),
                                 restricted_to(system, split.upper), clock, inputs, observed};
  const arma::vec state = best_predictor_state(problem);
  const arma::mat basis = arma::join_rows(split.lower.right, split.upper.right);
  Response response = run_predictor(problem, state, states);
  response.states *= basis.t();
  return {std::move(response), basis * state};
}

}  // namespace imrep

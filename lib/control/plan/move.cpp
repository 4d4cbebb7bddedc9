#include "control/plan/move.hpp"

#include <algorithm>
#include <cmath>

#include "linalg/dense.hpp"
#include "model/system/state_scaling.hpp"

namespace imrep {
namespace {

// c exp(a t) at 0 and four times an octave from the fastest mode to long after the move, or as
// long as the least stable mode allows.
arma::mat outputs_at_later_times(const arma::mat& a, const arma::mat& c, double duration) {
  if (a.is_empty()) {
    return arma::mat(0, 0);
  }
  const arma::cx_vec poles = eigenvalues(a);
  const double last = 1 / std::max(0.01 / duration, arma::real(poles).max() / 2);
  const double first = std::clamp(0.1 / arma::abs(poles).max(), 1e-9 * duration, 0.01 * duration);
  arma::mat outputs = c;
  for (const double offset : {1.0, 1.19, 1.41, 1.68}) {
    arma::mat transition = exponential(a * (first * offset));
    const auto octaves = static_cast<int>(std::log2(last / (first * offset)));
    for (int octave = 0; octave <= octaves; ++octave) {
      outputs = arma::join_cols(outputs, c * transition);
      transition *= transition;
    }
  }
  return outputs;
}

}  // namespace

double whole_steps(double time, double step) {
  const double steps = time / step;
  return std::floor(steps + 1e-9 + 1e-14 * std::abs(steps));
}

MoveGrid::MoveGrid(const Move& move, double duration, double step)
    : move_(&move),
      duration_(duration),
      clock_(static_cast<uword>(-whole_steps(-duration, step)) + 1, step) {
  SpectralSplit split = split_by_real_part(move.system.a, 0.5 / duration, 2 / duration);
  tame_ = modes_of(std::move(split.lower), false);
  growing_ = modes_of(std::move(split.upper), true);
}

MoveGrid::Modes MoveGrid::modes_of(InvariantPart part, bool growing) const {
  constexpr double weight_of_growing_modes = 1e4;
  const StateSpace system = restricted_to(move_->system, part);
  const arma::mat a = growing ? arma::mat(-system.a) : system.a;
  const arma::vec units = move_->output_units / (growing ? weight_of_growing_modes : 1);
  return {std::move(part), system, sample_system(system, move_->delays, move_->hold, step()),
          exponential(a * step()),
          outputs_at_later_times(a, system.c.each_col() / units, duration_)};
}

uword MoveGrid::end_of(uword input) const {
  return static_cast<uword>(
      std::max(whole_steps(duration_ - move_->longest_delay(input), step()), 0.0));
}

// A column per sample.
arma::mat MoveGrid::growing_states(const arma::mat& inputs) const {
  const SampledSystem& sampled = growing_.sampled;
  const arma::mat effects = arma::join_rows(sampled.previous, sampled.current, sampled.next);
  arma::mat states(effects.n_rows, samples(), arma::fill::zeros);
  arma::vec recent(effects.n_cols);
  const arma::uvec& sources = move_->sources;
  for (uword k = samples() - 1; has_growing_modes() && k-- > 0;) {
    for (uword column = 0; column < effects.n_cols; ++column) {
      const uword tap = column % sources.n_elem;
      const uword late = sampled.lags[tap] + 1;
      recent[column] = inputs(std::max(k + column / sources.n_elem, late) - late, sources[tap]);
    }
    states.col(k) = growing_.carry * (states.col(k + 1) - effects * recent);
  }
  return states;
}

MoveGrid::Outcome MoveGrid::play(const arma::mat& inputs, const arma::vec& start_state,
                                 Hold hold) const {
  std::vector<DelayedInput> held;
  for (uword tap = 0; tap < move_->sources.n_elem; ++tap) {
    held.push_back(
        {HeldSignal(clock_, inputs.colptr(move_->sources[tap]), hold), 0, move_->delays[tap]});
  }
  Outcome outcome{respond(tame_.system, clock_, held, tame_.part.left * start_state, States::kept),
                  {}};
  Response& response = outcome.response;
  const arma::mat growing = growing_states(inputs);
  outcome.miss =
      arma::join_cols(tame_.readout * response.states.tail_rows(1).t(),
                      growing_.readout * (growing.col(0) - growing_.part.left * start_state));
  response.outputs += (growing_.system.c * growing).t();
  response.states = response.states * tame_.part.right.t() + (growing_.part.right * growing).t();
  return outcome;
}

// What the coefficients add to the last state of the tame modes, or the first of the growing ones.
// It walks away from that sample, so each step costs one product whatever the number of B-splines.
arma::mat MoveGrid::reach_of(const Modes& modes, const std::vector<InputBasis>& bases,
                             bool growing) const {
  const SampledSystem& sampled = modes.sampled;
  arma::mat effects = arma::join_rows(sampled.previous, sampled.current, sampled.next);
  if (growing) {
    effects = -modes.carry * effects;
  }
  std::vector<arma::mat> reach;
  reach.reserve(bases.size());
  for (const InputBasis& basis : bases) {
    reach.emplace_back(effects.n_rows, basis.size() + 1, arma::fill::zeros);
  }
  const double faded = 1e-30 * arma::norm(effects, "inf");
  const uword steps = samples() - 1;
  for (uword done = 0; done < steps && arma::norm(effects, "inf") > faded; ++done) {
    const uword k = growing ? done : steps - 1 - done;
    for (uword column = 0; column < effects.n_cols; ++column) {
      const uword tap = column % sampled.lags.n_elem;
      const uword j = move_->sources[tap];
      const uword ahead = k + column / sampled.lags.n_elem;
      if (ahead > sampled.lags[tap]) {
        for (const InputBasis::Term& term : bases[j].at(ahead - sampled.lags[tap] - 1)) {
          reach[j].col(term.index) += term.weight * effects.col(column);
        }
      }
    }
    effects = modes.carry * effects;
  }
  arma::mat joined(effects.n_rows, 0);
  for (const arma::mat& part : reach) {
    joined = arma::join_rows(joined, part.head_cols(part.n_cols - 1));
  }
  return joined;
}

arma::mat MoveGrid::miss_by_coefficient(const std::vector<InputBasis>& bases) const {
  return arma::join_cols(tame_.readout * reach_of(tame_, bases, false),
                         growing_.readout * reach_of(growing_, bases, true));
}

}  // namespace imrep

#include "identify/search/paths.hpp"

#include <bit>

#include "identify/fit/signal_moments.hpp"
#include "linalg/convolution.hpp"

namespace imrep {
namespace {

using arma::uword;

struct PathGuess {
  double gain = 0;  // in cost
  double lag = 0;   // steps
  double delay = 0;
};

// The lag x[k + 1] = a x[k] + u[k], delayed by L, correlates with e as the sum over i of
// a^i c(L + 1 + i), where c is the correlation of u with e. So one recursion serves every L.
PathGuess best_path(const arma::vec& input, const arma::vec& correlation, double least_delay,
                    double most_delay) {
  const uword rows = input.n_elem;
  PathGuess best;
  for (double lag = 0.5; lag < rows / 2.0; lag *= 1.8) {
    const double a = std::exp(-1 / lag);
    double x = 0;
    double sum = 0;
    double energy = 0;
    for (const double u : input) {
      sum += x;
      energy += x * x;
      x = a * x + u;
    }
    energy -= sum * sum / rows;
    double shared = 0;
    for (uword delay = rows - 1; delay-- > 0 && delay + 1.0 > least_delay;) {
      shared = a * shared + correlation[delay + 1];
      if (delay <= most_delay && shared * shared > best.gain * energy) {
        best = {shared * shared / energy, lag, 1.0 * delay};
      }
    }
  }
  return best;
}

}  // namespace

Proposals with_more_paths(const Incumbent& from) {
  constexpr uword most_rows = 1U << 17U;
  const FitData& data = from.data();
  Proposal proposal = from.same();
  const arma::uvec idle = arma::find(driven_states(from.fit.plant) == 0);
  if (data.evaluator() != nullptr || data.outputs() > 1 || idle.is_empty() ||
      from.settings().order) {
    return {};
  }
  const Record& segment = data.segments()[data.longest_segment()];
  const uword top = data.first_row(data.longest_segment());
  const arma::span rows(top, top + std::min(segment.clock.size(), most_rows) - 1);
  const uword padded = std::bit_ceil(2 * (rows.b - top + 1));
  const arma::mat errors = innovations_of(data, from.fit.plant) / std::sqrt(from.fit.variance[0]);
  const arma::cx_vec spectrum = spectra_of(errors.rows(rows), padded);
  const double step = segment.clock.step();
  Structure& structure = proposal.structure;
  for (const uword j : idle) {
    arma::vec input(top + segment.clock.size(), arma::fill::zeros);
    input.tail(segment.clock.size()) = segment.inputs.col(j);
    input = whitened(data, structure.disturbance[0], input)(rows);
    const PathGuess path =
        best_path(input, signals_of(spectrum % arma::conj(spectra_of(input, padded))),
                  structure.least_delay[j] / step,
                  std::min(structure.most_delay[j] / step, input.n_elem / 3.0));
    const Mode mode{-1 / (path.lag * step), {1.0}, false, j};
    if (path.gain > 0 && path.gain > from.problem.criterion().mode_penalty(mode, structure) &&
        order_of(proposal.modes) < from.problem.highest_order()) {
      proposal.modes.push_back(mode);
      structure.delay[j] = path.delay * step;
    }
  }
  return order_of(proposal.modes) > from.fit.plant.order() ? reopened({proposal}, from.settings())
                                                           : Proposals{};
}

}  // namespace imrep

#include "identify/search/process_forms.hpp"

#include "base/error.hpp"
#include "identify/search/local_search.hpp"
#include "identify/search/restrictions.hpp"

namespace imrep {
namespace {

using arma::uword;

Modes lags_of(uword input, std::initializer_list<std::complex<double>> poles) {
  Modes modes;
  for (const std::complex<double> pole : poles) {
    modes.push_back({pole, {1.0}, false, input});
  }
  return modes;
}

// Starting poles for one input, from half a step to the length of the record.
std::vector<Modes> lag_grid(const FitData& data, const Entry& free, uword input, uword states) {
  constexpr double ratio = 2.5;
  std::vector<Modes> grid;
  for (double rate = 2 / data.step(); states > 0 && rate * data.longest() > 1; rate /= ratio) {
    grid.push_back(states == 1 ? lags_of(input, {-rate}) : lags_of(input, {-rate, -4 * rate}));
  }
  for (const Mode& mode : modes_of(free.fit.plant)) {
    if (mode.states() == states && std::abs(mode.pole) * data.longest() > 1) {
      grid.push_back(lags_of(input, {mode.pole}));
    }
  }
  return states == 0 ? std::vector<Modes>(1) : grid;
}

// The plant with each of those poles on the input. The lags that it lacks become dead time.
Proposals with_lags(const SearchProblem& problem, const Entry& free, Proposal base, uword input,
                    uword states) {
  std::erase_if(base.modes, [&](const Mode& mode) { return mode.only_input == input; });
  const uword integrators = problem.settings().form == Form::integrating ? 1 : 0;
  base.structure.vanishing_markov[input] = states + integrators - 1;
  Proposals proposals;
  for (const Modes& lags : lag_grid(problem.data(), free, input, states)) {
    const double time_constant = lags.empty() ? problem.data().step() : 1 / std::abs(lags[0].pole);
    for (const double share : {0.0, 0.15, 0.5}) {
      if (share == 0 || !problem.settings().delay) {
        proposals.push_back(base);
        std::ranges::copy(lags, std::back_inserter(proposals.back().modes));
        proposals.back().structure.delay[input] =
            free.structure().delay[input] + share * time_constant;
      }
    }
  }
  return reopened(proposals, problem.settings());
}

}  // namespace

Entry best_of_form(const SearchProblem& whole, const Entry& free) {
  const FitData& data = whole.data();
  IdentifySettings settings = whole.settings();
  settings.order = 0;  // the form settles it, whether or not each mode is driven
  SearchProblem problem = whole.under(settings);
  problem.set_stage(0.9, "refining");
  CandidatePool pool(problem);
  Proposal base{{}, free.structure()};
  base.structure.feedthrough = false;
  base.structure.disturbance_is_fixed = true;
  base.structure.least_decay = whole.plain_structure().least_decay;
  base.structure.vanishing_markov.zeros(data.inputs());
  if (settings.form == Form::integrating) {
    base.modes = {{0.0, {1.0}, true}};
  }
  const std::vector<uword> lag_counts = settings.form == Form::integrating
                                            ? std::vector<uword>{0, 1}
                                        : settings.form == Form::sopdt ? std::vector<uword>{2}
                                                                       : std::vector<uword>{1};
  std::optional<Entry> best;
  // Input by input, and once more with the others in place.
  for (uword turn = 0; turn < 2 * data.inputs() - 1; ++turn) {
    best = turn < data.inputs() ? std::nullopt : best;
    for (const uword states : lag_counts) {
      const Proposals proposals = with_lags(problem, free, base, turn % data.inputs(), states);
      const std::optional<Entry> found = pool.refine(pool.shortlist(proposals, 3));
      best = found && (!best || found->score < best->score) ? found : best;
    }
    require(best.has_value(), Status::no_solution, "no model of the form ", name_of(settings.form),
            " could be fitted: every candidate broke down numerically");
    base = best->proposal();
  }
  while (challenge(pool, *best, with_simpler_delay({problem, best->fit}), 1)) {
  }
  converge(problem, *best);
  return *best;
}

}  // namespace imrep

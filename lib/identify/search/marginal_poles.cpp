#include "identify/search/marginal_poles.hpp"

#include <algorithm>

#include "identify/search/local_search.hpp"

namespace imrep {
namespace {

// In time constants per record. A record shows a mode of 8 to die out, whatever drives it.
constexpr double marginal_decay = 2;
constexpr double evident_decay = 8;
constexpr double doubtful_decay = 1;

constexpr double vanishing_turn = 1e-9;  // radians per record, of the pair of a double integrator

// Mode i with its real part held at so many decays per record.
Proposal with_mode_pinned(const FitData& data, const Entry& entry, std::size_t i, double decays) {
  Proposal proposal{modes_of(entry.fit.plant), entry.structure(), entry.window};
  Mode& mode = proposal.modes[i];
  mode.pinned = true;
  mode.pole.real(0.0 - decays / data.longest());
  if (decays == 0 && mode.states() == 2 && mode.pole.imag() * data.longest() < 1) {
    mode.pole.imag(vanishing_turn / data.longest());
  }
  return proposal;
}

// Such a fit only tests a hypothesis, so it stays out of the pool.
std::optional<Entry> trial_fit(const CandidatePool& pool, const Proposal& proposal,
                               double rival_cost) {
  CandidatePool trials(pool.problem());
  Entries starts = pool.shortlist({proposal}, 1);
  const double rival = starts.empty() ? 0 : rival_cost + starts[0].score - starts[0].fit.cost;
  return trials.refine(std::move(starts), rival);
}

// Noise splits a double integrator into two real poles as readily as into a pair. The data fix
// their sum far better than either, so neither reaches the axis alone.
void join_split_integrators(CandidatePool& pool, Entry& entry) {
  constexpr double split_decay = 0.3;
  const FitData& data = pool.data();
  const Modes modes = modes_of(entry.fit.plant);
  const auto near_origin = [&](const Mode& mode) {
    return mode.states() == 1 && !mode.pinned && std::abs(mode.pole) * data.longest() < split_decay;
  };
  for (std::size_t i = 0; i + 1 < modes.size(); ++i) {
    if (near_origin(modes[i]) && near_origin(modes[i + 1])) {
      Proposal joined = with_mode_pinned(data, entry, i, 0);
      joined.modes[i].pole.imag(vanishing_turn / data.longest());
      joined.modes.erase(joined.modes.begin() + static_cast<std::ptrdiff_t>(i + 1));
      const double accepted = entry.fit.cost + Criterion::significant;
      if (const auto fit = trial_fit(pool, joined, accepted); fit && fit->fit.cost <= accepted) {
        entry = *fit;
        pool.enter(entry);
        return;
      }
    }
  }
}

}  // namespace

bool settle_marginal_poles(CandidatePool& pool, Entry& entry) {
  const FitData& data = pool.data();
  if (pool.settings().stable) {
    return false;
  }
  join_split_integrators(pool, entry);
  bool doubtful = false;
  for (std::size_t i = 0; i < modes_of(entry.fit.plant).size(); ++i) {
    const Mode mode = modes_of(entry.fit.plant)[i];
    if (mode.pinned || -mode.pole.real() * data.longest() > marginal_decay) {
      continue;
    }
    const double accepted = entry.fit.cost + Criterion::significant;
    std::optional<Entry> on_axis = trial_fit(pool, with_mode_pinned(data, entry, i, 0), accepted);
    if (!on_axis || on_axis->fit.cost > accepted) {
      continue;
    }
    const auto rejects = [&](double decays) {
      const double limit = on_axis->fit.cost + Criterion::significant;
      const auto lag = trial_fit(pool, with_mode_pinned(data, entry, i, decays), limit);
      return !lag || lag->fit.cost > limit;
    };
    const bool certain = rejects(doubtful_decay);
    if (certain || rejects(evident_decay)) {
      doubtful = doubtful || !certain;
      entry = *on_axis;
      pool.enter(entry);
    } else if (mode.pole.real() * data.longest() > -doubtful_decay) {
      Proposal off_axis = with_mode_pinned(data, entry, i, doubtful_decay);
      off_axis.modes[i].pinned = false;
      off_axis.structure.least_decay = doubtful_decay / data.longest();
      off_axis.structure.may_be_unstable = is_unstable(off_axis.modes);
      entry = trial_fit(pool, off_axis, arma::datum::inf).value_or(entry);
    }
  }
  return doubtful;
}

}  // namespace imrep

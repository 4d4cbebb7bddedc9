#include "identify/search/restrictions.hpp"

#include <algorithm>

namespace imrep {

using arma::uword;

Proposals without_slight_delays(const Incumbent& from) {
  Proposals proposals;
  // Zeros can make up for a step or two, so a dead time of none may drift that far.
  for (const double steps : {1, 3}) {
    Proposal proposal = from.same();
    Structure& structure = proposal.structure;
    for (uword j = 0; j < structure.delay.n_elem; ++j) {
      if (structure.delay_is_free[j] && structure.delay[j] < steps * from.data().step()) {
        structure.delay[j] = 0;
        structure.delay_is_free[j] = false;
      }
    }
    if (arma::any(structure.delay !=
                  (proposals.empty() ? from.structure() : proposals.back().structure).delay)) {
      proposals.push_back(std::move(proposal));
    }
  }
  return proposals;
}

Proposals with_simpler_delay(const Incumbent& from) {
  const Structure& present = from.structure();
  const double step = from.data().step();
  Proposals proposals;
  for (uword j = 0; j < present.delay.n_elem && !from.settings().delay; ++j) {
    const auto fix_at = [&](double delay) {
      proposals.push_back(from.same());
      proposals.back().structure.delay[j] = delay;
      proposals.back().structure.delay_is_free[j] = false;
    };
    const double whole = std::round(present.delay[j] / step) * step;
    if (present.delay[j] > 0) {
      fix_at(0);
    }
    if (whole > 0 && present.delay_is_free[j] && present.hold == Hold::zoh &&
        std::abs(whole - present.delay[j]) < 0.01 * step) {
      fix_at(whole);
    }
  }
  return proposals;
}

Proposals with_lasting_modes_settled(const Incumbent& from) {
  constexpr double marginal = 6;           // time constants in the record
  constexpr double vanishing_turn = 1e-9;  // radians per record, of the pair of a double integrator
  const double duration = from.data().longest();
  const bool sampled = from.data().evaluator() == nullptr;
  const Proposal base = from.same();
  const auto is_marginal = [&](const Mode& mode) {
    return !mode.pinned && std::abs(mode.pole.real()) * duration < marginal;
  };
  Proposals proposals;
  for (std::size_t i = 0; i < base.modes.size() && !from.settings().stable; ++i) {
    const Mode& mode = base.modes[i];
    if (!is_marginal(mode)) {
      continue;
    }
    const auto pin_at = [&](double frequency) {
      Modes& modes = proposals.emplace_back(base).modes;
      modes[i].pole = {0, frequency};
      modes[i].pinned = true;
    };
    if (mode.pole.imag() * duration < (sampled ? 1 : 4 * marginal)) {
      pin_at(mode.states() == 2 ? vanishing_turn / duration : 0);
    } else if (sampled) {  // what rings for ever has no steady response
      pin_at(mode.pole.imag());
    }
    // Noise splits a double integrator into two real poles as readily as into a pair. The data fix
    // their sum far better than either, so neither reaches the axis alone.
    if (i + 1 < base.modes.size() && base.modes[i + 1].states() + mode.states() == 2 &&
        is_marginal(base.modes[i + 1])) {
      pin_at(vanishing_turn / duration);
      proposals.back().modes.erase(
          std::next(proposals.back().modes.begin(), std::ptrdiff_t(i + 1)));
    }
  }
  // The refinement does not see what a lasting mode is charged.
  for (const double decays : {1, 4}) {
    if (std::ranges::any_of(base.modes, [&](const Mode& mode) {
          return is_marginal(mode) && -mode.pole.real() * duration < 0.99 * decays;
        })) {
      Structure& structure = proposals.emplace_back(base).structure;
      structure.least_decay = decays / duration;
      structure.may_be_unstable = false;
    }
  }
  return proposals;
}

Proposals with_fewer_zeros(const Incumbent& from) {
  Proposal base = from.same();
  Structure& structure = base.structure;
  structure.vanishing_markov.resize(structure.delay.n_elem);
  Proposals proposals;
  for (uword j = 0;
       from.data().outputs() == 1 && !structure.feedthrough && j < structure.delay.n_elem; ++j) {
    if (structure.vanishing_markov[j] + 1 < driven_states(from.fit.plant)[j]) {
      ++proposals.emplace_back(base).structure.vanishing_markov[j];
      // A dead time can stand in for the zero.
      proposals.back().structure.delay_is_free[j] =
          !from.settings().delay && structure.delay[j] > 0;
    }
  }
  return proposals;
}

Proposals with_lag_in_series(const Incumbent& from) {
  if (from.data().outputs() > 1 || from.structure().feedthrough || from.settings().order) {
    return {};
  }
  Proposals proposals = with_real_pole(from);
  for (Proposal& proposal : proposals) {
    proposal.structure.vanishing_markov.resize(from.data().inputs());
    const arma::uvec states = driven_states(from.fit.plant);
    for (uword j = 0; j < states.n_elem; ++j) {
      proposal.structure.vanishing_markov[j] +=
          states[j] > 0 && proposal.modes.back().driven_by(j) ? 1 : 0;
    }
  }
  return proposals;
}

}  // namespace imrep

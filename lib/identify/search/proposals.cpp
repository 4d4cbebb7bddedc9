#include "identify/search/proposals.hpp"

#include <algorithm>
#include <set>

#include "identify/fit/mode_evidence.hpp"
#include "identify/fit/signal_moments.hpp"
#include "identify/search/residual_peaks.hpp"
#include "linalg/dense.hpp"

namespace imrep {
namespace {

using arma::uword;

Proposal same_as(const Fit& fit) {
  return {modes_of(fit.plant), fit.plant.structure};
}

arma::cx_vec complex_of(const arma::vec& real) {
  return arma::conv_to<arma::cx_vec>::from(real);
}

// The combination of outputs that holds most of the residual, each measured by its own spread.
arma::cx_vec residual_direction(const FitData& data, const Fit& fit) {
  if (data.outputs() == 1) {
    return {1.0};
  }
  arma::mat residuals = innovations_of(data, fit.plant);
  const arma::vec spread = arma::sqrt(fit.variance);
  // Neighbouring samples share what was missed, but not their noise.
  const arma::mat lagged =
      residuals.head_rows(residuals.n_rows - 1).t() * residuals.tail_rows(residuals.n_rows - 1);
  const SymmetricEigen axes = symmetric_eigen((lagged + lagged.t()) / (spread * spread.t()));
  return complex_of(axes.vectors.tail_cols(1) % spread);
}

double lag_of(Hold hold) {
  return hold == Hold::zoh ? 0.5 : 0;
}

}  // namespace

Proposals with_real_pole(const FitData& data, const Fit& fit) {
  const Proposal base = same_as(fit);
  const double slowest = 2 / data.longest();
  const double fastest = 3 / data.step();
  std::vector<double> rates{slowest, fastest};
  for (const Mode& mode : base.modes) {
    rates.push_back(std::clamp(std::abs(mode.pole), slowest, fastest));
  }
  const arma::cx_vec direction = residual_direction(data, fit);
  Proposals proposals;
  for (int count = 0; count < 4; ++count) {
    std::sort(rates.begin(), rates.end());
    const arma::vec logarithms = arma::log(arma::vec(rates));
    const uword gap = arma::vec(arma::diff(logarithms)).index_max();
    rates.push_back(std::sqrt(rates[gap] * rates[gap + 1]));
    proposals.push_back(base);
    proposals.back().modes.push_back({-rates.back(), direction});
  }
  // A dead time that all inputs share may stand in for the missing lag.
  const Structure& present = base.structure;
  if (const double lag = 0.7 * present.delay.min();
      lag > data.step() && std::ranges::count(present.delay_is_free, false) == 0) {
    proposals.push_back(base);
    proposals.back().modes.push_back({-1 / lag, direction});
    proposals.back().structure.delay -= lag;
  }
  return proposals;
}

Proposals with_pole_pair(const FitData& data, const Fit& fit) {
  Proposals proposals;
  for (const Mode& mode : residual_peaks(data, fit)) {
    proposals.push_back(same_as(fit));
    proposals.back().modes.push_back(mode);
  }
  return proposals;
}

Proposals with_fewer_poles(const FitData& data, const Fit& fit) {
  const Proposal base = same_as(fit);
  Proposals proposals;
  for (std::size_t i = 0; i < base.modes.size(); ++i) {
    proposals.push_back(base);
    proposals.back().modes.erase(proposals.back().modes.begin() + static_cast<std::ptrdiff_t>(i));
    const Mode& mode = base.modes[i];
    if (mode.states() == 2 &&
        mode.pole.imag() < 2 * std::abs(mode.pole.real()) + 1 / data.longest()) {
      proposals.push_back(base);
      proposals.back().modes[i] = {(mode.pole.real() > 0 ? 1 : -1) * std::abs(mode.pole),
                                   complex_of(arma::real(mode.direction))};
    }
  }
  return proposals;
}

Proposals without_weakest_modes(const FitData& data, const Fit& fit, const Criterion& criterion) {
  const ModalPlant& plant = fit.plant;
  const auto modes_in = [&](const arma::uvec& sections) {
    ModalPlant part = plant;
    part.sections.clear();
    for (const uword i : sections) {
      part.sections.push_back(plant.sections[i]);
    }
    return modes_of(part);
  };
  arma::vec earned = drive_statistics(data, fit);
  for (uword i = 0; i < earned.n_elem; ++i) {
    double penalty = 0;
    for (const Mode& mode : modes_in({i})) {
      penalty += criterion.mode_penalty(mode, plant.structure);
    }
    earned[i] /= penalty;
  }
  const arma::uvec ranking = arma::stable_sort_index(earned.replace(arma::datum::nan, 0));
  const uword weak = std::max<uword>(arma::accu(earned < 1), 1);
  Proposals proposals;
  for (const uword dropped : std::set<uword>{1, (weak + 1) / 2, weak}) {
    proposals.push_back({modes_in(ranking.tail(ranking.n_elem - dropped)), plant.structure});
  }
  return proposals;
}

Proposals with_other_hold(const FitData& data, const Fit& fit) {
  Proposals proposals;
  const Structure& present = fit.plant.structure;
  for (const Hold hold : {Hold::zoh, Hold::foh, Hold::spline}) {
    if (hold == present.hold) {
      continue;
    }
    proposals.push_back(same_as(fit));
    Structure& structure = proposals.back().structure;
    structure.hold = hold;
    for (uword j = 0; j < data.inputs(); ++j) {
      const double shift = (lag_of(present.hold) - lag_of(hold)) * data.step();
      if (structure.delay_is_free[j] && structure.delay[j] > 0) {
        structure.delay[j] = std::max(structure.delay[j] + shift, 0.0);
      }
    }
  }
  return proposals;
}

Proposal with_feedthrough_toggled(const FitData& data, const Fit& fit, bool delay_is_open) {
  Proposal proposal = same_as(fit);
  Structure& structure = proposal.structure;
  structure.feedthrough = !structure.feedthrough;
  if (delay_is_open && structure.feedthrough) {
    structure.delay = data.step() * arma::floor(structure.delay / data.step() + 0.1);
  } else if (delay_is_open && structure.hold == Hold::zoh) {
    // The feedthrough may have stood for the fraction of a step by which the dead time is shorter.
    structure.delay = arma::clamp(structure.delay - data.step() / 2, 0, arma::datum::inf);
  }
  return proposal;
}

Proposals with_other_delay(const FitData& data, const Fit& fit, uword input) {
  const double present = std::round(fit.plant.structure.delay[input] / data.step());
  const double reach = std::min(present + 1, data.longest() / data.step() / 4);
  Proposals proposals;
  const auto add = [&](double steps) {
    proposals.push_back(same_as(fit));
    proposals.back().structure.delay[input] = steps * data.step();
  };
  for (double distance = 1; distance <= reach; distance = std::ceil(1.6 * distance)) {
    add(present + distance);
    if (distance < present) {
      add(present - distance);
    }
  }
  if (present > 0) {
    add(0);
  }
  return proposals;
}

Proposals with_lag_traded(const Fit& fit, uword input) {
  const Proposal base = same_as(fit);
  double lag = 0;  // a quarter period counts for a pair that rings
  for (const Mode& mode : base.modes) {
    lag += mode.pole.real() < 0 ? mode.states() / std::abs(mode.pole) : 0;
  }
  Proposals proposals;
  for (const double share : {-0.3, 0.1, 0.2, 0.35, 0.55}) {
    if (lag > 0 && base.structure.delay[input] + share * lag > 0) {
      proposals.push_back(base);
      proposals.back().structure.delay[input] += share * lag;
      for (Mode& mode : proposals.back().modes) {
        mode.pole /= 1 - share;
      }
    }
  }
  return proposals;
}

Proposals with_simpler_delay(const FitData& data, const Fit& fit) {
  const Structure& present = fit.plant.structure;
  Proposals proposals;
  for (uword j = 0; j < data.inputs(); ++j) {
    const auto fix_at = [&](double delay) {
      proposals.push_back(same_as(fit));
      proposals.back().structure.delay[j] = delay;
      proposals.back().structure.delay_is_free[j] = false;
    };
    const double whole = std::round(present.delay[j] / data.step()) * data.step();
    if (present.delay[j] > 0) {
      fix_at(0);
    }
    if (whole > 0 && present.delay_is_free[j] && present.hold == Hold::zoh &&
        std::abs(whole - present.delay[j]) < 0.01 * data.step()) {
      fix_at(whole);
    }
  }
  return proposals;
}

Proposals without_slight_delays(const FitData& data, const Fit& fit) {
  const Structure& present = fit.plant.structure;
  Proposals proposals;
  // Zeros can make up for a step or two, so a dead time of none may drift that far.
  for (const double steps : {1, 3}) {
    Proposal proposal = same_as(fit);
    Structure& structure = proposal.structure;
    for (uword j = 0; j < data.inputs(); ++j) {
      if (structure.delay_is_free[j] && structure.delay[j] < steps * data.step()) {
        structure.delay[j] = 0;
        structure.delay_is_free[j] = false;
      }
    }
    if (arma::any(structure.delay !=
                  (proposals.empty() ? present : proposals.back().structure).delay)) {
      proposals.push_back(std::move(proposal));
    }
  }
  return proposals;
}

Proposals with_other_lag(const Fit& fit, uword output) {
  const uword present = fit.plant.structure.output_lag[output];
  Proposals proposals;
  const auto add = [&](uword lag) {
    proposals.push_back(same_as(fit));
    proposals.back().structure.output_lag[output] = lag;
  };
  add(0);
  for (uword distance = 1; distance < present; distance *= 2) {
    add(present - distance);
    add(present + distance);
  }
  return proposals;
}

Proposals with_other_starts(const Fit& fit, const std::vector<std::optional<bool>>& known) {
  constexpr std::size_t most_turned = 12;
  const std::vector<bool>& present = fit.plant.structure.at_rest;
  std::set<std::vector<bool>> choices;
  for (std::size_t i = 0; i < known.size() && known.size() <= most_turned; ++i) {
    std::vector<bool> choice = present;
    choice[i] = known[i].value_or(!present[i]);
    choices.insert(choice);
  }
  for (const bool at_rest : {false, true}) {
    std::vector<bool> choice(known.size());
    std::transform(known.begin(), known.end(), choice.begin(),
                   [&](std::optional<bool> start) { return start.value_or(at_rest); });
    choices.insert(choice);
  }
  choices.erase(present);
  Proposals proposals;
  for (const std::vector<bool>& choice : choices) {
    proposals.push_back(same_as(fit));
    Structure& structure = proposals.back().structure;
    structure.at_rest = choice;
    structure.blind_time = std::ranges::count(choice, false) > 0 ? structure.blind_time : 0;
  }
  return proposals;
}

double blind_time_for(const FitData& data, const Structure& structure) {
  constexpr double longest_share = 0.6;  // of the record
  const double delay = structure.delay.max();
  const bool unknown_past =
      delay > data.step() / 2 && std::ranges::count(structure.at_rest, false) > 0;
  return unknown_past ? std::min(delay + data.step(), longest_share * data.longest()) : 0;
}

Proposals with_other_blind_time(const FitData& data, const Fit& fit) {
  const Structure& present = fit.plant.structure;
  Proposals proposals;
  for (const double time : std::set{0.0, blind_time_for(data, present)}) {
    if (std::abs(time - present.blind_time) > data.step() / 2) {
      proposals.push_back(same_as(fit));
      proposals.back().structure.blind_time = time;
    }
  }
  return proposals;
}

Proposals with_fewer_zeros(const Fit& fit, bool delay_is_open) {
  Proposal base = same_as(fit);
  Structure& structure = base.structure;
  structure.vanishing_markov.resize(structure.delay.n_elem);
  Proposals proposals;
  for (uword j = 0; fit.plant.c.n_rows == 1 && !structure.feedthrough && j < structure.delay.n_elem;
       ++j) {
    if (structure.vanishing_markov[j] + 1 < fit.plant.order()) {
      proposals.push_back(base);
      ++proposals.back().structure.vanishing_markov[j];
      proposals.back().structure.delay_is_free[j] = delay_is_open && structure.delay[j] > 0;
    }
  }
  return proposals;
}

Proposals with_other_stability(const Fit& fit) {
  Proposal proposal = same_as(fit);
  const bool unstable = is_unstable(proposal.modes);
  const bool on_axis = std::any_of(proposal.modes.begin(), proposal.modes.end(),
                                   [](const Mode& mode) { return mode.pole.real() == 0; });
  if (!unstable && (!on_axis || proposal.structure.may_be_unstable)) {
    return {};
  }
  proposal.structure.may_be_unstable = !unstable;
  proposal.modes = mirrored(proposal.modes);
  for (Mode& mode : proposal.modes) {
    mode.pinned = false;
  }
  return {proposal};
}

Modes mirrored(Modes modes) {
  for (Mode& mode : modes) {
    mode.pole.real(-std::abs(mode.pole.real()));
  }
  return modes;
}

void open_delays(Structure& structure) {
  structure.delay_is_free.assign(structure.delay.n_elem,
                                 !structure.feedthrough || structure.hold != Hold::zoh);
}

}  // namespace imrep

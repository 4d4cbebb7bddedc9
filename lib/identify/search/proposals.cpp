#include "identify/search/proposals.hpp"

#include <algorithm>
#include <set>

#include "base/parallel.hpp"
#include "identify/fit/disturbance_fit.hpp"
#include "identify/fit/mode_evidence.hpp"
#include "identify/fit/signal_moments.hpp"
#include "identify/search/residual_peaks.hpp"
#include "linalg/dense.hpp"

namespace imrep {
namespace {

using arma::uword;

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

// With the dead times that keep the lag.
Proposal under_hold(Proposal proposal, Hold hold, const FitData& data) {
  Structure& structure = proposal.structure;
  const double shift = (lag_of(std::exchange(structure.hold, hold)) - lag_of(hold)) * data.step();
  for (uword j = 0; j < data.inputs(); ++j) {
    if (structure.delay_is_free[j] && structure.delay[j] > 0) {
      structure.delay[j] = std::max(structure.delay[j] + shift, 0.0);
    }
  }
  return proposal;
}

bool may_grow(const Incumbent& from, uword states) {
  return from.fit.plant.order() + states <= from.problem.highest_order(from.beyond_limit);
}

// One more pole, whose lag is that share of the dead time of the inputs that drive it.
Proposals with_lag_from_delay(const Incumbent& from, double share) {
  Proposal proposal = from.same();
  Structure& structure = proposal.structure;
  const bool own = has_own_paths(proposal.modes);
  const arma::span driving = own ? arma::span(from.input) : arma::span::all;
  const double lag = share * structure.delay(driving).min();
  if (!may_grow(from, 1) || lag <= from.data().step() || from.settings().delay ||
      (!own && std::ranges::count(structure.delay_is_free, false) > 0)) {
    return {};
  }
  proposal.modes.push_back({-1 / lag, residual_direction(from.data(), from.fit), false,
                            own ? std::optional(from.input) : std::nullopt});
  structure.delay(driving) -= lag;
  return {proposal};
}

Proposals without_weakest_modes(const Incumbent& from) {
  const ModalPlant& plant = from.fit.plant;
  const auto modes_in = [&](const arma::uvec& sections) {
    ModalPlant part = plant;
    part.sections.clear();
    for (const uword i : sections) {
      part.sections.push_back(plant.sections[i]);
    }
    return modes_of(part);
  };
  arma::vec earned = drive_statistics(from.data(), from.fit);
  for (uword i = 0; i < earned.n_elem; ++i) {
    double penalty = 0;
    for (const Mode& mode : modes_in({i})) {
      penalty += from.problem.criterion().mode_penalty(mode, plant.structure);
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

}  // namespace

Proposals with_real_pole(const Incumbent& from) {
  if (!may_grow(from, 1)) {
    return {};
  }
  const FitData& data = from.data();
  const Proposal base = from.same();
  const double slowest = 2 / data.longest();
  const double fastest = 3 / data.step();
  std::vector<double> rates{slowest, fastest};
  const bool own = has_own_paths(base.modes);
  const std::optional<uword> input = own ? std::optional(from.input) : std::nullopt;
  for (const Mode& mode : base.modes) {
    if (!own || mode.driven_by(from.input)) {
      rates.push_back(std::clamp(std::abs(mode.pole), slowest, fastest));
    }
  }
  const arma::cx_vec direction = residual_direction(from.data(), from.fit);
  Proposals proposals;
  for (int count = 0; count < 4; ++count) {
    std::sort(rates.begin(), rates.end());
    const arma::vec logarithms = arma::log(arma::vec(rates));
    const uword gap = arma::vec(arma::diff(logarithms)).index_max();
    rates.push_back(std::sqrt(rates[gap] * rates[gap + 1]));
    proposals.push_back(base);
    proposals.back().modes.push_back({-rates.back(), direction, false, input});
  }
  std::ranges::move(with_lag_from_delay(from, 0.7), std::back_inserter(proposals));
  return reopened(proposals, from.settings());
}

Proposals with_inverse_response(const Incumbent& from) {
  return with_lag_from_delay(from, 0.4);
}

Proposals with_pole_pair(const Incumbent& from) {
  if (!may_grow(from, 2)) {
    return {};
  }
  Proposals proposals;
  for (const Mode& mode : residual_peaks(from.data(), from.fit)) {
    proposals.push_back(from.same());
    proposals.back().modes.push_back(mode);
  }
  return reopened(proposals, from.settings());
}

Proposals with_fewer_poles(const Incumbent& from) {
  if (from.settings().order || from.fit.plant.order() == 0) {
    return {};
  }
  const FitData& data = from.data();
  if (!from.problem.budget().is_thorough(from.fit.plant.order())) {
    return reopened(without_weakest_modes(from), from.settings());
  }
  const Proposal base = from.same();
  Proposals proposals;
  for (std::size_t i = 0; i < base.modes.size(); ++i) {
    proposals.push_back(base);
    proposals.back().modes.erase(proposals.back().modes.begin() + static_cast<std::ptrdiff_t>(i));
    const Mode& mode = base.modes[i];
    if (mode.states() == 2 &&
        mode.pole.imag() < 2 * std::abs(mode.pole.real()) + 1 / data.longest()) {
      proposals.push_back(base);
      proposals.back().modes[i] = {(mode.pole.real() > 0 ? 1 : -1) * std::abs(mode.pole),
                                   complex_of(arma::real(mode.direction)), false, mode.only_input};
    }
  }
  // The fastest modes, one after another, with their lag turned into dead time.
  Proposal slow = base;
  std::ranges::stable_sort(slow.modes, {}, [](const Mode& mode) { return std::abs(mode.pole); });
  while (!from.settings().delay && slow.modes.size() > 1 &&
         std::abs(slow.modes.back().pole) * data.longest() > 10) {
    const Mode& fastest = slow.modes.back();
    slow.structure.delay(fastest.only_input ? arma::span(*fastest.only_input) : arma::span::all) -=
        fastest.states() * (1.0 / fastest.pole).real();
    slow.modes.pop_back();
    proposals.push_back(slow);
  }
  std::erase_if(proposals, [](const Proposal& proposal) {
    return proposal.modes.empty() && !proposal.structure.feedthrough;
  });
  return reopened(proposals, from.settings());
}

Proposals with_disturbance_up_to(const Incumbent& from, uword highest_order) {
  from.problem.report_progress();
  const arma::mat residuals = residuals_of(from.data(), from.fit.plant);
  Proposal proposal = from.same();
  arma::vec costs(residuals.n_cols);
  const double order_penalty = from.problem.criterion().disturbance_penalty();
  run_tasks(residuals.n_cols, [&](std::size_t output) {
    ArmaModel& model = proposal.structure.disturbance[output];
    const DisturbanceFit found =
        select_disturbance(from.data(), output, residuals.unsafe_col(output), model, order_penalty,
                           std::min(highest_order, from.problem.highest_disturbance_order()));
    costs[output] = found.cost * from.data().present()[output] +
                    order_penalty * (1.0 * found.model.complexity() - model.complexity());
    model = found.model;
  });
  return arma::accu(costs) < from.fit.cost - growth_cost(from.data(), from.fit.plant) - 1
             ? Proposals{proposal}
             : Proposals{};
}

Proposals with_other_disturbance(const Incumbent& from) {
  return from.data().evaluator() != nullptr ? Proposals{}
                                            : with_disturbance_up_to(from, highest_arma_order);
}

Proposals with_other_hold(const Incumbent& from) {
  Proposals proposals;
  for (const Hold hold : {Hold::zoh, Hold::foh, Hold::spline}) {
    if (!from.settings().hold && hold != from.structure().hold) {
      proposals.push_back(under_hold(from.same(), hold, from.data()));
    }
  }
  return reopened(proposals, from.settings());
}

Proposals with_other_feedthrough(const Incumbent& from) {
  if (from.settings().feedthrough || from.fit.plant.order() == 0) {
    return {};
  }
  const double step = from.data().step();
  Proposal proposal = from.same();
  Structure& structure = proposal.structure;
  structure.feedthrough = !structure.feedthrough;
  if (!from.settings().delay && structure.feedthrough) {
    structure.delay = step * arma::floor(structure.delay / step + 0.1);
  } else if (!from.settings().delay && structure.hold == Hold::zoh) {
    // The feedthrough may have stood for the fraction of a step by which the dead time is shorter.
    structure.delay = arma::clamp(structure.delay - step / 2, 0, arma::datum::inf);
  }
  return reopened({proposal}, from.settings());
}

Proposals with_other_delay(const Incumbent& from) {
  if (from.settings().delay || from.structure().delay[from.input] < from.data().step()) {
    return {};
  }
  const FitData& data = from.data();
  const double present = std::round(from.structure().delay[from.input] / data.step());
  const double reach = std::min(present + 1, data.longest() / data.step() / 4);
  Proposals proposals;
  const auto add = [&](double steps) {
    proposals.push_back(from.same());
    proposals.back().structure.delay[from.input] = steps * data.step();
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
  return reopened(proposals, from.settings());
}

Proposals with_lag_traded(const Incumbent& from) {
  if (from.settings().delay) {
    return {};
  }
  const Proposal base = from.same();
  double lag = 0;  // a quarter period counts for a pair that rings
  for (const Mode& mode : base.modes) {
    lag += mode.pole.real() < 0 && mode.driven_by(from.input) ? mode.states() / std::abs(mode.pole)
                                                              : 0;
  }
  Proposals proposals;
  for (const double share : {-0.3, 0.1, 0.2, 0.35, 0.55}) {
    if (lag > 0 && base.structure.delay[from.input] + share * lag > 0) {
      proposals.push_back(base);
      proposals.back().structure.delay[from.input] += share * lag;
      for (Mode& mode : proposals.back().modes) {
        mode.pole /= mode.driven_by(from.input) ? 1 - share : 1;
      }
    }
  }
  return reopened(proposals, from.settings());
}

Proposals with_other_starts(const Incumbent& from) {
  const KnownStarts& known = from.problem.known_starts();
  constexpr std::size_t most_turned = 12;
  const std::vector<bool>& present = from.structure().at_rest;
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
    proposals.push_back(from.same());
    Structure& structure = proposals.back().structure;
    structure.at_rest = choice;
    structure.blind_time = std::ranges::count(choice, false) > 0 ? structure.blind_time : 0;
  }
  return reopened(proposals, from.settings());
}

Proposals with_prompt_answer(const Incumbent& from) {
  const Structure& present = from.structure();
  if (present.any_at_rest() || arma::all(present.delay <= present.least_delay)) {
    return {};
  }
  Proposals proposals = with_other_starts(from);
  for (Proposal& proposal : proposals) {
    proposal.structure.delay = present.least_delay;
  }
  return proposals;
}

Proposals with_other_blind_time(const Incumbent& from) {
  const FitData& data = from.data();
  const Structure& present = from.structure();
  Proposals proposals;
  for (const double time : std::set{0.0, blind_time_for(data, present)}) {
    if (std::abs(time - present.blind_time) > data.step() / 2) {
      proposals.push_back(from.same());
      proposals.back().structure.blind_time = time;
    }
  }
  return reopened(proposals, from.settings());
}

Proposals with_other_stability(const Incumbent& from) {
  Proposal proposal = from.same();
  const bool unstable = is_unstable(proposal.modes);
  const bool on_axis = std::any_of(proposal.modes.begin(), proposal.modes.end(),
                                   [](const Mode& mode) { return mode.pole.real() == 0; });
  if (from.settings().stable || (!unstable && (!on_axis || proposal.structure.may_be_unstable))) {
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

Proposals reopened(Proposals proposals, const IdentifySettings& settings) {
  for (Proposal& proposal : proposals) {
    open_delays(proposal.structure, settings);
  }
  return proposals;
}

}  // namespace imrep

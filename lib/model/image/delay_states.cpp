#include "model/image/delay_states.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>
#include <utility>

#include "model/system/output_plants.hpp"
#include "model/system/resolvent.hpp"

namespace imrep {
namespace {

using arma::uword;

// Of one approximant. The coefficients of an image cannot hold many more.
constexpr uword most_pade_states = 20;

// A state is kept if it removes this share of the squared error that an output tolerates.
constexpr double price_of_a_state = 0.1;

// Reads the input of `age` ago, from 0 to 1, off the states of `unit_pade`.
arma::rowvec legendre_tap(uword states, double age) {
  const double x = 2 * age - 1;
  arma::rowvec tap(states);
  double before = 0;
  double value = 1;
  for (uword k = 0; k < states; ++k) {
    const double odd = 2.0 * k + 1;
    tap[k] = std::sqrt(odd) * value;
    before = std::exchange(value, (odd * x * value - k * before) / (k + 1));
  }
  return tap;
}

// The approximant of exp(-s) with that many poles and one zero fewer. Its outputs are its states.
StateSpace unit_pade(uword states) {
  const arma::vec norms = legendre_tap(states, 1).t();
  StateSpace pade{-norms * norms.t(), legendre_tap(states, 0).t(), arma::eye(states, states),
                  arma::zeros(states, 1)};
  for (uword i = 0; i < states; ++i) {
    for (uword j = 0; j < i; ++j) {
      pade.a(i, j) *= (i - j) % 2 == 0 ? 1 : -1;
    }
  }
  return pade;
}

struct DelayParts {
  arma::vec input_delay;
  arma::vec lags;
  arma::mat rests;  // 0 where there is no path
};

DelayParts delay_parts_of(const std::vector<DelayedPlant>& plants, bool output_lags) {
  const uword m = plants.front().delays.n_elem;
  arma::mat delays(plants.size(), m);
  for (uword i = 0; i < plants.size(); ++i) {
    for (uword j = 0; j < m; ++j) {
      delays(i, j) = has_path(plants[i].system, 0, j) ? plants[i].delays[j] : arma::datum::inf;
    }
  }
  DelayParts parts{arma::min(delays, 0).t(), arma::zeros(plants.size()), {}};
  parts.input_delay.replace(arma::datum::inf, 0);
  delays.each_row() -= parts.input_delay.t();
  if (output_lags) {
    parts.lags = arma::min(delays, 1);
    parts.lags.replace(arma::datum::inf, 0);
    delays.each_col() -= parts.lags;
  }
  parts.rests = delays.replace(arma::datum::inf, 0);
  return parts;
}

// What each input gives each output in each band, in units of that output's tolerated squared
// error.
struct PairPowers {
  arma::vec frequencies;
  std::vector<arma::mat> of_output;  // a row per frequency, a column per input
};

// What is much slower than the dead times is left out, so that a ramp cannot hide them.
PairPowers pair_powers_of(const std::vector<DelayedPlant>& plants, const DelayDemands& demands) {
  constexpr double bands_per_octave = 6;
  const double longest = delay_parts_of(plants, false).rests.max();
  const double lowest = std::log2(0.03 / std::max(longest, 10 * demands.sample_time));
  const double highest = std::log2(std::numbers::pi / demands.sample_time);
  PairPowers powers{arma::exp2(arma::linspace(lowest, highest,
                                              std::lround(bands_per_octave * (highest - lowest)))),
                    {}};
  for (uword i = 0; i < plants.size(); ++i) {
    const Resolvent plant(plants[i].system);
    arma::mat& power = powers.of_output.emplace_back(powers.frequencies.n_elem,
                                                     demands.variances.n_elem, arma::fill::none);
    for (uword k = 0; k < power.n_rows; ++k) {
      const double w = powers.frequencies[k];
      const arma::cx_mat response = plant.transfer_matrix({0, w});
      for (uword j = 0; j < power.n_cols; ++j) {
        const double turn = w * demands.memories[j];
        const double part =
            std::norm(response[j]) * demands.variances[j] * turn / (1 + turn * turn);
        power(k, j) = std::isfinite(part) ? part : 0;
      }
    }
    if (const double whole = arma::accu(power); whole > 0) {
      power /= whole * demands.tolerances[i] * demands.tolerances[i];
    }
  }
  return powers;
}

// What one approximant loses with 0, 1, 2, ... states, and which of its delays then use it.
struct PadeChoices {
  std::vector<double> losses;
  std::vector<arma::uvec> tapped;

  uword best_at(double price) const {
    uword best = 0;
    for (uword states = 1; states < losses.size(); ++states) {
      best = losses[states] + price * (states - best) < losses[best] ? states : best;
    }
    return best;
  }
};

// `powers` has a column for each of the delays.
PadeChoices pade_choices(const arma::vec& delays, const arma::mat& powers,
                         const arma::vec& frequencies) {
  const auto loss_of = [&](uword tap, const auto& response_at) {
    double loss = 0;
    for (uword k = 0; k < frequencies.n_elem; ++k) {
      const std::complex<double> exact = std::polar(1.0, -frequencies[k] * delays[tap]);
      loss += powers(k, tap) * std::norm(response_at(k) - exact);
    }
    return loss;
  };
  arma::vec undelayed(delays.n_elem);
  for (uword tap = 0; tap < delays.n_elem; ++tap) {
    undelayed[tap] = loss_of(tap, [](uword) { return 1.0; });
  }
  PadeChoices choices{{arma::accu(undelayed)}, {arma::zeros<arma::uvec>(delays.n_elem)}};
  const double longest = delays.max();
  for (uword states = 1; states <= most_pade_states && choices.losses.back() > price_of_a_state;
       ++states) {
    StateSpace pade = unit_pade(states);
    pade.c.set_size(delays.n_elem, states);
    pade.d.zeros(delays.n_elem, 1);
    for (uword tap = 0; tap < delays.n_elem; ++tap) {
      pade.c.row(tap) = legendre_tap(states, delays[tap] / longest);
    }
    const Resolvent resolvent(pade);
    arma::cx_mat responses(delays.n_elem, frequencies.n_elem);
    for (uword k = 0; k < frequencies.n_elem; ++k) {
      responses.col(k) = resolvent.transfer_matrix({0, frequencies[k] * longest});
    }
    arma::vec losses(delays.n_elem);
    for (uword tap = 0; tap < delays.n_elem; ++tap) {
      losses[tap] = loss_of(tap, [&](uword k) { return responses(tap, k); });
    }
    choices.losses.push_back(arma::accu(arma::min(losses, undelayed)));
    choices.tapped.emplace_back(losses < undelayed);
  }
  return choices;
}

struct PricedLayout {
  DelayLayout layout;
  double loss = 0;  // 1 for each output that just meets its tolerance
  double cost = 0;
};

// Each approximant has the least loss + price * states, at the lowest price that leaves them room.
PricedLayout priced_layout(const std::vector<DelayedPlant>& plants, bool output_lags,
                           const PairPowers& powers, uword room) {
  const DelayParts parts = delay_parts_of(plants, output_lags);
  const uword p = parts.rests.n_rows;
  const uword m = parts.rests.n_cols;
  std::vector<PadeChoices> choices;
  for (uword j = 0; j < m; ++j) {
    arma::mat own(powers.frequencies.n_elem, p);
    for (uword i = 0; i < p; ++i) {
      own.col(i) = powers.of_output[i].col(j);
    }
    choices.push_back(pade_choices(parts.rests.col(j), own, powers.frequencies));
  }
  for (uword i = 0; i < p; ++i) {
    choices.push_back(
        pade_choices({parts.lags[i]}, arma::sum(powers.of_output[i], 1), powers.frequencies));
  }
  arma::uvec states(m + p);
  double price = price_of_a_state;
  do {
    std::ranges::transform(choices, states.begin(),
                           [&](const PadeChoices& one) { return one.best_at(price); });
    price *= 1.1;
  } while (arma::accu(states) > room);
  PricedLayout priced{{output_lags, states.head(m), states.tail(p), arma::umat(p, m)}};
  for (uword k = 0; k < m + p; ++k) {
    priced.loss += choices[k].losses[states[k]];
    if (k < m) {
      priced.layout.tapped.col(k) = choices[k].tapped[states[k]];
    }
  }
  priced.cost = priced.loss + price_of_a_state * arma::accu(states);
  return priced;
}

}  // namespace

std::vector<DelayLayout> delay_layouts_of(const std::vector<DelayedPlant>& plants,
                                          const DelayDemands& demands) {
  uword room = demands.highest_order;
  for (const DelayedPlant& plant : plants) {
    room -= std::min(room, plant.system.order());
  }
  const PairPowers powers = pair_powers_of(plants, demands);
  const PricedLayout in_front = priced_layout(plants, false, powers, room);
  if (delay_parts_of(plants, true).lags.is_zero()) {
    return {in_front.layout};
  }
  const PricedLayout both = priced_layout(plants, true, powers, room);
  if (in_front.cost <= both.cost) {
    return {in_front.layout};
  }
  if (in_front.loss > both.loss + plants.size()) {
    return {both.layout};
  }
  return {both.layout, in_front.layout};
}

DelayedPlant with_delay_states(const std::vector<DelayedPlant>& plants, const DelayLayout& layout) {
  const DelayParts parts = delay_parts_of(plants, layout.output_lags);
  const uword p = parts.rests.n_rows;
  const uword m = parts.rests.n_cols;
  std::vector<StateSpace> systems;
  arma::uvec owners;  // the output of each of the plants' states
  for (uword i = 0; i < p; ++i) {
    systems.push_back(plants[i].system);
    owners = arma::join_cols(owners, arma::uvec(systems[i].order(), arma::fill::value(i)));
  }
  StateSpace whole = stacked_outputs(systems);
  auto& [a, b, c, d] = whole;
  uword first = whole.order();
  const uword n = first + arma::accu(layout.input_states) + arma::accu(layout.output_states);
  a.resize(n, n);
  b.resize(n, m);
  c.resize(p, n);
  for (const uword j : arma::uvec(arma::find(layout.input_states))) {
    const uword states = layout.input_states[j];
    const arma::span own(first, first + states - 1);
    const double longest = parts.rests.col(j).max();
    const StateSpace pade = unit_pade(states);
    a(own, own) = pade.a / longest;
    b(own, j) = pade.b / longest;
    for (const uword i : arma::uvec(arma::find(layout.tapped.col(j)))) {
      const arma::rowvec tap = legendre_tap(states, parts.rests(i, j) / longest);
      for (const uword row : arma::uvec(arma::find(owners == i))) {
        a(row, own) = std::exchange(b(row, j), 0) * tap;
      }
      c(i, own) = std::exchange(d(i, j), 0) * tap;
    }
    first += states;
  }
  for (const uword i : arma::uvec(arma::find(layout.output_states))) {
    const uword states = layout.output_states[i];
    const arma::span own(first, first + states - 1);
    const StateSpace pade = unit_pade(states);
    a.rows(own) = pade.b * c.row(i) / parts.lags[i];
    b.rows(own) = pade.b * d.row(i) / parts.lags[i];
    a(own, own) = pade.a / parts.lags[i];
    c.row(i).zeros();
    d.row(i).zeros();
    c(i, own) = legendre_tap(states, 1);
    first += states;
  }
  for (arma::mat* matrix : {&a, &b, &c, &d}) {
    *matrix += 0.0;  // no -0 in a file
  }
  return {std::move(whole), parts.input_delay};
}

}  // namespace imrep

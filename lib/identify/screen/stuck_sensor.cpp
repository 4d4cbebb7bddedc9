#include "identify/screen/stuck_sensor.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace imrep {
namespace {

using arma::uword;

template <class Visit>
void for_each_run(const Trace& trace, Visit&& visit) {
  for (Readings run; run.end < trace.size();) {
    run = trace.run_from(run.end);
    visit(run);
  }
}

// Noise of deviation s repeats a reading of resolution q with a chance of at most 0.4 q / s. No run
// counts that starts a record, since a plant at rest may be quieter than one in motion.
bool is_too_long_for_noise(const Trace& trace, Readings run) {
  constexpr uword shortest = 6;
  constexpr double chance_in_record = 1e-4;
  if (run.size() < shortest || run.first == 0) {
    return false;
  }
  const auto [before, after] = trace.roughness_beside(run);
  const double roughness = run.end == trace.size() ? before : std::min(before, after);
  const double repeat = 0.66 * trace.resolution() / roughness;
  return repeat < 0.4 && trace.size() * std::pow(repeat, run.size() - 1) < chance_in_record;
}

}  // namespace

double refresh_period(const Trace& trace) {
  constexpr uword fewest_changes = 12;
  std::vector<double> lengths;
  double singles = 0;
  double pairs = 0;
  double unlikely_pairs = 0;
  double lively = 0;  // changes that a slow signal does not make as it crosses a quantiser's levels

  for_each_run(trace, [&](Readings run) {
    if (run.first == 0 || run.end == trace.size()) {
      return;
    }
    lengths.push_back(trace.rows[run.end] - trace.rows[run.first]);
    singles += run.size() == 1 ? 1 : 0;
    const double quanta = std::abs(trace.increment(run.first)) / trace.quantum;
    lively += quanta > 1.5 ? 1 : 0;
    pairs += run.size() == 2 ? 1 : 0;
    unlikely_pairs += run.size() == 2 && quanta > 10 ? 1 : 0;
  });
  const double runs = lengths.size();
  if (runs < fewest_changes) {
    return 0;
  }
  if (singles > 0.1 * runs) {
    // A period under two rows, where the changes are far too large for repeats by chance.
    const bool beats =
        unlikely_pairs > std::max(0.1 * runs, pairs / 2) && singles + pairs > 0.98 * runs;
    return beats ? 1 + pairs / (singles + pairs) : 0;
  }
  if (lively < 0.25 * runs) {
    return 0;
  }
  // Longer runs hold several measurements that gave the same value.
  std::ranges::sort(lengths);
  const double shortest = lengths[lengths.size() / 5];
  const auto first = std::ranges::lower_bound(lengths, 0.6 * shortest);
  const auto end = std::ranges::upper_bound(lengths, 1.75 * shortest);
  return std::accumulate(first, end, 0.0) / (end - first);
}

std::vector<Readings> runs_at_jumps(const Trace& trace, const std::vector<uword>& jumps) {
  constexpr uword shortest_with_one_jump = 6;
  std::vector<Readings> runs;
  if (jumps.empty()) {
    return runs;
  }
  for_each_run(trace, [&](Readings run) {
    if (run.size() < 2 || run.first == 0) {
      return;
    }
    const bool in = std::ranges::binary_search(jumps, run.first);
    const bool out = std::ranges::binary_search(jumps, run.end);
    if ((in && out) || ((in || out) && run.size() >= shortest_with_one_jump)) {
      runs.push_back(run);
    }
  });
  return runs;
}

std::vector<Readings> runs_in_noise(const Trace& trace) {
  std::vector<Readings> runs;
  for_each_run(trace, [&](Readings run) {
    if (is_too_long_for_noise(trace, run)) {
      runs.push_back(run);
    }
  });
  return runs;
}

std::vector<Readings> clipped_at(const Trace& trace, double limit) {
  // Noise that dips under the limit for a moment is a biased sample of the signal.
  constexpr uword longest_dip = 8;
  const double near = 0.05 * trace.span();
  std::vector<Readings> parts;
  std::vector<double> arrivals;
  double at_limit = 0;
  bool outlasts_noise = false;
  double next_level = arma::datum::inf;  // its distance from the limit
  double at_next_level = 0;
  for_each_run(trace, [&](Readings run) {
    const double distance = std::abs(trace.values[run.first] - limit);
    if (distance > 0) {
      at_next_level = distance < next_level ? 0 : at_next_level;
      next_level = std::min(next_level, distance);
      at_next_level += distance == next_level ? run.size() : 0;
    } else if (run.first > 0) {
      at_limit += run.size();
      // The last step of a decay is a small part of the one before; a limit cuts a step anywhere.
      const double last = std::abs(trace.increment(run.first));
      const double before = run.first > 1 ? std::abs(trace.increment(run.first - 1)) : 0;
      arrivals.push_back(last > before / 5 && before > 0 ? last : 0);
      outlasts_noise = outlasts_noise || is_too_long_for_noise(trace, run);
      if (!parts.empty() && run.first - parts.back().end <= longest_dip &&
          std::all_of(&trace.values[parts.back().end], &trace.values[run.first],
                      [&](double value) { return std::abs(value - limit) < near; })) {
        parts.back().end = run.end;
      } else {
        parts.push_back(run);
      }
    }
  });
  // A signal that settles also piles up at its last level, but arrives there by the least step.
  const bool piles_up = at_limit > 5 * at_next_level;
  const bool arrives_at_speed = median_of(std::move(arrivals)) > 2.5 * trace.resolution();
  return piles_up && (arrives_at_speed || outlasts_noise) ? parts : std::vector<Readings>();
}

}  // namespace imrep

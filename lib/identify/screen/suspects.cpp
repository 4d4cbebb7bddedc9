#include "identify/screen/suspects.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "identify/screen/glitches.hpp"
#include "identify/screen/input_steps.hpp"
#include "identify/screen/jumps.hpp"
#include "identify/screen/stuck_sensor.hpp"

namespace imrep {
namespace {

using arma::uword;

// What loggers write for no reading: nines, the ends of integer types, or a huge float. An input
// may well be set to a round positive number.
bool looks_like_sentinel(double value, bool input) {
  constexpr std::array marks{99.9,    99.99,   999.0,   999.25,       999.9,        999.99,
                             9999.0,  9999.9,  9999.99, 99999.0,      999999.0,     9999999.0,
                             32767.0, 32768.0, 65535.0, 2147483647.0, 2147483648.0, 4294967295.0};
  const double size = std::abs(value);
  return size >= 1e30 ||
         (size >= marks[0] && (value < 0 || !input) && std::ranges::binary_search(marks, size));
}

std::vector<Readings> sentinel_runs(const Trace& trace, bool input) {
  std::vector<Readings> runs;
  for (uword i = 0; i < trace.size(); ++i) {
    if (looks_like_sentinel(trace.values[i], input)) {
      runs.push_back(trace.run_from(i));
      i = runs.back().end - 1;
    }
  }
  if (!runs.empty()) {
    const Trace rest = trace.without(runs);
    std::erase_if(runs, [&](Readings run) {
      const double value = trace.values[run.first];
      return rest.span() == 0 || rest.spans_from(value) < (std::abs(value) < 1e30 ? 3 : 1e10);
    });
  }
  return runs;
}

// Not where it is too short, or too large to compute with.
bool can_be_screened(const Trace& trace) {
  return trace.size() >= fewest_screened && trace.span() > 0 && trace.span() < 1e100;
}

template <class Visit>
void for_each_channel(const Dataset& log, Visit visit) {
  for (uword r = 0; r < log.records.size(); ++r) {
    for (uword j = 0; j < log.input_names.size() + log.output_names.size(); ++j) {
      visit(Channel{log.records[r], r, j}, j < log.input_names.size());
    }
  }
}

void sift_pulses(const Channel& channel, const Trace& trace, Suspects& suspects) {
  const std::vector<uword> jumps =
      jumps_of(trace, std::max(3.5 * trace.quantum, 0.01 * trace.span()));
  std::vector<Readings> pulses = excursions_of(trace, jumps);
  for (const Readings run : runs_at_jumps(trace, jumps)) {
    if (run.size() > longest_excursion && run.size() < trace.size() / 10 &&
        run.end < trace.size()) {
      pulses.push_back(run);
    }
  }
  if (pulses.empty()) {
    return;
  }
  std::ranges::sort(pulses, {}, &Readings::first);
  Trace rest = trace.without(pulses);
  const bool dispensable = rest.moves();
  // Every level of a staircase is a pulse, so the usual range holds the bulk of the readings too.
  const arma::vec bulk = arma::quantile(arma::vec(trace.values), arma::vec{0.1, 0.9});
  rest.low = std::min(rest.low, bulk[0]);
  rest.high = std::max(rest.high, bulk[1]);
  for (const Readings pulse : pulses) {
    const bool far_out = rest.spans_from(trace.values[pulse.first]) > 0.5;
    // Pulses within the range that are long or common are how the plant was driven.
    if (far_out || (pulse.size() <= longest_spike && 50 * pulses.size() < trace.size())) {
      suspects.pulses.push_back(channel.excursion(trace, pulse));
    }
    if (far_out && dispensable) {
      suspects.likely.push_back(suspects.pulses.back());
    }
  }
}

void sift_output(const Channel& channel, Trace trace, Suspects& suspects) {
  // The zeros that a logger writes to whole rows provoke nothing.
  Record plausible{{}, channel.record.inputs, {}};
  for (const BadSamples& pulse : suspects.likely) {
    if (pulse.channel < plausible.inputs.n_cols) {
      remove_bad_samples(plausible, channel.record_index, {pulse});
    }
  }
  GlitchSieve sieve(channel, std::move(trace), plausible.inputs,
                    arma::zeros<arma::uvec>(plausible.inputs.n_cols));
  Edits glitches;
  Edits stuck;
  sieve.omit_excursions(glitches);
  if (sieve.omit("frozen", runs_at_jumps(sieve.trace(), sieve.jumps()), stuck)) {
    sieve.omit_excursions(glitches);
  }
  for (const double limit : {sieve.trace().low, sieve.trace().high}) {
    sieve.omit("clipped", clipped_at(sieve.trace(), limit), stuck);
  }
  sieve.omit("frozen", runs_in_noise(sieve.trace()), stuck);
  sieve.add_shifts(glitches);
  suspects.stuck = joined(std::move(suspects.stuck), stuck);
  // Where the rest is constant, the jumps were all that the plant did.
  if (sieve.trace().span() > 0) {
    suspects.likely = joined(joined(std::move(suspects.likely), stuck), glitches);
  }
}

}  // namespace

Edits sentinels_in(const Dataset& log) {
  Edits edits;
  for_each_channel(log, [&](const Channel& channel, bool input) {
    const Trace trace = channel.trace();
    for (const Readings run : sentinel_runs(trace, input)) {
      edits.push_back(channel.entry("sentinel", trace, run));
    }
  });
  return edits;
}

Edits repeats_in(const Dataset& log) {
  Edits edits;
  for_each_channel(log, [&](const Channel& channel, bool input) {
    if (input) {
      return;
    }
    const Trace trace = channel.trace();
    const double period = can_be_screened(trace) ? refresh_period(trace) : 0;
    if (period > 0 && !changes_with_inputs(trace, channel.record.inputs)) {
      edits.push_back(channel.entry("repeated", trace, {0, trace.size()}));
      edits.back().period = period;
    }
  });
  return edits;
}

Suspects suspects_in(const Dataset& log) {
  Suspects suspects;
  for_each_channel(log, [&](const Channel& channel, bool input) {
    if (Trace trace = channel.trace(); can_be_screened(trace)) {
      input ? sift_pulses(channel, trace, suspects)
            : sift_output(channel, std::move(trace), suspects);
    }
  });
  return suspects;
}

}  // namespace imrep

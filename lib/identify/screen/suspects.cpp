#include "identify/screen/suspects.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "identify/screen/input_steps.hpp"
#include "identify/screen/jumps.hpp"
#include "identify/screen/shifts.hpp"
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

// The distance of a value from a trace's range, in spans.
double spans_outside(const Trace& trace, double value) {
  const double distance = std::max(trace.low - value, value - trace.high);
  return distance > 0 ? distance / trace.span() : 0;
}

std::vector<Readings> sentinels_in(const Trace& trace, bool input) {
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
      return rest.span() == 0 || spans_outside(rest, value) < (std::abs(value) < 1e30 ? 3 : 1e10);
    });
  }
  return runs;
}

// The first and the last readings have no course to return to, so they must be far out. A logger
// may start with several zeros; so may a plant without noise.
std::vector<Readings> bad_ends(const Trace& trace, const std::vector<uword>& jumps) {
  std::vector<Readings> ends;
  for (const Readings end : {trace.run_from(0), Readings{trace.size() - 1, trace.size()}}) {
    if (std::ranges::binary_search(jumps, end.first == 0 ? end.end : end.first) &&
        end.size() < trace.size() / 10 && (end.size() == 1 || trace.roughness() > 0)) {
      const Trace rest = trace.without({end});
      if (spans_outside(rest, trace.values[end.first]) > 1) {
        ends.push_back(end);
      }
    }
  }
  return ends;
}

// Takes the suspects out of one channel, kind by kind, so that none hides another.
class Sieve {
 public:
  Sieve(const Channel& channel, Suspects& suspects)
      : channel_(channel),
        suspects_(suspects),
        trace_(channel.column(), channel.record.clock.size()) {}

  void sift_input(arma::mat& plausible_inputs) {
    const bool screened = sift_sentinels(true);
    plausible_inputs.col(channel_.index) = trace_.column(plausible_inputs.n_rows);
    if (screened) {
      sift_pulses(plausible_inputs);
    }
  }

  void sift_output(const arma::mat& inputs) {
    if (!sift_sentinels(false) || !sift_repeats(inputs)) {
      return;
    }
    // A spike sets the least jump that counts, so the smaller ones show only once it is gone.
    constexpr int most_passes = 5;
    for (int pass = 0; pass < most_passes && sift_jumps(inputs); ++pass) {
    }
    for (const double limit : {trace_.low, trace_.high}) {
      omit("clipped", clipped_at(trace_, limit));
    }
    omit("frozen", runs_in_noise(trace_));
    sift_shifts(inputs);
  }

 private:
  // False if the rest is too short, or too large to compute with.
  bool sift_sentinels(bool input) {
    const std::vector<Readings> runs = sentinels_in(trace_, input);
    for (const Readings run : runs) {
      suspects_.push_back({channel_.entry("sentinel", trace_, run), true, true});
    }
    if (!runs.empty()) {
      trace_ = trace_.without(runs);
    }
    return trace_.size() >= fewest_screened && trace_.span() > 0 && trace_.span() < 1e100;
  }

  // False if the output steps just when an input does, as it would behind a fast plant.
  bool sift_repeats(const arma::mat& inputs) {
    const double period = refresh_period(trace_);
    if (period == 0) {
      return true;
    }
    const bool own_pace = !changes_with_inputs(trace_, inputs);
    suspects_.push_back({channel_.entry("repeated", trace_, {0, trace_.size()}), own_pace});
    suspects_.back().samples.period = period;
    if (own_pace) {
      Record alone{{}, {}, trace_.column(channel_.record.clock.size())};
      BadSamples repeats = suspects_.back().samples;
      repeats.channel = 0;
      remove_bad_samples(alone, repeats.record, {repeats});
      trace_ = Trace(alone.outputs.memptr(), alone.outputs.n_elem);
    }
    return own_pace && trace_.size() >= fewest_screened;
  }

  bool sift_jumps(const arma::mat& inputs) {
    const std::vector<uword> jumps = suspicious_jumps(trace_, least_jump(trace_), inputs);
    if (jumps.empty() || may_start_the_response(trace_, jumps.front(), inputs)) {
      return false;
    }
    // Where the rest is only noise, the jumps may be all that the plant did.
    const auto omit_from_motion = [&](const char* kind, const std::vector<Readings>& parts) {
      return !parts.empty() && trace_.without(parts).moves() && omit(kind, parts);
    };
    const std::vector<Readings> excursions = excursions_of(trace_, jumps);
    return (disturb_the_fit(trace_, excursions) && omit_from_motion(nullptr, excursions)) ||
           omit_from_motion(nullptr, bad_ends(trace_, jumps)) ||
           omit_from_motion("frozen", runs_at_jumps(trace_, jumps));
  }

  // A model would explain a large shift by a late feedthrough of one of a few steps. Small ones
  // wait for its residual.
  void sift_shifts(const arma::mat& inputs) {
    const std::vector<uword> shifts =
        shifts_among(trace_, channel_.record.clock,
                     suspicious_jumps(trace_, least_jump(trace_), inputs), 0.1 * trace_.span());
    if (!shifts.empty() && !has_lone_step(inputs)) {
      for (const uword i : shifts) {
        suspects_.push_back({channel_.shift(trace_.rows[i], excess_at(trace_, i)), true, true});
      }
    }
  }

  // Excursions have no `kind`. A verdict against nearly all of a channel is a mistake.
  bool omit(const char* kind, const std::vector<Readings>& parts) {
    if (parts.empty() ||
        trace_.size() - total_size(parts) < std::max(trace_.size() / 5, fewest_screened)) {
      return false;
    }
    for (const Readings part : parts) {
      suspects_.push_back({kind != nullptr ? channel_.entry(kind, trace_, part)
                                           : channel_.excursion(trace_, part)});
    }
    trace_ = trace_.without(parts);
    return true;
  }

  void sift_pulses(arma::mat& plausible_inputs) {
    const std::vector<uword> jumps = jumps_of(trace_, least_jump(trace_));
    std::vector<Readings> pulses = excursions_of(trace_, jumps);
    for (const Readings run : runs_at_jumps(trace_, jumps)) {
      if (run.size() > longest_excursion && run.size() < trace_.size() / 10 &&
          run.end < trace_.size()) {
        pulses.push_back(run);
      }
    }
    if (pulses.empty()) {
      return;
    }
    std::ranges::sort(pulses, {}, &Readings::first);
    Trace rest = trace_.without(pulses);
    const bool rest_moves = rest.moves();
    // Every level of a staircase is a pulse, so the usual range holds the bulk of the readings too.
    const arma::vec bulk = arma::quantile(arma::vec(trace_.values), arma::vec{0.1, 0.9});
    rest.low = std::min(rest.low, bulk[0]);
    rest.high = std::max(rest.high, bulk[1]);
    for (const Readings pulse : pulses) {
      const bool far_out = spans_outside(rest, trace_.values[pulse.first]) > 0.5;
      // Pulses within the range that are long or common are how the plant was driven.
      if (far_out || (pulse.size() <= longest_spike && 50 * pulses.size() < trace_.size())) {
        suspects_.push_back({channel_.excursion(trace_, pulse), false, false, far_out});
      }
      if (far_out && rest_moves && trace_.values[pulse.first] == 0) {
        plausible_inputs.col(channel_.index)
            .subvec(trace_.rows[pulse.first], trace_.rows[pulse.end - 1])
            .fill(arma::datum::nan);
      }
    }
  }

  Channel channel_;
  Suspects& suspects_;
  Trace trace_;
};

}  // namespace

const double* Channel::column() const {
  const uword m = record.inputs.n_cols;
  return index < m ? record.inputs.colptr(index) : record.outputs.colptr(index - m);
}

BadSamples Channel::entry(const char* kind, const Trace& trace, Readings part) const {
  BadSamples bad;
  bad.kind = kind;
  bad.record = record_index;
  bad.channel = index;
  bad.first = trace.rows[part.first];
  bad.count = trace.rows[part.end - 1] - bad.first + 1;
  bad.start = record.start + record.clock[bad.first];
  bad.end = record.start + record.clock[bad.first + bad.count - 1];
  bad.value = column()[bad.first];
  // An unknown input cuts the record in two, so a short one is bridged where that is safe.
  if (index < record.inputs.n_cols && bad.count <= longest_spike && part.first > 0 &&
      part.end < trace.size()) {
    const double before = trace.values[part.first - 1];
    const double after = trace.values[part.end];
    const auto [left, right] = trace.roughness_beside(part);
    if (std::abs(after - before) <= 2 * std::max(left, right)) {
      bad.substitute = std::midpoint(before, after);
    }
  }
  return bad;
}

BadSamples Channel::excursion(const Trace& trace, Readings part) const {
  const bool constant = part.size() > 1 && trace.run_from(part.first).end == part.end;
  return entry(constant || part.size() > longest_spike ? "dropout" : "spike", trace, part);
}

BadSamples Channel::shift(uword row, double size) const {
  const Trace before(column(), row);
  BadSamples bad = entry("shift", before, {0, before.size()});
  bad.shift = -size;
  return bad;
}

Suspects suspects_in(const Dataset& data) {
  Suspects suspects;
  for (uword r = 0; r < data.records.size(); ++r) {
    const Record& record = data.records[r];
    const uword m = record.inputs.n_cols;
    // Without the sentinels and zeros that a logger writes to whole rows: those provoke nothing.
    arma::mat plausible_inputs(arma::size(record.inputs));
    for (uword j = 0; j < m; ++j) {
      Sieve({record, r, j}, suspects).sift_input(plausible_inputs);
    }
    for (uword i = 0; i < record.outputs.n_cols; ++i) {
      Sieve({record, r, m + i}, suspects).sift_output(plausible_inputs);
    }
  }
  return suspects;
}

std::vector<BadSamples> omitted_among(const Suspects& suspects) {
  std::vector<BadSamples> list;
  for (const Suspect& suspect : suspects) {
    if (suspect.omitted) {
      list.push_back(suspect.samples);
    }
  }
  std::ranges::stable_sort(list, {}, [](const BadSamples& bad) {
    return std::array{bad.record, bad.channel, bad.first};
  });
  return list;
}

}  // namespace imrep

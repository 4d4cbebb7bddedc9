#include "identify/screen/glitches.hpp"

#include <algorithm>
#include <cmath>

#include "identify/screen/input_steps.hpp"
#include "identify/screen/jumps.hpp"
#include "identify/screen/shifts.hpp"

namespace imrep {
namespace {

using arma::uword;

// The first and the last readings have no course to return to. A logger may start with several
// zeros, far from the rest; a plant without noise may also start with one value, but near it.
std::vector<Readings> bad_ends(const Trace& trace, const std::vector<uword>& jumps) {
  std::vector<Readings> ends;
  for (const Readings end : {trace.run_from(0), Readings{trace.size() - 1, trace.size()}}) {
    if (std::ranges::binary_search(jumps, end.first == 0 ? end.end : end.first) &&
        (end.size() == 1 || (end.size() < trace.size() / 10 &&
                             trace.without({end}).spans_from(trace.values[end.first]) > 1))) {
      ends.push_back(end);
    }
  }
  return ends;
}

// A filter behind the sensor gives a glitch a tail, which ends where the trace's own course hides
// it.
std::vector<Readings> tails_of(const Trace& trace, const std::vector<uword>& jumps) {
  constexpr uword longest_tail = 64;
  const double noise =
      jumps.empty() ? 0 : std::max(trace.roughness(), 2 * trace.movement(longest_tail / 2, 0.5));
  std::vector<Readings> tails;
  for (const uword first : jumps) {
    const double height = trace.increment(first);
    const auto left_at = [&](uword i) {
      return (trace.values[i] - trace.values[first - 1]) / height;
    };
    const double gone = std::max(noise / std::abs(height), 0.01);
    const uword last = std::min(first + longest_tail, trace.size() - 1);
    uword end = first;
    for (uword i = first; i <= last && left_at(end) > gone && left_at(i) < 1.5; ++i) {
      end = left_at(i) < left_at(end) ? i : end;
    }
    if (gone < 0.15 && std::abs(left_at(end)) < 0.2 &&
        (tails.empty() || first > tails.back().end)) {
      tails.push_back({first, end});
    }
  }
  return tails;
}

}  // namespace

GlitchSieve::GlitchSieve(const Channel& channel, Trace trace, const arma::mat& inputs,
                         arma::uvec lags, const Trace* readings)
    : channel_(channel),
      trace_(std::move(trace)),
      inputs_(inputs),
      lags_(std::move(lags)),
      readings_(readings) {}

// A spike sets the span, so the smaller ones show only once it is gone.
double GlitchSieve::least_jump() const {
  const Trace& scale = readings_ != nullptr ? *readings_ : trace_;
  return std::max(3.5 * scale.quantum, 0.01 * scale.span());
}

// A residual also jumps where the model turns a corner that the plant rounds. The readings are then
// smooth; only where they are too busy to show the jump does the residual alone decide.
bool GlitchSieve::is_in_readings(uword i) const {
  const double jump = std::abs(trace_.increment(i));
  const uword reading = readings_->reading_from(trace_.rows[i]);
  if (reading == 0 || reading == readings_->size() || readings_->rows[reading] != trace_.rows[i] ||
      readings_->rows[reading - 1] != trace_.rows[i - 1]) {
    return true;
  }
  const double* logged = channel_.column();
  const double corrected =
      logged[trace_.rows[i]] - logged[trace_.rows[i - 1]] - readings_->increment(reading);
  const auto [left, right] = readings_->roughness_beside({reading, reading});
  return std::abs(corrected) > jump / 2 || std::min(left, right) > jump / 4 ||
         std::abs(excess_at(*readings_, reading)) > jump / 2;
}

std::vector<uword> GlitchSieve::jumps() const {
  std::vector<uword> jumps = jumps_of(trace_, least_jump());
  const double own_pace = jumps.empty() ? 0 : trace_.movement(1, 0.98);
  std::erase_if(jumps, [&](uword i) {
    const bool at_an_end = i == 1 || i + 1 == trace_.size();
    return (!at_an_end && std::abs(trace_.increment(i)) < 3 * own_pace) ||
           (readings_ != nullptr && !is_in_readings(i));
  });
  return unprovoked(trace_, std::move(jumps), inputs_, lags_);
}

bool GlitchSieve::omit(const char* kind, const std::vector<Readings>& parts, Edits& edits) {
  if (parts.empty() ||
      trace_.size() - total_size(parts) < std::max(trace_.size() / 5, fewest_screened)) {
    return false;
  }
  for (const Readings part : parts) {
    edits.push_back(kind != nullptr ? channel_.entry(kind, trace_, part)
                                    : channel_.excursion(trace_, part));
  }
  trace_ = trace_.without(parts);
  return true;
}

void GlitchSieve::omit_excursions(Edits& edits) {
  constexpr int most_passes = 5;
  for (int pass = 0; pass < most_passes; ++pass) {
    const std::vector<uword> found = jumps();
    const std::vector<Readings> excursions = excursions_of(trace_, found);
    if (!(disturb_the_fit(trace_, excursions) && omit(nullptr, excursions, edits)) &&
        !omit(nullptr, bad_ends(trace_, found), edits) &&
        !(excursions.empty() && omit(nullptr, tails_of(trace_, found), edits))) {
      return;
    }
  }
}

// Samples that are more noise than signal, and a hundred times as noisy as the others, hold next to
// nothing. Left in, they would set the variance for all.
void GlitchSieve::omit_bursts(double signal, Edits& edits) {
  constexpr uword window = 8;
  constexpr double roughness_of_noise = 1.65;
  const double usual = trace_.roughness();
  const double loud = std::max(10 * usual, roughness_of_noise * signal / 2);
  std::vector<Readings> bursts;
  const auto is_rough = [&](uword i) {
    return i > 0 && i < trace_.size() - 1 &&
           std::abs(trace_.increment(i + 1) - trace_.increment(i)) > 5 * usual;
  };
  for (uword first = 0; usual > 0 && first + 2 * window < trace_.size(); first += window) {
    if (is_rough(first + window) && trace_.roughness({first, first + 2 * window}) > loud) {
      Readings burst{first + window, first + window};
      const uword earliest = bursts.empty() ? 0 : bursts.back().end;
      while (burst.first > earliest && (is_rough(burst.first - 1) || is_rough(burst.first - 2) ||
                                        is_rough(burst.first - 3))) {
        --burst.first;
      }
      while (is_rough(burst.end) || is_rough(burst.end + 1) || is_rough(burst.end + 2)) {
        ++burst.end;
      }
      bursts.push_back(burst);
      first = burst.end - window;
    }
  }
  omit("burst", bursts, edits);
}

// Without a model, only a large shift stands out, and the trace tells its size only at the jump.
void GlitchSieve::add_shifts(Edits& edits) const {
  const double least = readings_ != nullptr ? 0.05 * readings_->span() : 0.1 * trace_.span();
  for (const uword i : shifts_among(trace_, channel_.record.clock, jumps(), least)) {
    edits.push_back(channel_.shift(
        trace_.rows[i], readings_ != nullptr ? shift_at(trace_, i) : excess_at(trace_, i)));
  }
}

}  // namespace imrep

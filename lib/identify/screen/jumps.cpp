#include "identify/screen/jumps.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

namespace imrep {
namespace {

using arma::uword;

// In units of roughness. The first is 5.8 standard deviations of an increment of white noise. The
// second spares the passages where a signal is busy, and comes from too few readings to be as high.
constexpr double jump_in_record = 5;
constexpr double jump_in_passage = 3;

// The smaller of two increments, or 0 if they disagree in sign, so that a jump is never a slope.
double minmod(double x, double y) {
  return x * y <= 0 ? 0 : std::abs(x) < std::abs(y) ? x : y;
}

double slope_before(const Trace& trace, uword i) {
  return i < 3 ? 0 : minmod(trace.increment(i - 1), trace.increment(i - 2));
}

double slope_after(const Trace& trace, uword i) {
  return i + 2 >= trace.size() ? 0 : minmod(trace.increment(i + 1), trace.increment(i + 2));
}

// The roughness on the busier side of reading i. Spikes that crowd together raise that too, but
// leave the smaller increments as they were.
double bustle_at(const Trace& trace, uword i) {
  double bustle = 0;
  for (const Readings side : trace.beside({i, i})) {
    bustle = std::max(bustle, std::min(trace.roughness(side), 3 * trace.calm(side)));
  }
  return bustle;
}

}  // namespace

double excess_at(const Trace& trace, uword i) {
  const double change = trace.increment(i);
  const double before = slope_before(trace, i);
  const double after = slope_after(trace, i);
  return change - std::clamp(change, std::min(before, after), std::max(before, after));
}

std::vector<uword> jumps_of(const Trace& trace, double least) {
  const double threshold = std::max(least, jump_in_record * trace.roughness());
  std::vector<uword> jumps;
  for (uword i = 1; i < trace.size(); ++i) {
    const double change = trace.increment(i);
    if (std::abs(change) <= threshold) {
      continue;
    }
    const double excess = std::abs(excess_at(trace, i));
    if (excess > threshold && excess > std::abs(change) / 2 &&
        excess > jump_in_passage * bustle_at(trace, i)) {
      jumps.push_back(i);
    }
  }
  return jumps;
}

std::vector<Readings> excursions_of(const Trace& trace, const std::vector<uword>& jumps) {
  std::array<std::optional<double>, longest_excursion + 1> movements;
  const auto usual_movement = [&](uword lag) {
    std::optional<double>& movement = movements[lag];
    return movement ? *movement : movement.emplace(trace.movement(lag, 0.5));
  };
  std::vector<Readings> excursions;
  for (const uword first : jumps) {
    if (!excursions.empty() && first <= excursions.back().end) {
      continue;
    }
    double nearest = arma::datum::inf;
    for (uword end = first + 1; end <= first + longest_excursion && end < trace.size(); ++end) {
      const double slope = minmod(slope_before(trace, first), slope_after(trace, end));
      const auto off_course = [&](uword i) {
        return std::abs(trace.values[i] - trace.values[first - 1] - slope * (i - first + 1));
      };
      nearest = std::min(nearest, off_course(end - 1));
      // The tail of a decay also ends near the course, but by less and less.
      if (off_course(end) < 0.35 * nearest && nearest > 0.1 * off_course(first)) {
        // In a longer time, a signal may well go somewhere and come back.
        if (end - first <= longest_spike ||
            (std::ranges::binary_search(jumps, end) && nearest > 4 * usual_movement(end - first))) {
          excursions.push_back({first, end});
        }
        break;
      }
    }
  }
  return excursions;
}

double height_in(const Trace& trace, Readings part, uword i) {
  return trace.values[i] - std::lerp(trace.values[part.first - 1], trace.values[part.end],
                                     (i - part.first + 1.0) / (part.size() + 1));
}

bool disturb_the_fit(const Trace& trace, const std::vector<Readings>& excursions) {
  constexpr double noticeable_share = 0.1;
  double theirs = 0;
  for (const Readings& part : excursions) {
    for (uword i = part.first; i < part.end; ++i) {
      theirs += std::pow(height_in(trace, part, i), 2);
    }
  }
  const double deviation = trace.roughness() / 1.65;
  return theirs > noticeable_share * trace.size() * deviation * deviation;
}

}  // namespace imrep

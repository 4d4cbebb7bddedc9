// Changes from one reading to the next that are too abrupt for the signal around them.
#pragma once

#include <armadillo>
#include <vector>

#include "identify/screen/trace.hpp"

namespace imrep {

// How far the increment to reading i lies outside the slopes on its two sides: 0 at a corner.
double excess_at(const Trace& trace, arma::uword i);

// The readings, in order, that lie far off the course of those before them: by more than the noise
// allows, and by more than `least`.
std::vector<arma::uword> jumps_of(const Trace& trace, double least);

constexpr arma::uword longest_spike = 3;
constexpr arma::uword longest_excursion = 25;

// The short parts that leave the course of the trace by one of the jumps, and return as abruptly.
std::vector<Readings> excursions_of(const Trace& trace, const std::vector<arma::uword>& jumps);

// Of reading i, within a part that has a reading on either side, from the line between those.
double height_in(const Trace& trace, Readings part, arma::uword i);

// Whether leaving out these excursions would lower the variance of the increments noticeably.
bool disturb_the_fit(const Trace& trace, const std::vector<Readings>& excursions);

}  // namespace imrep

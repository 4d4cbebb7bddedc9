// Readings that repeat although the signal went on.
#pragma once

#include <armadillo>
#include <vector>

#include "identify/screen/trace.hpp"

namespace imrep {

// The rows from one measurement to the next, of a sensor that is slower than its log; else 0.
double refresh_period(const Trace& trace);

// Runs of one value that begin or end with one of the jumps.
std::vector<Readings> runs_at_jumps(const Trace& trace, const std::vector<arma::uword>& jumps);

// Runs of one value that are too long for the noise around them.
std::vector<Readings> runs_in_noise(const Trace& trace);

// The readings at `limit`, the trace's lowest or highest value, if it is cut off there.
std::vector<Readings> clipped_at(const Trace& trace, double limit);

}  // namespace imrep

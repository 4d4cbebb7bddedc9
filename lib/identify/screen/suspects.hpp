// The first look at a log, before there is a model. It goes by the shapes of the readings alone.
#pragma once

#include "identify/screen/edits.hpp"

namespace imrep {

// What cannot be a measurement: a logger's marks for none, and the repeats of a slow sensor.
Edits sentinels_in(const Dataset& log);
Edits repeats_in(const Dataset& log);

// What only looks bad. Nothing of it is left out unless a fitted model says so.
struct Suspects {
  Edits pulses;  // of the inputs
  Edits stuck;   // runs of one value in the outputs
  Edits likely;  // far-out pulses, stuck runs and the outputs' jumps: a second reading to fit
};

Suspects suspects_in(const Dataset& log);

}  // namespace imrep

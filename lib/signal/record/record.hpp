// Measured data as the user gave it.
#pragma once

#include <armadillo>
#include <string>
#include <vector>

#include "signal/record/clock.hpp"

namespace imrep {

// One experiment: a row per sample, a column per channel. NaN marks a missing value.
struct Record {
  Clock clock;
  arma::mat inputs;
  arma::mat outputs;
  double start = 0;  // the first sample's time on the user's axis, for reports
  // Of the controllers that ran: no columns, or one per output, which is NaN where it had none.
  arma::mat setpoints{};
};

// Experiments on one plant.
struct Dataset {
  std::vector<std::string> input_names;
  std::vector<std::string> output_names;
  std::vector<Record> records;
};

arma::uword total_samples(const Dataset& data);

// Its first rows, of which there must be two, without the set-points.
Record head_of(const Record& record, arma::uword rows);

// A part of a record over which the inputs are known throughout. Outputs may still be missing.
struct Stretch {
  Record record;
  arma::uvec rows;  // where its samples stand in the whole record; empty for all of them
};

// Cuts a record wherever the inputs are unknown: at long gaps in time, and at short gaps or missing
// inputs across which an input moved or may have. Each stretch needs an initial state of its own.
std::vector<Stretch> stretches_of(const Record& record);

}  // namespace imrep

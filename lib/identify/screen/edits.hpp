// What the screening does to a log, and the channels that it reads.
#pragma once

#include <vector>

#include "identify/screen/trace.hpp"
#include "signal/noise/bad_samples.hpp"
#include "signal/record/record.hpp"

namespace imrep {

// What is done to a log, in the order of records, channels and rows.
using Edits = std::vector<BadSamples>;

Edits joined(Edits edits, const Edits& more);
Dataset edited(Dataset log, const Edits& edits);

// One channel of one record.
struct Channel {
  const Record& record;
  arma::uword record_index;
  arma::uword index;  // inputs first

  const double* column() const;
  Trace trace() const { return {column(), record.clock.size()}; }
  bool holds(const BadSamples& bad) const {
    return bad.record == record_index && bad.channel == index;
  }

  // The entry for a part of a trace of this channel.
  BadSamples entry(const char* kind, const Trace& trace, Readings part) const;

  // Of a part that leaves the signal and returns: a spike, or a dropout.
  BadSamples excursion(const Trace& trace, Readings part) const;

  // For a zero that moved by `size` at that row. The model is to hold for the zero that the sensor
  // has now, so the entry moves the past to meet it.
  BadSamples shift(arma::uword row, double size) const;
};

// Too few readings to tell what is usual among them.
constexpr arma::uword fewest_screened = 20;

}  // namespace imrep

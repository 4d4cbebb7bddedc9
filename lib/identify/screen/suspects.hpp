// The first look at a record, before there is a model.
#pragma once

#include <vector>

#include "identify/screen/trace.hpp"
#include "signal/noise/bad_samples.hpp"
#include "signal/record/record.hpp"

namespace imrep {

// Samples that look bad. A fitted model may overturn the first verdict, once.
struct Suspect {
  BadSamples samples;
  bool omitted = true;
  bool settled = false;
  bool far_out = false;  // of an input: well outside the range of its other readings

  void overturn() {
    omitted = !omitted;
    settled = true;
  }
};

using Suspects = std::vector<Suspect>;

// One channel of one record.
struct Channel {
  const Record& record;
  arma::uword record_index;
  arma::uword index;  // inputs first

  const double* column() const;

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

// An input's pulses may be its excitation, so they are kept until a model speaks against them.
Suspects suspects_in(const Dataset& data);

std::vector<BadSamples> omitted_among(const Suspects& suspects);

}  // namespace imrep

// Samples that an identification did not take at face value.
#pragma once

#include <armadillo>
#include <optional>
#include <string>
#include <vector>

#include "signal/record/record.hpp"

namespace imrep {

// Consecutive samples of one channel. They were left out, unless one of the last three fields is
// set.
struct BadSamples {
  std::string kind;  // spike, sentinel, dropout, frozen, clipped, repeated or shift
  arma::uword record = 0;
  arma::uword channel = 0;  // inputs first
  arma::uword first = 0;    // row of the record
  arma::uword count = 0;
  double start = 0;  // the times of the first and the last, on the record's own time axis
  double end = 0;
  double value = 0;  // the first one's reading

  double shift = 0;                  // of the sensor's zero; it was subtracted from them
  double period = 0;                 // rows between a slow sensor's measurements, which were kept
  std::optional<double> substitute;  // what stood in for those of an input
};

// Treats the record as the entries with that `record` say. They must lie within it.
void remove_bad_samples(Record& record, arma::uword index, const std::vector<BadSamples>& list);

// The record as the identification used it, if the rows and readings listed for one of its records
// are those of this one.
std::optional<Record> without_bad_samples(const Record& record,
                                          const std::vector<BadSamples>& list);

}  // namespace imrep

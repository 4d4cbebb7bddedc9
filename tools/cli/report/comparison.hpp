// A record beside what a model makes of it.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "imrep/imrep.h"
#include "io/text/record.hpp"

namespace imrep::cli {

struct NamedRecord {
  std::string name;
  Record record;
};

struct OutputScore {
  double fit = 0;
  double rms = 0;
  std::int64_t scored = 0;  // the samples that have a residual
  std::int64_t worst = 0;   // the sample with the largest
};

// It refers to the record, which must outlive it.
struct Comparison {
  Comparison(const imrep_model* model, const NamedRecord& named);

  // NaN where it is not known.
  std::vector<double> residual(std::int64_t output) const;

  // Of the outputs that have a fit; Inf if none has.
  double lowest_fit() const;

  std::string name;
  const Record* record;
  double step;  // the median time between samples
  Matrix estimate;
  std::vector<OutputScore> scores;
  bool predictor = false;
};

}  // namespace imrep::cli

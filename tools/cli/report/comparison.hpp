// A record beside what a model makes of it.
#pragma once

#include <cstdint>
#include <optional>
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
  double blind_fit = 0;  // NaN where there is none
  double rms = 0;
  std::int64_t scored = 0;  // the samples that have a residual
  std::int64_t worst = 0;   // the sample with the largest
};

// It refers to the record, which must outlive it.
struct Comparison {
  struct Signals {
    Matrix u;
    Matrix y;
  };

  Comparison(const imrep_model* model, const NamedRecord& named);

  // The record's signals, without the model's bad samples if they came from it.
  const Matrix& used_inputs() const { return cleaned ? cleaned->u : record->u; }
  const Matrix& used_outputs() const { return cleaned ? cleaned->y : record->y; }

  // NaN where it is not known.
  std::vector<double> residual(std::int64_t output) const;

  // Of the outputs that have a fit; Inf if none has.
  double lowest_fit() const;

  std::string name;
  const Record* record;
  double step;  // the median time between samples
  std::optional<Signals> cleaned;
  Matrix estimate;
  std::vector<double> initial_state;
  std::vector<OutputScore> scores;
  bool predictor = false;
};

// Per output. The first `known` samples set the state, or for 0 the first fifth.
std::vector<double> blind_fit_of(const imrep_model* model, const Record& record,
                                 std::int64_t known = 0);

}  // namespace imrep::cli

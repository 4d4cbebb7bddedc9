// All that the library tells of a model, as plain values.
#pragma once

#include <complex>
#include <cstdint>
#include <string>
#include <vector>

#include "formatting.hpp"
#include "library.hpp"

namespace imrep::cli {

// A pole or a zero. Errors are NaN where they are not known.
struct Root {
  double frequency() const { return std::abs(value); }
  double damping() const { return -value.real() / frequency(); }

  std::complex<double> value;
  double re_error;
  double im_error;
};

struct Candidate {
  std::int64_t order = 0;
  double fit = 0;
  double score = 0;
  bool chosen = false;
};

std::vector<Root> pole_roots_of(const imrep_model* model);

// It refers to the model, which must outlive it.
struct ModelFacts {
  explicit ModelFacts(const imrep_model* model);

  // By the names of imrep_model_summary_table.
  TextRows table(const char* name) const;

  double longest_delay() const;

  // Whether the state space only approximates `pair_delay`.
  bool has_pair_delays() const;

  // About how long the plant remembers an input. A resonance counts by its period.
  double memory() const;

  const imrep_model* handle;
  bool reliable = true;
  std::int64_t n = 0;
  std::int64_t m = 0;
  std::int64_t p = 0;
  std::vector<std::string> inputs;
  std::vector<std::string> outputs;
  std::vector<std::string> units;  // inputs, then outputs; empty for one that is not known
  std::string time_unit;
  std::vector<Root> poles;
  std::vector<Root> zeros;
  Matrix gain;
  Matrix gain_error;
  std::vector<double> delay;
  std::vector<double> delay_error;
  Matrix pair_delay;
  Matrix pair_delay_error;
  std::vector<std::int32_t> paths;  // column-major, like the matrices
  std::vector<double> input_offset;
  std::vector<double> output_offset;
  std::int32_t hold = 0;
  double disturbance_step = 0;  // 0 for a model without a disturbance

  std::string method;     // empty for a model that did not come from data
  std::string automatic;  // as "order,hold"
  std::int64_t samples = 0;
  double sample_time = 0;
  std::vector<double> fit;
  std::vector<double> noise;
  std::vector<Candidate> candidates;  // the best first
  std::vector<Warning> warnings;
};

}  // namespace imrep::cli

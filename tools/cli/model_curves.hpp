// The static curves in front of a model's inputs.
#pragma once

#include <cstdint>
#include <vector>

#include "library.hpp"

namespace imrep::cli {

struct CurveKnots {
  std::int64_t input = 0;
  std::vector<double> levels;
  std::vector<double> effects;
};

// Of the inputs that have one.
std::vector<CurveKnots> curve_knots_of(const imrep_model* model);

// Warns of each input that goes where its curve is a guess.
void warn_of_inputs_beyond_curves(const imrep_model* model, const Record& record);

}  // namespace imrep::cli

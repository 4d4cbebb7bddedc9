// Where an input that has a curve may go, and how strongly it acts there.
#pragma once

#include <armadillo>
#include <string>

#include "base/warning.hpp"
#include "model/system/input_curve.hpp"

namespace imrep {

struct InputRange {
  double least = -arma::datum::inf;
  double most = arma::datum::inf;
};

// Endless for an input without a curve.
InputRange logged_range(const InputCurve& curve);

// The limits of a controller. One that is NaN was not stated, and is the end of the logged range.
// That, or an infinite one, ends within a flat end of the curve, as near to zero as that allows.
// Throws invalid_option where they leave the curve no effect.
InputRange limits_for(const InputCurve& curve, InputRange stated, const std::string& name);

// f(least) and f(most), also for infinite limits.
InputRange effects_of(const InputCurve& curve, InputRange limits);

// Of the pieces that the range enters and that are not flat. Both are 0 if there is none.
struct Slopes {
  double least = 1;
  double steepest = 1;
};
Slopes slopes_within(const InputCurve& curve, InputRange range);

// Adds a warning if the range leaves the logged one. `what` is the subject of its sentence.
void warn_beyond_log(const InputCurve& curve, InputRange range, const std::string& what,
                     Warnings& warnings);

}  // namespace imrep

// What a frequency response leaves open, and whether its model may be acted on.
#pragma once

#include "identify/spectrum/response_evaluator.hpp"

namespace imrep {

// Adds the origin's range and fit, the band outside that range, the warnings and the verdict. The
// model has its names, and `plant` is the same in the evaluator's units. `misfits` are variances
// per output, as in ErrorSizes.
void judge_response_model(Model& model, const ModalPlant& plant, const ResponseEvaluator& evaluator,
                          const MeasuredResponse& measured, const arma::vec& misfits);

// What was not seen below the points is not taken to turn the sign of a gain. With several inputs
// and outputs that is the determinant's sign, so this narrows the band there.
void keep_determinant_sign(Model& model);

}  // namespace imrep

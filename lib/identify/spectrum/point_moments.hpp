// The Gram matrices of the base signals, which at one frequency are known in closed form.
#pragma once

#include "identify/modal/base_signals.hpp"
#include "identify/spectrum/weighted_response.hpp"

namespace imrep {

// Adds one pair's share to the Gram matrix of its output, laid out as in SignalMoments.
void add_point_moments(const WeightedPair& pair, const ModalPlant& plant,
                       const SignalLayout& layout, arma::mat& gram);

}  // namespace imrep

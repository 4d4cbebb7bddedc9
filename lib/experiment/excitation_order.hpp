#pragma once

#include <armadillo>

namespace imrep {

// Past this order the search stops.
arma::uword highest_tested_order(arma::uword inputs);

// The order of persistent excitation of uniformly sampled, finite inputs less their mean: the
// highest that the Gramian shows at any window. A sum of k sines has the order 2 k.
arma::uword excitation_order_of(const arma::mat& inputs);

}  // namespace imrep

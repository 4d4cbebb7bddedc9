#pragma once

#include <armadillo>
#include <functional>

namespace imrep {

// A local minimum by the method of Nelder and Mead, for a few unknowns of like scale and a cost
// that has kinks or is infinite in places. The first simplex has edges of `size`, the last of
// `tolerance`.
arma::vec simplex_minimum(const std::function<double(const arma::vec&)>& cost,
                          const arma::vec& start, double size, double tolerance);

}  // namespace imrep

#pragma once

#include <armadillo>

namespace imrep {

// The discrete Fourier transform of each column, padded with zeros to `size`, and its inverse.
arma::cx_mat spectra_of(const arma::mat& signals, arma::uword size);
arma::mat signals_of(const arma::cx_mat& spectra);

// Entry (i, k) is sum_j taps(j, k) signal(i + length - 1 - j), for the windows that lie wholly
// inside the signal. The cost per sample grows only with the logarithm of the length.
arma::mat convolve_inside(const arma::vec& signal, const arma::mat& taps);

}  // namespace imrep

#include "linalg/convolution.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

namespace imrep {

using arma::uword;

// A transform in a constructor would leak its result if a later allocation failed.
arma::cx_mat spectra_of(const arma::mat& signals, uword size) {
  arma::mat padded(size, signals.n_cols);
  padded.head_rows(signals.n_rows) = signals;
  arma::cx_mat spectra;
  spectra = arma::fft(padded);
  return spectra;
}

arma::mat signals_of(const arma::cx_mat& spectra) {
  arma::cx_mat signals;
  signals = arma::ifft(spectra);
  return arma::real(signals);
}

arma::mat convolve_inside(const arma::vec& signal, const arma::mat& taps) {
  const uword length = taps.n_rows;
  arma::mat result(signal.n_elem < length ? 0 : signal.n_elem - length + 1, taps.n_cols);
  constexpr uword longest_direct_sum = 256;
  if (std::min(length, result.n_rows) <= longest_direct_sum) {
    for (uword k = 0; k < taps.n_cols; ++k) {
      const arma::vec oldest_first = arma::reverse(taps.col(k));
      for (uword i = 0; i < result.n_rows; ++i) {
        result.at(i, k) =
            std::transform_reduce(oldest_first.begin(), oldest_first.end(), &signal[i], 0.0);
      }
    }
    return result;
  }
  // Overlap and save: the first length - 1 outputs of each block have wrapped around.
  const uword size = std::bit_ceil(std::min(4 * length, signal.n_elem));
  const arma::cx_mat filters = spectra_of(taps, size);
  for (uword first = 0; first < result.n_rows; first += size - length + 1) {
    const uword count = std::min(size - length + 1, result.n_rows - first);
    const arma::cx_vec block = spectra_of(signal.subvec(first, first + count + length - 2), size);
    result.rows(first, first + count - 1) =
        signals_of(filters.each_col() % block).rows(length - 1, length + count - 2);
  }
  return result;
}

}  // namespace imrep

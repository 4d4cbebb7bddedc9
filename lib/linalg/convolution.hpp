#pragma once

#include <armadillo>

namespace imrep {

// The discrete Fourier transform of each column, padded with zeros to `size`, a power of two, and
// the real part of its inverse. The transform is the library's own, since Armadillo's allocates on
// every call and is not vectorised, and FFTW is under the GPL.
arma::cx_mat spectra_of(const arma::mat& signals, arma::uword size);
arma::mat signals_of(const arma::cx_mat& spectra);

// Filters of many taps, by overlap and save, in memory that is sized once.
class OverlapSave {
 public:
  // A row of `taps` per sample of the window, the oldest first, and a column per filter.
  explicit OverlapSave(const arma::mat& taps);

  // The length of the transform for so many taps.
  static arma::uword size_for(arma::uword taps);

  // The windows, one sample apart, that one call can take.
  arma::uword capacity() const { return 2 * (size_ - taps_ + 1); }

  // Whether one call is quicker than the plain sums for so many windows.
  bool pays_for(arma::uword windows) const;

  // out[i + k * out_stride] = sum over j of taps(j, k) * signal[j + i * stride], for i < windows,
  // where (windows - 1) * stride < capacity(). It allocates nothing.
  void apply(const double* signal, arma::uword stride, arma::uword windows, double* out,
             arma::uword out_stride);

 private:
  arma::uword taps_;
  arma::uword size_;
  // Each complex vector is two columns, and each spectrum is in bit-reversed order.
  arma::mat twiddles_;  // entry h + j is exp(-i pi j / h), for the stage that pairs entries h apart
  arma::mat filters_;
  arma::mat spectrum_;
  arma::mat product_;
};

// Entry (i, k) is sum_j taps(j, k) signal(i + length - 1 - j), for the windows that lie wholly
// inside the signal. The cost per sample grows only with the logarithm of the length.
arma::mat convolve_inside(const arma::vec& signal, const arma::mat& taps);

}  // namespace imrep

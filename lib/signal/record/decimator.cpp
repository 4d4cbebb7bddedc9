#include "signal/record/decimator.hpp"

#include <array>

#include "linalg/jet_kernels.hpp"

namespace imrep {

arma::mat Decimator::push(const arma::mat& samples) {
  // Five moving means of four samples in a row: a fivefold zero at every alias of frequency 0.
  static constexpr std::array<double, span> taps = [] {
    std::array<double, span> product{1};
    for (int pass = 0; pass < 5; ++pass) {
      for (arma::uword i = span; i-- > 0;) {
        for (arma::uword lag = 1; lag < factor && lag <= i; ++lag) {
          product[i] += product[i - lag];
        }
        product[i] /= factor;
      }
    }
    return product;
  }();
  static_assert(padded_length(span) == span);
  const arma::mat all = arma::join_cols(unfinished, samples);
  arma::mat kept(all.n_rows < span ? 0 : (all.n_rows - span) / factor + 1, all.n_cols);
  for (arma::uword j = 0; j < all.n_cols && !kept.is_empty(); ++j) {
    sliding_products({all.colptr(j), factor, kept.n_rows, taps.data(), span, 1, kept.colptr(j), 0});
  }
  unfinished = all.tail_rows(all.n_rows - kept.n_rows * factor);
  return kept;
}

}  // namespace imrep

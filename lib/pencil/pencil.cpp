#include "pencil/pencil.hpp"

#include <algorithm>

namespace imrep {

arma::mat pertranspose(const arma::mat& a) {
  arma::mat result = a.t();
  std::reverse(result.begin(), result.end());
  return result;
}

Pencil pertranspose(const Pencil& pencil) {
  return {pertranspose(pencil.e), pertranspose(pencil.a)};
}

arma::mat block_of(const arma::mat& a, arma::uword row, arma::uword column, arma::SizeMat size) {
  return size.n_rows == 0 || size.n_cols == 0 ? arma::mat(size) : arma::mat(a(row, column, size));
}

Pencil block_of(const Pencil& pencil, arma::uword row, arma::uword column, arma::SizeMat size) {
  return {block_of(pencil.e, row, column, size), block_of(pencil.a, row, column, size)};
}

}  // namespace imrep

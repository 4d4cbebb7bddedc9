#include "model/image/image_normal_form.hpp"

#include "linalg/dense.hpp"
#include "linalg/polynomial.hpp"

namespace imrep {
namespace {

// Eliminates with the columns up to degree `highest`.
arma::cube eliminate_in_inputs(arma::cube image, uword highest) {
  const uword m = image.n_cols;
  const arma::uvec degrees = column_degrees(image);
  for (uword j = 0; j < m && degrees(j) <= highest; ++j) {
    const uword pivot = arma::abs(image.slice(degrees(j)).col(j).head(m)).index_max();
    for (uword k = 0; k < m; ++k) {
      if (k == j || degrees(k) < degrees(j) || image(pivot, j, degrees(j)) == 0) {
        continue;
      }
      for (uword top = degrees(j) == 0 ? 0 : degrees(k); top <= degrees(k); ++top) {
        const double factor = image(pivot, k, top) / image(pivot, j, degrees(j));
        for (uword power = 0; power <= degrees(j); ++power) {
          image.slice(power + top - degrees(j)).col(k) -= factor * image.slice(power).col(j);
        }
        image(pivot, k, top) = 0;
      }
    }
  }
  return image;
}

}  // namespace

arma::cube with_idle_inputs_apart(arma::cube image) {
  return eliminate_in_inputs(std::move(image), 0);
}

arma::cube with_leading_echelon(arma::cube image) {
  const uword highest = image.n_slices;
  return eliminate_in_inputs(std::move(image), highest);
}

arma::cube without_rounding_dust(arma::cube image) {
  for (uword k = 0; k < image.n_slices; ++k) {
    for (uword j = 0; j < image.n_cols; ++j) {
      auto column = image.slice(k).col(j);
      column.clean(1e-14 * arma::abs(column).max());
    }
  }
  return image;
}

arma::cube with_monic_diagonal(const arma::cube& image, const arma::vec& units) {
  const uword m = image.n_cols;
  const arma::mat leading = leading_coefficients(image).eval().head_rows(m);
  arma::mat free = arma::normalise(arma::abs(leading.each_col() / units).eval());
  arma::cube result(arma::size(image));
  for (uword step = 0; step < m; ++step) {
    const uword place = free.index_max();
    const uword i = place % m;
    const uword j = place / m;
    const double pivot =
        free(place) > 1e-6 ? leading(i, j) : leading(arma::abs(leading.col(j)).index_max(), j);
    result.col(i) = image.col(j) / (pivot != 0 ? pivot : 1) + 0.0;  // no -0
    free.row(i).fill(-1);
    free.col(j).fill(-1);
  }
  return result;
}

}  // namespace imrep

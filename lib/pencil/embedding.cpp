#include "pencil/embedding.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "linalg/dense.hpp"
#include "linalg/householder.hpp"
#include "linalg/polynomial.hpp"
#include "linalg/tikhonov.hpp"

namespace imrep {
namespace {

constexpr double most_series_entries = 2.5e8;

struct UnimodularPencil {
  Pencil pencil;      // s E3 - A3
  arma::uvec given;   // its rows that come from the stairs
  arma::uvec added;   // its rows that come from K; each is that row of the identity
  arma::uvec levels;  // the stair of each row, from 0
};

// Section 3.2 of the paper.
UnimodularPencil complete_stairs(const Staircase& staircase) {
  const uword size = staircase.size().n_cols;
  UnimodularPencil result{
      {arma::zeros(size, size), -arma::eye(size, size)}, {}, {}, arma::uvec(size)};
  arma::uvec is_given(size);
  uword row = 0;
  for (uword level = 0; level < staircase.stairs.size(); ++level) {
    for (uword i = 0; i < staircase.stairs[level].columns; ++i, ++row) {
      is_given(row) = i < staircase.stairs[level].rows ? 1 : 0;
      result.levels(row) = level;
    }
  }
  result.given = arma::find(is_given);
  result.added = arma::find(is_given == 0);
  const Pencil stairs = block_of(staircase.form, 0, 0, staircase.size());
  result.pencil.e.rows(result.given) = stairs.e;
  result.pencil.a.rows(result.given) = stairs.a;
  return result;
}

// left (s E3 - A3)^-1 right, up to the power terms - 1, by equation (17) of the paper.
arma::cube nilpotent_series(const Pencil& unimodular, const arma::mat& left, arma::mat right,
                            uword terms, double lambda) {
  require(static_cast<double>(left.n_rows) * right.n_cols * terms <= most_series_entries,
          Status::limit_exceeded, "the polynomial matrix would have more than ",
          most_series_entries, " entries");
  // Without regularisation, substitution keeps the zeros and small entries that an SVD would blur.
  const arma::mat regularised = lambda != 0 ? tikhonov_inverse(unimodular.a, lambda) : arma::mat();
  arma::cube series(left.n_rows, right.n_cols, terms);
  right = -right;
  for (uword k = 0; k < terms && !series.is_empty(); ++k) {
    const arma::mat term = lambda != 0 ? regularised * right : solve_upper(unimodular.a, right);
    series.slice(k) = left * term;
    right = unimodular.e * term;
    require(series.slice(k).is_finite() && right.is_finite(), Status::numerical_failure,
            "the coefficient of s^", k, " overflows; rescale s, so that E and A have like norms");
  }
  return series;
}

Staircase staircase_of(const KroneckerStructure& structure) {
  return staircase(structure.balanced.pencil, structure.right_indices, structure.infinite_blocks);
}

// The condition of the paper's Proposition 4.
void require_full_row_rank(const KroneckerStructure& structure) {
  require(structure.left_indices.empty(), Status::no_solution,
          "no unimodular embedding exists: the pencil has ", structure.balanced.pencil.rows(),
          " rows but rank ", structure.normal_rank(), " or less for every s");
  if (!structure.finite_eigenvalues.is_empty()) {
    const std::complex<double> first = structure.finite_eigenvalues(0);
    const uword count = structure.finite_eigenvalues.n_elem;
    fail(Status::no_solution,
         "no unimodular embedding exists: the pencil loses row rank at s = ", first.real(),
         first.imag() != 0 ? text(" +- ", std::abs(first.imag()), "i") : "",
         count > 1 ? text(", one of ", count, " finite eigenvalues") : "");
  }
}

}  // namespace

arma::cube null_basis(const Staircase& staircase, double lambda) {
  const UnimodularPencil unimodular = complete_stairs(staircase);
  const uword size = unimodular.levels.n_elem;
  const arma::uvec degrees = unimodular.levels(unimodular.added);
  const arma::mat identity = arma::eye(size, size);
  arma::cube basis = nilpotent_series(
      unimodular.pencil, block_of(staircase.z, 0, 0, arma::size(staircase.z.n_rows, size)),
      identity.cols(unimodular.added), degrees.is_empty() ? 1 : degrees.max() + 1, lambda);
  // A regularised N is not quite nilpotent.
  for (uword j = 0; j < basis.n_cols; ++j) {
    for (uword k = degrees(j) + 1; k < basis.n_slices; ++k) {
      basis.slice(k).col(j).zeros();
    }
  }
  require(arma::all(column_degrees(basis) == degrees), Status::numerical_failure,
          "a leading coefficient underflows; rescale s, so that E and A have like norms");
  return basis;
}

arma::cube null_basis(const KroneckerStructure& structure, double lambda) {
  Staircase stairs = staircase_of(structure);
  stairs.z.each_col() %= structure.balanced.column_scales;
  return null_basis(stairs, lambda);
}

arma::mat embedding_rows(const KroneckerStructure& structure) {
  require_full_row_rank(structure);
  Staircase stairs = staircase_of(structure);
  stairs.z.each_col() /= structure.balanced.column_scales;
  return stairs.z.cols(complete_stairs(stairs).added).t();
}

arma::cube embedding_inverse(const KroneckerStructure& structure, double lambda) {
  require_full_row_rank(structure);
  Staircase stairs = staircase_of(structure);
  const UnimodularPencil unimodular = complete_stairs(stairs);
  stairs.q.each_col() %= structure.balanced.row_scales;
  stairs.z.each_col() %= structure.balanced.column_scales;
  arma::mat right(arma::size(stairs.z), arma::fill::zeros);
  for (uword i = 0; i < unimodular.given.n_elem; ++i) {
    right.row(unimodular.given(i)).head(stairs.q.n_rows) = stairs.q.col(i).t();
  }
  for (uword i = 0; i < unimodular.added.n_elem; ++i) {
    right(unimodular.added(i), stairs.q.n_rows + i) = 1;
  }
  return nilpotent_series(unimodular.pencil, stairs.z, right, embedding_inverse_terms(structure),
                          lambda);
}

uword embedding_inverse_terms(const KroneckerStructure& structure) {
  return std::max(structure.right_indices.empty() ? 1 : structure.right_indices.back() + 1,
                  structure.infinite_blocks.empty() ? 1 : structure.infinite_blocks.back());
}

}  // namespace imrep

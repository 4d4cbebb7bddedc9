// LAPACK's Householder and triangular routines, with their arguments and INFO checked.
#pragma once

#include <armadillo>
#include <initializer_list>

namespace imrep {

// The QR factorisation a = h [r; 0], with the orthogonal h kept as blocks of reflectors.
class Householder {
 public:
  explicit Householder(arma::mat a);

  // [r; 0], in the memory of a.
  arma::mat triangle() &&;

  // Replaces the rows of `target` from `first_row` on by h' times them, from `first_column` on.
  void transform_rows(arma::mat& target, arma::uword first_row, arma::uword first_column = 0) const;

  // Replaces the columns of `target` from `first_column` on by them times h.
  void transform_columns(arma::mat& target, arma::uword first_column) const;

 private:
  arma::mat factors_;
  arma::mat blocks_;  // the triangular factors of the compact WY form
};

// Replaces a, which has no more rows than columns, by a h = [0 r] with r upper triangular, and the
// last columns of each follower by them times the orthogonal h.
void rq_in_place(arma::mat& a, std::initializer_list<arma::mat*> followers);

// The order in which QR with column pivoting takes the columns of a.
arma::uvec pivot_order(arma::mat a);

// The upper triangular r of r' r = a, for a positive semidefinite a whose diagonal is positive.
// The diagonal is raised by as many roundings as the factorisation needs.
arma::mat cholesky_factor(arma::mat a);

enum class Transpose { no, yes };

// r^-1 b or r'^-1 b for the upper triangle at the top of r; a zero on its diagonal is a
// numerical_failure.
arma::mat solve_upper(const arma::mat& r, arma::mat b, Transpose transpose = Transpose::no);

// The smallest singular value of such a triangle, not empty and with entries of at most about 1,
// from above, by inverse iteration. Values far below rounding come out as 0.
double smallest_singular_value(const arma::mat& r);

}  // namespace imrep

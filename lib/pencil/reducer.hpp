// The steps of the staircase algorithm of Oara and Van Dooren (1997).
#pragma once

#include <armadillo>
#include <vector>

#include "linalg/rotations.hpp"
#include "pencil/pencil.hpp"

namespace imrep {

// q' (s e - a) z = form, with q and z orthogonal.
struct Equivalence {
  Pencil form;
  arma::mat q;
  arma::mat z;
};

// Keeps a pencil in the shape
//
//     [ done   *       *     ]
//     [  0    -b   s t - f   ]     t upper triangular and invertible,
//     [  0    -d      -c     ]
//
// and moves stairs into `done`. E is factored once. After that, rotations keep t triangular, at a
// cost of O(size^2) for each row that is done, which makes the whole cubic.
//
// The caller decides every rank: each `..._values` gives the singular values of a block, relative
// to the Frobenius norm of its matrix, and must be followed by its `cut_...`. E comes first, then
// d and b in turn while width() > 0.
class Reducer {
 public:
  // Without `transform`, only the part that is not yet done is kept up to date.
  Reducer(Pencil pencil, bool transform);

  // Where all are above `doubt`, they are all given as an estimate of the smallest.
  arma::vec e_values(double doubt);
  void cut_e(arma::uword rank);

  // The rank of d is the number of Jordan blocks at infinity that end at this stair.
  arma::vec d_values();
  void cut_d(arma::uword rank);

  // The rank of what is left of b is the width of the next stair.
  arma::vec b_values();
  void cut_b(arma::uword rank);

  arma::uword width() const { return width_; }

  // The share of the work that is done, from 0 to 1.
  double progress() const;

  // [s t - f; -c] once width() is 0: the finite and the left structure.
  Pencil remainder() const;

  // Goes on with the pertranspose of the remainder, whose stairs are the left structure. Only
  // without `transform`.
  void mirror_remainder();

  // Needs `transform`.
  Equivalence result() &&;

 private:
  template <class Step>
  using Sweep = std::vector<Step>;

  arma::uword t_column() const { return column_ + width_; }
  arma::uword top_row() const { return transform_ ? 0 : row_; }

  void gather_e();
  void triangularise_e(arma::uword rows, arma::uword columns);
  arma::vec align_columns(arma::uword first_row, arma::uword rows);
  void clear_columns(arma::uword first_row, arma::uword kept);
  template <class Step>
  Sweep<Step> lift_columns(arma::uword index, arma::uword last_row);
  template <class Step>
  Sweep<Step> rotate_t(const Sweep<Step>& rows, arma::uword index);
  template <class Step>
  void lift_into_stair(arma::uword first, arma::uword count);
  template <class Step>
  void rotate_f(arma::uword index, const std::vector<Sweep<Step>>& rows,
                const std::vector<Sweep<Step>>& columns);

  arma::mat e_;  // both are divided by a power of two, so that no square overflows
  arma::mat a_;
  arma::mat q_;
  arma::mat z_;
  int e_exponent_ = 0;
  int a_exponent_ = 0;
  double e_norm_ = 1;
  double a_norm_ = 1;
  bool transform_;
  arma::uword row_ = 0;  // where b starts
  arma::uword column_ = 0;
  arma::uword width_ = 0;  // of b
  arma::uword size_ = 0;   // of t
};

}  // namespace imrep

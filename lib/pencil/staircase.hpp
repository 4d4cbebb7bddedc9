// Staircase forms of a pencil whose structure is known, as kronecker_structure finds it.
#pragma once

#include <armadillo>
#include <vector>

#include "pencil/pencil.hpp"
#include "pencil/reducer.hpp"

namespace imrep {

// The size of a diagonal block.
struct Stair {
  arma::uword columns;
  arma::uword rows;
};

//     [ -A11  s E12 - A12   ...       *      ]   Aii: rows x columns of stair i, upper trapezoidal
//     [          -A22       ...       *      ]        with no zero on its diagonal
//     [                     ...       *      ]   Ei,i+1: of full column rank
//     [                           remainder  ]   remainder: its E is [t; 0], t upper triangular
//
// The stairs hold the right and the infinite structure, the remainder the finite and the left.
struct Staircase : Equivalence {
  std::vector<Stair> stairs;

  // Of all stairs together.
  arma::SizeMat size() const;
};

// The form of Section 3.2 of the paper, which has no remainder.
Staircase staircase(const Pencil& pencil, const Indices& right_indices,
                    const Indices& infinite_blocks);

// Block upper triangular, with the diagonal blocks
//   right     in staircase form, of full row rank for every s, infinity included
//   infinite  A upper triangular and invertible, E strictly upper triangular
//   finite    E upper triangular and invertible
//   left      a pertransposed staircase, of full column rank for every s, infinity included
Equivalence kronecker_like_form(const Pencil& pencil, const Indices& right_indices,
                                const Indices& infinite_blocks, const Indices& left_indices);

}  // namespace imrep

// Pencils whose Kronecker structure is known by construction.
#pragma once

#include <algorithm>

#include "pencil/kronecker.hpp"
#include "support/checks.hpp"

namespace imrep::test {

inline arma::mat block_diagonal(const arma::mat& first, const arma::mat& second) {
  return arma::join_cols(arma::join_rows(first, arma::zeros(first.n_rows, second.n_cols)),
                         arma::join_rows(arma::zeros(second.n_rows, first.n_cols), second));
}

struct KnownPencil {
  Indices right;
  Indices left;
  Indices infinite;
  arma::mat finite;  // its eigenvalues are the finite ones

  Pencil canonical() const {
    Pencil pencil{arma::eye(arma::size(finite)), finite};
    const auto add = [&](const arma::mat& e, const arma::mat& a) {
      pencil = {block_diagonal(pencil.e, e), block_diagonal(pencil.a, a)};
    };
    const auto shift = [](arma::uword k) -> arma::mat {
      return arma::join_rows(arma::zeros(k, 1), arma::eye(k, k));
    };
    for (const arma::uword k : right) {
      add(arma::eye(k, k + 1), shift(k));
    }
    for (const arma::uword k : left) {
      add(arma::eye(k + 1, k), shift(k).t());
    }
    for (const arma::uword k : infinite) {
      add(shift(k).head_cols(k), arma::eye(k, k));
    }
    return pencil;
  }

  bool matches(const KroneckerStructure& found) const {
    return found.right_indices == right && found.left_indices == left &&
           found.infinite_blocks == infinite && found.finite_eigenvalues.n_elem == finite.n_rows;
  }
};

// Up to three blocks of each kind, and up to five finite eigenvalues.
inline KnownPencil random_structure(Random& random, arma::uword longest) {
  const auto indices = [&](arma::uword least) {
    Indices list(random.below(4));
    std::ranges::generate(list, [&] { return least + random.below(longest + 1 - least); });
    std::ranges::sort(list);
    return list;
  };
  const arma::uword finite = random.below(6);
  return {indices(0), indices(0), indices(1), gaussian(random, finite, finite)};
}

inline Pencil hidden(Random& random, const Pencil& pencil) {
  const arma::mat q = random_orthogonal(random, pencil.rows());
  const arma::mat z = random_orthogonal(random, pencil.columns());
  return {q * pencil.e * z, q * pencil.a * z};
}

inline arma::vec random_scales(Random& random, arma::uword count, double decades) {
  arma::vec scales(count);
  scales.imbue([&] { return std::pow(10.0, random.uniform(-decades, decades)); });
  return scales;
}

inline Pencil rescaled(Random& random, const Pencil& pencil, double decades) {
  const arma::vec rows = random_scales(random, pencil.rows(), decades);
  const arma::mat factors = rows * random_scales(random, pencil.columns(), decades).t();
  return {pencil.e % factors, pencil.a % factors};
}

}  // namespace imrep::test

// The sizes of a pencil's entries as a table of logarithms, in which units add up.
#pragma once

#include <armadillo>
#include <array>
#include <cstdint>
#include <vector>

#include "pencil/pencil.hpp"

namespace imrep {

// The unknowns are the base-2 exponents of the rows, of the columns, and of E and A as wholes.
struct PencilEntry {
  std::array<std::uint32_t, 3> unknowns;
  float exponent;

  double sum(const arma::vec& x) const { return x[unknowns[0]] + x[unknowns[1]] + x[unknowns[2]]; }
};

// The entries that are not zero.
struct EntryList {
  explicit EntryList(const Pencil& pencil);

  std::vector<PencilEntry> entries;
  arma::vec counts;  // of the entries under each unknown, or 1 where there is none

  template <class Term>
  arma::vec totals(Term&& term) const {
    arma::vec sums(counts.n_elem, arma::fill::zeros);
    for (const PencilEntry& entry : entries) {
      const double value = term(entry);
      for (const std::uint32_t unknown : entry.unknowns) {
        sums[unknown] += value;
      }
    }
    return sums;
  }
};

}  // namespace imrep

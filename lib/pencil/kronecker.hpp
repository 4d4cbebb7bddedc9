// The Kronecker structure of any real pencil.
#pragma once

#include <armadillo>
#include <optional>
#include <vector>

#include "base/progress.hpp"
#include "base/warning.hpp"
#include "pencil/balance.hpp"
#include "pencil/pencil.hpp"

namespace imrep {

struct PencilSettings {
  // Singular values up to this, relative to the Frobenius norm of the balanced E or A, count as
  // zero. The default is 1e-12, raised at a stair where earlier ones have magnified the rounding.
  std::optional<double> tolerance;
  bool balance = true;
  Progress progress;
};

// One decision on the rank of a block, in the units of the tolerance.
struct RankCut {
  arma::uword rank = 0;
  double kept = 0;     // the smallest singular value that counts; 0 if there is none
  double dropped = 0;  // the largest that does not; 0 if there is none
  double threshold = 0;
};

struct KroneckerStructure {
  BalancedPencil balanced;
  Indices right_indices;
  Indices left_indices;
  Indices infinite_blocks;
  arma::cx_vec finite_eigenvalues;  // by real part, then by imaginary part
  std::vector<RankCut> cuts;        // that of E, then those of A from stair to stair
  Warnings warnings;

  arma::uword normal_rank() const { return balanced.pencil.columns() - right_indices.size(); }
};

// Forms neither Q nor Z; staircase.hpp and embedding.hpp do that from the result.
KroneckerStructure kronecker_structure(Pencil pencil, const PencilSettings& settings = {});

// The same with a scaling of the caller's choice, whatever settings.balance says.
KroneckerStructure structure_of_balanced(BalancedPencil balanced, const PencilSettings& settings);

}  // namespace imrep

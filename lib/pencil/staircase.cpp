#include "pencil/staircase.hpp"

#include <algorithm>
#include <numeric>

#include "base/error.hpp"
#include "linalg/dense.hpp"

namespace imrep {
namespace {

uword count_from(const Indices& indices, uword least) {
  return std::ranges::count_if(indices, [&](uword index) { return index >= least; });
}

uword index_sum(const Indices& indices) {
  return std::accumulate(indices.begin(), indices.end(), uword{0});
}

// Reduces a diagonal block further, as `part` does, and carries that into its rows and columns.
void refine_block(Equivalence& whole, uword row, uword column, const Equivalence& part) {
  const auto turn_columns = [](arma::mat& target, uword rows, uword first, const arma::mat& turn) {
    if (rows > 0 && !turn.is_empty()) {
      auto columns = target(0, first, arma::size(rows, turn.n_rows));
      columns = arma::mat(columns) * turn;
    }
  };
  const auto refine = [&](arma::mat& target, const arma::mat& block) {
    turn_columns(target, row, column, part.z);
    const uword after = column + block.n_cols;
    if (block.n_rows > 0 && after < target.n_cols) {
      auto rows = target(row, after, arma::size(block.n_rows, target.n_cols - after));
      rows = part.q.t() * arma::mat(rows);
    }
    if (!block.is_empty()) {
      target(row, column, arma::size(block)) = block;
    }
  };
  refine(whole.form.e, part.form.e);
  refine(whole.form.a, part.form.a);
  turn_columns(whole.q, whole.q.n_rows, row, part.q);
  turn_columns(whole.z, whole.z.n_rows, column, part.z);
}

// The staircase from the other corner: the left and the infinite structure come last.
Equivalence left_staircase(const Pencil& pencil, const Indices& left_indices,
                           const Indices& infinite_blocks) {
  Staircase mirror = staircase(pertranspose(pencil), left_indices, infinite_blocks);
  std::reverse(mirror.q.begin(), mirror.q.end());
  std::reverse(mirror.z.begin(), mirror.z.end());
  return {pertranspose(mirror.form), std::move(mirror.z), std::move(mirror.q)};
}

}  // namespace

arma::SizeMat Staircase::size() const {
  uword rows = 0;
  uword columns = 0;
  for (const Stair& stair : stairs) {
    rows += stair.rows;
    columns += stair.columns;
  }
  return arma::size(rows, columns);
}

Staircase staircase(const Pencil& pencil, const Indices& right_indices,
                    const Indices& infinite_blocks) {
  const uword chains = right_indices.size() + infinite_blocks.size();
  const uword rows = index_sum(right_indices) + index_sum(infinite_blocks);
  const uword columns = rows + right_indices.size();
  require(rows <= pencil.rows() && columns <= pencil.columns() &&
              pencil.columns() - columns <= pencil.rows() - rows,
          Status::invalid_argument, "the structure does not fit the size of the pencil");
  Reducer reducer(pencil, true);
  reducer.cut_e(pencil.columns() - chains);
  std::vector<Stair> stairs;
  for (uword level = 1; reducer.width() > 0; ++level) {
    const uword ending = std::ranges::count(infinite_blocks, level);
    const uword going_on =
        count_from(right_indices, level) + count_from(infinite_blocks, level + 1);
    stairs.push_back({reducer.width(), ending + going_on});
    reducer.d_values();
    reducer.cut_d(ending);
    reducer.b_values();
    reducer.cut_b(going_on);
  }
  return {std::move(reducer).result(), std::move(stairs)};
}

Equivalence kronecker_like_form(const Pencil& pencil, const Indices& right_indices,
                                const Indices& infinite_blocks, const Indices& left_indices) {
  Staircase whole = staircase(pencil, right_indices, infinite_blocks);
  const arma::SizeMat stairs = whole.size();
  if (!left_indices.empty()) {
    const Pencil rest =
        block_of(whole.form, stairs.n_rows, stairs.n_cols, arma::size(pencil.a) - stairs);
    refine_block(whole, stairs.n_rows, stairs.n_cols, left_staircase(rest, left_indices, {}));
  }
  if (!right_indices.empty() && !infinite_blocks.empty()) {
    refine_block(whole, 0, 0,
                 left_staircase(block_of(whole.form, 0, 0, stairs), {}, infinite_blocks));
    const uword rows = index_sum(right_indices);
    const Pencil right = block_of(whole.form, 0, 0, arma::size(rows, rows + right_indices.size()));
    refine_block(whole, 0, 0, staircase(right, right_indices, {}));
  }
  return {std::move(whole.form), std::move(whole.q), std::move(whole.z)};
}

}  // namespace imrep

#include "pencil/reducer.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "linalg/column_svd.hpp"
#include "linalg/dense.hpp"
#include "linalg/householder.hpp"

namespace imrep {
namespace {

constexpr uword diagonal_run = 8;

// Smaller pencils gain little from reflections, and often owe their accuracy to exact zeros.
constexpr uword fewest_reflected_columns = 65;

// In two steps, since 2^exponent itself may be out of range.
arma::mat times_power_of_two(arma::mat a, int exponent) {
  a = a * std::ldexp(1.0, exponent / 2) * std::ldexp(1.0, exponent - exponent / 2);
  return a;
}

// Brings the Frobenius norm into [1/2, 1), and returns it; 1 for a zero matrix.
double normalise_exactly(arma::mat& a, int& exponent) {
  require_finite(a, "a pencil");
  const double whole = arma::norm(a, "fro");
  require(std::isfinite(whole), Status::numerical_failure, "the norm of the pencil is not finite");
  const double norm = std::frexp(whole, &exponent);
  a = times_power_of_two(std::move(a), -exponent);
  return norm > 0 ? norm : 1;
}

Block block_at(arma::mat& a, uword row, uword column, uword rows, uword columns) {
  return {a.memptr() + column * a.n_rows + row, rows, columns, a.n_rows};
}

// Finds the step on the columns of a block that leaves only the last entry of its last row, and
// applies it.
void clear_last_row(const Block& block, Rotation& step) {
  double* x = block.first;
  double* y = x + block.ld;
  const uword last = block.rows - 1;
  const Rotation mirrored = annihilate(y[last], x[last]);
  const Rotation rotation{mirrored.c, -mirrored.s};
  for (uword i = last; i-- > 0;) {
    rotation.apply(x[i], y[i]);
  }
  step = rotation;
}

void clear_last_row(const Block& block, Reflection& step) {
  double* x = block.first;
  double* y = x + block.ld;
  double* z = y + block.ld;
  const uword last = block.rows - 1;
  const Reflection reflection = reflect_into_last(x[last], y[last], z[last]);
  for (uword i = last; i-- > 0;) {
    reflection.apply(x[i], y[i], z[i]);
  }
  step = reflection;
}

}  // namespace

Reducer::Reducer(Pencil pencil, bool transform)
    : e_(std::move(pencil.e)), a_(std::move(pencil.a)), transform_(transform) {
  e_norm_ = normalise_exactly(e_, e_exponent_);
  a_norm_ = normalise_exactly(a_, a_exponent_);
  q_.eye(transform ? a_.n_rows : 0, a_.n_rows);
  z_.eye(transform ? a_.n_cols : 0, a_.n_cols);
  gather_e();
}

// Zero rows of E go last and zero columns first, which spares a state space all rounding.
void Reducer::gather_e() {
  arma::uvec zero_row(e_.n_rows, arma::fill::ones);
  arma::uvec used_column(e_.n_cols, arma::fill::zeros);
  for (uword j = 0; j < e_.n_cols; ++j) {
    for (uword i = 0; i < e_.n_rows && used_column[j] == 0; ++i) {
      used_column[j] = e_.at(i, j) != 0 ? 1 : 0;
    }
  }
  for (uword i = 0; i < e_.n_rows; ++i) {
    for (uword j = 0; j < e_.n_cols && zero_row[i] == 1; ++j) {
      zero_row[i] = e_.at(i, j) == 0 ? 1 : 0;
    }
  }
  if (!zero_row.is_sorted() || !used_column.is_sorted()) {
    const arma::uvec rows = arma::stable_sort_index(zero_row);
    const arma::uvec columns = arma::stable_sort_index(used_column);
    e_ = arma::mat(e_(rows, columns));
    a_ = arma::mat(a_(rows, columns));
    q_ = arma::mat(q_.cols(rows));
    z_ = arma::mat(z_.cols(columns));
  }
  triangularise_e(e_.n_rows - arma::accu(zero_row), arma::accu(used_column));
}

// Turns the top right block, outside which E is zero, into t.
void Reducer::triangularise_e(uword rows, uword columns) {
  size_ = std::min(rows, columns);
  width_ = e_.n_cols - size_;
  const auto triangularise = [&](arma::mat block) {
    if (rows < columns) {
      rq_in_place(block, {&a_, &z_});
    } else if (rows > columns || !block.is_trimatu()) {
      Householder qr(std::move(block));
      qr.transform_rows(a_, 0);
      qr.transform_columns(q_, 0);
      return std::move(qr).triangle();
    }
    return block;
  };
  if (size_ == 0) {
    e_.zeros();
  } else if (rows == e_.n_rows && columns == e_.n_cols) {
    e_ = triangularise(std::move(e_));
  } else {
    const arma::mat block = triangularise(e_(0, e_.n_cols - columns, arma::size(rows, columns)));
    e_.zeros();
    e_(0, e_.n_cols - columns, arma::size(block)) = block;
  }
}

arma::vec Reducer::e_values(double doubt) {
  arma::vec values(std::min(e_.n_rows, e_.n_cols), arma::fill::zeros);
  if (size_ > 0) {
    const arma::mat t(e_.colptr(width_), e_.n_rows, size_, false);  // no copy
    const double smallest = smallest_singular_value(t);
    if (smallest > doubt * e_norm_) {
      values.head(size_).fill(smallest);
    } else {
      values.head(size_) = singular_values(t);
    }
  }
  return values / e_norm_;
}

void Reducer::cut_e(uword rank) {
  require(rank <= size_, Status::numerical_failure, "E has a lower rank than its structure needs");
  if (rank == size_) {
    return;
  }
  const arma::mat t = e_(0, width_, arma::size(size_, size_));
  const arma::uvec pivots = pivot_order(t);
  Householder range(t.cols(pivots.head(rank)));
  arma::mat turned = t;
  range.transform_rows(turned, 0);
  // Pivoting can miss a small singular value, as in Kahan's matrix, or overstate it.
  if (arma::norm(turned.tail_rows(size_ - rank), "fro") > 100 * arma::datum::eps) {
    range = Householder(thin_svd(t).u.head_cols(rank));
  }
  range.transform_rows(e_, 0, width_);
  range.transform_rows(a_, 0);
  range.transform_columns(q_, 0);
  triangularise_e(rank, size_);
}

// Turns the columns of the stair so that, in the given rows, they are orthogonal and of falling
// length.
arma::vec Reducer::align_columns(uword first_row, uword rows) {
  if (rows == 0 || width_ == 0) {
    return {};
  }
  const ColumnSvd svd = column_svd(a_(first_row, column_, arma::size(rows, width_)));
  const auto turn = [&](arma::mat& target, uword first, uword end) {
    if (first < end && width_ > 1) {
      auto columns = target(first, column_, arma::size(end - first, width_));
      columns = arma::mat(columns) * svd.v;
    }
  };
  turn(a_, top_row(), a_.n_rows);
  turn(e_, top_row(), row_);
  turn(z_, 0, z_.n_rows);
  return svd.s / a_norm_;
}

void Reducer::clear_columns(uword first_row, uword kept) {
  if (first_row < a_.n_rows && kept < width_) {
    a_(first_row, column_ + kept, arma::size(a_.n_rows - first_row, width_ - kept)).zeros();
  }
}

// Turns as many columns of the stair as the step reaches, from `index` on and from `last_row` up,
// into the rows of the same numbers. Of the pencil, only the stair's own columns are updated.
template <class Step>
Reducer::Sweep<Step> Reducer::lift_columns(uword index, uword last_row) {
  const uword first_row = row_ + index;
  const uword rows = last_row + 1 - first_row;
  Sweep<Step> sweep(rows - Step::reach);
  double* lifted = &a_(first_row, column_ + index);
  if constexpr (Step::reach == 1) {
    sweep_into_first(lifted, rows, sweep.data());
  } else {
    sweep_into_first_two(lifted, lifted + a_.n_rows, rows, sweep.data());
  }
  const uword after = index + Step::reach;
  rotate_rows(block_at(a_, first_row, column_ + after, rows, width_ - after), sweep.data());
  if (transform_) {
    rotate_columns(block_at(q_, 0, first_row, q_.n_rows, rows), sweep.data());
  }
  return sweep;
}

arma::vec Reducer::d_values() {
  return align_columns(row_ + size_, a_.n_rows - row_ - size_);
}

// Each sweep makes t Hessenberg with one more row, so t moves down a row and stays triangular.
void Reducer::cut_d(uword rank) {
  const uword d_row = row_ + size_;
  clear_columns(d_row, rank);
  if (rank == 0) {
    return;
  }
  auto d = a_(d_row, column_, arma::size(a_.n_rows - d_row, rank));
  Householder qr(d);
  qr.transform_rows(a_, d_row, t_column());
  qr.transform_columns(q_, d_row);
  d = std::move(qr).triangle();
  std::vector<Sweep<Rotation>> sweeps(rank);
  for (uword k = 0; k < rank; ++k) {
    sweeps[k] = lift_columns<Rotation>(k, d_row + k);
  }
  for (uword first = 0; first < size_; first += rotation_panel) {
    const uword count = std::min<uword>(rotation_panel, size_ - first);
    const uword column = t_column() + first;
    for (uword k = 0; k < rank; ++k) {
      rotate_rows(block_at(e_, row_ + k, column, first + count + 1, count), sweeps[k].data());
      rotate_rows(block_at(a_, row_ + k, column, size_ + 1, count), sweeps[k].data());
    }
  }
  row_ += rank;
  column_ += rank;
  width_ -= rank;
}

arma::vec Reducer::b_values() {
  return align_columns(row_, size_);
}

void Reducer::cut_b(uword rank) {
  clear_columns(row_, rank);
  // Reflections leave the stair itself unfinished, and would fill in the zeros of a sparse pencil.
  const bool reflected = !transform_ && a_.n_cols >= fewest_reflected_columns && rank > 1 &&
                         size_ > rank &&
                         arma::all(a_(row_, column_, arma::size(size_, rank)).as_col());
  const uword pairs = reflected ? rank / 2 : 0;
  lift_into_stair<Reflection>(0, pairs);
  lift_into_stair<Rotation>(2 * pairs, rank - 2 * pairs);
  row_ += rank;
  column_ += width_;
  width_ = rank;
  size_ -= rank;
}

// Makes `count` sweeps, for the columns of b from `first` on.
template <class Step>
void Reducer::lift_into_stair(uword first, uword count) {
  std::vector<Sweep<Step>> rows(count);
  std::vector<Sweep<Step>> columns(count);
  for (uword k = 0, index = first; k < count; ++k, index += Step::reach) {
    rows[k] = lift_columns<Step>(index, row_ + size_ - 1);
    columns[k] = rotate_t(rows[k], index);
    if (transform_) {
      rotate_columns(block_at(z_, 0, t_column() + index, z_.n_rows, size_ - index),
                     columns[k].data());
    }
  }
  rotate_f(first, rows, columns);
}

// Applies a sweep to the rows of t from `index` on, and returns the sweep of the same columns that
// removes the subdiagonals which this creates. Both pass over t together, from the right.
template <class Step>
Reducer::Sweep<Step> Reducer::rotate_t(const Sweep<Step>& rows, uword index) {
  const uword size = size_ - index;
  const uword row = row_ + index;
  const uword column = t_column() + index;
  Sweep<Step> columns(size - Step::reach);
  for (uword end = size; end > 0;) {
    const uword first = end - std::min<uword>(end, rotation_panel);
    const uword last = std::min<uword>(end, columns.size());
    rotate_rows(block_at(e_, row, column + first, last + Step::reach, end - first), rows.data());
    // The diagonal goes in short runs, as its steps must be applied one by one.
    for (uword high = last; high > first;) {
      const uword low = high - std::min<uword>(high - first, diagonal_run);
      for (uword j = high; j-- > low;) {
        clear_last_row(
            block_at(e_, row + low, column + j, j - low + Step::reach + 1, Step::reach + 1),
            columns[j]);
      }
      rotate_columns(
          block_at(e_, top_row(), column + low, row + low - top_row(), high - low + Step::reach),
          columns.data() + low);
      high = low;
    }
    end = first;
  }
  return columns;
}

// Applies sweeps to A in one pass from the right. The first starts at row and column `index`, and
// each trails the one before by its reach.
template <class Step>
void Reducer::rotate_f(uword index, const std::vector<Sweep<Step>>& rows,
                       const std::vector<Sweep<Step>>& columns) {
  for (uword end = size_; end > 0;) {
    const uword first = end - std::min<uword>(end, rotation_panel);
    const uword column = t_column() + first;
    for (uword k = 0, from = index; k < rows.size(); ++k, from += Step::reach) {
      rotate_rows(block_at(a_, row_ + from, column, size_ - from, end - first), rows[k].data());
    }
    for (uword k = 0, from = index; k < columns.size() && first < columns[k].size();
         ++k, from += Step::reach) {
      const uword last = std::min<uword>(end, columns[k].size());
      rotate_columns(
          block_at(a_, top_row(), column + from, a_.n_rows - top_row(), last - first + Step::reach),
          columns[k].data() + first);
    }
    end = first;
  }
}

double Reducer::progress() const {
  return 1 - std::pow(static_cast<double>(size_) / std::max<uword>(z_.n_cols, 1), 3);
}

Pencil Reducer::remainder() const {
  const arma::SizeMat size = arma::size(a_.n_rows - row_, size_);
  return {times_power_of_two(block_of(e_, row_, column_, size), e_exponent_),
          times_power_of_two(block_of(a_, row_, column_, size), a_exponent_)};
}

void Reducer::mirror_remainder() {
  const arma::SizeMat size = arma::size(a_.n_rows - row_, size_);
  e_ = pertranspose(block_of(e_, row_, column_, size));
  a_ = pertranspose(block_of(a_, row_, column_, size));
  row_ = 0;
  column_ = 0;
  width_ = a_.n_cols - size_;
}

Equivalence Reducer::result() && {
  return {{times_power_of_two(std::move(e_), e_exponent_),
           times_power_of_two(std::move(a_), a_exponent_)},
          std::move(q_),
          std::move(z_)};
}

}  // namespace imrep

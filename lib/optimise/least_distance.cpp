#include "optimise/least_distance.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "linalg/matrix_vector.hpp"

namespace imrep {

using arma::uword;

LeastDistance::LeastDistance(const arma::mat& rows, arma::vec softness)
    : transposed_rows_(rows.t()),
      gram_(rows * transposed_rows_),
      softness_(std::move(softness)),
      inverse_norms_(rows.n_rows),
      values_(rows.n_rows),
      place_(rows.n_rows) {
  uword capacity = rows.n_cols;
  for (uword i = 0; i < rows.n_rows; ++i) {
    gram_(i, i) += softness_[i];
    inverse_norms_[i] = gram_(i, i) > 0 ? 1 / std::sqrt(gram_(i, i)) : 0;
    capacity += softness_[i] > 0 ? 1 : 0;
  }
  capacity = std::min(capacity, rows.n_rows);
  active_.zeros(capacity);
  unit_lower_.zeros(capacity, capacity);
  for (arma::vec* list : {&sides_, &duals_, &pivots_, &reduced_bounds_, &work_, &spare_}) {
    list->zeros(capacity);
  }
}

void LeastDistance::forget() {
  for (; size_ > 0; --size_) {
    place_[active_[size_ - 1]] = 0;
  }
}

void LeastDistance::solution(double* w) const {
  std::fill_n(w, transposed_rows_.n_rows, 0.0);
  add_product(transposed_rows_, active_.memptr(), size_, duals_.memptr(), w);
}

void LeastDistance::substitute_forward(double* x) const {
  for (uword j = 0; j + 1 < size_; ++j) {
    add_multiple(-x[j], unit_lower_.colptr(j) + j + 1, x + j + 1, size_ - j - 1);
  }
}

// x becomes (D L')^-1 x.
void LeastDistance::substitute_back(double* x) const {
  for (uword j = size_; j-- > 0;) {
    x[j] =
        x[j] / pivots_[j] - inner_product(unit_lower_.colptr(j) + j + 1, x + j + 1, size_ - j - 1);
  }
}

// Moves the duals by up to `length` times the direction. Where one reaches zero first, its row
// leaves the active set, `length` is what was gone, and the result is true.
bool LeastDistance::step_until_blocked(const double* direction, double& length) {
  uword blocking = size_;
  for (uword k = 0; k < size_; ++k) {
    const double fall = -sides_[k] * direction[k];
    if (fall > 0 && sides_[k] * duals_[k] < length * fall) {
      length = std::max(sides_[k] * duals_[k] / fall, 0.0);
      blocking = k;
    }
  }
  if (std::isfinite(length)) {
    add_multiple(length, direction, duals_.memptr(), size_);
  }
  if (blocking == size_) {
    return false;
  }
  deactivate(blocking);
  return true;
}

// Heads for the duals that put every active row on its bound; false if one had to leave.
bool LeastDistance::reach_stationary_point() {
  if (!reduced_) {
    for (uword k = 0; k < size_; ++k) {
      reduced_bounds_[k] = bound_of(k);
    }
    substitute_forward(reduced_bounds_.memptr());
    reduced_ = true;
  }
  std::copy_n(reduced_bounds_.memptr(), size_, work_.memptr());
  substitute_back(work_.memptr());
  add_multiple(-1, duals_.memptr(), work_.memptr(), size_);
  double length = 1;
  return !step_until_blocked(work_.memptr(), length);
}

// Without row and column k, the trailing block of L D L' gains pivot_k l l', for the rest l of
// that column.
void LeastDistance::deactivate(uword k) {
  place_[active_[k]] = 0;
  for (uword j = 0; j < k; ++j) {
    double* column = unit_lower_.colptr(j);
    std::copy(column + k + 1, column + size_, column + k);
  }
  double* rest = spare_.memptr();
  std::copy(unit_lower_.colptr(k) + k + 1, unit_lower_.colptr(k) + size_, rest + k + 1);
  double weight = pivots_[k];
  for (uword j = k + 1; j < size_; ++j) {
    const double head = rest[j];
    const double pivot = pivots_[j] + weight * head * head;
    const double share = weight * head / pivot;
    weight *= pivots_[j] / pivot;
    const double* column = unit_lower_.colptr(j);
    double* moved = unit_lower_.colptr(j - 1);
    for (uword i = j + 1; i < size_; ++i) {
      rest[i] -= head * column[i];
      moved[i - 1] = column[i] + share * rest[i];
    }
    pivots_[j - 1] = pivot;
    active_[j - 1] = active_[j];
    sides_[j - 1] = sides_[j];
    duals_[j - 1] = duals_[j];
    place_[active_[j]] = j;
  }
  --size_;
  ++changes_;
  reduced_ = false;
}

// A row that depends on the active ones takes the place of one of them. If none can give way,
// the bounds contradict each other, and the result is false.
bool LeastDistance::activate(uword row) {
  constexpr double dependent = 1e-11;  // of the squared norm
  const double side = values_[row] < lower_[row] ? 1 : -1;
  double dual = 0;
  double pivot = 0;
  for (;;) {
    for (uword k = 0; k < size_; ++k) {
      work_[k] = gram_.at(active_[k], row);
    }
    substitute_forward(work_.memptr());
    pivot = gram_.at(row, row);
    for (uword k = 0; k < size_; ++k) {
      spare_[k] = work_[k] / pivots_[k];
      pivot -= spare_[k] * work_[k];
    }
    if (size_ < active_.n_elem && pivot > dependent * gram_.at(row, row)) {
      break;
    }
    substitute_back(work_.memptr());
    std::for_each_n(work_.begin(), size_, [&](double& entry) { entry *= -side; });
    double length = arma::datum::inf;
    if (!step_until_blocked(work_.memptr(), length)) {
      return false;
    }
    dual += side * length;
  }
  for (uword k = 0; k < size_; ++k) {
    unit_lower_.at(size_, k) = spare_[k];
  }
  active_[size_] = row;
  sides_[size_] = side;
  duals_[size_] = dual;
  pivots_[size_] = pivot;
  reduced_bounds_[size_] =
      bound_of(size_) - inner_product(spare_.memptr(), reduced_bounds_.memptr(), size_);
  place_[row] = ++size_;
  ++changes_;
  return true;
}

// The number of rows where none is violated by more than rounding.
uword LeastDistance::most_violated() const {
  constexpr double rounding = 1e-11;
  double worst = 0;
  for (uword k = 0; k < size_; ++k) {
    worst = std::max(worst, std::abs(duals_[k]) / inverse_norms_[active_[k]]);
  }
  worst *= rounding;
  uword found = values_.n_elem;
  for (uword i = 0; i < values_.n_elem; ++i) {
    const double miss = std::max(lower_[i] - values_[i], values_[i] - upper_[i]);
    if (miss * inverse_norms_[i] > worst && place_[i] == 0) {
      worst = miss * inverse_norms_[i];
      found = i;
    }
  }
  return found;
}

// False once many updates have worn the factors out.
bool LeastDistance::holds_its_bounds() const {
  constexpr double worn = 1e-6;
  double miss = 0;
  double size = 0;
  for (uword k = 0; k < size_; ++k) {
    const uword row = active_[k];
    miss += std::abs(values_[row] - bound_of(k)) * inverse_norms_[row];
    size += std::abs(bound_of(k)) * inverse_norms_[row];
  }
  return miss <= worn * size;
}

LeastDistance::Outcome LeastDistance::solve(const double* lower, const double* upper,
                                            uword most_changes) {
  lower_ = lower;
  upper_ = upper;
  changes_ = 0;
  reduced_ = false;
  bool inherited = size_ > 0;
  for (;;) {
    while (!reach_stationary_point()) {
    }
    values_.zeros();
    add_product(gram_, active_.memptr(), size_, duals_.memptr(), values_.memptr());
    const uword row = most_violated();
    const bool solved = row == values_.n_elem;
    if (solved && (!inherited || holds_its_bounds())) {
      return Outcome::solved;
    }
    if (changes_ >= most_changes) {
      return Outcome::unfinished;
    }
    if (solved || !activate(row)) {
      if (!std::exchange(inherited, false)) {
        return Outcome::infeasible;
      }
      forget();
    }
  }
}

}  // namespace imrep

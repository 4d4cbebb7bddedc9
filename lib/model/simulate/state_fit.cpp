#include "model/simulate/state_fit.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "base/parallel.hpp"
#include "linalg/dense.hpp"
#include "model/system/state_scaling.hpp"

namespace imrep {

FreeOutputs::FreeOutputs(const arma::mat& a, const arma::mat& c, const Clock& clock)
    : steppers_(c.n_rows, free_stepper(a.t(), clock)),
      columns_(c.t()),
      peaks_(arma::abs(columns_)) {}

bool FreeOutputs::faded() const {
  return std::equal(columns_.begin(), columns_.end(), peaks_.begin(),
                    [](double value, double peak) { return std::abs(value) <= 1e-24 * peak; });
}

void FreeOutputs::advance() {
  for (uword i = 0; i < steppers_.size(); ++i) {
    steppers_[i].advance(columns_.colptr(i));
  }
  for (uword k = 0; k < columns_.n_elem; ++k) {
    peaks_[k] = std::max(peaks_[k], std::abs(columns_[k]));
  }
}

StateFit::StateFit(uword unknowns) : rows_(4 * unknowns + 250, unknowns + 1) {}

StateFit StateFit::of_parts(uword unknowns, uword parts,
                            const std::function<void(uword part, StateFit& fit)>& fill) {
  constexpr uword most_groups = 8;
  std::vector<StateFit> groups(std::clamp<uword>(parts, 1, most_groups), StateFit(unknowns));
  run_tasks(groups.size(), [&](std::size_t group) {
    for (uword part = group; part < parts; part += groups.size()) {
      fill(part, groups[group]);
    }
  });
  StateFit& whole = groups.front();
  for (const StateFit& group : std::span(groups).subspan(1)) {
    const arma::mat equations = group.rows_.head_rows(group.filled_).t();
    for (uword k = 0; k < equations.n_cols; ++k) {
      whole.add(equations.colptr(k), equations.at(unknowns, k), 1);
    }
    whole.equations_ += group.equations_ - group.filled_;
  }
  return std::move(whole);
}

void StateFit::add(const double* coefficients, double target, double weight) {
  if (filled_ == rows_.n_rows) {
    compress();
  }
  const uword unknowns = rows_.n_cols - 1;
  for (uword j = 0; j < unknowns; ++j) {
    rows_.at(filled_, j) = weight * coefficients[j];
  }
  rows_.at(filled_++, unknowns) = weight * target;
  ++equations_;
}

void StateFit::compress() {
  const arma::mat factor = triangular_factor(rows_.head_rows(filled_));
  filled_ = factor.n_rows;
  rows_.head_rows(filled_) = factor;
}

arma::vec StateFit::solution(double cut) {
  compress();
  const arma::mat factor = rows_.head_rows(filled_);
  arma::mat effects = factor.head_cols(factor.n_cols - 1);
  const arma::rowvec sizes = column_divisors(effects);
  effects.each_row() /= sizes;
  cut = std::max(cut, arma::datum::eps * equations_);
  return least_squares(effects, factor.tail_cols(1), cut) / sizes.t();
}

}  // namespace imrep

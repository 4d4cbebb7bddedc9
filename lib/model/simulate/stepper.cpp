#include "model/simulate/stepper.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "linalg/dense.hpp"
#include "model/system/state_scaling.hpp"

namespace imrep {

ProfileMatrix::ProfileMatrix(arma::mat entries) : entries_(std::move(entries)) {
  for (uword j = 0; j < entries_.n_cols; ++j) {
    uword first = 0;
    uword end = entries_.n_rows;
    while (end > 0 && entries_.at(end - 1, j) == 0) {
      --end;
    }
    while (first < end && entries_.at(first, j) == 0) {
      ++first;
    }
    spans_.emplace_back(first, end);
  }
}

void ProfileMatrix::multiply(const double* x, double* product) const {
  std::fill_n(product, entries_.n_rows, 0.0);
  for (uword j = 0; j < entries_.n_cols; ++j) {
    const double* column = entries_.colptr(j);
    const double factor = x[j];
    const auto [first, end] = spans_[j];
    for (uword i = first; i < end; ++i) {
      product[i] += column[i] * factor;
    }
  }
}

Stepper::Stepper(const arma::mat& a, const arma::mat& b, const Clock& clock,
                 const std::vector<DelayedInput>& inputs)
    : clock_(&clock),
      inputs_(&inputs),
      order_(a.n_rows),
      terms_(inputs.empty() ? 0 : terms_of(inputs.front().signal.hold())),
      present_(inputs.size()) {
  if (clock.uniform()) {
    prepare_uniform(a, b);
    load_uniform_jets();
  } else {
    prepare_irregular(a, b);
    load_jets_at(0);
  }
}

void Stepper::prepare_uniform(const arma::mat& a, const arma::mat& b) {
  const double step = clock_->step();
  arma::mat one_step = exponential(a * step);
  for (uword j = 0; j < inputs_->size(); ++j) {
    const DelayedInput& input = (*inputs_)[j];
    const SplitDelay delay = delays_.emplace_back(split_delay(input.delay, step));
    const StepInput effect = step_input(a, b.col(j), input.signal.hold(), step, delay.fraction);
    one_step = arma::join_rows(one_step, effect.now);
    if (delay.fraction > 0) {
      one_step = arma::join_rows(one_step, effect.before);
    }
  }
  joint_.zeros(one_step.n_cols);
  matrix_ = ProfileMatrix(std::move(one_step));
}

void Stepper::prepare_irregular(const arma::mat& a, const arma::mat& b) {
  const uword size = order_ + inputs_->size() * terms_;
  input_sizes_ = column_divisors(b * clock_->step());
  generator_ = arma::resize(a * clock_->step(), size, size);
  for (uword j = 0; j < inputs_->size(); ++j) {
    const uword jet = order_ + j * terms_;
    generator_.col(jet).head(order_) = b.col(j) * (clock_->step() / input_sizes_[j]);
    for (uword k = jet + 1; k < jet + terms_; ++k) {
      generator_(k - 1, k) = 1;
    }
  }
  require_finite(generator_, "a simulation");
  // The powers of the jets' part vanish, so only the plant's limits the series.
  taylor_reach_ = std::min(0.125 / arma::norm(a * clock_->step(), 1), 2.0);
  matrix_ = ProfileMatrix(generator_);
  pieces_.assign(inputs_->size(), -1);
  joint_.zeros(size);
  product_.zeros(size);
  term_.zeros(size);
}

void Stepper::store_jet(const HeldSignal::Jet& jet, const DelayedInput& input,
                        double* target) const {
  target[0] = jet[0] - input.offset;
  double unit = 1;
  for (uword k = 1; k < terms_; ++k) {
    unit *= clock_->step();
    target[k] = jet[k] * unit;
  }
}

void Stepper::load_uniform_jets() {
  double* target = joint_.memptr() + order_;
  for (uword j = 0; j < delays_.size(); ++j) {
    const DelayedInput& input = (*inputs_)[j];
    const auto piece = static_cast<arma::sword>(sample_) - static_cast<arma::sword>(delays_[j].lag);
    store_jet(input.signal.piece(piece), input, target);
    present_[j] = target[0];
    target += terms_;
    if (delays_[j].fraction > 0) {
      const HeldSignal::Jet before = input.signal.piece(piece - 1);
      store_jet(before, input, target);
      const double elapsed = (1 - delays_[j].fraction) * clock_->step();
      present_[j] = HeldSignal::advance(before, elapsed)[0] - input.offset;
      target += terms_;
    }
  }
}

// Returns the time at which the next piece of any input begins.
double Stepper::load_jets_at(double time) {
  const Clock& clock = *clock_;
  const double nudged = time + 1e-9 * clock.step();
  double next_piece = arma::datum::inf;
  for (uword j = 0; j < pieces_.size(); ++j) {
    const DelayedInput& input = (*inputs_)[j];
    const auto start_of = [&](arma::sword piece) {
      const auto sample = static_cast<uword>(std::max<arma::sword>(piece, 0));
      return sample < clock.size() ? clock[sample] + input.delay : arma::datum::inf;
    };
    arma::sword& piece = pieces_[j];
    while (start_of(piece + 1) <= nudged) {
      ++piece;
    }
    next_piece = std::min(next_piece, start_of(piece + 1));
    double* target = joint_.memptr() + order_ + j * terms_;
    store_jet(HeldSignal::advance(input.signal.piece(piece), time - start_of(piece)), input,
              target);
    present_[j] = target[0];
    std::for_each(target, target + terms_, [&](double& value) { value *= input_sizes_[j]; });
  }
  return next_piece;
}

// An exponential for every step would be slow. Leaps over powers of two use stored ones instead,
// and leave so little that a few terms of the Taylor series are exact to rounding.
void Stepper::flow(double steps) {
  require(std::isfinite(steps), Status::numerical_failure, "a step in time is too long");
  while (steps > taylor_reach_) {
    const int level = std::ilogb(steps);
    const double length = std::ldexp(1.0, level);
    auto leap = leaps_.find(level);
    if (leap == leaps_.end()) {
      leap = leaps_.emplace(level, ProfileMatrix(exponential(generator_ * length))).first;
    }
    leap->second.multiply(joint_.memptr(), product_.memptr());
    joint_.swap(product_);
    steps -= length;
  }
  std::copy(joint_.begin(), joint_.end(), term_.begin());
  constexpr int most_terms = 15;
  bool changes = steps > 0;
  for (int k = 1; k < most_terms && changes; ++k) {
    matrix_.multiply(term_.memptr(), product_.memptr());
    const double factor = steps / k;
    changes = k < static_cast<int>(terms_);
    for (uword i = 0; i < joint_.n_elem; ++i) {
      term_[i] = product_[i] * factor;
      changes = changes || joint_[i] + term_[i] != joint_[i];
      joint_[i] += term_[i];
    }
  }
}

void Stepper::advance(double* state) {
  // A state that decays would otherwise linger among the subnormal numbers, which are slow.
  std::transform(state, state + order_, joint_.begin(),
                 [](double value) { return std::abs(value) < 1e-280 ? 0 : value; });
  const Clock& clock = *clock_;
  ++sample_;
  if (clock.uniform()) {
    matrix_.multiply(joint_.memptr(), state);
    load_uniform_jets();
    return;
  }
  const double end = clock[sample_];
  for (double time = clock[sample_ - 1]; time < end;) {
    const double until = std::min(end, load_jets_at(time));
    flow((until - time) / clock.step());
    time = until;
  }
  std::copy_n(joint_.begin(), order_, state);
  load_jets_at(end);
}

Stepper free_stepper(const arma::mat& a, const Clock& clock) {
  static const std::vector<DelayedInput> no_inputs;
  return {a, arma::mat(a.n_rows, 0), clock, no_inputs};
}

}  // namespace imrep

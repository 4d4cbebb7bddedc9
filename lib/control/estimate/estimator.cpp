#include "control/estimate/estimator.hpp"

#include <cmath>

#include "control/record_scales.hpp"
#include "linalg/matrix_vector.hpp"
#include "model/system/input_curve.hpp"

namespace imrep {
namespace {

using arma::uword;

constexpr double unknown_in_noises = 1e6;

// Without a known size of the noise, nothing can be called an outlier.
Outliers outliers_for(const Model& model, const NoiseRequest& request) {
  const bool known =
      request.given() ? !request.noise.is_empty() : model.disturbance.sample_time > 0;
  return known ? Outliers::screened : Outliers::believed;
}

}  // namespace

Estimator::Estimator(const Model& model, const NoiseRequest& request, double step)
    : Estimator(model, tapped(model), request, step) {}

Estimator::Estimator(const Model& model, const TappedModel& taps, const NoiseRequest& request,
                     double step)
    : curves_(model.curves),
      sources_(taps.sources),
      inputs_(model.system.inputs()),
      scaled_(scale_states(taps.model.system)),
      input_offset_(taps.model.input_offset),
      output_offset_(model.output_offset),
      sampled_(sample_system(scaled_.system, taps.model.input_delay,
                             model.hold == Hold::zoh ? Hold::zoh : Hold::foh, step)),
      tracker_(scaled_.system, disturbance_for(model, request, step), step,
               logged_output_ranges(model), outliers_for(model, request)),
      unknown_(tracker_.noise() * unknown_in_noises),
      history_(sampled_.lags, 3),
      moved_(scaled_.system.order()),
      direct_(model.system.outputs()),
      expected_(model.system.outputs()),
      expected_error_(model.system.outputs()) {
  if (model.disturbance.sample_time > 0 && model.origin.samples > 0 && !request.given()) {
    tracker_.allow_unseen_drift(model.origin.samples);
  }
  motion_ = tracker_.motion_over(step);
  curves_.resize(inputs_.n_elem);
  if (!model.output_plants.empty()) {
    finite_ = std::make_unique<Estimator>(finite_part_of(model), request, step);
  }
  reset();
}

void Estimator::reset() {
  started_ = false;
  complete_ = true;
  for (uword tap = 0; tap < sources_.n_elem; ++tap) {
    inputs_[sources_[tap]] = input_for(curves_[sources_[tap]], input_offset_[tap], 0);
  }
  if (finite_) {
    finite_->reset();
  }
}

double Estimator::state(uword i) const {
  return finite_ ? finite_->state(i) : tracker_.states()[i] * scaled_.scales[i];
}

double Estimator::state_error(uword i) {
  return finite_ ? finite_->state_error(i)
                 : std::sqrt(tracker_.covariance().state_variance(i)) * scaled_.scales[i];
}

void Estimator::take_inputs(const double* u) {
  for (uword j = 0; j < inputs_.n_elem; ++j) {
    const bool usable = device::is_usable(u[j], inputs_[j]) != 0;
    inputs_[j] = usable ? u[j] : inputs_[j];
    complete_ = complete_ && usable;
  }
  history_.shift();
  for (uword tap = 0; tap < sources_.n_elem; ++tap) {
    const uword j = sources_[tap];
    history_.at(tap, 0) = effect_of(curves_[j], inputs_[j]) - input_offset_[tap];
    if (!started_) {
      history_.fill(tap, history_.at(tap, 0));
    }
  }
}

void Estimator::advance() {
  const uword n = moved_.n_elem;
  set_product(sampled_.transition, tracker_.states().memptr(), moved_.memptr());
  for (uword j = 0; n > 0 && j < input_offset_.n_elem; ++j) {
    uword age = sampled_.lags[j];
    for (const arma::mat* effect : {&sampled_.next, &sampled_.current, &sampled_.previous}) {
      add_multiple(history_.at(j, age++), effect->colptr(j), moved_.memptr(), n);
    }
  }
  tracker_.advance(motion_);
  add_multiple(1, moved_.memptr(), tracker_.states().memptr(), n);
}

// False where an unstable plant has gone unmeasured for so long that nothing is known of it.
bool Estimator::predict() {
  constexpr double lost = 1e6;  // times the doubt at the start
  std::copy(output_offset_.begin(), output_offset_.end(), direct_.begin());
  for (uword j = 0; j < input_offset_.n_elem; ++j) {
    const uword lag = sampled_.lags[j];
    add_multiple(std::lerp(history_.at(j, lag), history_.at(j, lag + 1), sampled_.late[j]),
                 scaled_.system.d.colptr(j), direct_.memptr(), direct_.n_elem);
  }
  bool tracking = true;
  for (uword i = 0; i < direct_.n_elem; ++i) {
    expected_[i] = direct_[i] + tracker_.expected(i, 0);
    expected_error_[i] = std::sqrt(tracker_.covariance().variance(i));
    tracking = tracking && std::isfinite(expected_[i]) && expected_error_[i] < lost * unknown_[i];
  }
  return tracking;
}

void Estimator::step(const double* u, const double* y) {
  if (finite_) {
    finite_->step(u, y);
  }
  complete_ = y != nullptr;
  take_inputs(u);
  if (started_) {
    advance();
  }
  if (!started_ || !predict()) {
    tracker_.start(unknown_, unknown_);
    started_ = true;
    predict();
  }
  for (uword i = 0; y != nullptr && i < direct_.n_elem; ++i) {
    const double value = y[i] - direct_[i];
    complete_ = tracker_.measure(i, y[i], &value).taken && complete_;
  }
}

}  // namespace imrep

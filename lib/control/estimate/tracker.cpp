#include "control/estimate/tracker.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "linalg/dense.hpp"
#include "linalg/matrix_vector.hpp"

namespace imrep {
namespace {

constexpr double lasting_steps = 1e4;  // a mode that outlives these counts as not decaying
constexpr double load_steps = 30;      // in which the load may move an output by its noise
constexpr double level_steps = 1000;   // the level is as uncertain as the disturbance over these

void place_block(arma::mat& target, uword row, uword column, const arma::mat& block) {
  if (!block.is_empty()) {
    target.submat(row, column, arma::size(block)) = block;
  }
}

// The size of x that the most sensitive output shows as its noise.
double size_at_noise(const arma::mat& c, const arma::vec& noise) {
  double sensitivity = 0;
  for (uword i = 0; i < c.n_rows; ++i) {
    sensitivity = std::max(sensitivity, arma::norm(c.row(i)) / noise[i]);
  }
  return sensitivity > 0 ? 1 / sensitivity : 0;
}

// Per state and output, the size of the state that first shows as 1; 0 if it never shows.
arma::mat disturbance_reach(const Disturbance& disturbance) {
  arma::mat seen = disturbance.c;
  arma::mat strongest(arma::size(seen));
  for (uword k = 0; k < disturbance.a.n_rows; ++k) {
    for (uword i = 0; i < seen.n_elem; ++i) {
      strongest[i] = std::max(strongest[i], std::abs(seen[i]));
    }
    seen = seen * disturbance.a;
  }
  strongest.transform([](double size) { return size > 0 ? 1 / size : 0; });
  return strongest.t();
}

}  // namespace

Tracker::Tracker(const StateSpace& system, const Disturbance& disturbance, double step,
                 arma::mat ranges, Outliers outliers, uword copies)
    : disturbance_(disturbance),
      outliers_(outliers),
      order_(system.order()),
      noise_(arma::sqrt(disturbance.covariance.diag())),
      sizes_(system.outputs()),
      ranges_(std::move(ranges)),
      gates_(system.outputs()) {
  require(noise_.is_finite() && noise_.min() > 0, Status::numerical_failure,
          "the variance of the noise underflows or overflows");
  const uword n = order_;
  const uword p = system.outputs();
  const double slow = -1 / (lasting_steps * step);
  arma::mat lasting = split_by_real_part(system.a, slow, slow / 10).upper.right;
  lasting.resize(n, lasting.n_cols);
  lasting *= size_at_noise(system.c * lasting, noise_);
  plant_noise_rate_ = lasting * lasting.t() / (lasting_steps * step);
  const uword levels = n + lasting.n_cols;
  drift_.zeros(levels, levels);
  place_block(drift_, 0, 0, system.a);
  place_block(drift_, 0, n, lasting / (load_steps * step));

  const Disturbance& own = disturbance_.disturbance();
  const uword size = levels + p + own.a.n_rows + p;
  readout_.zeros(p, size);
  place_block(readout_, 0, 0, system.c);
  place_block(readout_, 0, levels, arma::eye(p, p));
  place_block(readout_, 0, levels + p, own.c);
  place_block(readout_, 0, size - p, arma::eye(p, p));
  transposed_readout_ = readout_.t();

  const DisturbanceStep long_run = disturbance_.over(level_steps * own.sample_time);
  const arma::mat wander = own.c * long_run.added * own.c.t();
  arma::mat first(size, size);
  place_block(first, n, n, arma::eye(lasting.n_cols, lasting.n_cols));
  place_block(first, size - p, size - p, own.covariance);
  reach_.zeros(size, p);
  place_block(reach_, levels + p, 0, disturbance_reach(own));
  for (uword i = 0; i < p; ++i) {
    first(levels + i, levels + i) = wander(i, i) + own.covariance(i, i);
    const double norm = arma::norm(system.c.row(i));
    std::fill_n(reach_.colptr(i), n, norm > 0 ? 1 / norm : 0);
  }
  first_root_ = covariance_root(first);

  // The innovation is a state. This much noise beside it keeps twin outputs from dividing by zero.
  constexpr double rounding = 1e-12;
  covariance_ = KalmanCovariance(readout_, own.covariance.diag() * rounding);
  states_.zeros(size, copies);
  work_.zeros(size);
}

// Beside a disturbance with the spectral density S at low frequencies, a test on N samples misses a
// random walk that gains a variance of S (10 / N)^2 a step.
void Tracker::allow_unseen_drift(uword samples) {
  constexpr double missed = 10;
  constexpr double most_steps = 1e4;
  const Disturbance& own = disturbance_.disturbance();
  const double steps = std::clamp(samples / missed, 1.0, most_steps);
  // The sum of the impulse response, cut short so that a drift in the model is not counted twice.
  arma::mat sum = arma::eye(arma::size(own.covariance));
  arma::mat state = own.k;
  for (int k = 0; k < steps / 2 && !state.is_empty(); ++k) {
    sum += own.c * state;
    state = own.a * state;
  }
  level_noise_rate_ = sum * own.covariance * sum.t() *
                      (std::pow(missed / std::max<double>(samples, missed), 2) / own.sample_time);
}

RandomMotion Tracker::motion_over(double interval) const {
  const uword size = states_.n_rows;
  const uword p = noise_.n_elem;
  const uword z = drift_.n_rows + p;
  const DisturbanceStep disturbance = disturbance_.over(interval);
  arma::mat transition(size, size);
  place_block(transition, 0, 0, exponential(drift_ * interval));
  place_block(transition, z - p, z - p, arma::eye(p, p));
  place_block(transition, z, z, disturbance.carried);
  place_block(transition, z, size - p, disturbance.driven);
  require(transition.is_finite(), Status::numerical_failure,
          "the unstable response overflows within one step of ", interval);
  arma::mat noise(size, size);
  place_block(noise, 0, 0, plant_noise_rate_ * interval);
  place_block(noise, z - p, z - p, level_noise_rate_ * interval);
  place_block(noise, z, z, disturbance.added);
  place_block(noise, size - p, size - p, disturbance_.disturbance().covariance);
  return {transition, noise};
}

void Tracker::set_doubts(const arma::vec& plant_sizes, const arma::vec& disturbance_sizes) {
  for (uword s = 0; s < work_.n_elem; ++s) {
    const arma::vec& sizes = s < order_ ? plant_sizes : disturbance_sizes;
    work_[s] = 0;
    for (uword i = 0; i < sizes.n_elem; ++i) {
      work_[s] = std::max(work_[s], reach_.at(s, i) * sizes[i]);
    }
  }
}

void Tracker::start(const arma::vec& plant_sizes, const arma::vec& disturbance_sizes) {
  states_.zeros();
  for (uword i = 0; i < gates_.size(); ++i) {
    gate_open(&gates_[i], ranges_.at(i, 0), ranges_.at(i, 1));
  }
  covariance_.assign(first_root_);
  set_doubts(plant_sizes, disturbance_sizes);
  covariance_.widen(work_);
}

void Tracker::advance(const RandomMotion& motion) {
  covariance_.advance(motion);
  for (uword copy = 0; copy < states_.n_cols; ++copy) {
    std::fill_n(work_.begin(), order_, 0.0);
    std::copy(states_.begin_col(copy) + order_, states_.end_col(copy), work_.begin() + order_);
    set_product(motion.transition, work_.memptr(), states_.colptr(copy));
  }
}

double Tracker::expected(uword output, uword copy) const {
  return inner_product(transposed_readout_.colptr(output), states_.colptr(copy), states_.n_rows);
}

Tracker::Surprise Tracker::measure(uword output, double reading, const double* values) {
  const double error = values[0] - expected(output, 0);
  const double variance = covariance_.variance(output);
  const Surprise surprise{error / std::sqrt(variance), variance, true};
  const device::Reading judged =
      gate_judge(&gates_[output], reading, outliers_ == Outliers::screened ? surprise.size : 0);
  if (judged == device::READING_MISSING) {
    return {surprise.size, variance, false};
  }
  if (judged == device::READING_JUMP) {
    gates_[output].run = 0;  // since the filter now expects anything
    sizes_.zeros();
    sizes_[output] = std::abs(error);
    set_doubts(sizes_, sizes_);
    work_[drift_.n_rows + output] = std::abs(error);
    std::fill(work_.begin() + order_, work_.begin() + drift_.n_rows,
              std::abs(error) / noise_[output]);
    covariance_.widen(work_);
  }
  const double* gain = covariance_.measure(output);
  for (uword copy = 0; copy < states_.n_cols; ++copy) {
    add_multiple(values[copy] - expected(output, copy), gain, states_.colptr(copy), states_.n_rows);
  }
  return surprise;
}

}  // namespace imrep

#include "control/loop_design.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include "base/error.hpp"
#include "linalg/dense.hpp"
#include "model/system/analysis.hpp"
#include "model/system/state_scaling.hpp"

namespace imrep {
namespace {

// The phase lag that a root in the left half plane has gathered at this frequency, as a pole.
double lag_of_root(std::complex<double> root, double frequency) {
  const double damping = std::abs(root.real());
  return (std::atan2(frequency - root.imag(), damping) +
          std::atan2(frequency + root.imag(), damping)) /
         2;
}

// The first frequency at which the plant lags by 135 degrees a loop, which is about where a PID
// controller crosses over; Inf if there is none. Unstable poles count as their mirror images, and
// of the integrators only one a loop, since no frequency is below the others.
double frequency_of_phase_limit(const DelayedPlant& plant, const arma::cx_vec& poles,
                                double slowest, double fastest) {
  constexpr double beyond = 1e4;  // the plant's own rates, to either side
  const uword loops = std::min(plant.system.inputs(), plant.system.outputs());
  const arma::cx_vec zeros = zeros_of(plant.system);
  std::vector<double> delays(plant.delays.begin(), plant.delays.end());
  std::sort(delays.begin(), delays.end());
  delays.resize(loops);
  const auto lag = [&](double frequency) {
    double sum = 0;
    uword integrators = 0;
    for (const std::complex<double> pole : poles) {
      sum += std::abs(pole) >= slowest || ++integrators <= loops ? lag_of_root(pole, frequency) : 0;
    }
    for (const std::complex<double> zero : zeros) {
      sum += (zero.real() > 0 && std::abs(zero) >= slowest / beyond ? 1 : -1) *
             lag_of_root(zero, frequency);
    }
    for (const double delay : delays) {
      sum += frequency * delay;
    }
    return sum;
  };
  constexpr double ratio = 1.02;
  const double count = std::log(beyond * beyond * fastest / slowest) / std::log(ratio);
  for (int k = 0; k < count; ++k) {
    const double frequency = slowest / beyond * std::pow(ratio, k);
    if (lag(frequency) >= 0.75 * std::numbers::pi * loops) {
      return frequency;
    }
  }
  return arma::datum::inf;
}

}  // namespace

void require_reliable(const Model& model) {
  require(model.verdict.reliable(), Status::no_solution,
          "the model is not reliable: ", model.verdict.reason, "; ", model.verdict.advice,
          ". The option force designs a controller all the same");
}

double running_sign(const Model& model, double frequency) {
  if (!model.running || model.system.d.n_elem != 1) {
    return 0;
  }
  const double gain = model.running->kp + model.running->ki / frequency;
  return gain == 0 ? 0 : std::copysign(1.0, gain);
}

LoopScale loop_scale(const DelayedPlant& plant, double step, double sample_time) {
  constexpr double integrator = 1e-7;       // of the fastest rate
  constexpr double radians_a_sample = 0.2;  // past which samples say too little of the plant
  constexpr double speed_up = 10;           // of a plant that sets no limit of its own
  const arma::cx_vec poles = eigenvalues(plant.system.a);
  std::vector<double> rates;
  for (const std::complex<double> pole : poles) {
    rates.push_back(std::abs(pole));
  }
  for (const double delay : plant.delays) {
    rates.push_back(delay > 0 ? 1 / delay : 0);
  }
  const double longer_step = std::max(step, sample_time);
  const double fastest = *std::max_element(rates.begin(), rates.end());
  const double negligible = integrator * (step > 0 ? std::min(fastest, 1 / step) : fastest);
  std::erase_if(rates, [&](double rate) { return rate <= negligible; });

  LoopScale scale{arma::datum::inf, {}};
  if (!rates.empty()) {
    const double slowest = *std::min_element(rates.begin(), rates.end());
    scale.frequency = frequency_of_phase_limit(plant, poles, slowest, fastest);
    if (std::isinf(scale.frequency) && sample_time == 0) {
      scale.frequency = speed_up * slowest;
    }
  }
  if (longer_step > 0) {
    scale.frequency = std::min(scale.frequency, radians_a_sample / longer_step);
  }
  if (std::isinf(scale.frequency)) {
    scale.frequency = 1;
  }
  // The middle one of three, so that neither a resonance nor a notch passes for the gain.
  const Resolvent resolvent(plant.system);
  const auto gain_at = [&](double factor) -> arma::mat {
    return arma::abs(resolvent.transfer_matrix({0, factor * scale.frequency}));
  };
  const arma::mat below = gain_at(0.41);
  const arma::mat above = gain_at(1.43);
  scale.gain = gain_at(1);
  for (uword k = 0; k < below.n_elem; ++k) {
    scale.gain[k] = std::fmax(std::fmin(below[k], above[k]),
                              std::fmin(std::fmax(below[k], above[k]), scale.gain[k]));
  }
  return scale;
}

arma::vec design_frequencies(const arma::cx_vec& poles, double centre, double delay, double step,
                             double per_decade) {
  constexpr double near = 100;  // beyond this factor from the centre, fewer will do
  constexpr double thinning = 5;
  constexpr double lowest = 1e-5;      // of the centre
  constexpr double followed_lag = 25;  // radians of dead time
  const double low = lowest * centre;
  const double high = std::numbers::pi / step * (1 - 1e-9);
  const double growth = std::log(10) / per_decade;
  std::vector<double> list{low};
  while (list.back() < high) {
    const double last = list.back();
    double more = growth * last * (last * near < centre || last > near * centre ? thinning : 1);
    if (last * delay < followed_lag && more * delay > 4 * growth) {
      more = 4 * growth / delay;
    }
    list.push_back(std::min(last + more, high));
  }
  constexpr double narrowest = 1e-3;
  const double resolved = 4 * growth;
  for (const std::complex<double> pole : poles) {
    const double width = std::max(std::abs(pole.real()), narrowest * pole.imag());
    for (int k = 0; pole.imag() > 0; ++k) {
      const double distance = 0.15 * width * std::pow(1.5, k);
      if (distance > resolved * pole.imag()) {
        break;
      }
      const double alias = std::abs(std::remainder(pole.imag(), 2 * std::numbers::pi / step));
      list.insert(list.end(), {alias - distance, alias + distance});
    }
  }
  std::erase_if(list, [&](double frequency) { return frequency < low || frequency > high; });
  std::sort(list.begin(), list.end());
  return list;
}

std::complex<double> pole_cancellation(const arma::cx_vec& poles, double frequency,
                                       double frequency_scale, double step) {
  constexpr double clearly_damped = 0.05;
  const std::complex<double> z = std::polar(1.0, frequency * step);
  std::complex<double> factor = 1;
  for (const std::complex<double> pole : poles) {
    const double speed = std::max(std::abs(pole), frequency_scale);
    if (pole.real() > -clearly_damped * speed) {
      factor *= (z - std::exp(pole * step)) / (z - std::exp(-speed * step));
    }
  }
  return factor;
}

void Winding::add(std::complex<double> value) {
  if (first_ == 0.0) {
    first_ = value;
  } else if (const bool below = std::signbit(value.imag()); below != std::signbit(last_.imag())) {
    const bool anticlockwise = last_.real() * value.imag() > last_.imag() * value.real();
    if (anticlockwise == below) {
      crossings_ += below ? 1 : -1;
    }
  }
  last_ = value;
}

bool Winding::turned() const {
  const double turn = std::arg(last_) - std::arg(first_) + 2 * std::numbers::pi * crossings_;
  return !(std::abs(turn) < std::numbers::pi / 2);
}

DiscreteModel sampled_in_loop(const DelayedPlant& plant, double step) {
  constexpr double an_instant = 1e-8;  // in steps; split_delay takes less for rounding
  arma::vec delays = plant.delays;
  for (uword j = 0; j < delays.n_elem; ++j) {
    // A dead time that is not whole puts the feedthrough into a state.
    if (!plant.system.d.col(j).is_zero() && split_delay(delays[j], step).fraction == 0) {
      delays[j] = std::abs((std::round(delays[j] / step) - an_instant) * step);
    }
  }
  return discretise(plant.system, delays, Hold::zoh, step);
}

arma::cx_mat lag_matrix(const arma::uvec& lags, double angle) {
  arma::cx_mat matrix(lags.n_elem, lags.n_elem);
  for (uword j = 0; j < lags.n_elem; ++j) {
    matrix(j, j) = std::polar(1.0, -angle * lags[j]);
  }
  return matrix;
}

SampledResponse::SampledResponse(const StateSpace& system) {
  constexpr uword many_inputs = 16;
  const StateSpace change{system.a - arma::eye(arma::size(system.a)), system.b, system.c, system.d};
  if (system.inputs() >= many_inputs && system.order() > 0 &&
      system.order() <= 4 * system.inputs()) {
    change_ = scale_states(change).system;
  } else {
    resolvent_.emplace(change);
  }
}

arma::cx_mat SampledResponse::at(double angle) const {
  const std::complex<double> z_less_one(-2 * std::pow(std::sin(angle / 2), 2), std::sin(angle));
  if (resolvent_) {
    return resolvent_->transfer_matrix(z_less_one);
  }
  const auto complex = [](const arma::mat& real) {
    return arma::conv_to<arma::cx_mat>::from(real);
  };
  arma::cx_mat shifted = complex(-change_.a);
  shifted.diag() += z_less_one;
  const arma::cx_mat states = solve(shifted, complex(change_.b));
  arma::cx_mat response = complex(change_.c * arma::real(states) + change_.d);
  response.set_imag(change_.c * arma::imag(states));
  return response;
}

}  // namespace imrep

#include "control/tune/loop_spectrum.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace imrep {
namespace {

using arma::uword;

constexpr uword edge_plants = 8;

// Points around the ellipse of errors_allowed_for standard errors.
std::array<std::complex<double>, edge_plants> ellipse_of(const std::vector<arma::cx_mat>& changes) {
  double sum = 0;
  std::complex<double> squares = 0;
  for (const arma::cx_mat& change : changes) {
    sum += std::norm(change[0]);
    squares += change[0] * change[0];
  }
  const double major = std::sqrt((sum + std::abs(squares)) / 2);
  const double minor = std::sqrt(std::max(sum - std::abs(squares), 0.0) / 2);
  std::array<std::complex<double>, edge_plants> points;
  for (uword k = 0; k < edge_plants; ++k) {
    const double angle = 2 * std::numbers::pi * k / edge_plants;
    points[k] = std::polar(errors_allowed_for, std::arg(squares) / 2) *
                std::complex(major * std::cos(angle), minor * std::sin(angle));
  }
  return points;
}

// The product of (z - pole) / (z - a stable pole of like speed), over the controller's integrator
// and the plant's poles on, near or beyond the edge of stability.
std::complex<double> pole_factor_at(std::complex<double> z, const arma::cx_vec& poles,
                                    double frequency_scale, double step) {
  constexpr double clearly_damped = 0.05;
  std::complex<double> factor = (z - 1.0) / (z - std::exp(-frequency_scale * step));
  for (const std::complex<double> pole : poles) {
    if (pole.real() > -clearly_damped * std::max(std::abs(pole), frequency_scale)) {
      factor *= (z - std::exp(pole * step)) /
                (z - std::exp(-std::max(std::abs(pole), frequency_scale) * step));
    }
  }
  return factor;
}

}  // namespace

LoopSpectrum::LoopSpectrum(const DelayedPlant& minimal, const UncertainResponse& uncertain,
                           const LoopScale& scale, double step) {
  constexpr double per_decade = 60;
  constexpr double resolved_turn = 0.25;  // radians from one frequency to the next
  const arma::cx_vec poles = Resolvent(minimal.system).poles();
  const arma::vec frequencies =
      design_frequencies(poles, scale.frequency, minimal.delays[0], step, per_decade);
  const DiscreteModel sampled = sampled_in_loop(minimal, step);
  const SampledResponse response(sampled.system);
  const bool exact = uncertain.exact();
  plants_.set_size(frequencies.n_elem, exact ? 1 : 1 + edge_plants);
  for (uword k = 0; k < frequencies.n_elem; ++k) {
    const double frequency = frequencies[k];
    const Complex z = std::polar(1.0, frequency * step);
    Line& line = lines_.emplace_back();
    line.frequency = frequency;
    for (std::size_t rule = 0; rule < pid_rules.size(); ++rule) {
      line.integral[rule] = step * (pid_rules[rule].integral + 1.0 / (z - 1.0));
      line.derivative[rule] = step * (pid_rules[rule].derivative + 1.0 / (z - 1.0));
    }
    line.pole_factor = pole_factor_at(z, poles, scale.frequency, step);
    line.spinning = k > 0 && (frequency - frequencies[k - 1]) * minimal.delays[0] > resolved_turn;
    const Complex plant =
        response.at(frequency * step)[0] * std::polar(1.0, -frequency * step * sampled.lags[0]);
    plants_(k, 0) = plant;
    line.relative_error = 0;
    if (exact) {
      continue;
    }
    // Near a pole it is 1/G that changes in proportion, and near a zero it is G.
    const Complex value = uncertain.value(frequency)[0];
    const bool large = std::abs(value) > 2 * scale.gain[0];
    const auto ellipse = ellipse_of(uncertain.changes(frequency));
    line.relative_error = std::abs(ellipse[0] / value);
    for (uword point = 0; point < edge_plants; ++point) {
      plants_(k, 1 + point) = large
                                  ? plant / (1.0 - ellipse[point] / value)
                                  : plant + ellipse[point] * std::polar(1.0, -frequency * step / 2);
    }
  }
}

std::complex<double> LoopSpectrum::Line::controller(const Pid& pid, std::size_t rule) const {
  const Complex value = pid.kp + pid.ki * integral[rule];
  const Complex below = pid.tf + derivative[rule];
  return pid.kd == 0 ? value : value + std::conj(below) * (pid.kd / std::norm(below));
}

std::complex<double> LoopSpectrum::loop(const Pid& pid, std::size_t line) const {
  return lines_[line].controller(pid, 0) * plants_.at(line, 0);
}

// By the principle of the argument: the characteristic function must not wind.
bool LoopSpectrum::stable(const Pid& pid) const {
  double turn = 0;
  Complex before = (1.0 + loop(pid, 0)) * lines_[0].pole_factor;
  for (std::size_t k = 1; k < lines_.size(); ++k) {
    const Complex value = loop(pid, k);
    if (lines_[k].spinning && std::norm(value) >= 1) {
      return false;
    }
    const Complex now = (1.0 + value) * lines_[k].pole_factor;
    turn += std::arg(now * std::conj(before));
    before = now;
  }
  return std::abs(turn) < std::numbers::pi / 2;
}

// At each frequency, |1 + k L| < 1 / bound rules out an interval of k. Stability cannot change
// within a gap between the intervals.
std::optional<LoopSpectrum::Factors> LoopSpectrum::robust_factors(const Pid& shape, double bound,
                                                                  double most) const {
  const double outside = 1 - 1 / (bound * bound);
  std::vector<Factors> barred{{most, arma::datum::inf}};
  std::vector<Complex> controller(lines_.size());
  for (std::size_t rule = 0; rule < pid_rules.size(); ++rule) {
    for (std::size_t k = 0; k < lines_.size(); ++k) {
      controller[k] = lines_[k].controller(shape, rule);
    }
    for (uword plant = 0; plant < plants_.n_cols; ++plant) {
      for (std::size_t k = 0; k < lines_.size(); ++k) {
        const Complex value = lines_[k].worst_case(controller[k] * plants_.at(k, plant));
        const double discriminant = value.real() * value.real() - std::norm(value) * outside;
        if (value.real() < 0 && discriminant > 0) {
          const double sum = std::sqrt(discriminant) - value.real();
          const Factors interval{outside / sum, sum / std::norm(value)};
          if (Factors& last = barred.back();
              interval.low <= last.high && interval.high >= last.low) {
            last = {std::min(last.low, interval.low), std::max(last.high, interval.high)};
          } else {
            barred.push_back(interval);
          }
        }
      }
    }
  }
  std::ranges::sort(barred, {}, &Factors::low);
  std::optional<Factors> found;
  double low = 0;
  for (const Factors& interval : barred) {
    if (interval.low > low && stable(shape.times((low + interval.low) / 2))) {
      found = {low, interval.low};
    }
    low = std::max(low, interval.high);
  }
  return found;
}

double LoopSpectrum::bandwidth(const Pid& pid) const {
  constexpr double small_gain = 0.5;
  std::size_t k = lines_.size() - 1;
  while (k > 0 && std::norm(loop(pid, k)) < small_gain * small_gain) {
    --k;
  }
  return lines_[k].frequency;
}

double LoopSpectrum::largest_sensitivity(const Pid& pid, std::size_t line, uword plants) const {
  double nearest = arma::datum::inf;
  for (std::size_t rule = 0; rule < pid_rules.size(); ++rule) {
    const Complex controller = lines_[line].controller(pid, rule);
    for (uword plant = 0; plant < plants; ++plant) {
      nearest = std::min(
          nearest, std::abs(1.0 + lines_[line].worst_case(controller * plants_.at(line, plant))));
    }
  }
  return 1 / nearest;
}

Margins LoopSpectrum::margins(const Pid& pid) const {
  constexpr double pi = std::numbers::pi;
  Margins margins;
  const auto meets_axis = [&](double size) {
    if (size < 1) {
      margins.gain_margin = std::min(margins.gain_margin, 1 / size);
    } else {
      margins.lower_gain_margin = std::max(margins.lower_gain_margin, 1 / size);
    }
  };
  for (std::size_t k = 1; k < lines_.size(); ++k) {
    margins.peak_sensitivity = std::max(margins.peak_sensitivity, largest_sensitivity(pid, k, 1));
    margins.worst_peak_sensitivity =
        std::max(margins.worst_peak_sensitivity, largest_sensitivity(pid, k, plants_.n_cols));
    // Between two frequencies, log(-L) runs on a straight line.
    const Complex start = std::log(-loop(pid, k - 1));
    const Complex change = std::log(loop(pid, k) / loop(pid, k - 1));
    const Complex end = start + change;
    if (lines_[k].spinning || (k + 1 == lines_.size() && std::abs(end.imag()) < 0.1)) {
      meets_axis(std::exp(end.real()));
    } else if (start.imag() * end.imag() < 0 && std::abs(change.imag()) < pi / 2) {
      meets_axis(std::exp(start.real() - change.real() * start.imag() / change.imag()));
    }
    if (start.real() * end.real() < 0) {
      const double share = -start.real() / change.real();
      const double frequency = std::lerp(lines_[k - 1].frequency, lines_[k].frequency, share);
      const double phase = std::remainder(start.imag() + share * change.imag(), 2 * pi);
      margins.delay_margin =
          std::min(margins.delay_margin, (phase < 0 ? phase + 2 * pi : phase) / frequency);
      if (std::abs(phase) < margins.phase_margin) {
        margins.phase_margin = std::abs(phase);
        margins.crossover = frequency;
      }
    }
  }
  return margins;
}

double LoopSpectrum::relative_error(double frequency) const {
  const auto line = std::ranges::lower_bound(lines_, frequency, {}, &Line::frequency);
  return line == lines_.end() ? 0 : line->relative_error;
}

arma::mat LoopSpectrum::sensitivities(const Pid& pid) const {
  arma::mat table(lines_.size(), 4);
  for (uword k = 0; k < table.n_rows; ++k) {
    const Complex value = loop(pid, k);
    table(k, 0) = lines_[k].frequency;
    table(k, 1) = 1 / std::abs(1.0 + value);
    table(k, 2) = largest_sensitivity(pid, k, plants_.n_cols);
    table(k, 3) = std::abs(value / (1.0 + value));
  }
  return table;
}

LoopSpectrum LoopSpectrum::without_uncertainty() const {
  LoopSpectrum exact = *this;
  exact.plants_.resize(plants_.n_rows, 1);
  return exact;
}

}  // namespace imrep

#include "control/tune/loop_spectrum.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace imrep {
namespace {

using arma::uword;

constexpr uword edge_plants = 8;

// Points around the ellipse of errors_allowed_for standard errors. `unseen` adds to the variance
// along both axes; the points fall short by its share, which is a disc around each of them.
std::array<std::complex<double>, edge_plants> ellipse_of(const std::vector<arma::cx_mat>& changes,
                                                         double unseen) {
  double sum = 0;
  std::complex<double> squares = 0;
  for (const arma::cx_mat& change : changes) {
    sum += std::norm(change[0]);
    squares += change[0] * change[0];
  }
  const auto axis = [&](double variance) {
    return std::sqrt(std::max(variance, 0.0) + unseen * unseen) - unseen;
  };
  const double major = axis((sum + std::abs(squares)) / 2);
  const double minor = axis((sum - std::abs(squares)) / 2);
  std::array<std::complex<double>, edge_plants> points;
  for (uword k = 0; k < edge_plants; ++k) {
    const double angle = 2 * std::numbers::pi * k / edge_plants;
    points[k] = std::polar(errors_allowed_for, std::arg(squares) / 2) *
                std::complex(major * std::cos(angle), minor * std::sin(angle));
  }
  return points;
}

// Without the overflow checks of std::abs and of the product of two complex numbers.
double size_of(std::complex<double> z) {
  return std::sqrt(z.real() * z.real() + z.imag() * z.imag());
}

std::complex<double> product_of(std::complex<double> a, std::complex<double> b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

}  // namespace

LoopSpectrum::LoopSpectrum(const std::vector<DelayedPlant>& plants,
                           const UncertainResponse& uncertain, const LoopScale& scale, double step,
                           Slopes slopes)
    : step_(step), spread_(slopes.least / slopes.steepest), structures_(plants.size()) {
  constexpr double per_decade = 60;
  arma::cx_vec poles;
  double delay = 0;
  for (const DelayedPlant& plant : plants) {
    poles.insert_rows(poles.n_elem, Resolvent(plant.system).poles());
    delay = std::max(delay, plant.delays[0]);
  }
  for (const double frequency :
       design_frequencies(poles, scale.frequency, delay, step, per_decade)) {
    const Complex z = std::polar(1.0, frequency * step);
    Line& line = lines_.emplace_back();
    line.frequency = frequency;
    line.cancellation = pole_cancellation(arma::cx_vec(1), frequency, scale.frequency, step);
    for (std::size_t rule = 0; rule < pid_rules.size(); ++rule) {
      line.integral[rule] = step * (pid_rules[rule].integral + 1.0 / (z - 1.0));
      line.derivative[rule] = step * (pid_rules[rule].derivative + 1.0 / (z - 1.0));
    }
  }
  for (const DelayedPlant& plant : plants) {
    plants_.push_back(sampled_plant(plant, scale.frequency));
  }
  add_edge(uncertain, scale.gain[0], slopes.steepest);
}

LoopSpectrum::Plant LoopSpectrum::sampled_plant(const DelayedPlant& plant,
                                                double frequency_scale) const {
  constexpr double resolved_turn = 0.25;  // radians from one frequency to the next
  const arma::cx_vec poles = Resolvent(plant.system).poles();
  const DiscreteModel sampled = sampled_in_loop(plant, step_);
  const SampledResponse response(sampled.system);
  Plant result;
  double before = lines_[0].frequency;
  for (const Line& line : lines_) {
    const double angle = line.frequency * step_;
    result.response.push_back({response.at(angle)[0] * std::polar(1.0, -angle * sampled.lags[0]), 0,
                               (line.frequency - before) * plant.delays[0] > resolved_turn});
    result.cancellation.push_back(pole_cancellation(poles, line.frequency, frequency_scale, step_));
    before = line.frequency;
  }
  return result;
}

void LoopSpectrum::add_edge(const UncertainResponse& uncertain, double usual_gain, double slope) {
  std::vector<Plant> edge(edge_plants, {plants_[0].response, {}});
  bool exact = true;
  for (std::size_t k = 0; k < lines_.size(); ++k) {
    const double frequency = lines_[k].frequency;
    const Complex value = plants_[0].response[k].centre;
    const double unseen = slope * uncertain.unseen(frequency)[0];
    std::vector<arma::cx_mat> changes = uncertain.changes(frequency);
    for (arma::cx_mat& change : changes) {
      change[0] *= slope;
    }
    const auto ellipse = ellipse_of(changes, unseen);
    const double error = std::abs(ellipse[0]) + errors_allowed_for * unseen;
    lines_[k].relative_error = error > 0 ? error / std::abs(value) : 0;
    exact = exact && error == 0;
    // Near a pole it is 1/G that changes in proportion, and near a zero it is G.
    const bool large = std::abs(value) > 2 * usual_gain;
    for (uword point = 0; point < edge_plants; ++point) {
      Disc& disc = edge[point].response[k];
      disc.centre = large ? value / (1.0 - ellipse[point] / value) : value + ellipse[point];
      disc.radius = errors_allowed_for * unseen;
    }
  }
  if (!exact) {
    plants_.insert(plants_.end(), edge.begin(), edge.end());
  }
}

std::complex<double> LoopSpectrum::Line::controller(const Pid& pid, std::size_t rule) const {
  const Complex value = pid.kp + pid.ki * integral[rule];
  const Complex below = pid.tf + derivative[rule];
  return pid.kd == 0 ? value : value + std::conj(below) * (pid.kd / std::norm(below));
}

std::complex<double> LoopSpectrum::Disc::worst_loop(Complex controller) const {
  const Complex loop = product_of(controller, centre);
  return spinning ? -size_of(loop) : loop;
}

// |1 + k L| - k r is convex in k, and least at k = (r |Im L| / sqrt(|L|^2 - r^2) - Re L) / |L|^2.
double LoopSpectrum::Disc::least_distance(Complex controller, double spread) const {
  const Complex loop = worst_loop(controller);
  const double reach = size_of(controller) * radius;
  const double square = std::norm(loop) - reach * reach;
  double factor = 1;
  if (spread < 1 && square > 0) {
    factor = std::clamp(
        (reach * std::abs(loop.imag()) / std::sqrt(square) - loop.real()) / std::norm(loop), spread,
        1.0);
  }
  return size_of(1.0 + factor * loop) - factor * reach;
}

std::complex<double> LoopSpectrum::loop(const Pid& pid, std::size_t line) const {
  return lines_[line].controller(pid, 0) * plants_[0].response[line].centre;
}

// Without a derivative, forward Euler is the forward sum over again.
std::size_t LoopSpectrum::rules_for(const Pid& pid) const {
  return pid_rules.size() - (pid.kd != 0 && pid.tf >= step_ ? 0 : 1);
}

bool LoopSpectrum::stable(const Pid& pid, std::size_t plants) const {
  for (std::size_t rule = 0; rule < rules_for(pid); ++rule) {
    for (std::size_t plant = 0; plant < plants; ++plant) {
      Winding winding;
      for (std::size_t k = 0; k < lines_.size(); ++k) {
        const Disc& disc = plants_[plant].response[k];
        const Complex value = product_of(lines_[k].controller(pid, rule), disc.centre);
        if (disc.spinning && std::norm(value) >= 1) {
          return false;
        }
        const Complex cancelled = product_of(1.0 + value, plants_[plant].cancellation[k]);
        winding.add(pid.ki != 0 ? product_of(cancelled, lines_[k].cancellation) : cancelled);
      }
      if (winding.turned()) {
        return false;
      }
    }
  }
  return true;
}

// For a loop within the radius r of L, |1 + k L| < 1 / bound + k r rules out an interval of k:
//   (|L|^2 - r^2) k^2 - 2 (r / bound - Re L) k + 1 - 1 / bound^2 < 0.
// Stability cannot change within a gap between the intervals, and all slopes must fit into one.
std::optional<LoopSpectrum::Factors> LoopSpectrum::robust_factors(const Pid& shape, double bound,
                                                                  double most) const {
  const double outside = 1 - 1 / (bound * bound);
  std::vector<Factors> barred{{most, arma::datum::inf}};
  std::vector<Complex> controller(lines_.size());
  std::vector<double> gain(lines_.size());
  for (std::size_t rule = 0; rule < rules_for(shape); ++rule) {
    for (std::size_t k = 0; k < lines_.size(); ++k) {
      controller[k] = lines_[k].controller(shape, rule);
      gain[k] = size_of(controller[k]);
    }
    for (const Plant& plant : plants_) {
      for (std::size_t k = 0; k < lines_.size(); ++k) {
        const Complex value = plant.response[k].worst_loop(controller[k]);
        const double radius = gain[k] * plant.response[k].radius;
        const double square = std::norm(value) - radius * radius;
        const double linear = radius / bound - value.real();
        const double discriminant = linear * linear - square * outside;
        if ((linear > 0 || square < 0) && discriminant > 0) {
          const double sum = std::sqrt(discriminant) + linear;
          const Factors interval{outside / sum, square > 0 ? sum / square : arma::datum::inf};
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
  std::vector<Factors> gaps;
  double low = 0;
  for (const Factors& interval : barred) {
    if (interval.low > low / spread_) {
      gaps.push_back({low / spread_, interval.low});
    }
    low = std::max(low, interval.high);
  }
  const auto found = std::find_if(gaps.rbegin(), gaps.rend(), [&](const Factors& gap) {
    return stable(shape.times((gap.low + gap.high) / 2), structures_);
  });
  return found == gaps.rend() ? std::nullopt : std::optional(*found);
}

double LoopSpectrum::bandwidth(const Pid& pid) const {
  constexpr double small_gain = 0.5;
  std::size_t k = lines_.size() - 1;
  while (k > 0 && std::norm(loop(pid, k)) < small_gain * small_gain) {
    --k;
  }
  return lines_[k].frequency;
}

double LoopSpectrum::largest_sensitivity(const Pid& pid, std::size_t line,
                                         std::size_t plants) const {
  double nearest = arma::datum::inf;
  for (std::size_t rule = 0; rule < rules_for(pid); ++rule) {
    const Complex controller = lines_[line].controller(pid, rule);
    for (std::size_t plant = 0; plant < plants; ++plant) {
      nearest =
          std::min(nearest, plants_[plant].response[line].least_distance(controller, spread_));
    }
  }
  return 1 / std::max(nearest, 0.0);
}

Margins LoopSpectrum::margins(const Pid& pid) const {
  constexpr double pi = std::numbers::pi;
  Margins margins;
  const auto meets_axis = [&](double size) {
    if (size < 1) {
      margins.gain_margin = std::min(margins.gain_margin, 1 / size);
    } else {
      margins.lower_gain_margin = std::max(margins.lower_gain_margin, 1 / (spread_ * size));
    }
  };
  for (std::size_t k = 1; k < lines_.size(); ++k) {
    margins.peak_sensitivity = std::max(margins.peak_sensitivity, largest_sensitivity(pid, k, 1));
    margins.worst_peak_sensitivity =
        std::max(margins.worst_peak_sensitivity, largest_sensitivity(pid, k, plants_.size()));
    // Between two frequencies, log(-L) runs on a straight line.
    const Complex start = std::log(-loop(pid, k - 1));
    const Complex change = std::log(loop(pid, k) / loop(pid, k - 1));
    const Complex end = start + change;
    if (plants_[0].response[k].spinning || (k + 1 == lines_.size() && std::abs(end.imag()) < 0.1)) {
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
  const auto stable_throughout = [&](std::size_t plants) {
    return stable(pid, plants) && (spread_ == 1 || stable(pid.times(spread_), plants));
  };
  if (!stable_throughout(structures_)) {
    margins.worst_peak_sensitivity = arma::datum::inf;
  }
  if (!stable_throughout(1)) {
    margins.peak_sensitivity = arma::datum::inf;
  }
  return margins;
}

// By Parseval, the mean of |(1 - 1/z) K S|^2 over the upper half of the unit circle.
double LoopSpectrum::input_jitter(const Pid& pid) const {
  double sum = 0;
  double before = 0;
  for (std::size_t k = 1; k < lines_.size(); ++k) {
    const double now = std::norm(2 * std::sin(lines_[k].frequency * step_ / 2) *
                                 lines_[k].controller(pid, 0) / (1.0 + loop(pid, k)));
    sum += (before + now) / 2 * (lines_[k].frequency - lines_[k - 1].frequency) * step_;
    before = now;
  }
  return std::sqrt(sum / std::numbers::pi);
}

double LoopSpectrum::relative_error(double frequency) const {
  const auto line = std::ranges::lower_bound(lines_, frequency, {}, &Line::frequency);
  return line == lines_.end() ? 0 : line->relative_error;
}

double LoopSpectrum::least_relative_error(double frequency) const {
  double least = lines_[0].relative_error;
  for (std::size_t k = 1; k < lines_.size() && lines_[k].frequency <= frequency; ++k) {
    least = std::min(least, lines_[k].relative_error);
  }
  return least;
}

arma::mat LoopSpectrum::sensitivities(const Pid& pid) const {
  arma::mat table(lines_.size(), 4);
  for (uword k = 0; k < table.n_rows; ++k) {
    const Complex value = loop(pid, k);
    table(k, 0) = lines_[k].frequency;
    table(k, 1) = 1 / std::abs(1.0 + value);
    table(k, 2) = largest_sensitivity(pid, k, plants_.size());
    table(k, 3) = std::abs(value / (1.0 + value));
  }
  return table;
}

LoopSpectrum LoopSpectrum::without_uncertainty() const {
  LoopSpectrum exact = *this;
  exact.plants_.resize(1);
  exact.structures_ = 1;
  return exact;
}

LoopSpectrum LoopSpectrum::at_one_slope() const {
  LoopSpectrum straight = *this;
  straight.spread_ = 1;
  return straight;
}

}  // namespace imrep

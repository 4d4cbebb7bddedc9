#include "control/tune/pid_search.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "optimise/simplex.hpp"

namespace imrep {
namespace {

// The unknowns are logarithms: of the integral time, the derivative time, the factor by which the
// filter is longer than its least, and that by which the gain stays below its largest. The gain
// itself follows from the bounds, so every point of the search is robust or has no gain at all.
struct RatedPid {
  double sign = 1;
  arma::vec place;
  Pid pid;
  double cost = arma::datum::inf;
};

class PidSearch {
 public:
  PidSearch(const LoopSpectrum& spectrum, LoopResponses& responses, const TuningProblem& problem)
      : spectrum_(&spectrum), responses_(&responses), problem_(problem) {}

  // The best of a grid of shapes, for each usual ratio of the derivative time to the filter's.
  std::vector<RatedPid> starts() const {
    std::vector<RatedPid> found;
    for (const double ratio : problem_.derivative ? std::vector{10.0, 2.0} : std::vector{1.0}) {
      if (RatedPid best = best_on_grid(ratio); std::isfinite(best.cost)) {
        found.push_back(std::move(best));
      }
    }
    return found;
  }

  // The optimum lies where several bounds meet. A simplex collapses on such a ridge, so it is set
  // up anew, facing the other way, for as long as that helps.
  RatedPid refined(RatedPid best) const {
    constexpr int most_rounds = 8;
    constexpr double progress = 0.998;
    const arma::uvec shape = problem_.derivative ? arma::uvec{0, 1, 2} : arma::uvec{0};
    const arma::uvec all = problem_.derivative ? arma::uvec{0, 1, 2, 3} : arma::uvec{0, 3};
    improve(best, shape, 0.5);
    improve(best, all, 0.3);
    double before = arma::datum::inf;
    for (int round = 0; round < most_rounds && best.cost < progress * before; ++round) {
      before = best.cost;
      improve(best, best.place[3] == 0 ? shape : all, round % 2 == 0 ? -0.2 : 0.2);
    }
    return best;
  }

 private:
  // A continuous controller's is too short to matter. Below a step, forward Euler rings.
  double shortest_filter() const { return std::max(problem_.step, 1e-3 / problem_.frequency); }

  RatedPid best_on_grid(double filter_ratio) const {
    constexpr double spacing = 0.6;
    constexpr double longest_filter = 3;  // of ratio tf, in radians, where kp is small and Td huge
    RatedPid best;
    for (const double sign : {1.0, -1.0}) {
      for (int i = -6; i <= 12 && sign * problem_.sign >= 0; ++i) {
        for (int j = -4; j <= (problem_.derivative ? 6 : -4); ++j) {
          const double filter =
              std::min(std::exp(spacing * j), longest_filter) / (filter_ratio * problem_.frequency);
          const double longer = std::max(std::log(filter / shortest_filter()), 0.0);
          rate(sign, {spacing * i, spacing * j, longer, 0}, best.cost, best);
        }
      }
    }
    return best;
  }

  void improve(RatedPid& best, const arma::uvec& unknowns, double size) const {
    constexpr double tolerance = 2e-3;
    arma::vec place = best.place;
    const auto cost = [&](const arma::vec& values) {
      place(unknowns) = values;
      return rate(best.sign, place, arma::datum::inf, best);
    };
    simplex_minimum(cost, place(unknowns), size, tolerance);
  }

  Pid shape_at(const arma::vec& place) const {
    Pid shape{1, problem_.frequency * std::exp(-place[0]), 0, 0};
    if (problem_.derivative) {
      shape.kd = std::exp(place[1]) / problem_.frequency;
      shape.tf = shortest_filter() * std::exp(std::abs(place[2]));
      shape.kd = problem_.series ? std::min(shape.kd, largest_series_derivative(shape)) : shape.kd;
    }
    return shape;
  }

  // The cost is the load error times a small power of the noise gain, so that no filter is made
  // shorter for next to nothing. Inf where it cannot beat `to_beat`.
  double rate(double sign, const arma::vec& place, double to_beat, RatedPid& best) const {
    constexpr double farthest = 12;
    constexpr double least_integral_time = -4;  // where kp is as good as none
    constexpr double price_of_noise = 0.01;
    if (arma::abs(place).max() > farthest || place[0] < least_integral_time) {
      return arma::datum::inf;
    }
    const Pid shape = shape_at(place).times(sign);
    const auto factors =
        spectrum_->robust_factors(shape, problem_.bound,
                                  std::min(problem_.noise_gain / shape.noise_gain(),
                                           problem_.integral_gain / std::abs(shape.ki)));
    if (!factors) {
      return arma::datum::inf;
    }
    const Pid pid =
        shape.times(std::max(factors->low, factors->high * std::exp(-std::max(place[3], 0.0))));
    const double price = problem_.derivative ? std::pow(pid.noise_gain(), price_of_noise) : 1;
    if (price / std::abs(pid.ki) >= to_beat) {  // the error is at least 1 / ki
      return arma::datum::inf;
    }
    const double cost = price * responses_->load_error(pid, spectrum_->bandwidth(pid));
    if (cost < best.cost) {
      best = {sign, place, pid, cost};
      best.place[3] = std::max(place[3], 0.0);
    }
    return std::isnan(cost) ? arma::datum::inf : cost;
  }

  const LoopSpectrum* spectrum_;
  LoopResponses* responses_;
  TuningProblem problem_;
};

std::optional<Pid> best_of_type(const LoopSpectrum& spectrum, LoopResponses& responses,
                                const TuningProblem& problem) {
  const PidSearch search(spectrum, responses, problem);
  RatedPid best;
  for (const RatedPid& start : search.starts()) {
    if (RatedPid found = search.refined(start); found.cost < best.cost) {
      best = std::move(found);
    }
  }
  return std::isfinite(best.cost) ? std::optional(best.pid) : std::nullopt;
}

}  // namespace

bool pid_exists(const LoopSpectrum& spectrum, LoopResponses& responses,
                const TuningProblem& problem) {
  return !PidSearch(spectrum, responses, problem).starts().empty();
}

std::optional<Pid> best_pid(const LoopSpectrum& spectrum, LoopResponses& responses,
                            const TuningProblem& problem) {
  constexpr double worthwhile = 0.98;
  TuningProblem plain = problem;
  plain.derivative = false;
  const std::optional<Pid> pi = best_of_type(spectrum, responses, plain);
  const std::optional<Pid> pid =
      problem.derivative ? best_of_type(spectrum, responses, problem) : std::nullopt;
  const auto error = [&](const std::optional<Pid>& gains) {
    return gains ? responses.load_error(*gains, spectrum.bandwidth(*gains)) : arma::datum::inf;
  };
  return error(pid) < worthwhile * error(pi) ? pid : pi;
}

}  // namespace imrep

#include "signal/differentiate/differentiator.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "base/error.hpp"
#include "base/limits.hpp"
#include "signal/differentiate/local_fit.hpp"

namespace imrep {
namespace {

using arma::uword;

double whole_steps_of_window(double window, double step) {
  const double steps = std::round(window / step);
  require(steps >= 1, Status::invalid_argument, "the window of ", window,
          " is shorter than the sample time of ", step);
  require(steps <= limits::window_samples, Status::limit_exceeded, "the window of ", window,
          " has ", steps, " steps, past the limit of ", limits::window_samples);
  return steps;
}

// The taps are those of derivative k by nu.
void correct_gain(const Kernel& kernel, uword k, const arma::vec& nodes, arma::vec& taps) {
  double gain = 0;
  for (uword i = 0; i < taps.n_elem; ++i) {
    double term = taps[i];
    for (uword power = 1; power <= k; ++power) {
      term *= (nodes[i] - kernel.theta()) / power;
    }
    gain += term;
  }
  require(gain > 1e-3, Status::invalid_argument, "the window has too few samples for derivative ",
          k, " with this kernel; lengthen it, or lower alpha and beta");
  taps /= gain;
}

void correct_moments(const Kernel& kernel, uword k, const arma::vec& nodes, arma::vec& taps) {
  const LocalBasis basis = fit_basis(kernel, k, nodes);
  require(basis.complete(), Status::invalid_argument, "the window has too few samples: derivative ",
          k, " needs ", k + kernel.exactness() + 1,
          " well inside it; lengthen it, or lower the degree, alpha and beta");
  const arma::vec exact = basis.derivatives_at(kernel.theta(), k);
  for (int pass = 0; pass < 2; ++pass) {  // the second removes the rounding of the first
    taps += basis.taps_with(exact - basis.moments_of(taps));
  }
}

}  // namespace

Differentiator::Differentiator(const DifferentiatorDesign& design, double window, double step)
    : kernel_(design.shape, whole_steps_of_window(window, step) * step),
      step_(step),
      lag_(kernel_.delay() - first_node(design.rule) * step) {
  const auto steps = static_cast<uword>(whole_steps_of_window(window, step));
  taps_ = kernel_taps(Kernel(design.shape, 2), steps, design.derivatives, design.rule);
  arma::vec nodes(taps_.n_rows);
  for (uword i = 0; i < nodes.n_elem; ++i) {
    nodes[i] = 1 - 2 * (i + first_node(design.rule)) / steps;
  }
  for (uword k = 0; k < levels(); ++k) {
    arma::vec column = taps_.col(k);
    if (design.correction == Correction::gain) {
      correct_gain(kernel_, k, nodes, column);
    } else if (design.correction == Correction::moments) {
      correct_moments(kernel_, k, nodes, column);
    }
    const double unit = std::pow(2 / kernel_.window(), k);
    taps_.col(k) = unit * column;
    require(std::isnormal(unit) && taps_.col(k).is_finite(), Status::numerical_failure,
            "derivative ", k, " over a window of ", kernel_.window(),
            " is outside the range of double precision; use another unit of time");
  }
}

arma::vec Differentiator::noise_gain() const {
  arma::vec gain(levels());
  for (uword k = 0; k < levels(); ++k) {
    gain[k] = arma::norm(taps_.col(k));
  }
  return gain;
}

arma::mat Differentiator::time_response(const arma::vec& times) const {
  arma::mat responses(1 + levels(), times.n_elem);
  for (uword i = 0; i < times.n_elem; ++i) {
    const double fraction = times[i] / kernel_.window();
    responses(0, i) = kernel_.step_response(fraction);
    if (fraction >= 0 && fraction <= 1) {
      kernel_.evaluate(fraction, {&responses(1, i), levels()});
    }
  }
  return responses.t();
}

arma::cx_mat Differentiator::frequency_response(const arma::vec& frequencies) const {
  arma::cx_mat response(frequencies.n_elem, levels());
  for (uword f = 0; f < frequencies.n_elem; ++f) {
    const double angle = frequencies[f] * step_;
    require(std::isfinite(angle), Status::invalid_argument, "frequency ", f + 1, " is too large");
    const arma::cx_double one_step_back = std::polar(1.0, -angle);
    for (uword k = 0; k < levels(); ++k) {
      for (uword i = taps_.n_rows; i-- > 0;) {
        response.at(f, k) = response.at(f, k) * one_step_back + taps_.at(i, k);
      }
    }
  }
  return response;
}

// Past the cutoff the gain of derivative k falls like omega^(k - 1 - min(alpha, beta)). What is
// left of it at the Nyquist frequency folds back.
Warnings Differentiator::warnings() const {
  const double slope = std::min(kernel_.alpha(), kernel_.beta()) + 2 - levels();
  const double folded = std::pow(kernel_.cutoff() * step_ / std::numbers::pi, slope);
  if (folded <= 0.01) {
    return {};
  }
  return {{"aliasing", text("at the Nyquist frequency, derivative ", levels() - 1, " still has ",
                            to_text(100 * std::min(folded, 1.0), 2),
                            "% of its gain at the cutoff, so the taps differ from the kernel and "
                            "pass noise; lengthen the window",
                            slope < 3 ? ", or raise alpha and beta" : "")}};
}

RunningJet::RunningJet(const Differentiator& differentiator)
    : taps_(differentiator.taps()), history_(2 * taps_.n_rows, arma::datum::nan) {}

void RunningJet::step(double sample, double* jet) {
  const std::size_t length = taps_.n_rows;
  newest_ = (newest_ == 0 ? length : newest_) - 1;
  history_[newest_] = history_[newest_ + length] = sample;
  for (uword k = 0; jet != nullptr && k < taps_.n_cols; ++k) {
    jet[k] = std::transform_reduce(taps_.begin_col(k), taps_.end_col(k), &history_[newest_], 0.0);
  }
}

void RunningJet::reset() {
  std::fill(history_.begin(), history_.end(), arma::datum::nan);
}

}  // namespace imrep

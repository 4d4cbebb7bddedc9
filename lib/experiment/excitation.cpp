#include "experiment/excitation.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <vector>

#include "base/error.hpp"
#include "base/random.hpp"
#include "signal/record/spline.hpp"

namespace imrep {
namespace {

using arma::uword;

// sin(2 pi k / period) by Taylor's series on a quarter turn; the last bit of std::sin varies.
double portable_sine(uword k, uword period) {
  const bool negative = 2 * k > period;
  const uword within_half = negative ? 2 * k - period : 2 * k;
  const double x = std::numbers::pi * std::min(within_half, period - within_half) / period;
  double sum = 1;
  for (int power = 23; power > 1; power -= 2) {
    sum = 1 - sum * x * x / (power * (power - 1));
  }
  return negative ? -x * sum : x * sum;
}

// Distinct whole numbers, each about a constant ratio above the last.
std::vector<uword> geometric_harmonics(uword lowest, uword highest, uword count) {
  const auto with_ratio = [&](double ratio) {
    std::vector<uword> harmonics{lowest};
    for (double exact = lowest; harmonics.size() < count && harmonics.back() <= highest;) {
      exact = std::max(exact * ratio, harmonics.back() + 1.0);
      harmonics.push_back(static_cast<uword>(exact));
    }
    return harmonics;
  };
  double fits = 1;
  double too_large = highest + 1.0;
  for (int halving = 0; halving < 80; ++halving) {
    const double ratio = (fits + too_large) / 2;
    (with_ratio(ratio).back() <= highest ? fits : too_large) = ratio;
  }
  return with_ratio(fits);
}

arma::vec sines_at_random_phases(const std::vector<uword>& harmonics, const arma::vec& sine,
                                 Random& random) {
  const uword period = sine.n_elem;
  arma::vec sum(period + 1);
  for (const uword harmonic : harmonics) {
    uword phase = random.below(period);
    for (double& value : sum) {
      value += sine[phase];
      phase += harmonic;
      phase -= phase >= period ? period : 0;
    }
  }
  return sum;
}

// The feedback of a Galois register with 2, 3, ... stages: primitive polynomials over GF(2).
constexpr std::array<std::uint32_t, most_register_stages - 1> register_feedback{
    0x3,     0x6,      0xC,      0x14,     0x30,     0x60,      0xB8,      0x110,     0x240,
    0x500,   0x829,    0x100D,   0x2015,   0x6000,   0xD008,    0x12000,   0x20400,   0x40023,
    0x90000, 0x140000, 0x300000, 0x420000, 0xE10000, 0x1200000, 0x2000023, 0x4000013, 0x9000000};

}  // namespace

void scale_to_unit_peak(arma::mat& signals) {
  for (uword j = 0; j < signals.n_cols; ++j) {
    const double peak = arma::abs(signals.col(j)).max();
    signals.col(j) /= peak > 0 ? peak : 1;
  }
}

arma::mat random_splines(const ExcitationShape& shape, uword degree, uword knots) {
  require(knots > degree, Status::invalid_option, "a spline of degree ", degree, " needs ",
          degree + 1, " knots, and has ", knots);
  require(knots <= shape.samples, Status::invalid_option, "there are ", knots, " knots but only ",
          shape.samples, " samples");
  Random random(shape.seed);
  arma::mat values(knots, shape.inputs);
  values.imbue([&] { return random.uniform(-1, 1); });
  arma::vec sites(knots);
  for (uword k = 0; k < knots; ++k) {
    sites[k] = k;
  }
  arma::vec times(shape.samples);
  for (uword k = 0; k < shape.samples; ++k) {
    times[k] = k * (knots - 1.0) / (shape.samples - 1.0);
  }
  return Spline(sites, values, degree)(times);
}

arma::mat multisines(const ExcitationShape& shape, uword lowest, uword highest, uword lines) {
  const uword period = shape.samples - 1;
  const uword available = highest < lowest ? 0 : highest - lowest + 1;
  require(lines > 0 && lines * shape.inputs <= available, Status::invalid_option, "the band holds ",
          available, " harmonics of the duration, but ", std::max<uword>(lines, 1) * shape.inputs,
          " are needed; widen it or lengthen the duration");
  require(2 * highest < period, Status::invalid_option,
          "the band must end below the Nyquist frequency, pi / dt");
  constexpr uword most_terms = 4'000'000'000;
  const uword terms = shape.samples * shape.inputs * lines;
  require(terms <= most_terms, Status::limit_exceeded, "samples times inputs times lines is ",
          terms, ", past the limit of ", most_terms);
  const uword draws = std::clamp<uword>(200'000'000 / terms, 1, 32);

  arma::vec sine(period);
  for (uword k = 0; k < period; ++k) {
    sine[k] = portable_sine(k, period);
  }
  const std::vector<uword> all = geometric_harmonics(lowest, highest, lines * shape.inputs);
  Random random(shape.seed);
  arma::mat signals(shape.samples, shape.inputs);
  for (uword j = 0; j < shape.inputs; ++j) {
    std::vector<uword> harmonics;
    for (uword line = 0; line < lines; ++line) {
      harmonics.push_back(all[j + line * shape.inputs]);
    }
    double lowest_peak = arma::datum::inf;
    for (uword draw = 0; draw < draws; ++draw) {
      const arma::vec sum = sines_at_random_phases(harmonics, sine, random);
      if (const double peak = arma::abs(sum).max(); peak < lowest_peak) {
        lowest_peak = peak;
        signals.col(j) = sum;
      }
    }
  }
  scale_to_unit_peak(signals);
  return signals;
}

arma::mat binary_sequences(const ExcitationShape& shape, uword stages, uword bit_steps) {
  const std::uint32_t feedback = register_feedback.at(stages - 2);
  const auto shifted = [&](std::uint32_t state) {
    return (state >> 1) ^ (state & 1 ? feedback : 0);
  };
  const uword period = (uword{1} << stages) - 1;
  require(shape.inputs <= period, Status::invalid_option, "a register of ", stages,
          " stages has too few shifts for ", shape.inputs, " inputs");
  auto start = static_cast<std::uint32_t>(1 + Random(shape.seed).below(period));
  arma::mat signals(shape.samples, shape.inputs);
  for (uword j = 0; j < shape.inputs; ++j) {
    for (uword bit = 0; j > 0 && bit < period / shape.inputs; ++bit) {
      start = shifted(start);
    }
    std::uint32_t state = start;
    for (uword k = 0; k < shape.samples; ++k) {
      state = k > 0 && k % bit_steps == 0 ? shifted(state) : state;
      signals.at(k, j) = state & 1 ? 1 : -1;
    }
  }
  return signals;
}

}  // namespace imrep

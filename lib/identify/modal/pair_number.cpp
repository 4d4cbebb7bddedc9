#include "identify/modal/pair_number.hpp"

#include <algorithm>

#include "linalg/lanes.hpp"

namespace imrep {
namespace {

constexpr unsigned phi_series_terms = 11;  // exact to rounding for |z| <= 1/4

constexpr auto reciprocal_factorials = [] {
  std::array<double, phi_series_terms + 6> table{1};
  for (std::size_t k = 1; k < table.size(); ++k) {
    table[k] = table[k - 1] / static_cast<double>(k);
  }
  return table;
}();

// Each lane takes one step.
template <std::size_t Width>
struct StepLoops {
  using Lanes = typename LanesOfWidth<Width>::Type;

  struct Pair {
    Lanes even;
    Lanes odd;
  };

  [[gnu::always_inline]] static void multiply(Pair& x, const Pair& y, double delta) {
    const Lanes even = x.even * y.even + delta * x.odd * y.odd;
    x.odd = x.even * y.odd + x.odd * y.even;
    x.even = even;
  }

  // phi_k(z) = 1/k! + z phi_(k+1)(z)
  [[gnu::always_inline]] static void sum_series(const Pair& z, double delta, unsigned top,
                                                Pair* phi) {
    Pair horner{};
    for (unsigned k = top + phi_series_terms; k-- > 0;) {
      multiply(horner, z, delta);
      horner.even += reciprocal_factorials[k];
      phi[std::min(k, top)] = horner;
    }
  }

  // 2^k phi_k(2z) = phi_0 phi_k + sum over j = 1..k of phi_j / (k - j)!
  [[gnu::always_inline]] static void double_argument(double delta, unsigned top, Pair* phi) {
    constexpr std::array<double, 6> halves{1, 0.5, 0.25, 0.125, 0.0625, 0.03125};
    for (unsigned k = top + 1; k-- > 0;) {
      Pair sum = phi[0];
      multiply(sum, phi[k], delta);
      for (unsigned j = 1; j <= k; ++j) {
        sum.even += reciprocal_factorials[k - j] * phi[j].even;
        sum.odd += reciprocal_factorials[k - j] * phi[j].odd;
      }
      phi[k] = {halves[k] * sum.even, halves[k] * sum.odd};
    }
  }

  // Returns the number of steps that it has done.
  [[gnu::always_inline]] static std::size_t run(PairNumber lambda, double delta,
                                                std::span<const double> widths, unsigned terms,
                                                StepIntegrals* results) {
    const double rate =
        std::max(std::abs(lambda.even), std::abs(lambda.odd) * std::sqrt(std::abs(delta)));
    std::size_t first = 0;
    for (; first + Width <= widths.size(); first += Width) {
      const double* h = &widths[first];
      const double size = rate * *std::max_element(h, h + Width);
      double scale = 1;
      int doublings = 0;
      for (; scale * size > 0.125; ++doublings) {
        scale /= 2;
      }
      const Lanes shortened = scale * load_lanes<Width>(h).lanes;
      Pair phi[6] = {};
      sum_series({lambda.even * shortened, lambda.odd * shortened}, delta, terms + 1, phi);
      for (; doublings > 0; --doublings) {
        double_argument(delta, terms + 1, phi);
      }
      Lanes power = Lanes{} + 1;
      for (unsigned k = 0; k <= terms + 1; ++k, power *= load_lanes<Width>(h).lanes) {
        double even[Width];
        double odd[Width];
        store_lanes<Width>(power * phi[k].even, even);
        store_lanes<Width>(power * phi[k].odd, odd);
        for (std::size_t i = 0; i < Width; ++i) {
          StepIntegrals& result = results[first + i];
          (k == 0 ? result.transition : result.forced[k - 1]) = {even[i], odd[i]};
          result.h = h[i];
        }
      }
    }
    return first;
  }
};

}  // namespace

StepIntegrals step_integrals(PairNumber lambda, double delta, double h, unsigned terms) {
  StepIntegrals result;
  StepLoops<1>::run(lambda, delta, {&h, 1}, terms, &result);
  return result;
}

void step_integrals(PairNumber lambda, double delta, std::span<const double> widths, unsigned terms,
                    StepIntegrals* results) {
  const std::size_t done = run_on_widest<StepLoops>(lambda, delta, widths, terms, results);
  StepLoops<1>::run(lambda, delta, widths.subspan(done), terms, results + done);
}

}  // namespace imrep

#include "identify/modal/pair_number.hpp"

#include <algorithm>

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

// So many steps side by side, so that no product waits for the one before.
template <std::size_t Count>
struct PairBatch {
  std::array<double, Count> even{};
  std::array<double, Count> odd{};

  PairNumber at(std::size_t i) const { return {even[i], odd[i]}; }
  void set(std::size_t i, PairNumber value) {
    even[i] = value.even;
    odd[i] = value.odd;
  }
};

template <std::size_t Count>
void integrate_batch(PairNumber lambda, double delta, const double* h, unsigned terms,
                     StepIntegrals* results) {
  const double longest = *std::max_element(h, h + Count);
  double size = longest * std::max(std::abs(lambda.even), std::abs(lambda.odd) * std::sqrt(std::abs(delta)));
  int doublings = 0;
  for (; size > 0.125; size /= 2) {
    ++doublings;
  }
  PairBatch<Count> z;
  const PairNumber rate = std::ldexp(1.0, -doublings) * lambda;
  for (std::size_t i = 0; i < Count; ++i) {
    z.set(i, h[i] * rate);
  }
  // phi_k(z) = 1/k! + z phi_(k+1)(z)
  const unsigned top = terms + 1;
  std::array<PairBatch<Count>, 6> phi;
  PairBatch<Count> horner;
  for (unsigned k = top + phi_series_terms; k-- > 0;) {
    for (std::size_t i = 0; i < Count; ++i) {
      horner.set(i, product(z.at(i), horner.at(i), delta) + PairNumber{reciprocal_factorials[k], 0});
    }
    if (k <= top) {
      phi[k] = horner;
    }
  }
  // 2^k phi_k(2z) = phi_0 phi_k + sum over j = 1..k of phi_j / (k - j)!
  for (; doublings > 0; --doublings) {
    for (unsigned k = top + 1; k-- > 0;) {
      PairBatch<Count> sum;
      for (std::size_t i = 0; i < Count; ++i) {
        sum.set(i, product(phi[0].at(i), phi[k].at(i), delta));
      }
      for (unsigned j = 1; j <= k; ++j) {
        for (std::size_t i = 0; i < Count; ++i) {
          sum.set(i, sum.at(i) + reciprocal_factorials[k - j] * phi[j].at(i));
        }
      }
      const double half_power = 1.0 / (1U << k);
      for (std::size_t i = 0; i < Count; ++i) {
        phi[k].set(i, half_power * sum.at(i));
      }
    }
  }
  for (std::size_t i = 0; i < Count; ++i) {
    results[i].transition = phi[0].at(i);
    results[i].h = h[i];
    double power = h[i];
    for (unsigned r = 0; r <= terms; ++r, power *= h[i]) {
      results[i].forced[r] = power * phi[r + 1].at(i);
    }
  }
}

}  // namespace

StepIntegrals step_integrals(PairNumber lambda, double delta, double h, unsigned terms) {
  StepIntegrals result;
  integrate_batch<1>(lambda, delta, &h, terms, &result);
  return result;
}

void step_integrals(PairNumber lambda, double delta, std::span<const double> widths, unsigned terms,
                    StepIntegrals* results) {
  constexpr std::size_t batch = 8;
  std::size_t k = 0;
  for (; k + batch <= widths.size(); k += batch) {
    integrate_batch<batch>(lambda, delta, &widths[k], terms, results + k);
  }
  for (; k < widths.size(); ++k) {
    integrate_batch<1>(lambda, delta, &widths[k], terms, results + k);
  }
}

}  // namespace imrep

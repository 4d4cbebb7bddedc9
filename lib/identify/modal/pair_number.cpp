#include "identify/modal/pair_number.hpp"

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

}  // namespace

StepIntegrals step_integrals(PairNumber lambda, double delta, double h, unsigned terms) {
  PairNumber z = h * lambda;
  int doublings = 0;
  while (std::abs(z.even) > 0.125 || std::abs(delta) * z.odd * z.odd > 0.125 * 0.125) {
    z = 0.5 * z;
    ++doublings;
  }
  // phi_k(z) = 1/k! + z phi_(k+1)(z)
  const unsigned top = terms + 1;
  std::array<PairNumber, 6> phi{};
  PairNumber horner;
  for (unsigned k = top + phi_series_terms; k-- > 0;) {
    horner = product(z, horner, delta);
    horner.even += reciprocal_factorials[k];
    if (k <= top) {
      phi[k] = horner;
    }
  }
  // 2^k phi_k(2z) = phi_0 phi_k + sum over j = 1..k of phi_j / (k - j)!
  for (; doublings > 0; --doublings) {
    for (unsigned k = top + 1; k-- > 0;) {
      PairNumber sum = product(phi[0], phi[k], delta);
      for (unsigned j = 1; j <= k; ++j) {
        sum = sum + reciprocal_factorials[k - j] * phi[j];
      }
      phi[k] = 1.0 / (1U << k) * sum;
    }
  }
  StepIntegrals result{phi[0], {}, h};
  double power = h;
  for (unsigned r = 0; r <= terms; ++r, power *= h) {
    result.forced[r] = power * phi[r + 1];
  }
  return result;
}

}  // namespace imrep

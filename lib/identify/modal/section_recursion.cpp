#include "identify/modal/section_recursion.hpp"

#include "linalg/column_products.hpp"
#include "linalg/lanes.hpp"

namespace imrep {
namespace {

using arma::uword;

struct SectionBlock {
  double* even;
  double* odd;  // null for a single pole

  PairNumber at(uword k) const { return {even[k], odd != nullptr ? odd[k] : 0.0}; }
  void set(uword k, PairNumber value) const {
    even[k] = value.even;
    if (odd != nullptr) {
      odd[k] = value.odd;
    }
  }
};

// Each step would wait for the one before. Several at a time, only one product in so many waits:
// the others are the zero-state response of the group, or follow from its first state.
template <std::size_t>
struct UniformRecursion {
  static constexpr uword group = 4;

  [[gnu::always_inline]] static uword run(double phi, uword rows, double* block, double* carry) {
    const double powers[group] = {phi, phi * phi, phi * phi * phi, phi * phi * phi * phi};
    double x = *carry;
    uword k = 0;
    for (; k + group <= rows; k += group) {
      double forced = 0;
      double next = x;
#pragma GCC unroll 4
      for (uword i = 0; i < group; ++i) {
        forced = i == 0 ? block[k] : phi * forced + block[k + i];
        block[k + i] = next;
        next = powers[i] * x + forced;
      }
      x = next;
    }
    *carry = x;
    return k;
  }

  [[gnu::always_inline]] static uword run(PairNumber phi, double delta, uword rows, double* block,
                                          PairNumber* carry) {
    using Two = typename LanesOfWidth<2>::Type;
    Two diagonal[group];
    Two across[group];
    PairNumber power = phi;
    for (uword i = 0; i < group; ++i, power = product(power, phi, delta)) {
      diagonal[i] = Two{power.even, power.even};
      across[i] = Two{delta * power.odd, power.odd};
    }
    Two x{carry->even, carry->odd};
    uword k = 0;
    for (; k + group <= rows; k += group) {
      const Two swapped{x[1], x[0]};
      Two forced{};
      Two next = x;
#pragma GCC unroll 4
      for (uword i = 0; i < group; ++i) {
        const Two drive{block[k + i], block[rows + k + i]};
        forced =
            i == 0 ? drive : across[0] * Two{forced[1], forced[0]} + (diagonal[0] * forced + drive);
        block[k + i] = next[0];
        block[rows + k + i] = next[1];
        next = across[i] * swapped + (diagonal[i] * x + forced);
      }
      x = next;
    }
    *carry = {x[0], x[1]};
    return k;
  }
};

}  // namespace

void integrate_drives(const Section& section, const std::vector<StepIntegrals>& steps,
                      bool backwards, uword rows, double* block, PairNumber& carry) {
  const SectionBlock signal{block, section.size == 2 ? block + rows : nullptr};
  const double delta = section.delta;
  const auto transition = [&](uword k) { return steps[steps.size() > 1 ? k : 0].transition; };
  uword done = 0;
  if (!backwards && steps.size() == 1) {
    done = section.size == 2
               ? run_on_widest<UniformRecursion>(transition(0), delta, rows, block, &carry)
               : run_on_widest<UniformRecursion>(transition(0).even, rows, block, &carry.even);
  }
  PairNumber x = carry;
  for (uword k = done; !backwards && k < rows; ++k) {
    const PairNumber drive = signal.at(k);
    signal.set(k, x);
    x = product(transition(k), x, delta) + drive;
  }
  for (uword k = rows; backwards && k-- > 0;) {
    x = product(reciprocal(transition(k), delta), x - signal.at(k), delta);
    signal.set(k, x);
  }
  // A decayed state would otherwise linger among the slow subnormal numbers.
  carry = std::abs(x.even) + std::abs(x.odd) < 1e-20 ? PairNumber{} : x;
}

void add_transition_slope(const Section& section, const std::vector<StepIntegrals>& steps,
                          uword rows, const double* states, double* drives) {
  if (steps.size() == 1) {
    const PairNumber slope = steps[0].h * steps[0].transition;
    const arma::mat22 weights{{slope.even, slope.odd}, {section.delta * slope.odd, slope.even}};
    combine_columns(rows, drives, states, weights.submat(0, 0, section.size - 1, section.size - 1),
                    drives);
    return;
  }
  const SectionBlock sums{drives, section.size == 2 ? drives + rows : nullptr};
  for (uword k = 0; k < rows; ++k) {
    const PairNumber x{states[k], section.size == 2 ? states[rows + k] : 0.0};
    sums.set(k, sums.at(k) + product(steps[k].h * steps[k].transition, x, section.delta));
  }
}

}  // namespace imrep

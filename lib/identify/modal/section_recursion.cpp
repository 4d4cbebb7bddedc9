#include "identify/modal/section_recursion.hpp"

#include <type_traits>

#include "linalg/column_combination.hpp"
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

// Each step would wait for the one before. A vector of steps at a time, only the state at its start
// does: the rest is the response from zero, which is a prefix sum in log2(Width) stages.
template <std::size_t Width>
struct UniformRecursion {
  using Lanes = typename LanesOfWidth<Width>::Type;

  template <std::size_t Steps>
  [[gnu::always_inline]] static LoadedLanes<Width> delayed(const Lanes& x) {
    return picked_lanes<Width>(Lanes{}, x, [](std::size_t i) { return Width + i - Steps; });
  }

  template <bool Pair, std::size_t Steps = 1>
  [[gnu::always_inline]] static void accumulate(const PairNumber* powers, double delta, Lanes& even,
                                                Lanes& odd) {
    const PairNumber power = powers[Steps];
    const Lanes early_even = delayed<Steps>(even).lanes;
    even += power.even * early_even;
    if constexpr (Pair) {
      const Lanes early_odd = delayed<Steps>(odd).lanes;
      even += delta * power.odd * early_odd;
      odd = odd + power.odd * early_even + power.even * early_odd;
    }
    if constexpr (2 * Steps < Width) {
      accumulate<Pair, 2 * Steps>(powers, delta, even, odd);
    }
  }

  // Returns the number of rows that it has done.
  template <bool Pair>
  [[gnu::always_inline]] static uword run(std::bool_constant<Pair> /*pair*/, PairNumber phi,
                                          double delta, uword rows, double* block,
                                          PairNumber* carry) {
    PairNumber powers[Width + 1] = {{1, 0}, phi};
    Lanes free_even{};
    Lanes free_odd{};
#pragma GCC unroll 8
    for (uword i = 0; i < Width; ++i) {
      free_even[i] = powers[i].even;
      free_odd[i] = powers[i].odd;
      powers[i + 1] = product(powers[(i + 1) / 2], powers[i / 2 + 1], delta);
    }
    const PairNumber leap = powers[Width];
    constexpr auto last = [](std::size_t /*lane*/) { return Width - 1; };
    Lanes x_even = carry->even - Lanes{};
    Lanes x_odd = carry->odd - Lanes{};
    uword k = 0;
    for (; k + Width <= rows; k += Width) {
      Lanes even = load_lanes<Width>(block + k).lanes;
      Lanes odd = Pair ? load_lanes<Width>(block + rows + k).lanes : Lanes{};
      accumulate<Pair>(powers, delta, even, odd);
      Lanes states = delayed<1>(even).lanes + free_even * x_even;
      Lanes next = picked_lanes<Width>(even, even, last).lanes + leap.even * x_even;
      if constexpr (Pair) {
        states += delta * free_odd * x_odd;
        next += delta * leap.odd * x_odd;
        store_lanes<Width>(delayed<1>(odd).lanes + free_even * x_odd + free_odd * x_even,
                           block + rows + k);
        x_odd = picked_lanes<Width>(odd, odd, last).lanes + leap.even * x_odd + leap.odd * x_even;
      }
      store_lanes<Width>(states, block + k);
      x_even = next;
    }
    *carry = {x_even[0], x_odd[0]};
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
    const auto run = [&](auto pair) {
      return run_on_widest<UniformRecursion>(pair, transition(0), delta, rows, block, &carry);
    };
    done = section.size == 2 ? run(std::true_type()) : run(std::false_type());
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

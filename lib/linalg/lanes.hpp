// Run-time choice of the widest vector instructions, for loops whose operands are too thin for
// BLAS.
#pragma once

#include <cstddef>
#include <cstring>
#include <utility>

namespace imrep {

template <std::size_t Width>
struct LanesOfWidth {
  // NOLINTNEXTLINE(modernize-use-using): GCC drops a dependent attribute from an alias
  typedef double Type __attribute__((vector_size(Width * sizeof(double))));
};

template <>
struct LanesOfWidth<1> {
  using Type = double;
};

// The wrapper lets a vector be returned whatever the calling convention.
template <std::size_t Width>
struct LoadedLanes {
  typename LanesOfWidth<Width>::Type lanes;
};

// Signals have no alignment.
template <std::size_t Width>
[[gnu::always_inline]] inline LoadedLanes<Width> load_lanes(const double* first) {
  LoadedLanes<Width> loaded;
  std::memcpy(&loaded.lanes, first, sizeof(loaded.lanes));
  return loaded;
}

template <std::size_t Width>
[[gnu::always_inline]] inline void store_lanes(const typename LanesOfWidth<Width>::Type& lanes,
                                               double* first) {
  std::memcpy(first, &lanes, sizeof(lanes));
}

template <class Pick, class Lanes, std::size_t... Index>
[[gnu::always_inline]] inline LoadedLanes<sizeof...(Index)> lanes_at(
    const Lanes& x, const Lanes& y, std::index_sequence<Index...> /*lanes*/) {
#if __has_builtin(__builtin_shufflevector)
  return {__builtin_shufflevector(x, y, Pick()(Index)...)};
#else
  return {__builtin_shuffle(x, y, decltype(x < y){static_cast<long>(Pick()(Index))...})};
#endif
}

// Lane i is entry pick(i) of x followed by y. The function has no state.
template <std::size_t Width, class Pick>
[[gnu::always_inline]] inline LoadedLanes<Width> picked_lanes(
    const typename LanesOfWidth<Width>::Type& x, const typename LanesOfWidth<Width>::Type& y,
    Pick /*pick*/) {
  return lanes_at<Pick>(x, y, std::make_index_sequence<Width>());
}

template <std::size_t Width>
[[gnu::always_inline]] inline double sum_of_lanes(const typename LanesOfWidth<Width>::Type& lanes) {
  if constexpr (Width == 2) {
    return lanes[0] + lanes[1];
  } else {
    typename LanesOfWidth<Width / 2>::Type halves[2];
    std::memcpy(halves, &lanes, sizeof(lanes));
    return sum_of_lanes<Width / 2>(halves[0] + halves[1]);
  }
}

// The operands are passed by value, so that the compiler knows that no store changes them.
#if defined(__x86_64__)
template <template <std::size_t> class Loops, class... Operands>
[[gnu::target("avx512f,fma")]] auto run_on_avx512(Operands... operands) {
  return Loops<8>::run(operands...);
}

template <template <std::size_t> class Loops, class... Operands>
[[gnu::target("avx2,fma")]] auto run_on_avx2(Operands... operands) {
  return Loops<4>::run(operands...);
}
#endif

// Calls Loops<Width>::run, which must be always_inline so that it is compiled for each instruction
// set. Dispatch is by hand, since the resolvers of target_clones run before a sanitizer is ready.
template <template <std::size_t> class Loops, class... Operands>
auto run_on_widest(Operands... operands) {
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx512f")) {
    return run_on_avx512<Loops>(operands...);
  }
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    return run_on_avx2<Loops>(operands...);
  }
#endif
  return Loops<2>::run(operands...);
}

}  // namespace imrep

#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace imrep {

// What an input does between its samples. The numbers are those of imrep.h.
enum class Hold : std::int32_t { zoh = 0, foh = 1, spline = 2 };

constexpr std::string_view name_of(Hold hold) {
  return hold == Hold::zoh ? "zoh" : hold == Hold::foh ? "foh" : "spline";
}

constexpr std::optional<Hold> hold_named(std::string_view name) {
  for (const Hold hold : {Hold::zoh, Hold::foh, Hold::spline}) {
    if (name == name_of(hold)) {
      return hold;
    }
  }
  return std::nullopt;
}

// The number of Taylor coefficients of one piece.
constexpr unsigned terms_of(Hold hold) {
  return hold == Hold::zoh ? 1 : hold == Hold::foh ? 2 : 4;
}

}  // namespace imrep

// The two ways in which a command fails, and the text of its messages.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "base/format.hpp"
#include "base/text.hpp"

namespace imrep::cli {

// The data or a file was refused: exit status 1.
class Refusal : public std::runtime_error {
  using std::runtime_error::runtime_error;
};

// The command line is wrong: exit status 2.
class UsageError : public std::runtime_error {
  using std::runtime_error::runtime_error;
};

using format::exact_text;

inline std::string join(const std::vector<std::string>& parts, std::string_view between = ", ") {
  return format::list(parts, between);
}

// "1 row", "2 rows".
std::string counted(std::int64_t count, std::string_view noun);

// Text from a file as UTF-8 without control characters, so that it is safe on a terminal.
std::string printable(std::string_view words);

// The same in single quotes, and shortened if it is long.
std::string in_quotes(std::string_view words);

template <class... Parts>
[[noreturn]] void refuse(const Parts&... parts) {
  throw Refusal(text(parts...));
}

template <class... Parts>
[[noreturn]] void misuse(const Parts&... parts) {
  throw UsageError(text(parts...));
}

// Does the work, and puts the file's name in front of any refusal.
template <class Work>
auto in_file(const std::string& name, const Work& work) {
  try {
    return work();
  } catch (const Refusal& refusal) {
    refuse(name, name.empty() ? "" : ": ", refusal.what());
  }
}

}  // namespace imrep::cli

// The one exception type of the library; the C interface turns it into a status and a message.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>

#include "base/text.hpp"

namespace imrep {

// The numbers are those of imrep.h.
enum class Status : std::int32_t {
  ok = 0,
  invalid_argument = 1,
  invalid_option = 2,
  invalid_data = 3,
  insufficient_data = 4,
  no_solution = 5,
  numerical_failure = 6,
  limit_exceeded = 7,
  out_of_memory = 8,
  file_error = 9,
  invalid_format = 10,
  cancelled = 11,
  internal_error = 12,
};

class Error : public std::runtime_error {
 public:
  Error(Status status, const std::string& message) : std::runtime_error(message), status_(status) {}
  Status status() const { return status_; }

 private:
  Status status_;
};

// The parts of the message are joined as by text().
template <class... Parts>
[[noreturn]] void fail(Status status, const Parts&... parts) {
  throw Error(status, text(parts...));
}

template <class... Parts>
void require(bool condition, Status status, const Parts&... parts) {
  if (!condition) {
    fail(status, parts...);
  }
}

}  // namespace imrep

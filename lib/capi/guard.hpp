// The boundary of the C interface: no exception crosses it.
#pragma once

#include <cstdint>

namespace imrep::capi {

// Stores the message of the exception in flight for imrep_last_error, and returns its status.
std::int32_t status_of_current_exception(const char* function) noexcept;

// Every function of the interface that can fail is `return guarded(__func__, [&] { ... });`.
template <class Body>
std::int32_t guarded(const char* function, Body&& body) noexcept {
  try {
    body();
    return 0;
  } catch (...) {
    return status_of_current_exception(function);
  }
}

}  // namespace imrep::capi

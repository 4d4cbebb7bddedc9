#include "capi/guard.hpp"

#include <array>
#include <cstdio>
#include <new>

#include "base/error.hpp"
#include "imrep/imrep.h"

namespace imrep::capi {
namespace {

// Not a std::string: a thread-local destructor would keep the library from being unloaded.
thread_local std::array<char, 1024> last_message;

std::int32_t remember(Status status, const char* function, const char* message) {
  // A fault of the calling program names the call; one of the data is worded for the end user.
  const bool named = status == Status::invalid_argument || status == Status::internal_error;
  std::snprintf(last_message.data(), last_message.size(), "%s%s%s", named ? function : "",
                named ? ": " : "", message);
  return static_cast<std::int32_t>(status);
}

}  // namespace

std::int32_t status_of_current_exception(const char* function) noexcept {
  try {
    throw;
  } catch (const Error& error) {
    return remember(error.status(), function, error.what());
  } catch (const std::bad_alloc&) {
    return remember(Status::out_of_memory, function, "out of memory");
  } catch (const std::exception& error) {
    return remember(Status::internal_error, function, error.what());
  } catch (...) {
    return remember(Status::internal_error, function, "unknown exception");
  }
}

}  // namespace imrep::capi

const char* imrep_last_error(void) {
  return imrep::capi::last_message.data();
}

// All that can be learnt from a handle, as bytes that are equal where nothing has changed.
#pragma once

#include <string>

#include "abi/fixture.hpp"

namespace imrep::test {

// Some state shows only in what a handle does next, so this may feed it, and so use it up.
std::string state_of(const AnyHandle& handle);

}  // namespace imrep::test

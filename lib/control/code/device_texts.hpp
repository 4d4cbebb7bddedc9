#pragma once

#include <string_view>

namespace imrep {

// A file of lib/control/device, or a template of this folder, as the library was built with it.
// cmake/DeviceTexts.cmake writes the definition.
std::string_view device_text(std::string_view name);

}  // namespace imrep

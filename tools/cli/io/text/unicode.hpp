// Through ICU's C interface, which links whatever compiler built it.
#pragma once

#include <string>
#include <string_view>

namespace imrep::cli {

// What is invalid becomes U+FFFD.
std::u16string to_utf16(std::string_view utf8);
std::string to_utf8(std::u16string_view utf16);

}  // namespace imrep::cli

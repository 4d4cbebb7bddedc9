#include "io/text/unicode.hpp"

#include <unicode/ustring.h>

namespace imrep::cli {

std::u16string to_utf16(std::string_view utf8) {
  std::u16string utf16(utf8.size(), 0);
  UErrorCode status = U_ZERO_ERROR;
  int length = 0;
  u_strFromUTF8WithSub(utf16.data(), utf16.size(), &length, utf8.data(), utf8.size(), 0xFFFD,
                       nullptr, &status);
  utf16.resize(length);
  return utf16;
}

std::string to_utf8(std::u16string_view utf16) {
  std::string utf8(3 * utf16.size(), 0);
  UErrorCode status = U_ZERO_ERROR;
  int length = 0;
  u_strToUTF8WithSub(utf8.data(), utf8.size(), &length, utf16.data(), utf16.size(), 0xFFFD, nullptr,
                     &status);
  utf8.resize(length);
  return utf8;
}

}  // namespace imrep::cli

#pragma once

#include "io/binary/shared_library.hpp"

namespace imrep::cli {

inline constexpr const char* built_without_matio =
    "this imrep was built without matio, which .mat files need";

#ifdef IMREP_MATIO_LIBRARY

inline const SharedLibrary& matio_library() {
  static const SharedLibrary library(IMREP_MATIO_LIBRARY, ".mat files");
  return library;
}

#define MATIO(name) IMREP_FUNCTION_IN(matio_library(), name)

#endif

}  // namespace imrep::cli

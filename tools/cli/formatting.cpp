#include "formatting.hpp"

#include "imrep/imrep.h"

namespace imrep::cli {

const char* hold_name(std::int32_t hold) {
  return hold == IMREP_HOLD_ZOH ? "zoh" : hold == IMREP_HOLD_FOH ? "foh" : "spline";
}

}  // namespace imrep::cli

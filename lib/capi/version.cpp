#include "imrep/imrep.h"

const char* imrep_version(void) {
  return IMREP_VERSION_TEXT;
}

int32_t imrep_version_number(void) {
  return IMREP_HEADER_VERSION;
}

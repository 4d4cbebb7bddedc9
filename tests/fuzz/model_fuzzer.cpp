// Any bytes are refused cleanly, or give a model that saves and loads again unchanged.
#include <cstdint>
#include <cstdlib>
#include <string>

#include "imrep/imrep.h"

namespace {

void insist(bool holds) {
  if (!holds) {
    std::abort();
  }
}

std::string saved_and_destroyed(imrep_model* model) {
  std::int64_t size = 0;
  insist(imrep_model_serialise(model, 0, nullptr, &size) == IMREP_OK);
  std::string bytes(size, ' ');
  insist(imrep_model_serialise(model, size, bytes.data(), &size) == IMREP_OK);
  imrep_model_destroy(model);
  return bytes;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  imrep_model* model = nullptr;
  const std::int32_t status = imrep_model_deserialise(size, bytes, &model);
  if (status != IMREP_OK) {
    insist(model == nullptr && (status == IMREP_INVALID_FORMAT || status == IMREP_LIMIT_EXCEEDED));
    return 0;
  }
  const std::string saved = saved_and_destroyed(model);
  insist(imrep_model_deserialise(saved.size(), saved.data(), &model) == IMREP_OK);
  insist(saved_and_destroyed(model) == saved);
  return 0;
}

#include "io/binary/shared_library.hpp"

#include <dlfcn.h>

#include <filesystem>

#include "io/text/messages.hpp"

namespace imrep::cli {

SharedLibrary::SharedLibrary(const char* path, const char* needed_for)
    : handle_(dlopen(path, RTLD_LAZY)) {
  const std::string name = std::filesystem::path(path).filename().string();
  if (handle_ == nullptr) {
    handle_ = dlopen(name.c_str(), RTLD_LAZY);
  }
  if (handle_ == nullptr) {
    refuse(needed_for, " need ", name, ", which cannot be loaded: ", dlerror());
  }
}

void* SharedLibrary::symbol(const char* name) const {
  void* address = dlsym(handle_, name);
  if (address == nullptr) {
    refuse("a library is not the one that imrep was built with: ", dlerror());
  }
  return address;
}

}  // namespace imrep::cli

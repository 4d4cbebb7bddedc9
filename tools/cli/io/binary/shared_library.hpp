// Libraries that are loaded on first use. With what they need in turn, they would otherwise take
// longer to start than a small record takes to identify.
#pragma once

namespace imrep::cli {

class SharedLibrary {
 public:
  // `path` is where the build found it; failing that, the system looks for its name. It is never
  // unloaded. `needed_for` goes into the refusal.
  SharedLibrary(const char* path, const char* needed_for);

  void* symbol(const char* name) const;

 private:
  void* handle_;
};

// A function of the library, with the type that its header declares.
#define IMREP_FUNCTION_IN(library, name) \
  reinterpret_cast<decltype(&(name))>((library).symbol(#name))

}  // namespace imrep::cli

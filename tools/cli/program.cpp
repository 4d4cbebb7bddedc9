#include "program.hpp"

#include <dlfcn.h>

#include <cstdlib>
#include <new>

#include "arguments.hpp"
#include "console.hpp"

namespace imrep::cli {
namespace {

// OpenBLAS's threads slow small matrices down and change the last bits.
void prefer_one_blas_thread() {
  if (std::getenv("OPENBLAS_NUM_THREADS") != nullptr) {
    return;
  }
  if (void* setter = dlsym(RTLD_DEFAULT, "openblas_set_num_threads")) {
    reinterpret_cast<void (*)(int)>(setter)(1);
  }
}

}  // namespace

int run_program(const std::string& name, const std::function<void()>& work) {
  handle_signals();
  prefer_one_blas_thread();
  try {
    work();
    erase_progress();
    return 0;
  } catch (const HelpShown&) {
    return 0;
  } catch (const UsageError& error) {
    note(text("error: ", error.what(), "\nSee '", name, " --help'."));
    return 2;
  } catch (const std::bad_alloc&) {
    note("error: out of memory");
  } catch (const std::exception& error) {
    note(text("error: ", error.what()));
  }
  return 1;
}

}  // namespace imrep::cli

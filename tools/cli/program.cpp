#include "program.hpp"

#include <new>

#include "arguments.hpp"
#include "base/error.hpp"
#include "blas_setup.hpp"
#include "console.hpp"
#include "platform/process.hpp"

namespace imrep::cli {

int run_program(const std::string& name, const std::function<void()>& work) {
  handle_signals();
  use_binary_input();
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
  } catch (const Error& error) {
    note(text("error: ", printable(error.what())));
  } catch (const std::bad_alloc&) {
    note("error: out of memory");
  } catch (const std::exception& error) {
    note(text("error: ", error.what()));
  }
  return 1;
}

}  // namespace imrep::cli

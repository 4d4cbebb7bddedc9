#include "platform/process.hpp"

#include <cstdio>
#include <memory>
#include <new>

#include "base/error.hpp"
#include "base/platform.hpp"

namespace imrep::cli {
namespace {

void (*clean_up_at_end)() noexcept = nullptr;

}  // namespace
}  // namespace imrep::cli

#ifdef _WIN32

#include <fcntl.h>
#include <io.h>
#include <windows.h>

#include <array>

// The shells of Windows leave it to the program to expand *.csv. That the arguments and the paths
// of the C library are UTF-8 is asked for in cmake/windows/imrep.manifest.
extern "C" {
int _dowildcard = -1;
}

namespace imrep::cli {
namespace {

BOOL WINAPI end_on_event(DWORD /*event*/) {
  clean_up_at_end();
  return FALSE;  // on to the handler that ends the program
}

}  // namespace

void use_binary_input() {
  _setmode(_fileno(stdin), _O_BINARY);
}

bool prepare_terminal() {
  HANDLE console = GetStdHandle(STD_ERROR_HANDLE);
  DWORD mode = 0;
  return GetConsoleMode(console, &mode) != 0 &&
         SetConsoleMode(console, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING) != 0;
}

void end_on_signals(void (*clean_up)() noexcept) {
  clean_up_at_end = clean_up;
  SetConsoleCtrlHandler(end_on_event, TRUE);
}

void suspend_pipe_signal() {}
void resume_pipe_signal() {}

void* blas_symbol(const char* name) {
  for (const char* library : {"openblas.dll", "libopenblas.dll"}) {
    if (HMODULE loaded = GetModuleHandleA(library)) {
      return reinterpret_cast<void*>(GetProcAddress(loaded, name));
    }
  }
  return nullptr;
}

std::optional<std::size_t> memory_limit() {
  return std::nullopt;
}

bool can_map(std::size_t bytes) {
  void* block = VirtualAlloc(nullptr, bytes, MEM_RESERVE, PAGE_READWRITE);
  return block != nullptr && VirtualFree(block, 0, MEM_RELEASE) != 0;
}

void prefer_large_pages(void* /*start*/, std::size_t /*bytes*/) {}

void with_file_of(std::initializer_list<std::string_view> parts,
                  const std::function<void(const std::string&)>& use) {
  std::array<char, MAX_PATH + 1> folder{};
  std::array<char, MAX_PATH + 1> path{};
  GetTempPathA(folder.size(), folder.data());
  if (GetTempFileNameA(folder.data(), "imr", 0, path.data()) == 0) {
    const std::string reason = platform::last_failure();
    fail(Status::file_error, "cannot create a temporary file in ", folder.data(), ": ", reason);
  }
  const std::unique_ptr<const char, void (*)(const char*)> removal(path.data(),
                                                                   platform::remove_file);
  const int file = platform::open_device(path.data());
  bool written = file >= 0;
  for (const std::string_view part : parts) {
    written = written && platform::write_all(file, part);
  }
  require(file >= 0 && platform::close_file(file) && written, Status::file_error,
          "cannot write the temporary file ", path.data());
  use(path.data());
}

}  // namespace imrep::cli

#else

#include <dlfcn.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <vector>

namespace imrep::cli {
namespace {

void (*on_closed_pipe)(int) = SIG_DFL;

void end_on_signal(int number) {
  clean_up_at_end();
  std::signal(number, SIG_DFL);
  std::raise(number);
}

#ifdef __GLIBC__

// As it loads, OpenBLAS starts a thread with a buffer for each core, and under a limit on memory it
// then hangs or ends the program. Its variable prevents that, but cannot be set so early, so the
// program is started again with it.
void restart_if_confined(int /*count*/, char** words, char** environment) {
  constexpr std::string_view setting = "OPENBLAS_NUM_THREADS=1";
  if (!memory_limit() || (*environment != nullptr && *environment == setting)) {
    return;
  }
  std::vector<char*> variables{const_cast<char*>(setting.data())};  // the first of a name counts
  do {
    variables.push_back(*environment);
  } while (*environment++ != nullptr);
  execve("/proc/self/exe", words, variables.data());
}

[[gnu::used, gnu::section(".preinit_array")]] const auto before_the_libraries =
    &restart_if_confined;

#endif

}  // namespace

void use_binary_input() {}

bool prepare_terminal() {
  return isatty(STDERR_FILENO) != 0;
}

void end_on_signals(void (*clean_up)() noexcept) {
  clean_up_at_end = clean_up;
  for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE, SIGXCPU}) {
    if (std::signal(number, end_on_signal) == SIG_IGN) {
      std::signal(number, SIG_IGN);  // as under nohup
    }
  }
  std::signal(SIGXFSZ, SIG_IGN);  // the write then fails, as on a full disk
}

void suspend_pipe_signal() {
  on_closed_pipe = std::signal(SIGPIPE, SIG_IGN);
}

void resume_pipe_signal() {
  std::signal(SIGPIPE, on_closed_pipe);
}

void* blas_symbol(const char* name) {
  return dlsym(RTLD_DEFAULT, name);
}

std::optional<std::size_t> memory_limit() {
  rlim_t least = RLIM_INFINITY;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    if (rlimit limit{}; getrlimit(resource, &limit) == 0) {
      least = std::min(least, limit.rlim_cur);
    }
  }
  return least == RLIM_INFINITY ? std::nullopt : std::optional<std::size_t>(least);
}

bool can_map(std::size_t bytes) {
  void* block = mmap(nullptr, bytes, PROT_READ | PROT_WRITE,
                     MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  return block != MAP_FAILED && munmap(block, bytes) == 0;
}

void prefer_large_pages([[maybe_unused]] void* start, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t page = 2 << 20;
  if (std::align(page, page, start, bytes) != nullptr) {
    madvise(start, bytes, MADV_HUGEPAGE);
  }
#endif
}

void with_file_of(std::initializer_list<std::string_view> parts,
                  const std::function<void(const std::string&)>& use) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(fdopen(memfd_create("imrep", 0), "w"),
                                                             std::fclose);
  const auto written = [&](std::string_view part) {
    return platform::write_all(fileno(file.get()), part);
  };
  if (!file || !std::ranges::all_of(parts, written)) {
    throw std::bad_alloc();
  }
  use(text("/dev/fd/", fileno(file.get())));
}

}  // namespace imrep::cli

#endif

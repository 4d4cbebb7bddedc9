#include "console.hpp"

#include <unistd.h>

#include <atomic>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <tuple>

#include "base/output_file.hpp"

namespace imrep::cli {
namespace {

constexpr std::string_view erase_line = "\r\033[K";
std::atomic<bool> progress_visible = false;

void to_standard_error(std::string_view bytes) noexcept {
  std::ignore = write(STDERR_FILENO, bytes.data(), bytes.size());
}

void end_on_signal(int number) {
  remove_temporary_files();
  erase_progress();
  std::signal(number, SIG_DFL);
  std::raise(number);
}

std::int32_t show_library_progress(void* /*context*/, double fraction, const char* stage) {
  show_progress(text(stage, " ", static_cast<int>(100 * fraction), "%"));
  return 0;
}

}  // namespace

void print(std::string_view result) {
  erase_progress();
  write_file("-", text(result, "\n"));
}

void note(std::string_view remark) {
  erase_progress();
  to_standard_error(text(remark, "\n"));
}

void warn(std::string_view message) {
  note(text("warning: ", printable(message)));
}

void print_warnings(const std::vector<Warning>& warnings) {
  for (const Warning& warning : warnings) {
    warn(text(warning.message, " [", warning.code, "]"));
  }
}

void print_reading(const Reading& reading, void (*say)(std::string_view)) {
  say(text(reading.file, ": ", join(reading.understood, "\n  ")));
  for (const std::string& warning : reading.warnings) {
    warn(text(reading.file, ": ", warning));
  }
}

void show_progress(std::string_view words) {
  using namespace std::chrono_literals;
  static const bool terminal = isatty(STDERR_FILENO) != 0;
  static auto due = std::chrono::steady_clock::now() + 300ms;
  if (const auto now = std::chrono::steady_clock::now(); terminal && now >= due) {
    due = now + 100ms;
    progress_visible = true;
    to_standard_error(text(erase_line, words));
  }
}

void erase_progress() noexcept {
  if (progress_visible.exchange(false)) {
    to_standard_error(erase_line);
  }
}

void follow_progress(imrep_options* options) {
  check(imrep_options_set_progress(options, show_library_progress, nullptr));
}

void handle_signals() {
  for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE, SIGXCPU}) {
    if (std::signal(number, end_on_signal) == SIG_IGN) {
      std::signal(number, SIG_IGN);  // as under nohup
    }
  }
  std::signal(SIGXFSZ, SIG_IGN);  // the write then fails, as on a full disk
}

}  // namespace imrep::cli

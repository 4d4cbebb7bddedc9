#include "console.hpp"

#include <atomic>
#include <chrono>

#include "base/output_file.hpp"
#include "base/platform.hpp"
#include "platform/process.hpp"

namespace imrep::cli {
namespace {

constexpr std::string_view erase_line = "\r\033[K";
std::atomic<bool> progress_visible = false;

void to_standard_error(std::string_view bytes) noexcept {
  platform::write_all(platform::standard_error(), bytes);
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
  static const bool terminal = prepare_terminal();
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
  end_on_signals([]() noexcept {
    remove_temporary_files();
    erase_progress();
  });
}

}  // namespace imrep::cli

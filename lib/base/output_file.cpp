#include "base/output_file.hpp"

#include <unistd.h>

#include <array>
#include <atomic>
#include <utility>

#include "base/error.hpp"
#include "base/platform.hpp"

namespace imrep {
namespace {

// The names of the temporary files, where a signal handler can reach them.
std::array<std::atomic<const char*>, 8> pending_files;

void exchange_pending(const char* from, const char* to) {
  for (auto& slot : pending_files) {
    if (const char* expected = from; slot.compare_exchange_strong(expected, to)) {
      return;
    }
  }
}

}  // namespace

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
  using platform::Destination;
  switch (path_ == "-" ? Destination::standard_output : platform::destination_of(path_)) {
    case Destination::file:
      open_temporary();
      break;
    case Destination::device:
      descriptor_ = platform::open_device(path_);
      break;
    case Destination::standard_output:
      standard_output_ = true;
      descriptor_ = platform::duplicate(platform::standard_output());
      break;
    case Destination::standard_error:
      descriptor_ = platform::duplicate(platform::standard_error());
      break;
    case Destination::refused:
      break;
  }
  if (descriptor_ < 0) {
    give_up();
  }
}

OutputFile::~OutputFile() {
  discard();
}

void OutputFile::open_temporary() {
  target_ = platform::end_of_links(path_);
  for (int attempt = 0; descriptor_ < 0; ++attempt) {
    temporary_ = text(platform::folder_of(target_), ".imrep-", getpid(), "-", attempt, ".tmp");
    exchange_pending(nullptr, temporary_.c_str());
    descriptor_ = platform::create_file(temporary_);
    if (descriptor_ < 0) {
      exchange_pending(temporary_.c_str(), nullptr);
      temporary_.clear();
      if (!platform::name_was_taken()) {
        give_up();
      }
    }
  }
  platform::copy_permissions(target_, temporary_, descriptor_);
}

void OutputFile::write(std::string_view bytes) {
  buffer_ += bytes;
  if (buffer_.size() >= 1 << 16) {
    flush();
  }
}

void OutputFile::flush() {
  if (!platform::write_all(descriptor_, buffer_)) {
    give_up();
  }
  buffer_.clear();
}

void OutputFile::commit() {
  flush();
  if (temporary_.empty()) {
    return;
  }
  if (!platform::flush_to_disk(descriptor_) ||
      !platform::close_file(std::exchange(descriptor_, -1)) ||
      !platform::rename_over(temporary_, target_)) {
    give_up();
  }
  exchange_pending(temporary_.c_str(), nullptr);
  temporary_.clear();
}

void OutputFile::discard() noexcept {
  if (descriptor_ >= 0) {
    platform::close_file(std::exchange(descriptor_, -1));
  }
  if (!temporary_.empty()) {
    platform::remove_file(temporary_.c_str());
    exchange_pending(temporary_.c_str(), nullptr);
    temporary_.clear();
  }
}

void OutputFile::give_up() {
  const std::string reason = platform::last_failure();
  discard();
  fail(Status::file_error, "cannot write ", path_ == "-" ? "to standard output" : path_, ": ",
       reason);
}

void write_file(const std::string& path, std::string_view bytes) {
  OutputFile file(path);
  file.write(bytes);
  file.commit();
}

void remove_temporary_files() noexcept {
  for (const auto& slot : pending_files) {
    if (const char* path = slot.load()) {
      platform::remove_file(path);
    }
  }
}

}  // namespace imrep

#include "base/output_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <climits>
#include <system_error>
#include <tuple>
#include <utility>

#include "base/error.hpp"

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

// With its closing slash; empty for a bare name.
std::string folder_of(const std::string& path) {
  return path.substr(0, path.rfind('/') + 1);
}

// Unlike realpath, this also follows a link to a file that does not exist yet.
std::string end_of_links(std::string path) {
  constexpr int most_links = 40;
  std::array<char, PATH_MAX> buffer{};
  for (int link = 0; link < most_links; ++link) {
    const ssize_t size = ::readlink(path.c_str(), buffer.data(), buffer.size());
    if (size <= 0) {
      break;
    }
    path = buffer[0] == '/' ? "" : folder_of(path);
    path.append(buffer.data(), static_cast<std::size_t>(size));
  }
  return path;
}

// As for /dev/stdout, which must be written where the shell opened it, and never replaced.
bool is_open_as(int descriptor, const struct stat& file) {
  struct stat opened {};
  return fstat(descriptor, &opened) == 0 && opened.st_dev == file.st_dev &&
         opened.st_ino == file.st_ino;
}

}  // namespace

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
  struct stat old {};
  const bool exists = path_ != "-" && stat(path_.c_str(), &old) == 0;
  if (path_ != "-" && !exists && errno != ENOENT) {
    give_up();
  }
  standard_output_ = path_ == "-" || (exists && !S_ISCHR(old.st_mode) && is_open_as(1, old));
  if (standard_output_) {
    descriptor_ = dup(STDOUT_FILENO);
  } else if (exists && is_open_as(STDERR_FILENO, old)) {
    descriptor_ = dup(STDERR_FILENO);
  } else if (exists && !S_ISREG(old.st_mode)) {
    descriptor_ = open(path_.c_str(), O_WRONLY | O_CLOEXEC);
  } else if (!path_.empty() &&
             (!exists || faccessat(AT_FDCWD, path_.c_str(), W_OK, AT_EACCESS) == 0)) {
    open_temporary();
    if (exists) {
      // Not every file system or user can keep these, and the contents matter more.
      std::ignore = fchown(descriptor_, old.st_uid, old.st_gid);
      fchmod(descriptor_, old.st_mode & 0777);
    }
  }
  if (descriptor_ < 0) {
    give_up();
  }
}

OutputFile::~OutputFile() {
  discard();
}

// Unlike mkstemp, this leaves the permissions to the umask.
void OutputFile::open_temporary() {
  target_ = end_of_links(path_);
  for (int attempt = 0; descriptor_ < 0; ++attempt) {
    temporary_ = text(folder_of(target_), ".imrep-", getpid(), "-", attempt, ".tmp");
    exchange_pending(nullptr, temporary_.c_str());
    descriptor_ = open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor_ < 0) {
      exchange_pending(temporary_.c_str(), nullptr);
      temporary_.clear();
      if (errno != EEXIST) {
        give_up();
      }
    }
  }
}

void OutputFile::write(std::string_view bytes) {
  buffer_ += bytes;
  if (buffer_.size() >= 1 << 16) {
    flush();
  }
}

void OutputFile::flush() {
  for (std::string_view rest = buffer_; !rest.empty();) {
    const ssize_t written = ::write(descriptor_, rest.data(), rest.size());
    if (written < 0 && errno != EINTR) {
      give_up();
    }
    rest.remove_prefix(std::max<ssize_t>(written, 0));
  }
  buffer_.clear();
}

void OutputFile::commit() {
  flush();
  if (temporary_.empty()) {
    return;
  }
  if ((fsync(descriptor_) != 0 && errno != EINVAL) || close(std::exchange(descriptor_, -1)) != 0 ||
      rename(temporary_.c_str(), target_.c_str()) != 0) {
    give_up();
  }
  exchange_pending(temporary_.c_str(), nullptr);
  temporary_.clear();
}

void OutputFile::discard() noexcept {
  if (descriptor_ >= 0) {
    close(std::exchange(descriptor_, -1));
  }
  if (!temporary_.empty()) {
    unlink(temporary_.c_str());
    exchange_pending(temporary_.c_str(), nullptr);
    temporary_.clear();
  }
}

void OutputFile::give_up() {
  const int reason = errno;
  discard();
  fail(Status::file_error, "cannot write ", path_ == "-" ? "to standard output" : path_, ": ",
       std::generic_category().message(reason));
}

void write_file(const std::string& path, std::string_view bytes) {
  OutputFile file(path);
  file.write(bytes);
  file.commit();
}

void remove_temporary_files() noexcept {
  for (const auto& slot : pending_files) {
    if (const char* path = slot.load()) {
      unlink(path);
    }
  }
}

}  // namespace imrep

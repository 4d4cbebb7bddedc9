#include "base/files.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <climits>
#include <system_error>
#include <utility>

#include "base/error.hpp"

namespace imrep {
namespace {

void require_call(bool success, std::string_view verb, const std::string& path) {
  if (!success) {
    const int reason = errno;
    fail(Status::file_error, "cannot ", verb, " '", path,
         "': ", std::generic_category().message(reason));
  }
}

class Descriptor {
 public:
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() { close(); }

  int number() const { return number_; }
  bool is_open() const { return number_ >= 0; }
  bool close() { return is_open() && ::close(std::exchange(number_, -1)) == 0; }

  bool write_all(std::string_view bytes) const {
    while (!bytes.empty()) {
      const ssize_t count = ::write(number_, bytes.data(), bytes.size());
      if (count < 0 && errno != EINTR) {
        return false;
      }
      bytes.remove_prefix(count > 0 ? static_cast<std::size_t>(count) : 0);
    }
    return true;
  }

 private:
  int number_;
};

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

// Unlike mkstemp, this leaves the permissions to the umask.
int create_beside(const std::string& target, std::string& name) {
  for (int attempt = 0;; ++attempt) {
    name = text(folder_of(target), ".imrep-", ::getpid(), "-", attempt, ".tmp");
    const int number = ::open(name.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (number >= 0 || errno != EEXIST) {
      return number;
    }
  }
}

}  // namespace

std::string read_file(const std::string& path, std::size_t most_bytes) {
  const Descriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC));
  struct stat status {};
  require_call(file.is_open() && ::fstat(file.number(), &status) == 0, "read", path);
  const auto require_room = [&](std::size_t size) {
    require(size <= most_bytes, Status::limit_exceeded, "'", path, "' is larger than the limit of ",
            most_bytes, " bytes");
  };
  require_room(static_cast<std::size_t>(status.st_size));
  std::string bytes;
  bytes.reserve(static_cast<std::size_t>(status.st_size));
  std::array<char, 16384> buffer{};
  for (ssize_t count = -1; count != 0;) {
    count = ::read(file.number(), buffer.data(), buffer.size());
    require_call(count >= 0 || errno == EINTR, "read", path);
    bytes.append(buffer.data(), count > 0 ? static_cast<std::size_t>(count) : 0);
    require_room(bytes.size());
  }
  return bytes;
}

void replace_file(const std::string& path, std::string_view bytes) {
  struct stat old {};
  const bool exists = ::stat(path.c_str(), &old) == 0;
  require_call(exists || (errno == ENOENT && !path.empty()), "write", path);
  if (exists && !S_ISREG(old.st_mode)) {
    Descriptor device(::open(path.c_str(), O_WRONLY | O_CLOEXEC));
    require_call(device.is_open() && device.write_all(bytes) && device.close(), "write", path);
    return;
  }
  // Renaming would get past a file's write protection.
  require_call(!exists || ::faccessat(AT_FDCWD, path.c_str(), W_OK, AT_EACCESS) == 0, "write",
               path);
  const std::string target = end_of_links(path);
  std::string temporary;
  Descriptor file(create_beside(target, temporary));
  require_call(file.is_open(), "write", path);
  if (exists) {
    // Some file systems have no permissions; the contents matter more.
    ::fchmod(file.number(), old.st_mode & 0777U);
  }
  const bool replaced = file.write_all(bytes) && ::fsync(file.number()) == 0 && file.close() &&
                        ::rename(temporary.c_str(), target.c_str()) == 0;
  if (!replaced) {
    const int reason = errno;
    ::unlink(temporary.c_str());
    errno = reason;
  }
  require_call(replaced, "write", path);
}

}  // namespace imrep

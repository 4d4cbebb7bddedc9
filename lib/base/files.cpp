#include "base/files.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include "base/error.hpp"
#include "base/output_file.hpp"

namespace imrep {
namespace {

void require_read(bool success, const std::string& path) {
  if (!success) {
    const int reason = errno;
    fail(Status::file_error, "cannot read '", path, "': ", std::generic_category().message(reason));
  }
}

}  // namespace

std::string read_file(const std::string& path, std::size_t most_bytes) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rbe"),
                                                             std::fclose);
  struct stat status {};
  require_read(file && ::fstat(fileno(file.get()), &status) == 0, path);
  const auto require_room = [&](std::size_t size) {
    require(size <= most_bytes, Status::limit_exceeded, "'", path, "' is larger than the limit of ",
            most_bytes, " bytes");
  };
  require_room(static_cast<std::size_t>(status.st_size));
  std::string bytes;
  bytes.reserve(static_cast<std::size_t>(status.st_size));
  std::array<char, 16384> buffer{};
  for (ssize_t count = -1; count != 0;) {
    count = ::read(fileno(file.get()), buffer.data(), buffer.size());
    require_read(count >= 0 || errno == EINTR, path);
    bytes.append(buffer.data(), count > 0 ? static_cast<std::size_t>(count) : 0);
    require_room(bytes.size());
  }
  return bytes;
}

void replace_file(const std::string& path, std::string_view bytes) {
  write_file(path == "-" ? "./-" : path, bytes);
}

}  // namespace imrep

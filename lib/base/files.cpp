#include "base/files.hpp"

#include <array>
#include <memory>

#include "base/error.hpp"
#include "base/output_file.hpp"
#include "base/platform.hpp"

namespace imrep {
namespace {

void require_read(bool success, const std::string& path) {
  if (!success) {
    fail(Status::file_error, "cannot read '", path, "': ", platform::last_failure());
  }
}

}  // namespace

std::string read_file(const std::string& path, std::size_t most_bytes) {
  const int file = platform::open_to_read(path);
  require_read(file >= 0, path);
  const auto closer = [](const int* opened) { platform::close_file(*opened); };
  const std::unique_ptr<const int, decltype(closer)> closing(&file);
  const std::int64_t stored = platform::size_of(file);
  require_read(stored >= 0, path);
  const auto require_room = [&](std::size_t size) {
    require(size <= most_bytes, Status::limit_exceeded, "'", path, "' is larger than the limit of ",
            most_bytes, " bytes");
  };
  require_room(stored);
  std::string bytes;
  bytes.reserve(stored);
  std::array<char, 16384> buffer{};
  while (const std::int64_t count = platform::read_some(file, buffer)) {
    require_read(count > 0, path);
    bytes.append(buffer.data(), count);
    require_room(bytes.size());
  }
  return bytes;
}

void replace_file(const std::string& path, std::string_view bytes) {
  write_file(path == "-" ? "./-" : path, bytes);
}

}  // namespace imrep

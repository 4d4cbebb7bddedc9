// Files, as POSIX or Windows has them. Paths are UTF-8 on Windows. A function that fails returns
// false or -1, and leaves the cause for last_failure().
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace imrep::platform {

// In the system's words.
std::string last_failure();

// These are borrowed: close only a duplicate.
int standard_output() noexcept;
int standard_error() noexcept;
int duplicate(int file);

enum class Destination {
  file,  // an ordinary one that may be replaced, or a name that is free
  device,
  standard_output,  // under a name such as /dev/stdout
  standard_error,
  refused,
};

Destination destination_of(const std::string& path);

// Where symbolic links lead, if the path is one.
std::string end_of_links(std::string path);

// With its closing separator; empty for a bare name.
std::string folder_of(const std::string& path);

int open_to_read(const std::string& path);
int open_device(const std::string& path);

// It fails if the name is taken, which name_was_taken() then tells.
int create_file(const std::string& path);
bool name_was_taken();

// As far as the file system and the user's rights allow.
void copy_permissions(const std::string& from, const std::string& to, int opened_to);

// 0 for a device or a pipe.
std::int64_t size_of(int file);

// The count of bytes, which is 0 at the end.
std::int64_t read_some(int file, std::span<char> bytes);

// Safe in a signal handler.
bool write_all(int file, std::string_view bytes) noexcept;
void remove_file(const char* path) noexcept;

bool flush_to_disk(int file);
bool close_file(int file) noexcept;

// In one step: `to` is either its old self or the new file.
bool rename_over(const std::string& from, const std::string& to);

}  // namespace imrep::platform

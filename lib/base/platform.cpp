#include "base/platform.hpp"

#include <algorithm>
#include <array>

#ifdef _WIN32

#include <windows.h>

#include <new>
#include <vector>

namespace imrep::platform {
namespace {

constexpr DWORD shared_with_all = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;

// Only 32 bits of a handle count, and INVALID_HANDLE_VALUE is -1.
HANDLE handle_of(int file) {
  return LongToHandle(file);
}

// Empty if the text is not UTF-8.
std::wstring wide(const std::string& utf8) {
  std::wstring units(utf8.size(), 0);
  units.resize(MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, utf8.data(), utf8.size(),
                                   units.data(), units.size()));
  return units;
}

std::string narrow(std::wstring_view units) {
  std::string utf8(3 * units.size(), 0);
  utf8.resize(WideCharToMultiByte(CP_UTF8, 0, units.data(), units.size(), utf8.data(), utf8.size(),
                                  nullptr, nullptr));
  return utf8;
}

int open_file(const std::string& path, DWORD access, DWORD creation) {
  const std::wstring name = wide(path);
  if (name.empty() && !path.empty()) {
    SetLastError(ERROR_NO_UNICODE_TRANSLATION);
    return -1;
  }
  return HandleToLong(CreateFileW(name.c_str(), access, shared_with_all, nullptr, creation,
                                  FILE_ATTRIBUTE_NORMAL, nullptr));
}

// NUL, CON, COM1 and named pipes are known by name, since to open a pipe would use it up.
bool names_a_device(const std::string& path) {
  std::array<wchar_t, MAX_PATH> full{};
  GetFullPathNameW(wide(path).c_str(), full.size(), full.data(), nullptr);
  return std::wstring_view(full.data()).starts_with(LR"(\\.\)");
}

// A console shows UTF-16 rightly whatever its code page is.
bool write_to_console(HANDLE console, std::string_view utf8) {
  std::array<wchar_t, 2048> units{};
  while (!utf8.empty()) {
    std::size_t size = std::min(utf8.size(), units.size());
    for (int back = 0; back < 3 && size < utf8.size() && (utf8[size] & 0xC0) == 0x80; ++back) {
      --size;  // to the start of a character
    }
    const int count =
        MultiByteToWideChar(CP_UTF8, 0, utf8.data(), size, units.data(), units.size());
    if (DWORD written = 0; WriteConsoleW(console, units.data(), count, &written, nullptr) == 0) {
      return false;
    }
    utf8.remove_prefix(size);
  }
  return true;
}

}  // namespace

std::string last_failure() {
  const DWORD code = GetLastError();
  std::array<wchar_t, 512> buffer{};
  FormatMessageW(
      FORMAT_MESSAGE_FROM_SYSTEM | FORMAT_MESSAGE_IGNORE_INSERTS | FORMAT_MESSAGE_MAX_WIDTH_MASK,
      nullptr, code, 0, buffer.data(), buffer.size(), nullptr);
  const std::string words = narrow(buffer.data());
  return words.substr(0, words.find_last_not_of(". ") + 1) + " (error " + std::to_string(code) +
         ")";
}

int standard_output() noexcept {
  return HandleToLong(GetStdHandle(STD_OUTPUT_HANDLE));
}

int standard_error() noexcept {
  return HandleToLong(GetStdHandle(STD_ERROR_HANDLE));
}

int duplicate(int file) {
  HANDLE copy = nullptr;
  const BOOL done = DuplicateHandle(GetCurrentProcess(), handle_of(file), GetCurrentProcess(),
                                    &copy, 0, FALSE, DUPLICATE_SAME_ACCESS);
  return done != 0 ? HandleToLong(copy) : -1;
}

// A file that another program holds, as Excel does, is refused now and not after the work.
Destination destination_of(const std::string& path) {
  if (names_a_device(path)) {
    return Destination::device;
  }
  const int old = open_file(path, GENERIC_WRITE | DELETE, OPEN_EXISTING);
  const bool writable = old >= 0 ? close_file(old) : GetLastError() == ERROR_FILE_NOT_FOUND;
  return writable ? Destination::file : Destination::refused;
}

std::string end_of_links(std::string path) {
  const DWORD attributes = GetFileAttributesW(wide(path).c_str());
  if (attributes == INVALID_FILE_ATTRIBUTES || (attributes & FILE_ATTRIBUTE_REPARSE_POINT) == 0) {
    return path;
  }
  std::wstring end(UNICODE_STRING_MAX_CHARS, 0);
  const int file = open_file(path, 0, OPEN_EXISTING);
  if (file < 0) {
    return path;
  }
  const DWORD size = GetFinalPathNameByHandleW(handle_of(file), end.data(), end.size(), 0);
  close_file(file);
  return size > 0 ? narrow(end.c_str()) : path;
}

std::string folder_of(const std::string& path) {
  return path.substr(0, path.find_last_of("/\\:") + 1);
}

int open_to_read(const std::string& path) {
  return open_file(path, GENERIC_READ, OPEN_EXISTING);
}

int open_device(const std::string& path) {
  return open_file(path, GENERIC_WRITE, OPEN_EXISTING);
}

int create_file(const std::string& path) {
  return open_file(path, GENERIC_WRITE, CREATE_NEW);
}

bool name_was_taken() {
  return GetLastError() == ERROR_FILE_EXISTS;
}

void copy_permissions(const std::string& from, const std::string& to, int /*opened_to*/) {
  const std::wstring old = wide(from);
  DWORD size = 0;
  GetFileSecurityW(old.c_str(), DACL_SECURITY_INFORMATION, nullptr, 0, &size);
  std::vector<char> rights(size);
  if (GetFileSecurityW(old.c_str(), DACL_SECURITY_INFORMATION, rights.data(), size, &size) != 0) {
    SetFileSecurityW(wide(to).c_str(), DACL_SECURITY_INFORMATION, rights.data());
  }
}

std::int64_t size_of(int file) {
  LARGE_INTEGER size{};
  if (GetFileType(handle_of(file)) != FILE_TYPE_DISK) {
    return 0;
  }
  return GetFileSizeEx(handle_of(file), &size) != 0 ? size.QuadPart : -1;
}

std::int64_t read_some(int file, std::span<char> bytes) {
  DWORD count = 0;
  if (ReadFile(handle_of(file), bytes.data(), bytes.size(), &count, nullptr) == 0) {
    return GetLastError() == ERROR_BROKEN_PIPE ? 0 : -1;
  }
  return count;
}

bool write_all(int file, std::string_view bytes) noexcept {
  if (DWORD mode = 0; GetConsoleMode(handle_of(file), &mode) != 0) {
    return write_to_console(handle_of(file), bytes);
  }
  for (DWORD written = 0; !bytes.empty(); bytes.remove_prefix(written)) {
    const DWORD size = std::min<std::size_t>(bytes.size(), 1 << 24);
    if (WriteFile(handle_of(file), bytes.data(), size, &written, nullptr) == 0) {
      return false;
    }
  }
  return true;
}

// Windows handles Ctrl-C on a thread of its own, which may allocate.
void remove_file(const char* path) noexcept {
  try {
    DeleteFileW(wide(path).c_str());
  } catch (const std::bad_alloc&) {
    // The file stays.
  }
}

bool flush_to_disk(int file) {
  return FlushFileBuffers(handle_of(file)) != 0;
}

bool close_file(int file) noexcept {
  return CloseHandle(handle_of(file)) != 0;
}

bool rename_over(const std::string& from, const std::string& to) {
  return MoveFileExW(wide(from).c_str(), wide(to).c_str(),
                     MOVEFILE_REPLACE_EXISTING | MOVEFILE_WRITE_THROUGH) != 0;
}

}  // namespace imrep::platform

#else

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <climits>
#include <cstdio>
#include <system_error>
#include <tuple>

namespace imrep::platform {
namespace {

// As for /dev/stdout, which must be written where the shell opened it, and never replaced.
bool is_open_as(int descriptor, const struct stat& file) {
  struct stat opened {};
  return fstat(descriptor, &opened) == 0 && opened.st_dev == file.st_dev &&
         opened.st_ino == file.st_ino;
}

}  // namespace

std::string last_failure() {
  return std::generic_category().message(errno);
}

int standard_output() noexcept {
  return STDOUT_FILENO;
}

int standard_error() noexcept {
  return STDERR_FILENO;
}

int duplicate(int file) {
  return dup(file);
}

Destination destination_of(const std::string& path) {
  struct stat old {};
  if (stat(path.c_str(), &old) != 0) {
    return errno == ENOENT && !path.empty() ? Destination::file : Destination::refused;
  }
  if (!S_ISCHR(old.st_mode) && is_open_as(STDOUT_FILENO, old)) {
    return Destination::standard_output;
  }
  if (is_open_as(STDERR_FILENO, old)) {
    return Destination::standard_error;
  }
  if (!S_ISREG(old.st_mode)) {
    return Destination::device;
  }
  const bool writable = faccessat(AT_FDCWD, path.c_str(), W_OK, AT_EACCESS) == 0;
  return writable ? Destination::file : Destination::refused;
}

// Unlike realpath, this also follows a link to a file that does not exist yet.
std::string end_of_links(std::string path) {
  constexpr int most_links = 40;
  std::array<char, PATH_MAX> buffer{};
  for (int link = 0; link < most_links; ++link) {
    const ssize_t size = readlink(path.c_str(), buffer.data(), buffer.size());
    if (size <= 0) {
      break;
    }
    path = buffer[0] == '/' ? "" : folder_of(path);
    path.append(buffer.data(), static_cast<std::size_t>(size));
  }
  return path;
}

std::string folder_of(const std::string& path) {
  return path.substr(0, path.rfind('/') + 1);
}

int open_to_read(const std::string& path) {
  return open(path.c_str(), O_RDONLY | O_CLOEXEC);
}

int open_device(const std::string& path) {
  return open(path.c_str(), O_WRONLY | O_CLOEXEC);
}

// Unlike mkstemp, this leaves the permissions to the umask.
int create_file(const std::string& path) {
  return open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
}

bool name_was_taken() {
  return errno == EEXIST;
}

void copy_permissions(const std::string& from, const std::string& /*to*/, int opened_to) {
  if (struct stat old{}; stat(from.c_str(), &old) == 0) {
    std::ignore = fchown(opened_to, old.st_uid, old.st_gid);
    fchmod(opened_to, old.st_mode & 0777);
  }
}

std::int64_t size_of(int file) {
  struct stat status {};
  return fstat(file, &status) == 0 ? status.st_size : -1;
}

std::int64_t read_some(int file, std::span<char> bytes) {
  ssize_t count = 0;
  do {
    count = read(file, bytes.data(), bytes.size());
  } while (count < 0 && errno == EINTR);
  return count;
}

bool write_all(int file, std::string_view bytes) noexcept {
  while (!bytes.empty()) {
    const ssize_t written = write(file, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) {
      return false;
    }
    bytes.remove_prefix(std::max<ssize_t>(written, 0));
  }
  return true;
}

void remove_file(const char* path) noexcept {
  unlink(path);
}

bool flush_to_disk(int file) {
  return fsync(file) == 0 || errno == EINVAL;
}

bool close_file(int file) noexcept {
  return close(file) == 0;
}

bool rename_over(const std::string& from, const std::string& to) {
  return std::rename(from.c_str(), to.c_str()) == 0;
}

}  // namespace imrep::platform

#endif

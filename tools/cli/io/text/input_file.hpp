#pragma once

#include <cstdint>
#include <cstdio>
#include <memory>
#include <string>
#include <string_view>

namespace imrep::cli {

// The bytes of a file, a pipe or a string, read once from start to end.
class InputFile {
 public:
  explicit InputFile(const std::string& path);  // "-" is standard input
  static InputFile from_bytes(std::string name, std::string bytes);

  // As messages call it.
  const std::string& name() const { return name_; }

  // Empty unless the file can be opened again by name.
  const std::string& regular_path() const { return regular_path_; }

  // The first few thousand bytes; valid until the first read.
  std::string_view start() const { return unread_; }

  // From samples all along a large regular file of 8-bit text; 0 for any other.
  std::int64_t estimated_lines() const;

  // Appends some more bytes. False at the end.
  bool read(std::string& bytes);

 private:
  InputFile() = default;
  bool read_block(std::string& bytes, std::size_t size);

  struct Closer {
    void operator()(std::FILE* file) const;
  };

  std::string name_;
  std::string regular_path_;
  std::string unread_;
  std::unique_ptr<std::FILE, Closer> file_;
};

}  // namespace imrep::cli

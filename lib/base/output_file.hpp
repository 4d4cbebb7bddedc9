#pragma once

#include <string>
#include <string_view>

namespace imrep {

// A file that is replaced whole or not at all: the bytes go to a temporary file beside it, which
// commit() renames. A symbolic link is followed; "-", a device or a pipe is written directly.
// Failures throw file_error with the path and the system's reason.
class OutputFile {
 public:
  explicit OutputFile(std::string path);
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  void write(std::string_view bytes);
  void commit();

  bool is_standard_output() const { return standard_output_; }

 private:
  void open_temporary();
  void flush();
  void discard() noexcept;
  [[noreturn]] void give_up();

  std::string path_;
  std::string target_;
  std::string temporary_;
  std::string buffer_;
  int descriptor_ = -1;
  bool standard_output_ = false;
};

void write_file(const std::string& path, std::string_view bytes);

// For a signal handler: removes the temporary files of all outputs that are not yet committed.
void remove_temporary_files() noexcept;

}  // namespace imrep

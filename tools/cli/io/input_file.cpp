#include "io/input_file.hpp"

#include <cerrno>
#include <cstring>
#include <filesystem>

#include "io/messages.hpp"

namespace imrep::cli {

void InputFile::Closer::operator()(std::FILE* file) const {
  if (file != stdin) {
    std::fclose(file);
  }
}

InputFile::InputFile(const std::string& path)
    : name_(path == "-" ? "standard input" : printable(path)),
      file_(path == "-" ? stdin : std::fopen(path.c_str(), "rb")) {
  if (!file_) {
    refuse("cannot read ", name_, ": ", std::strerror(errno));
  }
  if (std::error_code error; path != "-" && std::filesystem::is_regular_file(path, error)) {
    regular_path_ = path;
  }
  read_block(unread_, 4096);
}

InputFile InputFile::from_bytes(std::string name, std::string bytes) {
  InputFile file;
  file.name_ = std::move(name);
  file.unread_ = std::move(bytes);
  return file;
}

bool InputFile::read(std::string& bytes) {
  if (unread_.empty()) {
    return file_ && read_block(bytes, 1 << 17);
  }
  bytes += unread_;
  unread_.clear();
  return true;
}

bool InputFile::read_block(std::string& bytes, std::size_t size) {
  if (std::feof(file_.get()) != 0) {
    return false;
  }
  const std::size_t before = bytes.size();
  bytes.resize(before + size);
  bytes.resize(before + std::fread(bytes.data() + before, 1, size, file_.get()));
  if (std::ferror(file_.get()) != 0) {
    refuse("cannot read ", name_, ": ", std::strerror(errno));
  }
  return bytes.size() > before;
}

}  // namespace imrep::cli

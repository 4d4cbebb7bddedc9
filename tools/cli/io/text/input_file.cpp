#include "io/text/input_file.hpp"

#include <array>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>

#include "io/text/messages.hpp"
#include "io/text/words.hpp"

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

std::int64_t InputFile::estimated_lines() const {
  constexpr std::int64_t samples = 64;
  std::array<char, 8192> block{};
  std::error_code error;
  const auto size = static_cast<std::int64_t>(std::filesystem::file_size(regular_path_, error));
  if (error || size < 2 * samples * std::ssize(block) || has(start().substr(0, 128), '\0')) {
    return 0;
  }
  std::ifstream file(regular_path_, std::ios::binary);
  std::int64_t lines = 0;
  for (std::int64_t k = 0; k < samples; ++k) {
    const auto got = file.seekg(k * (size / samples)).read(block.data(), block.size()).gcount();
    bool digits = false;
    for (std::int64_t at = 0; at < got; ++at) {
      const bool end = block[at] == '\n' || block[at] == '\r';
      lines += end && digits ? 1 : 0;
      digits = !end && (digits || is_digit(block[at]));
    }
  }
  return lines * (size / samples) / std::ssize(block);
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

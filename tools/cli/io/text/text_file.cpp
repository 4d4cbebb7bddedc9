#include "io/text/text_file.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "io/text/messages.hpp"
#include "io/text/words.hpp"

namespace imrep::cli {
namespace {

using namespace std::string_view_literals;

struct Signature {
  std::string_view bytes;
  const char* advice;
};

constexpr const char* workbook_advice =
    "a spreadsheet workbook; save it without a password as .xlsx, or the sheet as CSV";
constexpr const char* archive_advice = "compressed; unpack it first, or through a pipe into '-'";

constexpr std::array binary_signatures{
    Signature{"PK\3\4", "a spreadsheet workbook or a zip archive; save the sheet as CSV"},
    Signature{"\xD0\xCF\x11\xE0", workbook_advice},
    Signature{"\x1F\x8B", archive_advice},
    Signature{"\xFD\x37zXZ", archive_advice},
    Signature{"\x28\xB5\x2F\xFD", archive_advice},
    Signature{"BZh91AY", archive_advice},
    Signature{"\x89HDF", "an HDF5 file; export the table as CSV"},
    Signature{"\x93NUMPY", "a NumPy array; write it with numpy.savetxt"},
    Signature{"PAR1\x15", "a Parquet file; export the table as CSV"},
    Signature{"%PDF-", "a PDF document, not text"}};

struct WideEncoding {
  const char* name;
  std::string_view mark;
  std::size_t low_byte;  // where a code unit has its ASCII character
};

constexpr std::array wide_encodings{
    WideEncoding{"UTF-32LE", "\xFF\xFE\0\0"sv, 0}, WideEncoding{"UTF-32BE", "\0\0\xFE\xFF"sv, 3},
    WideEncoding{"UTF-16LE", "\xFF\xFE", 0}, WideEncoding{"UTF-16BE", "\xFE\xFF", 1}};

// Without a mark: most code units of a table are ASCII characters.
bool looks_like(const WideEncoding& encoding, std::string_view start) {
  const std::size_t unit = encoding.mark.size();
  std::size_t ascii = 0;
  for (std::size_t at = 0; at + unit <= start.size(); at += unit) {
    const std::string_view bytes = start.substr(at, unit);
    const std::size_t zeros = std::count(bytes.begin(), bytes.end(), '\0');
    ascii += zeros == unit - 1 && bytes[encoding.low_byte] >= '\t' ? 1 : 0;
  }
  return 4 * ascii > 3 * (start.size() / unit);
}

bool looks_binary(std::string_view start) {
  start = start.substr(0, start.find_last_not_of('\0') + 1);
  const std::size_t controls = std::count_if(start.begin(), start.end(), [](unsigned char c) {
    return c < ' ' && (c < '\t' || c > '\r');
  });
  return controls > 2 + start.size() / 20;
}

}  // namespace

TextFile::TextFile(InputFile file) : file_(std::move(file)) {
  const std::string_view start = file_.start();
  for (const Signature& signature : binary_signatures) {
    if (start.starts_with(signature.bytes)) {
      refuse(name(), " is ", signature.advice);
    }
  }
  if (has(start, "urn:schemas-microsoft-com:office") || has(start, "<office:document")) {
    refuse(name(), " is ", workbook_advice);
  }
  for (const WideEncoding& encoding : wide_encodings) {
    const bool marked = start.starts_with(encoding.mark);
    if (marked || looks_like(encoding, start)) {
      decoder_ = std::make_unique<Decoder>(encoding.name, encoding.mark.size());
      mark_bytes_ = marked ? "\uFEFF"sv.size() : 0;
      return;
    }
  }
  if (looks_binary(start)) {
    refuse(name(), " is a binary file, not text");
  }
  mark_bytes_ = start.starts_with("\uFEFF") ? "\uFEFF"sv.size() : 0;
}

bool TextFile::read(std::string& text) {
  const std::size_t before = text.size();
  if (!file_.read(decoder_ ? undecoded_ : text)) {
    return false;
  }
  if (decoder_) {
    undecoded_.erase(0, decoder_->decode(undecoded_, text));
  }
  text.erase(before, std::exchange(mark_bytes_, 0));
  return true;
}

std::string TextFile::read_all(std::int64_t most_bytes) {
  std::string text;
  while (read(text)) {
    if (std::ssize(text) > most_bytes) {
      refuse(name(), " is larger than the limit of ", most_bytes >> 20, " MiB");
    }
  }
  return text;
}

}  // namespace imrep::cli

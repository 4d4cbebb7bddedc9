#include "io/text/text_file.hpp"

#include <unicode/ucnv.h>
#include <unicode/ucsdet.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include "io/text/messages.hpp"
#include "io/text/words.hpp"

namespace imrep::cli {
namespace {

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

// The form of Unicode that ICU recognises, or else Windows-1252. Its guesses among other code pages
// need prose, and a table has none.
std::string encoding_of(std::string_view bytes) {
  UErrorCode status = U_ZERO_ERROR;
  const icu::LocalUCharsetDetectorPointer detector(ucsdet_open(&status));
  ucsdet_setText(detector.getAlias(), bytes.data(), static_cast<int>(bytes.size()), &status);
  int count = 0;
  const UCharsetMatch** matches = ucsdet_detectAll(detector.getAlias(), &count, &status);
  for (int k = 0; k < count; ++k) {
    std::string name = ucsdet_getName(matches[k], &status);
    if (name == "UTF-8" ||
        (name.starts_with("UTF") && ucsdet_getConfidence(matches[k], &status) > 50)) {
      return name;
    }
  }
  return "windows-1252";
}

bool looks_binary(std::string_view start) {
  start = start.substr(0, start.find_last_not_of('\0') + 1);
  const std::size_t controls = std::ranges::count_if(
      start, [](unsigned char c) { return c < ' ' && (c < '\t' || c > '\r'); });
  return controls > 2 + start.size() / 20;
}

}  // namespace

struct TextFile::Decoder {
  explicit Decoder(const std::string& encoding) : from(ucnv_open(encoding.c_str(), &status)) {}

  // A character may span two calls. One that is invalid becomes U+FFFD.
  void append(std::string_view bytes, std::string& text) {
    const char* source = bytes.data();
    const std::size_t before = text.size();
    text.resize(before + 3 * bytes.size() + 16);
    char* target = &text[before];
    ucnv_convertEx(to.getAlias(), from.getAlias(), &target, text.data() + text.size(), &source,
                   source + bytes.size(), pivot.data(), &pivot_source, &pivot_target,
                   pivot.data() + pivot.size(), 0, 0, &status);
    if (U_FAILURE(status) != 0) {
      refuse("the text cannot be decoded: ", u_errorName(status));
    }
    text.resize(target - text.data());
  }

  UErrorCode status = U_ZERO_ERROR;
  icu::LocalUConverterPointer from;
  icu::LocalUConverterPointer to{ucnv_open("UTF-8", &status)};
  std::array<UChar, 1024> pivot{};
  UChar* pivot_source = pivot.data();
  UChar* pivot_target = pivot.data();
};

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
  if (const std::string encoding = encoding_of(start); encoding.ends_with('E')) {  // LE or BE
    decoder_ = std::make_shared<Decoder>(encoding);
  } else if (looks_binary(start)) {
    refuse(name(), " is a binary file, not text");
  }
}

bool TextFile::read(std::string& text) {
  const std::size_t before = text.size();
  if (!file_.read(text)) {
    return false;
  }
  if (decoder_ || std::reduce(text.begin() + before, text.end(), 0, std::bit_or()) >> 7 != 0) {
    const std::string bytes = text.substr(before);
    text.resize(before);
    decoder_ = decoder_ ? decoder_ : std::make_shared<Decoder>(encoding_of(bytes));
    decoder_->append(bytes, text);
  }
  if (std::exchange(at_start_, false) && text.compare(before, 3, "\uFEFF") == 0) {
    text.erase(before, 3);
  }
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

// Any bytes are refused cleanly, or give a record or a matrix that the library can take.
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <fstream>
#include <functional>

#include "io/read/matrix_file.hpp"
#include "io/read/record_reader.hpp"
#include "io/text/input_file.hpp"
#include "io/text/messages.hpp"

namespace {

using namespace imrep;
using namespace imrep::cli;

void insist(bool holds) {
  if (!holds) {
    std::abort();
  }
}

bool has_no_infinity(const std::vector<double>& values) {
  return std::none_of(values.begin(), values.end(), [](double v) { return std::isinf(v); });
}

// The parts of the bytes between form feeds, of which there is at least one.
std::vector<std::string> parts_of(const std::string& bytes, std::size_t most) {
  std::vector<std::string> parts(1);
  for (const char c : bytes) {
    if (c == '\f' && parts.size() < most) {
      parts.emplace_back();
    } else {
      parts.back() += c;
    }
  }
  return parts;
}

std::string little_endian(std::uint64_t value, int size) {
  std::string bytes;
  for (int k = 0; k < size; ++k, value >>= 8U) {
    bytes += static_cast<char>(value);
  }
  return bytes;
}

// A change to a packed workbook hardly ever passes its checksums, so the XML is packed here.
std::string workbook_of(std::vector<std::string> parts) {
  const std::array<std::string, 5> names{"xl/s", "xl/sharedStrings.xml", "xl/styles.xml",
                                         "xl/workbook.xml", "xl/_rels/workbook.xml.rels"};
  parts.resize(3, "<none/>");
  parts.emplace_back(R"(<w><sheet name="A" id="1"/></w>)");
  parts.emplace_back(R"(<r Id="1" Target="s"/>)");
  std::string members;
  std::string directory;
  for (std::size_t k = 0; k < names.size(); ++k) {
    const std::string size = little_endian(parts[k].size(), 4);
    const auto sum = crc32(0, reinterpret_cast<const Bytef*>(parts[k].data()), parts[k].size());
    const std::string facts = text(little_endian(20, 10), little_endian(sum, 4), size, size,
                                   little_endian(names[k].size(), 4));
    directory += text("PK\1\2", little_endian(20, 2), facts, little_endian(0, 10),
                      little_endian(members.size(), 4), names[k]);
    members += text("PK\3\4", facts, names[k], parts[k]);
  }
  const std::string count = little_endian(names.size(), 2);
  return text(members, directory, "PK\5\6", little_endian(0, 4), count, count,
              little_endian(directory.size(), 4), little_endian(members.size(), 6));
}

// Only a file with a name can be a .mat file, or be opened twice.
InputFile named_file(const std::string& bytes) {
  static std::FILE* const file = std::tmpfile();
  const std::string path = text("/dev/fd/", fileno(file));
  std::ofstream(path, std::ios::binary) << bytes;
  return InputFile(path);
}

void try_record(std::vector<InputFile> files, const Selection& selection) {
  RecordReader reader(std::move(files), selection);
  for (Record piece; reader.read(piece, 16);) {
    insist(piece.u.columns > 0 && piece.u.columns == std::ssize(piece.input_names));
    insist(piece.y.rows == piece.samples() && piece.y.columns == std::ssize(piece.output_names));
    insist(piece.t.empty() ? piece.dt > 0 : std::ssize(piece.t) == piece.samples());
    insist(std::adjacent_find(piece.t.begin(), piece.t.end(), std::not_fn(std::less())) ==
           piece.t.end());
    insist(has_no_infinity(piece.t) && has_no_infinity(piece.u.values) &&
           has_no_infinity(piece.y.values));
  }
  for (const std::string& line : reader.reading().understood) {
    insist(line == printable(line));
  }
}

}  // namespace

// The first byte chooses the options and the wrapping, and the rest is the file.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  if (size == 0) {
    return 0;
  }
  Selection selection;
  const int choice = bytes[0] % 8;
  selection.channels = choice == 1   ? Channels::signals
                       : choice == 2 ? Channels::inputs
                                     : Channels::inputs_and_outputs;
  if (choice == 2) {
    selection.model_inputs = {"u"};
    selection.model_outputs = {"y"};
  } else if (choice == 3) {
    selection.dt = 0.5;
  } else if (choice == 4) {
    selection.time.emplace("3");
    selection.inputs = {"1"};
  } else if (choice == 5) {
    selection.format = {"", "comma", "mdy"};
  }
  if (bytes[0] >= 32) {
    selection.reads_setpoints = true;
    const std::array<std::vector<std::string>, 4> spans{
        {{}, {"1:3", "5:"}, {"23:59:00:01"}, {"2024-03-01.."}}};
    selection.during = spans[bytes[0] / 32 % 4];
    selection.where.resize(bytes[0] / 128, "mode=auto");
  }
  try {
    std::vector<InputFile> files;
    const std::string content(bytes + 1, bytes + size);
    const int wrapping = bytes[0] / 8 % 4;
    if (wrapping == 1) {
      files.push_back(InputFile::from_bytes("book", workbook_of(parts_of(content, 3))));
    } else if (wrapping == 3) {
      files.push_back(named_file(content));
    } else {
      selection.join = wrapping == 0;
      for (const std::string& part : parts_of(content, selection.join ? 3 : 1)) {
        files.push_back(InputFile::from_bytes(text("file", files.size()), part));
      }
    }
    if (choice == 7) {
      insist(has_no_infinity(read_matrix(std::move(files.front())).values));
    } else {
      try_record(std::move(files), selection);
    }
  } catch (const Refusal& refusal) {
    insist(refusal.what() == printable(refusal.what()));
  } catch (const UsageError&) {
    insist(choice == 4);
  }
  return 0;
}

// Any bytes are refused cleanly, or give a record or a matrix that the library can take.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <functional>

#include "io/read/matrix_file.hpp"
#include "io/read/record_reader.hpp"
#include "io/text/input_file.hpp"
#include "io/text/messages.hpp"

namespace {

using namespace imrep::cli;

void insist(bool holds) {
  if (!holds) {
    std::abort();
  }
}

bool has_no_infinity(const std::vector<double>& values) {
  return std::none_of(values.begin(), values.end(), [](double v) { return std::isinf(v); });
}

void try_record(InputFile file, const Selection& selection) {
  RecordReader reader(std::move(file), selection);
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

// The first byte chooses the options, and the rest is the file.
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
    selection.time = "3";
    selection.inputs = {"1"};
  } else if (choice == 5) {
    selection.format = {"", "comma", "mdy"};
  }
  try {
    InputFile file = InputFile::from_bytes("file", {bytes + 1, bytes + size});
    if (choice == 7) {
      insist(has_no_infinity(read_matrix(std::move(file)).values));
    } else {
      try_record(std::move(file), selection);
    }
  } catch (const Refusal& refusal) {
    insist(refusal.what() == printable(refusal.what()));
  } catch (const UsageError&) {
    insist(choice == 4);
  }
  return 0;
}

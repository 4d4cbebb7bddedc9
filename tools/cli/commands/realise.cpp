#include <algorithm>
#include <array>

#include "base/output_file.hpp"
#include "commands.hpp"
#include "console.hpp"
#include "data_options.hpp"
#include "io/read/matrix_file.hpp"
#include "library.hpp"

namespace imrep::cli {
namespace {

struct KnownPlant {
  Matrix a;
  Matrix b;
  Matrix c;
  Matrix d;
};

// Without states, only D says how many inputs and outputs there are.
KnownPlant read_known_plant(const std::array<std::string, 4>& paths, const TextFormat& format) {
  KnownPlant plant{read_matrix(paths[0], format),
                   read_matrix(paths[1], format),
                   read_matrix(paths[2], format),
                   {}};
  plant.d =
      paths[3].empty() ? Matrix(plant.c.rows, plant.b.columns) : read_matrix(paths[3], format);
  const std::int64_t n = plant.a.rows;
  const auto expect = [](const char* name, const Matrix& matrix, std::int64_t rows,
                         std::int64_t columns) {
    if (matrix.rows != rows || matrix.columns != columns) {
      refuse(name, " is ", matrix.rows, " x ", matrix.columns, " but must be ", rows, " x ",
             columns, " to fit the other matrices");
    }
  };
  expect("A", plant.a, n, n);
  expect("B", plant.b, n, plant.b.columns);
  expect("C", plant.c, plant.c.rows, n);
  if (n > 0) {
    expect("D", plant.d, plant.c.rows, plant.b.columns);
  }
  return plant;
}

const double* one_per_channel(const std::vector<double>& values, std::int64_t channels,
                              const char* flag, const char* noun) {
  if (!values.empty() && std::ssize(values) != channels) {
    misuse(flag, " has ", counted(std::ssize(values), "value"), ", but the plant has ",
           counted(channels, noun));
  }
  return values.empty() ? nullptr : values.data();
}

}  // namespace

void run_realise(Arguments& arguments) {
  std::array<std::string, 4> paths;
  std::string output;
  std::string hold = "zoh";
  std::vector<double> input_offset;
  std::vector<double> output_offset;
  std::vector<double> delay;
  TextFormat format;
  const Options options = make_options("pencil");
  arguments.input("A", paths[0], "The matrix A of dx/dt = A x + B u, one row a line");
  arguments.input("B", paths[1], "The matrix B");
  arguments.input("C", paths[2], "The matrix C of y = C x + D u");
  arguments.input_option("-D,--feedthrough", paths[3], "The matrix D (default: zero)");
  arguments.output("-o,--output", output, "The model file to write");
  arguments.option("--input-offset", "U,...", &input_offset, "The operating point of the inputs");
  arguments.option("--output-offset", "Y,...", &output_offset, "That of the outputs");
  arguments.option("--delay", "S,...", &delay, "The dead time of each input");
  arguments.choice("--hold", "zoh|foh|spline", hold, "Inputs between samples (default: zoh)");
  arguments.library_options(options, {"balance"});
  add_format_options(arguments, format);
  arguments.parse();
  if (std::ranges::any_of(delay, [](double time) { return time < 0; })) {
    misuse("--delay must not be negative");
  }

  const auto [a, b, c, d] = read_known_plant(paths, format);
  const std::int32_t hold_number = hold == "zoh"   ? IMREP_HOLD_ZOH
                                   : hold == "foh" ? IMREP_HOLD_FOH
                                                   : IMREP_HOLD_SPLINE;
  Model model;
  check(imrep_model_from_state_space(
      options, a.rows, d.columns, d.rows, a.data(), a.ld(), b.data(), b.ld(), c.data(), c.ld(),
      d.data(), d.ld(), one_per_channel(input_offset, d.columns, "--input-offset", "input"),
      one_per_channel(output_offset, d.rows, "--output-offset", "output"),
      one_per_channel(delay, d.columns, "--delay", "input"), hold_number, model.out()));
  write_file(output, model_text(model));
  print_warnings(warnings_of(model.get(), imrep_model_warning_count, imrep_model_warning));
}

}  // namespace imrep::cli

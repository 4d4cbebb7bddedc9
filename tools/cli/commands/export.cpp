#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/json_text.hpp"
#include "base/output_file.hpp"
#include "commands.hpp"
#include "console.hpp"
#include "io/binary/mat_writer.hpp"
#include "io/text/words.hpp"
#include "io/write/csv_writer.hpp"
#include "library.hpp"
#include "model_columns.hpp"
#include "model_curves.hpp"
#include "model_facts.hpp"

namespace imrep::cli {
namespace {

using Exported = std::vector<NamedValue>;

Matrix top_left_of(const Matrix& whole, std::int64_t rows, std::int64_t columns) {
  Matrix part(rows, columns);
  for (std::int64_t j = 0; j < columns; ++j) {
    std::copy_n(whole.column(j), rows, part.column(j));
  }
  return part;
}

// In falling powers of s without leading zeros, as tf takes them.
struct TransferCells {
  explicit TransferCells(const ModelSizes& sizes)
      : numerators{sizes.outputs, std::vector<std::vector<double>>(sizes.outputs * sizes.inputs)},
        denominators(numerators) {}

  // From one output of `source`.
  void set_row(std::int64_t row, const Model& source, std::int64_t output) {
    const ModelSizes sizes(source);
    for (std::int64_t j = 0; j < sizes.inputs; ++j) {
      std::vector<double> above(sizes.states + 1);
      std::vector<double> below(sizes.states + 1);
      check(imrep_model_transfer_function(source, output, j, above.data(), below.data()));
      while (above.size() > 1 && above.back() == 0) {
        above.pop_back();
      }
      numerators.cells[row + j * numerators.rows].assign(above.rbegin(), above.rend());
      denominators.cells[row + j * numerators.rows].assign(below.rbegin(), below.rend());
    }
  }

  RowCells numerators;
  RowCells denominators;
};

void add_transfer_functions(const Model& model, Exported& exported) {
  TransferCells cells{ModelSizes(model)};
  for (std::int64_t i = 0; i < cells.numerators.rows; ++i) {
    cells.set_row(i, model, i);
  }
  exported.insert(exported.end(), {{"num", cells.numerators}, {"den", cells.denominators}});
}

void add_exact_pairs(const Model& model, Exported& exported) {
  const ModelFacts facts(model);
  if (!facts.has_pair_delays()) {
    return;
  }
  warn(
      "each pair has its own dead time, which the state space approximates beyond input_delay by "
      "Pade states; pair_num, pair_den and pair_delay give the exact plant in continuous time");
  TransferCells cells{ModelSizes(model)};
  for (std::int64_t i = 0; i < facts.p; ++i) {
    Model plant;
    check(imrep_model_output_plant(model, i, plant.out()));
    cells.set_row(i, plant, 0);
  }
  exported.insert(exported.end(), {{"pair_num", cells.numerators},
                                   {"pair_den", cells.denominators},
                                   {"pair_delay", facts.pair_delay}});
}

void warn_of_dropped_curves(const Model& model, std::string_view where) {
  const std::vector<std::string> inputs = input_names(model);
  for (const CurveKnots& curve : curve_knots_of(model)) {
    warn(text("the curve in front of ", printable(inputs[curve.input]),
              " is not in the linear model that is written; ", where));
  }
}

void add_curves(const Model& model, Exported& exported) {
  const std::vector<CurveKnots> curves = curve_knots_of(model);
  if (curves.empty()) {
    return;
  }
  warn_of_dropped_curves(model, "its knots are in curve_input and curve_effect");
  RowCells levels{1, std::vector<std::vector<double>>(ModelSizes(model).inputs)};
  RowCells effects = levels;
  for (const CurveKnots& curve : curves) {
    levels.cells[curve.input] = curve.levels;
    effects.cells[curve.input] = curve.effects;
  }
  exported.insert(exported.end(), {{"curve_input", levels}, {"curve_effect", effects}});
}

Exported continuous_form(const Model& model) {
  const auto [n, m, p] = ModelSizes(model);
  Matrix a(n, n);
  Matrix b(n, m);
  Matrix c(p, n);
  Matrix d(p, m);
  Matrix delay(m, 1);
  check(imrep_model_state_space(model, a.data(), a.ld(), b.data(), b.ld(), c.data(), c.ld(),
                                d.data(), d.ld()));
  check(imrep_model_delays(model, delay.data(), nullptr));
  if (*std::max_element(delay.values.begin(), delay.values.end()) > 0) {
    note("the dead time is in input_delay, and not in the matrices or the transfer functions");
  }
  Exported exported{{"A", a}, {"B", b}, {"C", c}, {"D", d}, {"Ts", Matrix(1, 1)}};
  exported.push_back({"input_delay", delay});
  add_transfer_functions(model, exported);
  return exported;
}

std::int32_t hold_for_export(const Model& model, const std::string& asked) {
  std::int32_t hold = asked == "foh" ? IMREP_HOLD_FOH : IMREP_HOLD_ZOH;
  if (asked.empty()) {
    check(imrep_model_hold(model, &hold));
  }
  if (hold == IMREP_HOLD_SPLINE) {
    note("the model's hold is a spline, which has no discrete model; taking foh");
    hold = IMREP_HOLD_FOH;
  }
  note(hold == IMREP_HOLD_ZOH ? "exact for inputs that are held between samples (zoh)"
                              : "exact for inputs that are linear between samples (foh)");
  return hold;
}

Exported discrete_form(const Model& model, double dt, std::int32_t hold) {
  const auto [n, m, p] = ModelSizes(model);
  Matrix a(n + m, n + m);
  Matrix b(n + m, m);
  Matrix c(p, n + m);
  Matrix d(p, m);
  std::vector<std::int64_t> lags(m);
  std::int64_t states = 0;
  check(imrep_model_discretise(model, dt, hold, &states, a.data(), a.ld(), b.data(), b.ld(),
                               c.data(), c.ld(), d.data(), d.ld(), lags.data()));
  Matrix delay(m, 1);
  std::copy(lags.begin(), lags.end(), delay.values.begin());
  if (*std::max_element(lags.begin(), lags.end()) > 0) {
    note("whole samples of dead time are in input_delay, and not in the matrices");
  }
  if (states > n) {
    note(text("fractions of a sample of dead time add ", counted(states - n, "state")));
  }
  Matrix step(1, 1);
  step(0, 0) = dt;
  return {{"A", top_left_of(a, states, states)},
          {"B", top_left_of(b, states, m)},
          {"C", top_left_of(c, p, states)},
          {"D", d},
          {"Ts", step},
          {"input_delay", delay}};
}

void add_channels(const Model& model, Exported& exported) {
  const ModelSizes sizes(model);
  Matrix input_offset(sizes.inputs, 1);
  Matrix output_offset(sizes.outputs, 1);
  check(imrep_model_offsets(model, input_offset.data(), output_offset.data()));
  exported.insert(exported.end(), {{"input_offset", input_offset},
                                   {"output_offset", output_offset},
                                   {"inputs", input_names(model)},
                                   {"outputs", output_names(model)}});
}

template <class Entry>
Json json_rows(std::int64_t rows, const std::vector<Entry>& column_major) {
  std::vector<std::vector<Entry>> lines(rows);
  for (std::int64_t k = 0; k < std::ssize(column_major); ++k) {
    lines[k % rows].push_back(column_major[k]);
  }
  return {lines};
}

// JSON can tell a matrix from a vector and from a number, which a .mat file cannot.
Json json_value_of(const NamedValue& named) {
  if (const auto* cells = std::get_if<RowCells>(&named.value)) {
    return named.name.starts_with("curve_") ? Json(cells->cells)
                                            : json_rows(cells->rows, cells->cells);
  }
  if (const auto* matrix = std::get_if<Matrix>(&named.value)) {
    return named.name == "Ts" ? Json(matrix->values[0])
           : named.name.size() == 1 || named.name == "pair_delay"
               ? json_rows(matrix->rows, matrix->values)
               : Json(matrix->values);
  }
  return {std::get<std::vector<std::string>>(named.value)};
}

// JSON has no matrix of 0 x m, so a plain gain gets a stable state that nothing drives or sees.
void add_idle_state(Exported& exported) {
  const auto matrix = [&](std::size_t k) -> Matrix& { return std::get<Matrix>(exported[k].value); };
  if (matrix(0).rows == 0) {
    note("the model has no states; A, B and C hold an idle one, since JSON has no empty matrix");
    matrix(0) = Matrix(1, 1);
    matrix(0)(0, 0) = -0.5;  // stable in continuous and in discrete time
    matrix(1) = Matrix(1, matrix(1).columns);
    matrix(2) = Matrix(matrix(2).rows, 1);
  }
}

void write_exported_json(const std::string& path, const Exported& exported) {
  std::vector<Json::Field> fields;
  for (const NamedValue& named : exported) {
    fields.emplace_back(named.name, json_value_of(named));
  }
  write_file(path, Json::object(fields).text() + "\n");
}

// Whole decades from below the slowest pole to above the fastest, 50 frequencies in each.
std::vector<double> frequencies_around_poles(const Model& model) {
  std::vector<double> re(ModelSizes(model).states);
  std::vector<double> im(re.size());
  check(imrep_model_poles(model, re.data(), im.data(), nullptr, nullptr));
  const double top = re.empty() ? 0 : std::hypot(re.back(), im.back());
  const double fastest = top > 0 ? top : 1;
  double slowest = fastest;
  for (std::size_t k = 0; k < re.size(); ++k) {
    const double size = std::hypot(re[k], im[k]);
    slowest = size > 1e-6 * fastest ? std::min(slowest, size) : slowest;
  }
  constexpr int per_decade = 50;
  const int first = per_decade * static_cast<int>(std::floor(std::log10(slowest)) - 1);
  const int last = per_decade * static_cast<int>(std::ceil(std::log10(fastest)) + 1);
  std::vector<double> frequencies;
  for (int k = first; k <= last; ++k) {
    frequencies.push_back(std::pow(10.0, static_cast<double>(k) / per_decade));
  }
  return frequencies;
}

void write_frequency_response(const std::string& path, const Model& model,
                              const std::vector<double>& frequencies) {
  const std::vector<std::string> inputs = input_names(model);
  const std::vector<std::string> outputs = output_names(model);
  const std::int64_t count = std::ssize(frequencies);
  Matrix values(count, 4 * std::ssize(inputs) * std::ssize(outputs));
  std::vector<std::string> names;
  for (std::int64_t i = 0; i < std::ssize(outputs); ++i) {
    for (std::int64_t j = 0; j < std::ssize(inputs); ++j) {
      double* first = values.column(std::ssize(names));
      check(imrep_model_frequency_response(model, i, j, count, frequencies.data(), first,
                                           first + count, first + 2 * count, first + 3 * count));
      for (double* phase : {first + count, first + 3 * count}) {
        std::for_each(phase, phase + count, [](double& angle) { angle *= 180 / std::numbers::pi; });
      }
      for (const char* part : {"magnitude", "phase_deg", "magnitude_error", "phase_error_deg"}) {
        names.push_back(text(inputs[j], "_to_", outputs[i], "_", part));
      }
    }
  }
  CsvWriter(count).add("omega", frequencies.data()).add(names, values).write(path);
}

std::string export_format_of(const std::string& path) {
  for (const char* format : {"mat", "json", "csv"}) {
    if (lower_case(path).ends_with(text(".", format))) {
      return format;
    }
  }
  if (path != "-") {
    misuse("end the output's name in .mat, .json or .csv, or give --format");
  }
  return "json";
}

}  // namespace

void run_export(Arguments& arguments) {
  std::string model_path;
  std::string path;
  std::string format;
  std::string hold;
  std::optional<double> dt;
  std::vector<double> frequencies;
  arguments.input("MODEL", model_path, "A model file");
  arguments.output("-o,--output", path, "The file to write");
  arguments.choice("--format", "mat|json|csv", format,
                   "mat or json for the state space and the transfer functions, csv for the "
                   "frequency response [by the output's name]");
  arguments.option("--dt", "S", &dt, "Write the discrete state space for this sample time");
  arguments.choice("--hold", "zoh|foh", hold, "The hold of the discrete model [the model's]");
  arguments.option("--frequencies", "W,...", &frequencies,
                   "For csv, in radians per unit of time [some decades around the poles]");
  arguments.parse();
  format = format.empty() ? export_format_of(path) : format;
  require_positive(dt.value_or(1), "--dt");
  if (format == "csv" ? dt.has_value() : !frequencies.empty()) {
    misuse("--dt goes with mat and json, and --frequencies with csv");
  }
  if (!hold.empty() && !dt) {
    misuse("--hold needs --dt");
  }

  const Model model = load_model(model_path);
  print_model_warnings(model);
  if (format == "csv") {
    warn_of_dropped_curves(model, "multiply the magnitudes by its slope");
    write_frequency_response(path, model,
                             frequencies.empty() ? frequencies_around_poles(model) : frequencies);
    return;
  }
  Exported exported =
      dt ? discrete_form(model, *dt, hold_for_export(model, hold)) : continuous_form(model);
  add_channels(model, exported);
  add_exact_pairs(model, exported);
  add_curves(model, exported);
  if (format == "mat") {
    write_mat_file(path, exported);
  } else {
    add_idle_state(exported);
    write_exported_json(path, exported);
  }
}

}  // namespace imrep::cli

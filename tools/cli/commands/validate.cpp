#include <cmath>
#include <map>
#include <numbers>
#include <numeric>

#include "base/json_text.hpp"
#include "commands.hpp"
#include "console.hpp"
#include "data_options.hpp"
#include "io/write/csv_writer.hpp"
#include "library.hpp"
#include "model_columns.hpp"
#include "model_curves.hpp"
#include "report/comparison.hpp"
#include "responses.hpp"

namespace imrep::cli {
namespace {

template <class Figure>
std::vector<Figure> each_score(const Comparison& comparison, Figure OutputScore::*figure) {
  std::vector<Figure> figures;
  figures.reserve(comparison.scores.size());
  for (const OutputScore& score : comparison.scores) {
    figures.push_back(score.*figure);
  }
  return figures;
}

double mean_score(const Comparison& comparison, double OutputScore::*figure) {
  const std::vector<double> figures = each_score(comparison, figure);
  return std::accumulate(figures.begin(), figures.end(), 0.0) / figures.size();
}

Matrix one_above_the_other(const Matrix& upper, const Matrix& lower) {
  Matrix both(upper.rows + lower.rows, upper.columns);
  for (std::int64_t j = 0; j < both.columns; ++j) {
    std::copy_n(lower.column(j), lower.rows,
                std::copy_n(upper.column(j), upper.rows, both.column(j)));
  }
  return both;
}

// The later record keeps its own times if they follow the earlier one's, so that a pause stays a
// pause. If its clock starts afresh, it follows after one step.
Record continued_record(const Record& earlier, const Comparison& comparison) {
  const Record& later = *comparison.record;
  const double step = comparison.step;
  Record both;
  both.u = one_above_the_other(earlier.u, later.u);
  both.y = one_above_the_other(earlier.y, later.y);
  const auto since_origin = [](const Record& record, std::int64_t k) {
    return record.t.empty() ? k * record.dt : record.t[k];
  };
  const double end = since_origin(earlier, earlier.samples() - 1);
  const double own_start = later.origin - earlier.origin + since_origin(later, 0);
  const double start = own_start > end ? own_start : end + step;
  constexpr double rounding = 1e-6;  // of stamps as files print them, in steps
  if (earlier.t.empty() && later.t.empty() && std::abs(earlier.dt - step) < rounding * step &&
      std::abs(start - end - step) < 0.01 * step) {
    both.dt = earlier.dt;
    return both;
  }
  for (std::int64_t k = 0; k < earlier.samples(); ++k) {
    both.t.push_back(since_origin(earlier, k));
  }
  for (std::int64_t k = 0; k < later.samples(); ++k) {
    both.t.push_back(start + (since_origin(later, k) - since_origin(later, 0)));
  }
  return both;
}

void explain_score(const Comparison& comparison) {
  const Record& record = *comparison.record;
  if (comparison.predictor) {
    warn(
        "the model is unstable, so a free run would mean nothing; this is the fit of a one-step "
        "predictor, which is easier to reach");
  }
  if (comparison.cleaned) {
    note(
        "the model came from this record, so its bad samples are not scored; imrep show lists "
        "them");
  }
  for (std::size_t i = 0; i < comparison.scores.size(); ++i) {
    const OutputScore& score = comparison.scores[i];
    if (std::isnan(score.fit)) {
      warn(
          text(printable(record.output_names[i]), " never moves in this record, so it has no fit"));
    } else if (score.scored < record.samples()) {
      note(text(printable(record.output_names[i]), " is scored on ", score.scored, " of ",
                record.samples(), " samples; the others are missing, ",
                comparison.cleaned ? "bad, " : "", "or follow a gap"));
    }
  }
}

std::string fit_text(double fit) {
  return std::isnan(fit) ? "none" : text(to_text(std::round(100 * fit) / 100, 7), "%");
}

void print_score(const Comparison& comparison) {
  const char* kind = comparison.predictor ? "predictor's fit" : "fit";
  const auto blind = [](double fit) {
    return std::isnan(fit) ? "" : ", blind fit " + fit_text(fit);
  };
  for (std::size_t i = 0; i < comparison.scores.size(); ++i) {
    const OutputScore& score = comparison.scores[i];
    print(text(printable(comparison.record->output_names[i]), ": ", kind, " ", fit_text(score.fit),
               ", rms error ", to_text(score.rms, 3), blind(score.blind_fit)));
  }
  if (comparison.scores.size() > 1) {
    print(text("mean ", kind, " ", fit_text(mean_score(comparison, &OutputScore::fit)),
               blind(mean_score(comparison, &OutputScore::blind_fit))));
  }
}

std::vector<Json::Field> score_fields(const Comparison& comparison) {
  return {{"fit", each_score(comparison, &OutputScore::fit)},
          {"mean_fit", mean_score(comparison, &OutputScore::fit)},
          {"blind_fit", each_score(comparison, &OutputScore::blind_fit)},
          {"mean_blind_fit", mean_score(comparison, &OutputScore::blind_fit)},
          {"outputs", comparison.record->output_names},
          {"rms_error", each_score(comparison, &OutputScore::rms)},
          {"samples", each_score(comparison, &OutputScore::scored)},
          {"predictor", comparison.predictor},
          {"initial_state", comparison.initial_state}};
}

// A row per horizon.
std::vector<std::vector<double>> fits_by_horizon(const Model& model, const Record& record,
                                                 const std::vector<std::int64_t>& horizons) {
  Matrix fit(std::ssize(horizons), record.y.columns);
  if (!horizons.empty()) {
    check(imrep_fit_by_horizon(model, nullptr, record.samples(), record.stamps(), record.dt,
                               record.u.data(), record.u.ld(), record.y.data(), record.y.ld(),
                               fit.rows, horizons.data(), fit.data(), fit.ld()));
  }
  std::vector<std::vector<double>> rows(fit.rows);
  for (std::int64_t k = 0; k < fit.rows * fit.columns; ++k) {
    rows[k % fit.rows].push_back(fit.values[k]);
  }
  return rows;
}

void write_comparison(const Comparison& comparison, const std::string& path) {
  const Record& record = *comparison.record;
  std::vector<std::string> names = record.output_names;
  for (std::string& name : names) {
    name += "_model";
  }
  const std::vector<double> times = record.times();
  CsvWriter(record.samples())
      .add("t", times.data())
      .add(record.input_names, record.u)
      .add(record.output_names, record.y)
      .add(names, comparison.estimate)
      .write(path);
}

// A row for each frequency that some pair has; NaN where another lacks it.
void write_response(const Model& model, const Response& response, const std::string& path) {
  std::map<double, std::int64_t> rows;
  for (const std::vector<ResponsePoint>& points : response.pairs) {
    for (const ResponsePoint& point : points) {
      rows[point.frequency] = 0;
    }
  }
  std::vector<double> hertz;
  for (auto& [frequency, row] : rows) {
    row = std::ssize(hertz);
    hertz.push_back(frequency / (2 * std::numbers::pi));
  }
  const std::size_t p = response.output_names.size();
  Matrix table(std::ssize(hertz), 4 * std::ssize(response.pairs));
  std::ranges::fill(table.values, std::nan(""));
  std::vector<std::string> names;
  for (std::size_t pair = 0; pair < response.pairs.size(); ++pair) {
    const Matrix modelled = modelled_points(model, response, pair);
    const std::int64_t first = std::ssize(names);
    for (std::int64_t k = 0; k < modelled.rows; ++k) {
      const ResponsePoint& point = response.pairs[pair][k];
      const std::int64_t row = rows[point.frequency];
      table(row, first) = point.value.real();
      table(row, first + 1) = point.value.imag();
      table(row, first + 2) = modelled(k, 0) * std::cos(modelled(k, 1));
      table(row, first + 3) = modelled(k, 0) * std::sin(modelled(k, 1));
    }
    const std::string of =
        response.pairs.size() == 1 ? "" : text("_y", pair % p + 1, "_u", pair / p + 1);
    names.insert(names.end(), {"re" + of, "im" + of, "re" + of + "_model", "im" + of + "_model"});
  }
  CsvWriter(table.rows).add("f", hertz.data()).add(names, table).write(path);
}

void validate_response(const Model& model, const Response& response, bool json,
                       const std::string& comparison_path) {
  const ResponseScore score(model, response);
  if (!comparison_path.empty()) {
    write_response(model, response, comparison_path);
  }
  if (json) {
    print(Json::object(
              {{"fit", score.fit},
               {"mean_fit", std::reduce(score.fit.begin(), score.fit.end()) / score.fit.size()},
               {"median_error", score.median_error},
               {"outputs", response.output_names}})
              .text());
  }
  for (std::size_t i = 0; !json && comparison_path != "-" && i < score.fit.size(); ++i) {
    print(text(printable(response.output_names[i]), ": fit ", fit_text(score.fit[i]),
               ", median error ", to_text(score.median_error[i], 3), "%"));
  }
}

}  // namespace

void run_validate(Arguments& arguments) {
  std::string model_path;
  Paths data_paths;
  std::string earlier_path;
  std::string comparison_path;
  std::vector<std::int64_t> horizons;
  bool json = false;
  Selection selection;
  arguments.input("MODEL", model_path, "A model file");
  arguments.inputs("DATA", data_paths,
                   "A record or a frequency response, best one that the model has not seen");
  arguments.input_option("--after", earlier_path,
                         "The record that DATA continues. It sets the state for the blind fit, "
                         "in place of the first fifth of DATA");
  arguments.option("--horizon", "N,...", &horizons,
                   "Also score predictions from the outputs up to this many rows earlier");
  arguments.flag("--json", json, "Print the result as JSON");
  arguments.output("-o,--output", comparison_path,
                   "Also write the record with the model's outputs beside it, as CSV",
                   Presence::optional);
  add_data_options(arguments, selection);
  add_response_options(arguments, selection.response);
  arguments.parse();
  if (json && comparison_path == "-") {
    misuse("--json and -o - cannot share the standard output");
  }
  for (const std::int64_t horizon : horizons) {
    require_positive(horizon, "--horizon");
  }

  const Model model = load_model(model_path);
  Experiment experiment = load_experiment(data_paths, selection, model);
  if (const Response* response = std::get_if<Response>(&experiment)) {
    if (!earlier_path.empty() || !horizons.empty()) {
      misuse("--after and --horizon apply to records in time, but DATA is a frequency response");
    }
    validate_response(model, *response, json, comparison_path);
    return;
  }
  const NamedRecord named{record_name(data_paths), std::get<Record>(std::move(experiment))};
  Comparison comparison(model, named);
  if (!earlier_path.empty()) {
    const Record earlier = load_record(earlier_path, selection, model);
    const std::vector<double> blind =
        blind_fit_of(model, continued_record(earlier, comparison), earlier.samples());
    for (std::size_t i = 0; i < blind.size(); ++i) {
      comparison.scores[i].blind_fit = blind[i];
    }
  }
  const auto by_horizon = fits_by_horizon(model, named.record, horizons);
  warn_of_inputs_beyond_curves(model, named.record);
  explain_score(comparison);
  if (!comparison_path.empty()) {
    write_comparison(comparison, comparison_path);
  }
  if (json) {
    std::vector<Json::Field> fields = score_fields(comparison);
    if (!horizons.empty()) {
      fields.insert(fields.end(), {{"horizon", horizons}, {"fit_by_horizon", by_horizon}});
    }
    print(Json::object(fields).text());
  } else if (comparison_path != "-") {
    print_score(comparison);
    for (std::size_t k = 0; k < horizons.size(); ++k) {
      std::vector<std::string> fits(by_horizon[k].size());
      std::ranges::transform(by_horizon[k], fits.begin(), fit_text);
      print(text(counted(horizons[k], "row"), " ahead: fit ", join(fits)));
    }
  }
}

}  // namespace imrep::cli

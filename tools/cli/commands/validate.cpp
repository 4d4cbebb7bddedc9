#include <cmath>
#include <numeric>

#include "commands.hpp"
#include "console.hpp"
#include "data_options.hpp"
#include "io/write/csv_writer.hpp"
#include "io/write/json.hpp"
#include "library.hpp"
#include "model_columns.hpp"

namespace imrep::cli {
namespace {

struct RecordScore {
  std::vector<double> fit;
  std::vector<double> rms_error;
  std::vector<std::int64_t> scored;  // samples of each output
  std::vector<double> initial_state;
  Matrix estimate;
  bool predictor = false;

  double mean_fit() const { return std::accumulate(fit.begin(), fit.end(), 0.0) / fit.size(); }
};

RecordScore score_record(const Model& model, const Record& record) {
  const ModelSizes sizes(model);
  RecordScore score;
  score.fit.resize(sizes.outputs);
  score.initial_state.resize(sizes.states);
  score.estimate = Matrix(record.samples(), sizes.outputs);
  std::int32_t predictor = 0;
  check(imrep_validate(model, record.samples(), record.stamps(), record.dt, record.u.data(),
                       record.u.ld(), record.y.data(), record.y.ld(), score.fit.data(), &predictor,
                       score.estimate.data(), score.estimate.ld(), score.initial_state.data()));
  score.predictor = predictor != 0;
  for (std::int64_t i = 0; i < sizes.outputs; ++i) {
    double squares = 0;
    std::int64_t scored = 0;
    for (std::int64_t k = 0; k < record.samples(); ++k) {
      if (const double error = record.y(k, i) - score.estimate(k, i); !std::isnan(error)) {
        squares += error * error;
        ++scored;
      }
    }
    score.scored.push_back(scored);
    score.rms_error.push_back(std::sqrt(squares / scored));
  }
  return score;
}

void explain_score(const RecordScore& score, const Record& record) {
  if (score.predictor) {
    warn(
        "the model is unstable, so a free run would mean nothing; this is the fit of a one-step "
        "predictor, which is easier to reach");
  }
  for (std::size_t i = 0; i < score.fit.size(); ++i) {
    if (std::isnan(score.fit[i])) {
      warn(
          text(printable(record.output_names[i]), " never moves in this record, so it has no fit"));
    } else if (score.scored[i] < record.samples()) {
      note(text(printable(record.output_names[i]), " is scored on ", score.scored[i], " of ",
                record.samples(), " samples; the others are missing, or follow a gap"));
    }
  }
}

std::string fit_text(double fit) {
  return std::isnan(fit) ? "none" : text(to_text(std::round(100 * fit) / 100, 7), "%");
}

void print_score(const RecordScore& score, const Record& record) {
  const char* kind = score.predictor ? "predictor's fit" : "fit";
  for (std::size_t i = 0; i < score.fit.size(); ++i) {
    print(text(printable(record.output_names[i]), ": ", kind, " ", fit_text(score.fit[i]),
               ", rms error ", to_text(score.rms_error[i], 3)));
  }
  if (score.fit.size() > 1) {
    print(text("mean ", kind, " ", fit_text(score.mean_fit())));
  }
}

void write_comparison(const RecordScore& score, const Record& record, const std::string& path) {
  std::vector<std::string> names = record.output_names;
  for (std::string& name : names) {
    name += "_model";
  }
  const std::vector<double> times = record.times();
  CsvWriter(record.samples())
      .add("t", times.data())
      .add(record.input_names, record.u)
      .add(record.output_names, record.y)
      .add(names, score.estimate)
      .write(path);
}

}  // namespace

void run_validate(Arguments& arguments) {
  std::string model_path;
  std::string data_path;
  std::string comparison_path;
  bool json = false;
  Selection selection;
  arguments.input("MODEL", model_path, "A model file");
  arguments.input("DATA", data_path, "A record, best one that the model has not seen");
  arguments.flag("--json", json, "Print the result as JSON");
  arguments.output("-o,--output", comparison_path,
                   "Also write the record with the model's outputs beside it, as CSV",
                   Presence::optional);
  add_data_options(arguments, selection);
  arguments.parse();
  if (json && comparison_path == "-") {
    misuse("--json and -o - cannot share the standard output");
  }

  const Model model = load_model(model_path);
  const Record record = load_record(data_path, selection, model);
  const RecordScore score = score_record(model, record);
  explain_score(score, record);
  if (!comparison_path.empty()) {
    write_comparison(score, record, comparison_path);
  }
  if (json) {
    print(Json::object({{"fit", score.fit},
                        {"mean_fit", score.mean_fit()},
                        {"outputs", record.output_names},
                        {"rms_error", score.rms_error},
                        {"samples", score.scored},
                        {"predictor", score.predictor},
                        {"initial_state", score.initial_state}})
              .text());
  } else if (comparison_path != "-") {
    print_score(score, record);
  }
}

}  // namespace imrep::cli

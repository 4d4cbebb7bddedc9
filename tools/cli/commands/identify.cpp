#include <optional>
#include <thread>

#include "base/output_file.hpp"
#include "blas_setup.hpp"
#include "commands.hpp"
#include "data_options.hpp"
#include "platform/process.hpp"
#include "report/page.hpp"
#include "responses.hpp"
#include "stream_feed.hpp"
#include "summary.hpp"

namespace imrep::cli {
namespace {

// Each record is freed as soon as the library has its copy, unless it is to be `kept`.
Data read_experiments(const std::vector<std::string>& paths, Selection selection, Evidence* kept) {
  Data data;
  std::vector<Response> responses;
  for (const Paths& files : record_files(paths, selection)) {
    const std::string name = record_name(files);
    Experiment experiment = load_experiment(files, selection);
    Response* response = std::get_if<Response>(&experiment);
    if (response != nullptr ? data.get() != nullptr : !responses.empty()) {
      refuse(name,
             ": a frequency response and a record in time cannot be fitted together; identify "
             "from one, and validate on the other");
    }
    if (response != nullptr) {
      expect_channels(selection, *response);
      responses.push_back(std::move(*response));
      continue;
    }
    auto& record = std::get<Record>(experiment);
    widen_cuts(record);
    if (data.get() == nullptr) {
      data = make_data(record);
      expect_channels(selection, record);
    }
    in_file(name, [&] { add_record(data, record); });
    if (kept != nullptr) {
      kept->records.push_back({name, std::move(record)});
    }
  }
  if (!responses.empty()) {
    data = make_data(responses);
  }
  if (kept != nullptr) {
    kept->responses = std::move(responses);
  }
  return data;
}

Model identify_in_memory(const std::vector<std::string>& paths, const Selection& selection,
                         const Options& options, std::int64_t threads, Evidence* kept) {
  check(imrep_options_set_integer(options, "threads", threads));  // refused before the reading
  const Data data = read_experiments(paths, selection, kept);
  check(imrep_options_set_integer(options, "threads", affordable_threads(threads)));
  Model model;
  check(imrep_identify(data, options, model.out()));
  return model;
}

Model identify_from_stream(const std::vector<std::string>& paths, const Selection& selection,
                           const Options& options) {
  StreamFeed feed(options, selection);
  for (const Paths& files : record_files(paths, selection)) {
    feed.add_file(files);
  }
  Model model;
  check(imrep_stream_model(feed.stream(), options, model.out()));
  return model;
}

}  // namespace

void run_identify(Arguments& arguments) {
  std::vector<std::string> paths;
  std::string model_path;
  std::string report_path;
  Selection selection;
  selection.reads_setpoints = true;
  bool verbose = false;
  bool streamed = false;
  std::int64_t threads = std::max(1U, std::thread::hardware_concurrency());
  const Options batch_options = make_options("identify");
  const Options stream_options = make_options("stream");
  arguments.inputs("DATA", paths,
                   "Text tables, workbooks or .mat files, each an experiment on the same plant");
  arguments.output("-o,--output", model_path, "The model file to write");
  arguments.output("--report", report_path, "Also write the page of imrep report, on these data",
                   Presence::optional);
  arguments.flag("-v,--verbose", verbose,
                 "Print a long image too, and every candidate and bad sample");
  arguments.option("--threads", "N", &threads,
                   "Threads for the search; any number gives the same model [all cores]");
  arguments.group("What you know of the plant, and the method");
  arguments.declare_options(batch_options, {"threads"});
  arguments.group("Records larger than memory");
  arguments.flag(
      "--stream", streamed,
      "Read the data once, in flat memory; the model is refined on Gramians, not on samples");
  arguments.declare_options(stream_options, {"threads"});
  add_data_options(arguments, selection);
  add_response_options(arguments, selection.response);
  arguments.parse();

  const Options& options = streamed ? stream_options : batch_options;
  arguments.apply_options(options, streamed ? "with --stream" : "without --stream");
  for (const char* flag : {"--threads", "--setpoint"}) {
    if (streamed && arguments.given(flag)) {
      misuse(flag, " has no meaning with --stream");
    }
  }
  selection.reads_setpoints = !streamed;
  if (selection.step && !streamed) {
    if (arguments.given("--input-before")) {
      misuse("--step says that the input was 0 before, so leave out --input-before");
    }
    check(imrep_options_set_text(options, "input_before", "0"));
  }
  follow_progress(options);

  // A reader of the notes or the summary that leaves early, as head does, must not cost the model.
  suspend_pipe_signal();
  OutputFile file(model_path);  // before the work, so that a bad path costs no time
  std::optional<OutputFile> report;
  if (!report_path.empty()) {
    report.emplace(report_path);
  }
  Evidence evidence;
  const Model model = streamed ? identify_from_stream(paths, selection, options)
                               : identify_in_memory(paths, selection, options, threads,
                                                    report ? &evidence : nullptr);
  file.write(model_text(model));
  if (report) {
    report->write(report_page(model, model_path, evidence));
    report->commit();
  }
  file.commit();
  resume_pipe_signal();
  print_summary(
      model, verbose,
      file.is_standard_output() || (report && report->is_standard_output()) ? note : print);
}

}  // namespace imrep::cli

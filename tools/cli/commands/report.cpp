#include "base/output_file.hpp"
#include "commands.hpp"
#include "console.hpp"
#include "data_options.hpp"
#include "model_columns.hpp"
#include "report/page.hpp"

namespace imrep::cli {

void run_report(Arguments& arguments) {
  std::string model_path;
  std::vector<std::string> data_paths;
  std::string page_path;
  Selection selection;
  arguments.input("MODEL", model_path, "A model file");
  arguments.inputs("DATA", data_paths,
                   "Records or frequency responses, best ones that the model has not seen");
  arguments.output("-o,--output", page_path, "The HTML file to write");
  add_data_options(arguments, selection);
  add_response_options(arguments, selection.response);
  arguments.parse();

  OutputFile file(page_path);
  const Model model = load_model(model_path);
  Evidence evidence;
  for (const Paths& files : record_files(data_paths, selection)) {
    Experiment experiment = load_experiment(files, selection, model);
    if (Record* record = std::get_if<Record>(&experiment)) {
      evidence.records.push_back({record_name(files), std::move(*record)});
    } else {
      evidence.responses.push_back(std::get<Response>(std::move(experiment)));
    }
  }
  print_model_warnings(model);
  file.write(report_page(model, model_path, evidence));
  file.commit();
}

}  // namespace imrep::cli

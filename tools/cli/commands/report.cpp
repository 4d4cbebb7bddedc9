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
  arguments.inputs("DATA", data_paths, "Records, best ones that the model has not seen");
  arguments.output("-o,--output", page_path, "The HTML file to write");
  add_data_options(arguments, selection);
  arguments.parse();

  OutputFile file(page_path);
  const Model model = load_model(model_path);
  std::vector<NamedRecord> records;
  records.reserve(data_paths.size());
  for (const Paths& files : record_files(data_paths, selection)) {
    records.push_back({record_name(files), load_record(files, selection, model)});
  }
  print_model_warnings(model);
  file.write(report_page(model, model_path, records));
  file.commit();
}

}  // namespace imrep::cli

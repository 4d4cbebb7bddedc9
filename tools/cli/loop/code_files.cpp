#include "loop/code_files.hpp"

#include <filesystem>

#include "base/output_file.hpp"

namespace imrep::cli {

CodeFiles::CodeFiles(Arguments& arguments, const std::string& help) {
  arguments.group("Code for a device");
  arguments.output("--code", path_, help, Presence::optional);
  arguments.library_options(options_, {"language"});
}

void CodeFiles::check_usage(const Arguments& arguments) const {
  const std::filesystem::path extension = std::filesystem::path(path_).extension();
  if (wanted() && extension != ".c" && extension != ".st") {
    misuse("--code takes a file that ends in .c, or in .st for Structured Text");
  }
  if (!wanted() && arguments.given("--precision")) {
    misuse("--precision belongs to --code");
  }
}

void CodeFiles::write(const Make& make, const std::string& preamble) const {
  std::filesystem::path path(path_);
  const bool in_c = path.extension() == ".c";
  check(imrep_options_set_text(options_, "language", in_c ? "c" : "st"));
  Handle<imrep_code, imrep_code_destroy> code;
  check(make(options_, path.stem().string().c_str(), code.out()));
  const char* source = nullptr;
  const char* header = nullptr;
  check(imrep_code_text(code, &source, &header));
  OutputFile source_file(path_);
  source_file.write(preamble + source);
  if (in_c) {
    write_file(path.replace_extension(".h").string(), header);
  }
  source_file.commit();
}

}  // namespace imrep::cli

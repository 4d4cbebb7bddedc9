#include "commands.hpp"
#include "summary.hpp"

namespace imrep::cli {

void run_show(Arguments& arguments) {
  std::string path;
  bool verbose = false;
  arguments.input("MODEL", path, "A model file");
  arguments.flag("-v,--verbose", verbose, "List every candidate that was tried");
  arguments.parse();
  print_summary(load_model(path), verbose);
}

}  // namespace imrep::cli

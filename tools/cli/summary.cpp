#include "summary.hpp"

#include "io/text/words.hpp"

namespace imrep::cli {

void print_summary(const imrep_model* model, bool verbose, void (*say)(std::string_view)) {
  const char* summary = nullptr;
  check(imrep_model_summary(model, verbose ? 1 : 0, &summary));
  say(trimmed(summary));
  print_warnings(warnings_of(model, imrep_model_warning_count, imrep_model_warning));
}

}  // namespace imrep::cli

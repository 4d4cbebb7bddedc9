#include "summary.hpp"

#include "io/text/words.hpp"
#include "model_columns.hpp"

namespace imrep::cli {

void print_summary(const imrep_model* model, bool verbose, void (*say)(std::string_view)) {
  const char* summary = nullptr;
  check(imrep_model_summary(model, verbose ? 1 : 0, &summary));
  say(trimmed(summary));
  print_model_warnings(model);
}

}  // namespace imrep::cli

#include "model_columns.hpp"

#include <algorithm>
#include <cmath>

#include "console.hpp"
#include "io/text/words.hpp"
#include "library.hpp"

namespace imrep::cli {

ModelSizes::ModelSizes(const imrep_model* model) {
  check(imrep_model_sizes(model, &states, &inputs, &outputs, nullptr));
}

std::vector<std::string> numbered_names(const std::string& stem, std::int64_t count) {
  std::vector<std::string> names;
  for (std::int64_t k = 1; k <= count; ++k) {
    names.push_back(text(stem, k));
  }
  return names;
}

const double* counted_values(const std::vector<double>& values, const std::string& flag,
                             std::int64_t count, const std::string& noun) {
  if (!values.empty() && std::ssize(values) != count) {
    misuse(flag, " has ", counted(std::ssize(values), "value"), ", but the model has ",
           counted(count, noun));
  }
  return values.empty() ? nullptr : values.data();
}

std::int64_t model_channel(const std::string& word, const std::vector<std::string>& names,
                           const std::string& flag) {
  for (const std::vector<std::string>& list : {names, numbered_names("", std::ssize(names))}) {
    if (const auto found = std::ranges::find(list, word); found != list.end()) {
      return found - list.begin();
    }
  }
  misuse(flag, " is ", in_quotes(word), ", but the model has ", printable(join(names)));
}

void require_positive(double value, const std::string& flag) {
  if (value <= 0) {
    misuse(flag, " must be positive");
  }
}

std::vector<double> even_times(double start, double step, std::int64_t count) {
  const double rate = std::round(1 / step);
  const bool whole_rate = rate > 0 && 1 / rate == step;
  std::vector<double> times(count);
  for (std::int64_t k = 0; k < count; ++k) {
    times[k] = start + (whole_rate ? k / rate : k * step);
  }
  return times;
}

void print_model_warnings(const imrep_model* model) {
  std::vector<Warning> warnings =
      warnings_of(model, imrep_model_warning_count, imrep_model_warning);
  const char* verdict = nullptr;
  check(imrep_model_verdict(model, nullptr, &verdict, nullptr, nullptr));
  std::erase_if(warnings, [&](const Warning& warning) {
    return warning.code != verdict && is_listed(warning.code, " outlier sensor_shift slow_sensor ");
  });
  print_warnings(warnings);
}

}  // namespace imrep::cli

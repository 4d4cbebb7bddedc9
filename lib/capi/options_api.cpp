#include "base/limits.hpp"
#include "capi/arguments.hpp"
#include "capi/guard.hpp"
#include "capi/option_set.hpp"

using namespace imrep;
using namespace imrep::capi;

int32_t imrep_options_create(const char* task, imrep_options** options) {
  return guarded(__func__, [&] {
    create(options, "options", [&] { return OptionSet(required_text(task, "task")); });
  });
}

void imrep_options_destroy(imrep_options* options) {
  delete options;
}

int32_t imrep_options_set_integer(imrep_options* options, const char* name, int64_t value) {
  return guarded(__func__, [&] {
    required(options, "options")
        .value.set_numbers(required_text(name, "name"), {static_cast<double>(value)});
  });
}

int32_t imrep_options_set_real(imrep_options* options, const char* name, double value) {
  return guarded(__func__, [&] {
    required(options, "options").value.set_numbers(required_text(name, "name"), {value});
  });
}

int32_t imrep_options_set_reals(imrep_options* options, const char* name, int64_t count,
                                const double* values) {
  return guarded(__func__, [&] {
    const arma::uword size = checked_size(count, "count", 1, limits::model_order);
    required(values, "values");
    required(options, "options")
        .value.set_numbers(required_text(name, "name"), {values, values + size});
  });
}

int32_t imrep_options_set_text(imrep_options* options, const char* name, const char* value) {
  return guarded(__func__, [&] {
    required(options, "options")
        .value.set_text(required_text(name, "name"), required_text(value, "value"));
  });
}

int32_t imrep_options_set_progress(imrep_options* options, imrep_progress_callback callback,
                                   void* context) {
  return guarded(__func__, [&] {
    Progress& progress = required(options, "options").value.progress;
    progress = {};
    if (callback != nullptr) {
      progress.wants_to_cancel = [=](double fraction, const char* stage) {
        return callback(context, fraction, stage) != 0;
      };
    }
  });
}

int32_t imrep_options_count(const imrep_options* options, int64_t* count) {
  return guarded(__func__,
                 [&] { store(count, required(options, "options").value.table().size()); });
}

int32_t imrep_options_describe(const imrep_options* options, int64_t index, const char** name,
                               int32_t* type, const char** range, const char** default_value,
                               const char** description) {
  return guarded(__func__, [&] {
    const OptionTable table = required(options, "options").value.table();
    const OptionSpec& spec = table[checked_index(index, "index", table.size())];
    store(name, spec.name);
    store(type, spec.type);
    store(range, spec.range);
    store(default_value, spec.default_value);
    store(description, spec.description);
  });
}

// The C interface as C++ callers like it: owned handles, and exceptions for statuses.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "imrep/imrep.h"
#include "io/text/messages.hpp"
#include "io/text/record.hpp"

namespace imrep::cli {

// Throws the library's message: a UsageError for a bad option, and otherwise a Refusal.
// A `context`, such as a file's name, goes in front.
void check(std::int32_t status, const std::string& context = "");

// The latest error, without the name of the function that a user of the command never called.
std::string library_message();

// Owns a handle, and converts to its pointer: check(imrep_identify(data, options, model.out())).
template <class Object, void (*destroy)(Object*)>
class Handle {
 public:
  Handle() = default;
  Handle(Handle&& other) noexcept { std::swap(object_, other.object_); }
  Handle& operator=(Handle&& other) noexcept {
    std::swap(object_, other.object_);
    return *this;
  }
  ~Handle() { destroy(object_); }

  operator Object*() const { return object_; }
  Object* get() const { return object_; }
  Object** out() {
    *this = Handle();
    return &object_;
  }

 private:
  Object* object_ = nullptr;
};

using Options = Handle<imrep_options, imrep_options_destroy>;
using Data = Handle<imrep_data, imrep_data_destroy>;
using Model = Handle<imrep_model, imrep_model_destroy>;

Options make_options(const char* task);

template <class Object>
void name_channels(Object* object, std::int32_t (*set_name)(Object*, std::int64_t, const char*),
                   const Record& record) {
  std::int64_t channel = 0;
  for (const auto* names : {&record.input_names, &record.output_names}) {
    for (const std::string& name : *names) {
      check(set_name(object, channel++, name.c_str()));
    }
  }
}

// An empty set of records with the channels of `record`.
Data make_data(const Record& record);
void add_record(imrep_data* data, const Record& record);

Model load_model(const std::string& path);  // "-" is standard input
std::string model_text(const imrep_model* model);
std::vector<std::string> input_names(const imrep_model* model);
std::vector<std::string> output_names(const imrep_model* model);

struct Warning {
  std::string code;
  std::string message;
};

// warnings_of(model.get(), imrep_model_warning_count, imrep_model_warning)
template <class Object>
std::vector<Warning> warnings_of(const Object* object,
                                 std::int32_t (*count_of)(const Object*, std::int64_t*),
                                 std::int32_t (*warning_of)(const Object*, std::int64_t,
                                                            const char**, const char**)) {
  std::int64_t count = 0;
  check(count_of(object, &count));
  std::vector<Warning> warnings;
  for (std::int64_t k = 0; k < count; ++k) {
    const char* code = nullptr;
    const char* message = nullptr;
    check(warning_of(object, k, &code, &message));
    warnings.push_back({code, message});
  }
  return warnings;
}

}  // namespace imrep::cli

#include <array>

#include "capi/arguments.hpp"
#include "capi/guard.hpp"
#include "capi/loop_handles.hpp"
#include "capi/option_set.hpp"
#include "control/code/controller_code.hpp"

using namespace imrep;
using namespace imrep::capi;

struct imrep_code {
  Code value;
};

OptionTable imrep::capi::code_options() {
  static constexpr std::array table{
      OptionSpec{"language", IMREP_OPTION_CHOICE, "c|st", "c",
                 "C99, or for a PID controller the Structured Text of IEC 61131-3"},
      OptionSpec{"precision", IMREP_OPTION_CHOICE, "float|double", "float",
                 "The type of the code's numbers"},
  };
  return table;
}

namespace {

CodeRequest code_request_from(const imrep_options* options, const char* name) {
  const OptionSet set = options_for(options, "code");
  return {std::string(required_text(name, "name")),
          set.choice("language") == "c" ? Language::c : Language::structured_text,
          set.choice("precision") == "float"};
}

}  // namespace

int32_t imrep_tuning_code(const imrep_tuning* tuning, const imrep_options* options,
                          const char* name, imrep_code** code) {
  return guarded(__func__, [&] {
    create(code, "code", [&] {
      return code_of(required(tuning, "tuning").value, code_request_from(options, name));
    });
  });
}

int32_t imrep_controller_code(const imrep_controller* controller, const imrep_options* options,
                              const char* name, imrep_code** code) {
  return guarded(__func__, [&] {
    create(code, "code", [&] {
      return code_of(required(controller, "controller").value, code_request_from(options, name));
    });
  });
}

void imrep_code_destroy(imrep_code* code) {
  delete code;
}

int32_t imrep_code_text(const imrep_code* code, const char** source, const char** header) {
  return guarded(__func__, [&] {
    const Code& value = required(code, "code").value;
    store(source, value.source.c_str());
    store(header, value.header.c_str());
  });
}

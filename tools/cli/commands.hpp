// The commands, each defined in commands/NAME.cpp.
#pragma once

#include <span>

#include "arguments.hpp"

namespace imrep::cli {

void run_identify(Arguments& arguments);
void run_show(Arguments& arguments);
void run_validate(Arguments& arguments);
void run_report(Arguments& arguments);
void run_simulate(Arguments& arguments);
void run_predict(Arguments& arguments);
void run_plan(Arguments& arguments);
void run_forecast(Arguments& arguments);
void run_tune(Arguments& arguments);
void run_control(Arguments& arguments);
void run_export(Arguments& arguments);
void run_inspect(Arguments& arguments);
void run_excite(Arguments& arguments);
void run_diff(Arguments& arguments);
void run_pencil(Arguments& arguments);
void run_realise(Arguments& arguments);

struct Command {
  const char* name;
  void (*run)(Arguments&);
  const char* summary;
  const char* examples;  // one a line; the list of commands shows the first
};

std::span<const Command> commands();

}  // namespace imrep::cli

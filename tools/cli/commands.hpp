// The commands, each defined in commands/NAME.cpp.
#pragma once

#include <span>

#include "arguments.hpp"

namespace imrep::cli {

[[gnu::weak]] void run_identify(Arguments& arguments);
[[gnu::weak]] void run_show(Arguments& arguments);
[[gnu::weak]] void run_validate(Arguments& arguments);
[[gnu::weak]] void run_report(Arguments& arguments);
[[gnu::weak]] void run_simulate(Arguments& arguments);
[[gnu::weak]] void run_predict(Arguments& arguments);
[[gnu::weak]] void run_plan(Arguments& arguments);
[[gnu::weak]] void run_export(Arguments& arguments);
[[gnu::weak]] void run_inspect(Arguments& arguments);
[[gnu::weak]] void run_excite(Arguments& arguments);
[[gnu::weak]] void run_diff(Arguments& arguments);
[[gnu::weak]] void run_pencil(Arguments& arguments);
[[gnu::weak]] void run_realise(Arguments& arguments);

struct Command {
  const char* name;
  void (*run)(Arguments&);
  const char* summary;
  const char* examples;  // one a line; the list of commands shows the first
};

std::span<const Command> commands();

}  // namespace imrep::cli

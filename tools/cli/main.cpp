#include <algorithm>

#include "blas_setup.hpp"
#include "commands.hpp"
#include "console.hpp"
#include "program.hpp"

namespace imrep::cli {
namespace {

const Command* command_named(std::string_view name) {
  const auto list = commands();
  const auto found = std::find_if(list.begin(), list.end(),
                                  [&](const Command& command) { return command.name == name; });
  return found == list.end() ? nullptr : &*found;
}

std::string overview() {
  std::string list;
  std::string examples;
  for (const Command& command : commands()) {
    std::string name = command.name;
    name.resize(10, ' ');
    list += text("  ", name, command.summary, "\n");
    const std::string_view all = command.examples;
    examples += text("  ", all.substr(0, all.find('\n')), "\n");
  }
  return text(
      "Continuous-time image representations w = M(d/dt) l from measured data.\n\n"
      "Usage: imrep COMMAND [ARGUMENTS]\n       imrep COMMAND --help\n       imrep --version\n\n"
      "Commands:\n",
      list, "\nExamples:\n", examples,
      "\nA file called '-' is standard input or output.\n"
      "Exit status: 0 done, 1 the data or a file was refused, 2 wrong usage.");
}

void answer_without_command(const std::string& word) {
  if (word == "--version" || word == "-V") {
    print(text("imrep ", imrep_version()));
  } else if (word == "--help" || word == "-h" || word == "help") {
    print(overview());
  } else {
    std::vector<std::string> names;
    for (const Command& command : commands()) {
      names.emplace_back(command.name);
    }
    misuse(word.empty() ? "a command is needed" : in_quotes(word) + " is not a command",
           "; the commands are ", join(names));
  }
}

int dispatch(std::vector<std::string> words) {
  if (words.size() == 2 && words[0] == "help") {
    words = {words[1], "--help"};
  }
  const std::string first = words.empty() ? "" : words[0];
  const Command* command = command_named(first);
  if (command == nullptr) {
    return run_program("imrep", [&] { answer_without_command(first); });
  }
  const std::string name = "imrep " + first;
  return run_program(name, [&] {
    Arguments arguments(name, command->summary, command->examples,
                        {words.begin() + 1, words.end()});
    reserve_blas_buffer();
    command->run(arguments);
  });
}

}  // namespace
}  // namespace imrep::cli

int main(int count, char** words) {
  return imrep::cli::dispatch({words + std::min(count, 1), words + count});
}

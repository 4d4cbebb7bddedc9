// The command line of one command: declare the arguments, call parse(), and then use them.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "imrep/imrep.h"

namespace imrep::cli {

// Thrown by parse() once --help has been answered.
struct HelpShown {};

enum class Presence { optional, required };

class Arguments {
 public:
  // A list is written with commas, or by repeating the option. Numbers must be finite.
  using Target =
      std::variant<std::string*, double*, std::int64_t*, std::optional<std::string>*,
                   std::optional<double>*, std::optional<std::int64_t>*, std::vector<std::string>*,
                   std::vector<double>*, std::vector<std::int64_t>*>;

  Arguments(const std::string& name, const std::string& summary, const std::string& example,
            std::vector<std::string> words);
  ~Arguments();

  // Files to read, by position.
  void input(const std::string& name, std::string& path, const std::string& help);
  void inputs(const std::string& name, std::vector<std::string>& paths, const std::string& help);

  // A file to read, by name: input_option("--latent", path, "..."). Empty if it is not given.
  void input_option(const std::string& flags, std::string& path, const std::string& help);

  // A file to write, which may not be one that is read: output("-o,--output", path, "...").
  void output(const std::string& flags, std::string& path, const std::string& help,
              Presence presence = Presence::required);

  // option("--duration", "S", &duration, "...", Presence::required)
  void option(const std::string& flags, const std::string& placeholder, Target target,
              const std::string& help, Presence presence = Presence::optional);

  // One of a few words, written "json|csv".
  void choice(const std::string& flags, const std::string& words, std::string& value,
              const std::string& help);
  void flag(const std::string& flags, bool& value, const std::string& help);

  // A flag for each row of the table of `options`, but those named in `except`: max_order becomes
  // --max-order, and a switch --stable and --no-stable. parse() sets the options.
  void library_options(imrep_options* options, const std::vector<std::string>& except = {});

  // The same in two steps, for a command that picks one of several tables after parse(). They share
  // the flags of like names. A flag that the picked table lacks is wrong usage "`when`".
  void declare_options(const imrep_options* options, const std::vector<std::string>& except = {});
  void apply_options(imrep_options* options, const std::string& when) const;

  // The heading in --help of the options declared from here on.
  void group(const std::string& heading);

  // Throws a UsageError, or HelpShown.
  void parse();

  // After parse(): given("--order").
  bool given(const std::string& flag) const;

  // After parse(): the items of a list, or the one value, that a declared flag was given.
  std::vector<std::string> words_of(const std::string& flag) const;

 private:
  struct Parser;
  std::unique_ptr<Parser> parser_;
};

}  // namespace imrep::cli

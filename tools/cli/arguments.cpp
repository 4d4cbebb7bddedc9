#include "arguments.hpp"

#include <CLI/CLI.hpp>
#include <algorithm>
#include <charconv>
#include <cmath>
#include <filesystem>
#include <set>

#include "console.hpp"
#include "io/text/words.hpp"
#include "library.hpp"

namespace imrep::cli {
namespace {

using Words = std::vector<std::string>;

// Splits at commas outside brackets, so that a column may be called "T (in, K)".
Words list_items(const Words& words) {
  Words items;
  for (const std::string& word : words) {
    items.emplace_back();
    int depth = 0;
    for (const char c : word) {
      depth += (has("([", c) ? 1 : 0) - (has(")]", c) ? 1 : 0);
      if (c == ',' && depth <= 0) {
        items.emplace_back();
      } else {
        items.back() += c;
      }
    }
  }
  return items;
}

void convert_word(const std::string& flag, const std::string& word, std::string& value) {
  if (word.empty()) {
    misuse(flag, " has an empty value");
  }
  value = word;
}

template <class Number>
void convert_word(const std::string& flag, const std::string& word, Number& value) {
  std::string_view digits = trimmed(word);
  digits.remove_prefix(digits.starts_with('+') ? 1 : 0);
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
  if (error != std::errc() || end != digits.data() + digits.size() || !std::isfinite(value)) {
    misuse(flag, " is ", in_quotes(word), ", which is not a ",
           std::integral<Number> ? "whole" : "finite", " number");
  }
}

template <class Value>
void store_words(const std::string& flag, const Words& words, Value& value) {
  if (words.size() > 1) {
    misuse(flag, " is given more than once");
  }
  convert_word(flag, words.front(), value);
}

template <class Value>
void store_words(const std::string& flag, const Words& words, std::optional<Value>& value) {
  store_words(flag, words, value.emplace());
}

template <class Value>
void store_words(const std::string& flag, const Words& words, std::vector<Value>& values) {
  values.clear();
  for (const std::string& item : list_items(words)) {
    convert_word(flag, item, values.emplace_back());
  }
}

std::string long_flag(const std::string& flags) {
  return flags.substr(flags.rfind(',') + 1);
}

bool same_regular_file(const std::string& first, const std::string& second) {
  std::error_code error;
  return std::filesystem::is_regular_file(first, error) &&
         std::filesystem::equivalent(first, second, error);
}

bool same_destination(const std::string& first, const std::string& second) {
  std::error_code error;
  const auto resolved = [&](const std::string& path) {
    return std::filesystem::weakly_canonical(std::filesystem::absolute(path, error), error);
  };
  return first != "/dev/null" &&
         (first == second || (resolved(first) == resolved(second) && !error));
}

void check_paths(const Words& read, const Words& written) {
  if (std::count(read.begin(), read.end(), "-") > 1) {
    misuse("standard input ('-') can be read only once");
  }
  for (auto output = written.begin(); output != written.end(); ++output) {
    for (const std::string& input : read) {
      if (*output != "-" && same_regular_file(input == "-" ? "/dev/stdin" : input, *output)) {
        misuse("the output ", printable(*output), " would overwrite an input; choose another name");
      }
    }
    for (auto earlier = written.begin(); earlier != output; ++earlier) {
      if (same_destination(*earlier, *output)) {
        misuse("two outputs would both go to ", in_quotes(*output));
      }
    }
  }
}

struct LibraryOption {
  const char* name;
  std::int32_t type;
  const char* range;
  const char* preset;
  const char* description;
};

std::vector<LibraryOption> table_of_options(const imrep_options* options) {
  std::int64_t count = 0;
  check(imrep_options_count(options, &count));
  std::vector<LibraryOption> table(count);
  for (std::int64_t k = 0; k < count; ++k) {
    LibraryOption& row = table[k];
    check(imrep_options_describe(options, k, &row.name, &row.type, &row.range, &row.preset,
                                 &row.description));
  }
  return table;
}

std::string flag_of_option(std::string_view name) {
  return "--" + replaced(name, "_", "-");
}

// As the library takes it, from the words given to its flag.
std::string option_value(const LibraryOption& row, const Words& words) {
  const std::string flag = flag_of_option(row.name);
  if (row.type != IMREP_OPTION_SWITCH) {
    std::string value;
    store_words(flag, row.type == IMREP_OPTION_REALS ? Words{join(words, ",")} : words, value);
    return value;
  }
  const bool on = CLI::detail::to_flag_value(words.front()) > 0;
  for (const std::string& word : words) {
    if ((CLI::detail::to_flag_value(word) > 0) != on) {
      misuse(flag, " and --no-", flag.substr(2), " contradict each other");
    }
  }
  return on ? "yes" : "no";
}

// Wraps descriptions at the width of a terminal.
class HelpFormatter : public CLI::Formatter {
 public:
  static constexpr std::size_t indent = 30;

  HelpFormatter() { column_width(indent); }

  std::string make_option_name(const CLI::Option* option, bool positional) const override {
    return replaced(Formatter::make_option_name(option, positional), "{false}", "");
  }

  std::string make_option_opts(const CLI::Option* option) const override {
    return option->get_type_name().empty() ? "" : text(" ", option->get_type_name());
  }

  std::string make_option_desc(const CLI::Option* option) const override {
    const bool required = option->get_required() && option->nonpositional();
    std::string help = option->get_description() + (required ? " (required)" : "");
    for (std::size_t start = 0; help.size() - start > 100 - indent;) {
      const std::size_t space = help.rfind(' ', start + 100 - indent);
      if (space == std::string::npos || space < start) {
        break;
      }
      help[space] = '\n';
      start = space + 1;
    }
    return help;
  }
};

}  // namespace

struct Arguments::Parser {
  // Each use of the flag takes one word, so that a list never swallows the files after it.
  CLI::Option* add(const std::string& flags, const std::string& placeholder,
                   const std::string& help, std::function<void(const Words&)> store) {
    const auto callback = [store = std::move(store)](const Words& values) {
      store(values);
      return true;
    };
    return app.add_option(flags, CLI::callback_t(callback), help)
        ->type_name(placeholder)
        ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll)
        ->group(heading);
  }

  CLI::Option* add_path(const std::string& flags, const std::string& placeholder,
                        const std::string& help, std::string& path, Words& paths) {
    return add(flags, placeholder, help, [flags, &path, &paths](const Words& values) {
      store_words(long_flag(flags), values, path);
      paths.push_back(path);
    });
  }

  void add_library_option(const LibraryOption& row) {
    const std::string flag = flag_of_option(row.name);
    const std::string help = text(row.description, " [", row.preset, "]");
    if (row.type == IMREP_OPTION_SWITCH) {
      app.add_flag(text(flag, ",!--no-", flag.substr(2)), help)
          ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll)
          ->group(heading);
      return;
    }
    const char* placeholder = row.type == IMREP_OPTION_CHOICE    ? row.range
                              : row.type == IMREP_OPTION_INTEGER ? "N"
                              : row.type == IMREP_OPTION_REAL    ? "X"
                                                                 : "X,...";
    add(flag, placeholder, help, [](const Words&) {});
  }

  void set_library_options(imrep_options* options) const {
    for (const LibraryOption& row : table_of_options(options)) {
      const std::string flag = flag_of_option(row.name);
      if (!library_names.contains(row.name) || app.count(flag) == 0) {
        continue;
      }
      const std::string value = option_value(row, app.get_option(flag)->results());
      if (imrep_options_set_text(options, row.name, value.c_str()) != IMREP_OK) {
        misuse(printable(replaced(library_message(), text("option ", row.name), flag)));
      }
    }
  }

  CLI::App app;
  Words words;
  std::string heading = "Options";
  Words read;
  Words written;
  std::set<std::string> library_names;
  std::vector<imrep_options*> set_by_parse;
};

Arguments::Arguments(const std::string& name, const std::string& summary,
                     const std::string& example, std::vector<std::string> words)
    : parser_(std::make_unique<Parser>()) {
  parser_->words = std::move(words);
  parser_->app.name(name)->description(summary + ".\n");
  parser_->app.allow_windows_style_options(false);  // /data/log.csv is a file there too
  parser_->app.formatter(std::make_shared<HelpFormatter>());
  parser_->app.set_help_flag("-h,--help", "Print this help");
  parser_->app.footer(
      text(has(example, '\n') ? "Examples" : "Example", ":\n  ", replaced(example, "\n", "\n  ")));
}

Arguments::~Arguments() = default;

void Arguments::input(const std::string& name, std::string& path, const std::string& help) {
  parser_->add_path(name, "", help, path, parser_->read)->required();
}

void Arguments::inputs(const std::string& name, std::vector<std::string>& paths,
                       const std::string& help) {
  const auto store = [&paths, &read = parser_->read](const Words& values) {
    paths = values;
    read.insert(read.end(), values.begin(), values.end());
  };
  parser_->add(name, "", help, store)->expected(1, -1)->allow_extra_args()->required();
}

void Arguments::input_option(const std::string& flags, std::string& path, const std::string& help) {
  parser_->add_path(flags, "FILE", help, path, parser_->read);
}

void Arguments::output(const std::string& flags, std::string& path, const std::string& help,
                       Presence presence) {
  parser_->add_path(flags, "FILE", help, path, parser_->written)
      ->required(presence == Presence::required);
}

void Arguments::option(const std::string& flags, const std::string& placeholder, Target target,
                       const std::string& help, Presence presence) {
  const auto store = [flag = long_flag(flags), target](const Words& values) {
    std::visit([&](auto* value) { store_words(flag, values, *value); }, target);
  };
  parser_->add(flags, placeholder, help, store)->required(presence == Presence::required);
}

void Arguments::choice(const std::string& flags, const std::string& words, std::string& value,
                       const std::string& help) {
  parser_->add(flags, words, help, [flag = long_flag(flags), words, &value](const Words& values) {
    store_words(flag, values, value);
    if (!is_listed(value, text(" ", replaced(words, "|", " "), " "))) {
      misuse(flag, " is ", in_quotes(value), " but must be one of ", words);
    }
  });
}

void Arguments::flag(const std::string& flags, bool& value, const std::string& help) {
  parser_->app.add_flag(flags, value, help)->group(parser_->heading);
}

void Arguments::library_options(imrep_options* options, const std::vector<std::string>& except) {
  declare_options(options, except);
  parser_->set_by_parse.push_back(options);
}

void Arguments::declare_options(const imrep_options* options,
                                const std::vector<std::string>& except) {
  for (const LibraryOption& row : table_of_options(options)) {
    if (std::find(except.begin(), except.end(), row.name) == except.end() &&
        parser_->library_names.insert(row.name).second) {
      parser_->add_library_option(row);
    }
  }
}

void Arguments::apply_options(imrep_options* options, const std::string& when) const {
  std::set<std::string> foreign = parser_->library_names;
  for (const LibraryOption& row : table_of_options(options)) {
    foreign.erase(row.name);
  }
  for (const std::string& name : foreign) {
    if (given(flag_of_option(name))) {
      misuse(flag_of_option(name), " has no meaning ", when);
    }
  }
  parser_->set_library_options(options);
}

void Arguments::group(const std::string& heading) {
  parser_->heading = heading;
}

void Arguments::parse() {
  try {
    parser_->app.parse(Words(parser_->words.rbegin(), parser_->words.rend()));
  } catch (const CLI::CallForHelp&) {
    print(trimmed(replaced(parser_->app.help(), "\n\n\n", "\n\n")));
    throw HelpShown();
  } catch (const CLI::ParseError& error) {
    // A misspelt option is the likelier cause of whatever else went wrong.
    const Words unknown = parser_->app.remaining();
    misuse(unknown.empty() ? error.what() : "unexpected " + printable(join(unknown, " ")));
  }
  for (imrep_options* options : parser_->set_by_parse) {
    parser_->set_library_options(options);
  }
  check_paths(parser_->read, parser_->written);
}

std::vector<std::string> Arguments::words_of(const std::string& flag) const {
  return list_items(parser_->app.get_option(flag)->results());
}

bool Arguments::given(const std::string& flag) const {
  const CLI::Option* option = parser_->app.get_option_no_throw(flag);
  return option != nullptr && option->count() > 0;
}

}  // namespace imrep::cli

#include <map>

#include "io/columns/table.hpp"
#include "io/text/messages.hpp"
#include "io/text/units.hpp"
#include "io/text/words.hpp"

namespace imrep::cli {
namespace {

using LabelledValues = std::vector<std::pair<std::string_view, std::string_view>>;

// None unless the whole line is such pairs. A value may have a decimal comma, and a unit.
LabelledValues labelled_values(std::string_view line) {
  constexpr std::string_view borders = " \t,;|";
  LabelledValues pairs;
  // Arduino's monitor can put the time of day in front.
  if (const auto arrow = line.find(" -> "); arrow != std::string_view::npos) {
    pairs.emplace_back("timestamp", trimmed(line.substr(0, arrow)));
    line.remove_prefix(arrow + 4);
  }
  const auto word_end = [&](std::size_t from) {
    return std::min(line.find_first_of(borders, line.find_first_not_of(borders, from)),
                    line.size());
  };
  for (std::size_t at = 0; (at = line.find_first_not_of(borders, at)) != std::string_view::npos;) {
    const std::size_t sign = line.find_first_of("=:", at);
    const std::string_view name = trimmed(line.substr(at, sign - at));
    if (sign == std::string_view::npos || name.empty() || is_digit(name[0]) ||
        name.find_first_of("\t,;|\"") != std::string_view::npos) {
      return {};
    }
    at = word_end(sign + 1);
    const std::string_view after = line.substr(at, word_end(at) - at);
    if (after.size() > 1 &&
        (after[0] == ','
             ? is_digit(after[1])
             : is_unit(trimmed(after)) && !trimmed(line.substr(word_end(at))).starts_with('='))) {
      at = word_end(at);
    }
    pairs.emplace_back(name, trimmed(line.substr(sign + 1, at - sign - 1)));
  }
  return pairs;
}

}  // namespace

bool has_labelled_lines(const std::vector<Line>& head) {
  const auto labelled = [](const Line& line) {
    return !is_comment(line.text) && labelled_values(line.text).size() > 1;
  };
  return 2 * std::ranges::count_if(head, labelled) > std::ssize(head);
}

// They become text between tabs, with the names in line 0.
std::unique_ptr<Table> open_labelled_table(LineReader lines, TextFormat format) {
  // A name that comes once is from a greeting, or from the line in which the recording began.
  std::vector<std::string> names;
  std::map<std::string_view, int> uses;
  for (const Line& line : lines.head()) {
    for (const auto& [name, value] : labelled_values(line.text)) {
      if (++uses[name] == 2) {
        names.emplace_back(name);
      }
    }
  }
  std::string table = join(names, "\t") + "\n";
  for (Line line; lines.next(line); table += line.ended ? "\n" : "") {
    std::vector<std::string> cells(names.size());
    std::size_t filled = 0;
    for (const auto& [name, value] : labelled_values(line.text)) {
      if (const std::size_t j = std::ranges::find(names, name) - names.begin(); j < names.size()) {
        cells[j] += printable(text(cells[j].empty() ? "" : "?", value));  // twice is no number
        ++filled;
      }
    }
    table += filled > 0                   ? join(cells, "\t")
             : trimmed(line.text).empty() ? ""
                                          : "# " + printable(line.text);
  }
  format.separator = "tab";
  LineReader rows(TextFile(InputFile::from_bytes("the table", std::move(table))), 0);
  return open_text_table(std::move(rows), format, {"a list of labelled values", {}});
}

}  // namespace imrep::cli

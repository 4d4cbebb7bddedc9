#include "io/delimited/cells.hpp"

#include <array>
#include <set>

#include "io/text/limits.hpp"
#include "io/text/numbers.hpp"
#include "io/text/stamp.hpp"
#include "io/text/units.hpp"
#include "io/text/words.hpp"

namespace imrep::cli {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;

// Of the quoted cell at the start of `rest`, if it is one.
std::size_t end_of_quotes(std::string_view rest, std::string_view borders) {
  if (rest.starts_with("=\"")) {  // how some programs stop a spreadsheet from reformatting
    const std::size_t end = end_of_quotes(rest.substr(1), borders);
    return end == nowhere ? end : end + 1;
  }
  if (!rest.starts_with('"') && !rest.starts_with('\'')) {
    return nowhere;
  }
  const char quote = rest.front();
  std::size_t at = rest.find(quote, 1);
  while (at != nowhere && at + 1 < rest.size() && rest[at + 1] == quote) {
    at = rest.find(quote, at + 2);
  }
  if (at == nowhere || (quote == '\'' && rest.find_first_of(borders) < at && borders.size() == 1)) {
    return nowhere;
  }
  const std::string_view after = rest.substr(at + 1);
  return trimmed(after.substr(0, after.find_first_of(borders))).empty() ? at : nowhere;
}

bool ends_clock_time(std::string_view cell, const Cells& before) {
  return cell.size() == 2 && !before.empty() && has(before.back(), ':') &&
         is_listed(lower_case(cell), " am pm ");
}

struct SplitQuality {
  std::int64_t values = 0;
  std::int64_t value_digits = 0;
  std::int64_t sound_digits = 0;  // in values or words, and not in a jumble such as 1;2
};

SplitQuality quality_of_split(std::string_view line, char separator, Cells& cells) {
  split_cells(line, separator, cells);
  SplitQuality quality;
  if (filled_width(cells) < 2) {
    // A time and an empty reading.
    double value = 0;
    const char* end = cells.size() > 1 ? cells[0].data() + cells[0].size() : nullptr;
    if (end != nullptr &&
        (scan_number(cells[0].data(), end, '.', value) == end || parse_stamp(cells[0]))) {
      quality = {1, 1, 1};
    }
    return quality;
  }
  for (const std::string_view cell : cells) {
    const CellKind kind = kind_of(cell);
    const std::int64_t digits = std::ranges::count_if(cell, is_digit);
    const bool word =
        std::ranges::any_of(cell, [](char c) { return is_letter(c) && c != 'e' && c != 'E'; });
    // "1,5 200,5" is two numbers, rather than three with grouped thousands in the middle.
    const bool value =
        is_value(kind) && (separator != ',' || kind == CellKind::stamp || word || !has(cell, ' '));
    quality.values += value ? 1 : 0;
    quality.value_digits += value ? digits : 0;
    quality.sound_digits += value || word ? digits : 0;
  }
  return quality;
}

// Tabs that only line columns up come in runs of varying length.
bool tabs_are_padding(const std::vector<Line>& lines) {
  std::set<std::size_t> widths;
  std::set<std::size_t> counts;
  Cells cells;
  for (const Line& line : lines) {
    split_cells(line.text, '\t', cells);
    if (line.ended && !is_comment(line.text) && filled_width(cells) > 1 &&
        std::ranges::none_of(
            cells, [](std::string_view cell) { return kind_of(cell) == CellKind::text; })) {
      widths.insert(cells.size());
      counts.insert(cells.size() - std::count(cells.begin(), cells.end(), ""));
    }
  }
  return widths.size() > 1 && counts.size() == 1;
}

}  // namespace

void split_cells(std::string_view line, char separator, Cells& cells) {
  const bool runs = separator == ' ';
  const std::string_view borders = runs ? " \t" : std::string_view(&separator, 1);
  cells.clear();
  line = runs ? trimmed(line) : line;
  for (bool more = !runs || !line.empty(); more && std::ssize(cells) <= limits::columns;) {
    line.remove_prefix(std::min(line.find_first_not_of(runs ? borders : " "), line.size()));
    const std::size_t closing = end_of_quotes(line, borders);
    const std::size_t end = line.find_first_of(borders, closing == nowhere ? 0 : closing);
    const std::size_t opening = closing == nowhere ? 0 : line.find(line[closing]) + 1;
    const std::string_view cell = trimmed(line.substr(opening, std::min(closing, end) - opening));
    if (runs && ends_clock_time(cell, cells)) {
      cells.back() = {cells.back().data(), cell.data() + cell.size()};
    } else {
      cells.push_back(cell);
    }
    more = end != nowhere;
    line.remove_prefix(more ? end + 1 : 0);
  }
  if (!runs && cells.size() == 1 && std::count(cells[0].begin(), cells[0].end(), separator) > 1 &&
      !has(cells[0], '"') && !has(cells[0], '\'')) {
    // A spreadsheet that expects another separator saves each line as one quoted cell.
    split_cells(cells[0], separator, cells);
  } else if (const std::size_t remark = runs ? nowhere : cells.back().find(" #");
             remark != nowhere && kind_of(cells.back().substr(0, remark)) == CellKind::number) {
    cells.back() = cells.back().substr(0, remark);
  }
}

std::size_t filled_width(const Cells& cells) {
  std::size_t width = cells.size();
  while (width > 0 && cells[width - 1].empty()) {
    --width;
  }
  return width;
}

bool counts_from_zero(const Cells& cells, std::size_t first) {
  for (std::size_t j = first; j < cells.size(); ++j) {
    if (cells[j] != std::to_string(j - first)) {
      return false;
    }
  }
  return cells.size() > 1;
}

CellKind kind_of(std::string_view cell) {
  if (is_missing(cell)) {
    return CellKind::missing;
  }
  const std::string_view number = split_quantity(cell).number;
  if (!has(number, ':') && (parse_number(number, '.') || parse_number(number, ','))) {
    return CellKind::number;
  }
  return parse_stamp(cell) ? CellKind::stamp : CellKind::text;
}

char find_separator(const std::vector<Line>& lines, const TextFormat& format) {
  for (const char separator : separators) {
    if (format.separator == separator_name(separator)) {
      return separator;
    }
  }
  std::array<std::int64_t, separators.size()> votes{};
  Cells cells;
  for (std::size_t at = 0; at < lines.size(); at += 1 + lines.size() / 200) {
    const Line& line = lines[at];
    std::array<SplitQuality, separators.size()> splits{};
    std::int64_t most_digits = 0;
    for (std::size_t k = 0; k < separators.size() && !is_comment(line.text); ++k) {
      const char separator = separators[k];
      const bool excluded = separator == ',' && format.decimal == "comma" && !has(line.text, '"');
      if (!excluded && (has(line.text, separator) || (separator == ' ' && has(line.text, '\t')))) {
        splits[k] = quality_of_split(line.text, separator, cells);
        most_digits = std::max(most_digits, splits[k].value_digits);
      }
    }
    const auto merit = [&](const SplitQuality& split) {
      return 4 * split.value_digits > most_digits ? split.sound_digits : 0;
    };
    const auto* best =
        std::ranges::max_element(splits, [&](auto& a, auto& b) { return merit(a) < merit(b); });
    votes[best - splits.begin()] += best->values;
  }
  const char winner = separators[std::ranges::max_element(votes) - votes.begin()];
  return winner == '\t' && tabs_are_padding(lines) ? ' ' : winner;
}

std::string_view separator_name(char separator) {
  constexpr std::array<std::string_view, 5> names{"tab", "semicolon", "bar", "comma", "space"};
  return names.at(separators.find(separator));
}

}  // namespace imrep::cli

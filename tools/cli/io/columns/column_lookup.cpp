#include "io/columns/column_lookup.hpp"

#include "io/text/messages.hpp"
#include "io/text/words.hpp"

namespace imrep::cli {
namespace {

std::string shortened_list(std::vector<std::string> items) {
  if (const std::size_t count = items.size(); count > most_listed) {
    items.resize(most_listed);
    items.push_back(text("and ", count - most_listed, " more"));
  }
  return join(items);
}

// A field of a .mat structure is also known without the structure's name.
std::string_view field_name(std::string_view variable) {
  return variable.substr(variable.rfind('.') + 1);
}

}  // namespace

std::string column_title(const std::vector<Column>& columns, std::size_t j) {
  return columns[j].label.empty() ? text("column ", j + 1) : columns[j].label;
}

std::string column_titles(const std::vector<Column>& columns, const ColumnNumbers& numbers) {
  std::vector<std::string> titles;
  for (const std::size_t j : numbers) {
    titles.push_back(column_title(columns, j));
  }
  return shortened_list(titles);
}

std::string column_list(const std::vector<Column>& columns) {
  if (std::ranges::all_of(columns, [](auto& column) { return column.label.empty(); })) {
    return text("the table has ", counted(columns.size(), "column"), " and no names",
                columns.size() > most_listed ? " (each signal must be a column, not a row)" : "");
  }
  std::vector<std::string> items;
  items.reserve(columns.size());
  for (const Column& column : columns) {
    items.push_back(text(items.size() + 1, " ",
                         column.label.empty() ? "(no name)" : in_quotes(column.label),
                         column.aliases.empty() ? "" : " or " + in_quotes(column.aliases[0]),
                         !column.spare.empty()              ? text(" (", column.spare, ")")
                         : column.content == Content::text  ? " (text)"
                         : column.content == Content::empty ? " (empty)"
                                                            : ""));
  }
  return "the columns are " + shortened_list(items);
}

ColumnNumbers columns_named(const std::vector<Column>& columns, const std::string& name) {
  const std::string wanted(trimmed(printable(half_width(name))));
  for (const bool exact : {true, false}) {
    const auto key = [&](std::string_view words) {
      return exact ? std::string(words) : replaced(lower_case(words), " ", "");
    };
    const std::string wanted_key = key(wanted);
    for (int tier = 0; tier < 3; ++tier) {
      ColumnNumbers found;
      for (std::size_t j = 0; j < columns.size() && !wanted.empty(); ++j) {
        const Column& column = columns[j];
        const auto fits = [&](std::string_view words) { return key(words) == wanted_key; };
        if (tier < 2 ? fits(tier == 0 ? column.label : column.name)
                     : fits(column.variable) || fits(field_name(column.variable)) ||
                           std::ranges::any_of(column.aliases, fits)) {
          found.push_back(j);
        }
      }
      if (!found.empty()) {
        return found;
      }
    }
  }
  return {};
}

ColumnNumbers find_columns(const std::vector<Column>& columns, const std::string& word,
                           const std::string& flag) {
  if (all_digits(word) && word.size() < 9) {
    if (const std::size_t number = std::stoul(word); number >= 1 && number <= columns.size()) {
      return {number - 1};
    }
  }
  ColumnNumbers found = columns_named(columns, word);
  if (found.empty()) {
    refuse(flag, " asks for the column ", in_quotes(word), ", but ", column_list(columns));
  }
  const std::string& variable = columns[found.front()].variable;
  if (found.size() > 1 && (variable.empty() || variable != columns[found.back()].variable)) {
    refuse(found.size(), " columns are called ", in_quotes(word), ", so give ", flag, " a number; ",
           column_list(columns));
  }
  return found;
}

}  // namespace imrep::cli

#include "io/delimited/header.hpp"

#include "io/delimited/cells.hpp"
#include "io/delimited/settings.hpp"
#include "io/text/messages.hpp"
#include "io/text/numbers.hpp"
#include "io/text/words.hpp"

namespace imrep::cli {
namespace {

using Labels = std::vector<std::string>;

constexpr std::size_t header_search_lines = 200;

std::string_view without_comment_mark(std::string_view line) {
  if (!is_comment(line) || trimmed(line).starts_with('"')) {
    return line;
  }
  line.remove_prefix(
      std::min(line.find_first_not_of("#%/", line.find_first_of("#%/")), line.size()));
  const std::size_t colon = line.find(':');
  if (colon != std::string_view::npos &&
      is_listed(lower_case(trimmed(line.substr(0, colon))), " columns fields names data units ")) {
    line.remove_prefix(colon + 1);
  }
  return line;
}

Labels labels_of(std::string_view line, char separator) {
  Cells cells;
  split_cells(line, separator, cells);
  return {cells.begin(), cells.begin() + filled_width(cells)};
}

// Between spaces, "Time (ms)" and "t / s" are one label each.
Labels with_units_attached(const Labels& parts) {
  Labels labels;
  bool open = false;
  for (const std::string& part : parts) {
    if (!labels.empty() && (open || has("([/", part[0]))) {
      labels.back() += " " + part;
    } else {
      labels.push_back(part);
    }
    const std::size_t last = labels.back().find_last_of("([)]");
    open = part == "/" || (last != std::string::npos && has("([", labels.back()[last]));
  }
  return labels;
}

Column column_labelled(const std::string& label) {
  Column column;
  column.set_label(label);
  return column;
}

bool labels_time(const std::string& label) {
  return time_name(column_labelled(label)) >= TimeName::usual || label == "T";
}

bool labels_role(const std::string& label) {
  const Column column = column_labelled(label);
  return labels_time(label) || role_number(column, 'u') || role_number(column, 'y') ||
         is_listed(lower_case(column.label), " re im imag ");
}

// "(ms)" or "ms" as the unit; nothing for a name.
std::optional<std::string> unit_in_label(const std::string& label) {
  const Column column = column_labelled(label);
  if (column.name.empty() && !column.unit.empty()) {
    return column.unit;
  }
  return is_unit(column.label) ? std::optional(column.label) : std::nullopt;
}

bool are_units(const Labels& labels) {
  const std::size_t units = std::count_if(labels.begin(), labels.end(), unit_in_label);
  const std::size_t blanks = std::ranges::count_if(labels, is_missing);
  return units > 0 && std::ranges::none_of(labels, labels_role) &&
         (2 * units > labels.size() - blanks || time_unit(unit_in_label(labels[0]).value_or("")));
}

// As "Model,MSO58" or "Units:,Volt".
bool is_setting_line(const Labels& labels) {
  if (labels.size() < 2) {
    return !labels.empty() && labels[0].ends_with(':');
  }
  return !std::any_of(labels.begin() + 1, labels.end(), labels_role) &&
         (is_setting_name(labels[0]) || (labels[0].ends_with(':') && !labels[1].ends_with(':')));
}

class HeaderSearch {
 public:
  HeaderSearch(char separator, const TextFormat& format, std::vector<Column>& columns)
      : separator_(separator),
        commas_may_be_decimal_(separator == ',' && format.decimal.empty() && !format.of_sheet),
        columns_(columns) {
    for (std::size_t j = 0; j < columns.size(); ++j) {
      valued_width_ = columns[j].content >= Content::numbers ? j + 1 : valued_width_;
    }
  }

  // A label for each column, if the line can be split to fit them.
  std::optional<Labels> fitting(std::string_view line) const {
    line = without_comment_mark(line);
    const Labels plain = labels_of(line, separator_);
    if (is_setting_line(plain)) {
      return std::nullopt;
    }
    std::vector<Labels> splits{plain};
    if (separator_ == ' ') {
      splits = {with_units_attached(plain), plain, labels_of(replaced(line, "  ", "\t"), '\t')};
      std::erase(splits.back(), "");
    }
    // numpy.savetxt writes whatever header it is given, with any separator.
    for (const char other : separators) {
      const Labels labels = labels_of(trimmed(line), other);
      if (other != separator_ && !labels.empty() && labels.size() == columns_.size() &&
          labels_role(labels[0])) {
        splits.insert(separator_ == ' ' ? splits.begin() : splits.end(), labels);
        break;
      }
    }
    for (const auto arrange : {&HeaderSearch::as_written, &HeaderSearch::realigned}) {
      for (const Labels& labels : splits) {
        if (auto arranged = (this->*arrange)(labels); arranged && names_the_values(*arranged)) {
          return arranged;
        }
      }
    }
    return std::nullopt;
  }

  // Of a line that does not fit, and yet starts like a header. Returns names for the first columns.
  std::optional<Labels> handle_misfit(const Line& line, Header& header) const {
    Labels labels = labels_of(without_comment_mark(line.text), separator_);
    labels = separator_ == ' ' ? with_units_attached(labels) : labels;
    if (commas_may_be_decimal_ && labels.size() == 1 && columns_.size() == 2 &&
        !is_comment(line.text) && (labels_role(labels[0]) || !has(labels[0], ' ')) &&
        !has(line.text, ',') && columns_[0].whole_numbers && columns_[1].whole_numbers) {
      refuse("line ", line.number,
             " has one name but the rows have two cells, so the comma is "
             "ambiguous; give --decimal comma for one column, or remove the line");
    }
    if (labels.size() < 2 || is_setting_line(labels) || !starts_like_names(line, labels)) {
      return std::nullopt;
    }
    const std::string misfit = text("line ", line.number, " has ", labels.size(),
                                    " names but the rows have ", counted(columns_.size(), "cell"));
    if (separator_ == ' ' && labels.size() >= columns_.size()) {
      if (const Column first = column_labelled(labels[0]); first.unit_of_time()) {
        columns_[0].unit = first.unit;
      }
      header.warnings.push_back(misfit + ", so the names are not used");
      return std::nullopt;
    }
    if ((is_comment(line.text) && !labels_role(labels[1])) || labels.size() >= columns_.size() ||
        is_value(kind_of(labels[1]))) {
      return std::nullopt;
    }
    check_short_header(labels, misfit);
    header.notes.push_back(misfit + "; the names go to the first");
    for (std::size_t j = labels.size(); j < columns_.size(); ++j) {
      columns_[j].spare = "past the names";
    }
    return labels;
  }

 private:
  // Other words may be a title, which must not cost an unnamed first column its place as the time.
  bool starts_like_names(const Line& line, const Labels& labels) const {
    if (labels_role(labels[0]) && (labels_time(labels[0]) || labels_role(labels[1]))) {
      return true;
    }
    const auto is_word = [](const std::string& label) { return kind_of(label) == CellKind::text; };
    return separator_ != ' ' && !is_comment(line.text) && !has(line.text, ", ") &&
           std::ranges::all_of(labels, is_word) &&
           (!columns_[0].rising || time_name(column_labelled(labels[0])) != TimeName::no);
  }

  void check_short_header(const Labels& labels, const std::string& misfit) const {
    if (commas_may_be_decimal_ && std::ranges::all_of(columns_, [](auto& column) {
          return column.content != Content::numbers || column.whole_numbers;
        })) {
      refuse(misfit,
             "; numbers with decimal commas need quotes, or semicolons between them; if they are "
             "whole numbers, give --decimal point");
    }
    if (labels_time(labels[0]) && !columns_[0].holds_stamps() && !columns_[0].never_falls) {
      refuse(misfit, ", and the first is not the time; name every column");
    }
  }

  std::optional<Labels> as_written(Labels labels) const {
    if (labels.size() < valued_width_) {
      return std::nullopt;
    }
    if (separator_ == ' ' && labels.size() != columns_.size()) {
      // Words must prove to be names, since a title has spaces too.
      const std::size_t checked = std::min(labels.size(), valued_width_);
      if (!std::all_of(labels.begin(), labels.begin() + checked, labels_role)) {
        return std::nullopt;
      }
    }
    if (separator_ == '\t' && labels.size() > columns_.size() && padded(labels)) {
      return std::nullopt;
    }
    return labels;
  }

  bool padded(const Labels& labels) const {
    const auto filled = [](const Column& column) { return column.content != Content::empty; };
    return std::count(labels.begin(), labels.end(), "") + std::ranges::count_if(columns_, filled) ==
           std::ssize(labels);
  }

  // Where the header has no cell for a row number or a date, or is padded unlike the rows.
  std::optional<Labels> realigned(Labels labels) const {
    if (labels.empty()) {
      return std::nullopt;
    }
    if (labels.size() + 1 == columns_.size()) {
      const bool numbered = columns_[0].counter && (!labels_time(labels[0]) || columns_[1].rising ||
                                                    columns_[1].holds_stamps());
      const bool dated =
          columns_[0].content == Content::dates && columns_[1].content == Content::clock_times;
      if (labels.size() > 1 && (numbered || dated)) {
        labels.insert(labels.begin(), "");
        return labels;
      }
    }
    if (separator_ != '\t' || !padded(labels)) {
      return std::nullopt;
    }
    std::erase(labels, "");
    for (std::size_t j = 0; j < columns_.size(); ++j) {
      if (columns_[j].content == Content::empty) {
        labels.insert(labels.begin() + j, "");
      }
    }
    return labels;
  }

  // Tells names from a title or a setting such as "Rate,1000".
  bool names_the_values(const Labels& labels) const {
    std::size_t named = 0;
    std::size_t unnamed = 0;
    for (std::size_t j = 0; j < valued_width_; ++j) {
      const CellKind kind = kind_of(labels[j]);
      if (columns_[j].content < Content::numbers) {
        continue;
      }
      if (kind == CellKind::stamp || (kind == CellKind::number && !labels_time(labels[0]))) {
        return false;
      }
      ++(labels[j].empty() ? unnamed : named);
    }
    return named > 0 && named >= unnamed;
  }

  char separator_;
  bool commas_may_be_decimal_;
  std::vector<Column>& columns_;
  std::size_t valued_width_ = 0;
};

// An oscilloscope puts the start and the step of its sweep under names of their own.
std::optional<Sweep> sweep_in(const Labels& names, const Labels& below) {
  const auto under = [&](std::string_view wanted) -> std::optional<double> {
    for (std::size_t j = 0; j < std::min(names.size(), below.size()); ++j) {
      if (lower_case(names[j]) == wanted) {
        return parse_number(below[j], has(below[j], ',') ? ',' : '.');
      }
    }
    return std::nullopt;
  };
  const auto start = under("start");
  const auto increment = under("increment");
  return start && increment ? std::optional(Sweep{*start, *increment, "Increment", true})
                            : std::nullopt;
}

void apply_units(const Labels& units, std::vector<Column>& columns) {
  for (std::size_t j = 0; j < std::min(units.size(), columns.size()); ++j) {
    if (columns[j].unit.empty() && !is_missing(units[j])) {
      columns[j].unit = unit_in_label(units[j]).value_or(printable(units[j]));
    }
  }
}

}  // namespace

Header read_header(std::span<const Line> above, char separator, const TextFormat& format,
                   std::vector<Column>& columns) {
  above = above.last(std::min(above.size(), header_search_lines));
  const HeaderSearch search(separator, format, columns);
  // Of the lines that fit, the nearest is the header, unless one just above it is more like one.
  std::optional<Labels> names;
  std::size_t names_at = 0;
  std::vector<Labels> rows_of_names;
  std::int64_t best = -2;
  for (std::size_t k = above.size(), block_top = 0; k-- > 0 && k + 2 >= block_top;) {
    if (auto labels = search.fitting(above[k].text)) {
      const std::int64_t merit =
          are_units(*labels) ? -1 : std::ranges::count_if(*labels, labels_role);
      if (merit >= 0 && !is_comment(above[k].text)) {
        rows_of_names.push_back(*labels);
      }
      block_top = merit > 0 || !is_comment(above[k].text) ? k : 0;
      if (merit > best || (names && sweep_in(*labels, *names))) {
        best = merit;
        names = std::move(labels);
        names_at = k;
      }
    }
  }
  Header header;
  header.has_names = best >= 0 && names && std::count(names->begin(), names->end(), "Value") == 0;
  for (std::size_t k = above.size(); best <= 0 && k-- > 0 && k + 2 >= above.size();) {
    if (!names) {
      names = search.handle_misfit(above[k], header);
      names_at = k;
      header.has_names = names.has_value();
    }
  }
  if (!names) {
    return header;
  }
  header.lines.emplace_back(above[names_at].text);
  std::optional<Labels> units;
  std::optional<Sweep> sweep;
  for (const Line& line : above.subspan(names_at + 1)) {
    const auto fitted = search.fitting(line.text);
    const Labels labels = fitted.value_or(labels_of(without_comment_mark(line.text), separator));
    sweep = sweep_in(*names, labels);
    if (line.text == header.lines.front()) {
      continue;
    }
    if (sweep || are_units(labels) || (fitted && !units && !is_comment(line.text))) {
      units = labels;
      header.lines.emplace_back(line.text);
      if (sweep || are_units(labels)) {
        break;
      }
    }
  }
  columns.resize(sweep ? columns.size() : std::max(columns.size(), names->size()));
  for (std::size_t j = 0; j < std::min(columns.size(), names->size()); ++j) {
    const std::string in_cells = columns[j].unit;
    columns[j].set_label((*names)[j]);
    columns[j].unit = in_cells.empty() ? columns[j].unit : in_cells;
    for (const Labels& other : rows_of_names) {
      if (other != *names && j < other.size() && !other[j].empty() && !sweep) {
        columns[j].aliases.push_back(column_labelled(other[j]).name);
      }
    }
  }
  apply_units(units.value_or(Labels()), columns);
  header.sweep = sweep;
  return header;
}

}  // namespace imrep::cli

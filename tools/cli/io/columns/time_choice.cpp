#include "io/columns/time_choice.hpp"

#include <cmath>

#include "io/text/words.hpp"

namespace imrep::cli {
namespace {

bool leads_the_numbers(const std::vector<Column>& columns, std::size_t j) {
  for (std::size_t k = 0; k < j; ++k) {
    if (columns[k].content == Content::numbers && !is_index(columns, k)) {
      return false;
    }
  }
  return true;
}

}  // namespace

bool is_index(const std::vector<Column>& columns, std::size_t j) {
  const Column& column = columns[j];
  if (!column.rising || !column.whole_numbers || !has_index_name(column)) {
    return false;
  }
  if (!column.name.empty()) {
    return column.counter || lower_case(column.name).starts_with("unnamed");
  }
  if (j != 0 || columns.size() < 3) {
    return false;
  }
  return std::ranges::any_of(columns, [](auto& c) { return !c.name.empty(); }) ||
         (column.counter && columns.size() > 3 && (columns[1].even || columns[1].holds_stamps()));
}

int time_rank(const std::vector<Column>& columns, std::size_t j) {
  const Column& column = columns[j];
  const TimeName name = time_name(column);
  if (name >= TimeName::t) {
    if (column.holds_stamps()) {
      return 8;  // beside a count in seconds, the time of day is the coarser of the two
    }
    return !column.rising ? 5 : name == TimeName::t ? 9 : 10;
  }
  if (column.content < Content::numbers) {
    return 0;
  }
  if (name == TimeName::usual) {
    return column.rising ? 7 : column.holds_stamps() ? 6 : 2;
  }
  if (column.holds_stamps()) {
    return column.content == Content::dates ? 3 : 4;
  }
  if (!column.rising) {
    return 0;
  }
  if (name == TimeName::hinted && (column.even || leads_the_numbers(columns, j))) {
    return column.unit_of_time() && column.even ? 7 : 2;
  }
  return column.name.empty() && leads_the_numbers(columns, j) && !is_index(columns, j) ? 1 : 0;
}

bool is_other_time(const std::vector<Column>& columns, std::size_t j, std::optional<double> dt) {
  const Column& column = columns[j];
  const TimeName name = time_name(column);
  if (column.holds_stamps() || name == TimeName::time) {
    return true;
  }
  if (name != TimeName::no) {
    return name == TimeName::hinted ? column.even : column.never_falls;
  }
  return dt && j == 0 && column.name.empty() && columns.size() > 2 && column.even &&
         (column.counter || std::abs(column.step / *dt - 1) < 0.01);
}

}  // namespace imrep::cli

#include "io/columns/row_test.hpp"

#include "io/text/messages.hpp"
#include "io/text/numbers.hpp"
#include "io/text/words.hpp"

namespace imrep::cli {

std::vector<RowTest> RowTest::parse(const std::vector<std::string>& words) {
  std::vector<RowTest> tests;
  std::string column;
  for (const std::string& word : words) {
    const std::size_t sign = word.find('=');
    column = sign == std::string::npos ? column : trimmed(word.substr(0, sign));
    const std::string value = half_width(trimmed(word.substr(sign + 1)));
    if (column.empty() || has("!<>", column.back()) || value.starts_with('=')) {
      misuse("--where is ", in_quotes(word), " but must be COL=VALUE");
    }
    const auto known = std::ranges::find_if(
        tests, [&](const RowTest& test) { return lower_case(test.column_) == lower_case(column); });
    RowTest& test = known != tests.end() ? *known : tests.emplace_back();
    test.column_ = column;
    test.values_.push_back(value);
    test.met_.push_back(false);
  }
  return tests;
}

ColumnNumbers RowTest::columns_in(const std::vector<Column>& columns) const {
  return all_digits(column_) ? find_columns(columns, column_, "--where")
                             : columns_named(columns, column_);
}

bool RowTest::passes(std::string_view cell, char decimal) {
  if (latest_ == cell) {
    return latest_passed_;
  }
  latest_ = cell;
  latest_passed_ = false;
  const auto number_in = [](std::string_view words, char mark) {
    const auto number = parse_number(words, mark);
    return number ? number : parse_switch(words);
  };
  const std::string words = printable(half_width(cell));
  const auto number = number_in(cell, decimal);
  for (std::size_t k = 0; k < values_.size(); ++k) {
    if (lower_case(words) == lower_case(values_[k]) ||
        (number && number == number_in(values_[k], '.'))) {
      met_[k] = latest_passed_ = true;
    }
  }
  if (seen_.size() <= most_listed && std::ranges::count(seen_, in_quotes(words)) == 0) {
    seen_.push_back(in_quotes(words));
  }
  return latest_passed_;
}

void RowTest::check_met() const {
  if (const auto unmet = std::ranges::find(met_, false); unmet != met_.end()) {
    refuse("--where asks for ", in_quotes(values_[unmet - met_.begin()]), ", but ", values_seen());
  }
}

std::string RowTest::values_seen() const {
  return text(printable(column_), " has ", seen_.empty() ? "no values" : "the values ", join(seen_),
              seen_.size() > most_listed ? ", ..." : "");
}

}  // namespace imrep::cli

// The conditions of --where.
#pragma once

#include "io/columns/column_lookup.hpp"

namespace imrep::cli {

// The values that one column may have. It notes those that it meets, for the refusal.
class RowTest {
 public:
  // From words such as MODE=AUTO; one without a name is a further value for the one before.
  static std::vector<RowTest> parse(const std::vector<std::string>& words);

  const std::string& column() const { return column_; }
  ColumnNumbers columns_in(const std::vector<Column>& columns) const;

  // Numbers are compared by value, and text in any letter case.
  bool passes(std::string_view cell, char decimal);

  // Refuses a value that no row had.
  void check_met() const;

  // "MODE has the values 'AUTO', 'MAN'"
  std::string values_seen() const;

 private:
  std::string column_;
  std::vector<std::string> values_;
  std::vector<bool> met_;
  std::vector<std::string> seen_;
  std::optional<std::string> latest_;
  bool latest_passed_ = false;
};

}  // namespace imrep::cli

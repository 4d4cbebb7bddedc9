#include <cmath>
#include <map>

#include "io/columns/table.hpp"
#include "io/read/mat_file.hpp"
#include "io/text/limits.hpp"
#include "io/text/messages.hpp"
#include "io/text/words.hpp"

namespace imrep::cli {
namespace {

// A variable's longer side runs along time, and each line of its shorter side is a column.
class MatTable : public Table {
 public:
  explicit MatTable(const InputFile& file) : contents_(read_mat_file(file)) {
    for (const MatVariable& variable : contents_.variables) {
      if (variable.values.values.size() == 1) {
        note_scalar(variable);
      } else if (!variable.values.values.empty()) {
        add_columns(variable);
      }
    }
    if (columns_.empty()) {
      refuse("the .mat file has no real vector or matrix",
             contents_.others.empty() ? "" : "; save plain arrays in place of ",
             join(contents_.others));
    }
    set_aside_odd_lengths();
  }

  const std::vector<Column>& columns() const override { return columns_; }
  std::optional<double> stated_step() const override { return step_; }
  const char* place_noun() const override { return "sample"; }

  void select(const Roles& roles) override {
    time_ = roles.time;
    signals_ = roles.signals();
    std::vector<std::size_t> used = signals_;
    if (time_) {
      used.push_back(*time_);
    }
    length_ = series_[used[0]].length;
    for (const std::size_t j : used) {
      if (series_[j].length != length_) {
        refuse(columns_[used[0]].label, " has ", counted(length_, "sample"), " but ",
               columns_[j].label, " has ", series_[j].length);
      }
    }
  }

  bool next(Row& row) override {
    if (position_ == length_) {
      return false;
    }
    row.values.clear();
    for (const std::size_t j : signals_) {
      row.values.push_back(value(j));
    }
    row.time = time_ ? value(*time_) : 0;
    row.place = ++position_;
    return true;
  }

  void report(Reading& reading) const override {
    if (step_ && !time_) {
      reading.understood.push_back(text(step_name_, " states the sample time ", *step_));
    }
    if (!contents_.others.empty()) {
      reading.understood.push_back("not real matrices: " + join(contents_.others));
    }
  }

 private:
  struct Series {
    double operator[](std::int64_t k) const { return first[k * stride]; }

    const double* first;
    std::int64_t stride;
    std::int64_t length;
  };

  static std::string leaf_name(const MatVariable& variable) {
    return variable.name.substr(variable.name.rfind('.') + 1);
  }

  void note_scalar(const MatVariable& variable) {
    const std::string name = lower_case(leaf_name(variable));
    const double value = variable.values(0, 0);
    if (std::isnormal(value) && value > 0 && is_listed(name, " ts dt fs ") &&
        (!step_ || name != "fs")) {
      step_ = name == "fs" ? 1 / value : value;
      step_name_ = variable.name;
    }
  }

  void add_columns(const MatVariable& variable) {
    const Matrix& values = variable.values;
    const bool by_rows = values.columns > values.rows;
    const std::int64_t count = std::min(values.rows, values.columns);
    if (std::ssize(columns_) + count > limits::columns) {
      refuse("the variables have more columns than the limit of ", limits::columns);
    }
    for (std::int64_t k = 0; k < count; ++k) {
      const Series& series =
          series_.emplace_back(by_rows ? Series{values.data() + k, values.rows, values.columns}
                                       : Series{values.column(k), 1, values.rows});
      Column& column = columns_.emplace_back();
      const std::string number = count > 1 ? text(k + 1) : "";
      column.variable = variable.name;
      column.label = variable.name + number;
      column.name = leaf_name(variable) + number;
      column.content = Content::numbers;
      std::vector<double> start(std::min<std::int64_t>(series.length, 2000));
      for (std::int64_t i = 0; i < std::ssize(start); ++i) {
        start[i] = series[i];
      }
      column.set_trend(start);
    }
  }

  // A saved workspace has parameters beside its signals. A lone matrix is a table without a header.
  void set_aside_odd_lengths() {
    std::map<std::int64_t, std::int64_t> values_at_length;
    for (const Series& series : series_) {
      values_at_length[series.length] += series.length;
    }
    const auto usual = std::max_element(values_at_length.begin(), values_at_length.end(),
                                        [](auto& a, auto& b) { return a.second < b.second; });
    const bool lone = columns_.size() > 1 &&
                      columns_.front().variable == columns_.back().variable &&
                      !role_number(columns_[0], 'u') && !role_number(columns_[0], 'y');
    for (std::size_t j = 0; j < columns_.size(); ++j) {
      columns_[j].content = series_[j].length == usual->first ? Content::numbers : Content::empty;
      columns_[j].name = lone ? "" : columns_[j].name;
    }
  }

  double value(std::size_t j) const {
    const double entry = series_[j][position_];
    if (std::isinf(entry)) {
      refuse("sample ", position_ + 1, " of ", columns_[j].label,
             " is infinite; NaN marks a missing value");
    }
    return entry;
  }

  MatContents contents_;
  std::vector<Column> columns_;
  std::vector<Series> series_;
  std::optional<double> step_;
  std::string step_name_;
  std::optional<std::size_t> time_;
  std::vector<std::size_t> signals_;
  std::int64_t length_ = 0;
  std::int64_t position_ = 0;
};

}  // namespace

std::unique_ptr<Table> open_mat_table(const InputFile& file) {
  return std::make_unique<MatTable>(file);
}

}  // namespace imrep::cli

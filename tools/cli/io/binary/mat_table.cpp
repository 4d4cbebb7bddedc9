#include <cmath>
#include <map>

#include "io/binary/mat_file.hpp"
#include "io/columns/table.hpp"
#include "io/columns/time_choice.hpp"
#include "io/text/limits.hpp"
#include "io/text/messages.hpp"
#include "io/text/words.hpp"

namespace imrep::cli {
namespace {

std::string enclosing_scope(const std::string& scope) {
  const std::size_t dot = scope.rfind('.');
  return dot == std::string::npos ? "" : scope.substr(0, dot);
}

// A variable's longer side runs along time, and each line of its shorter side is a column.
class MatTable : public Table {
 public:
  explicit MatTable(const InputFile& file) : contents_(read_mat_file(file)) {
    for (const MatVariable& variable : contents_.variables) {
      if (variable.values.values.size() > 1) {
        add_columns(variable);
      }
    }
    for (const MatVariable& variable : contents_.variables) {
      if (variable.values.values.size() == 1) {
        note_scalar(variable);
      }
    }
    if (columns_.empty()) {
      refuse("the .mat file has no real vector or matrix", MatTable::passed_over());
    }
    unname_lone_matrix();
    find_clocks();
    set_aside_odd_lengths();
  }

  const std::vector<Column>& columns() const override { return columns_; }
  bool states_step() const override { return !steps_.empty(); }
  std::int64_t origin() const override { return origin_; }

  std::string passed_over() const override {
    const std::string list = contents_.passed_over();
    return text(list.empty() ? "" : "; passed over, not being real matrices: ", list,
                contents_.objects.empty()
                    ? ""
                    : "; in MATLAB, save an object's columns as plain arrays, or write it with "
                      "writetable or writetimetable");
  }

  const char* place_noun() const override { return "sample"; }

  void select(const Roles& roles) override {
    time_ = roles.time;
    signals_ = roles.signals();
    tests_ = roles.tests;
    std::vector<std::size_t> used = signals_;
    std::ranges::transform(tests_, std::back_inserter(used), &TestedColumn::column);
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
    reversed_ = time_ && columns_[*time_].falling;
    const std::int64_t* exact = time_ ? series_[*time_].exact : nullptr;
    const std::int64_t first = exact != nullptr ? exact[index() * series_[*time_].stride] : 0;
    origin_ = first >= 1'000'000 ? first : 0;
  }

  Sweep stated_sweep() const override {
    std::optional<Sweep> common;
    for (const std::size_t j : signals_) {
      std::string scope = series_[j].scope;
      while (!steps_.contains(scope) && !scope.empty()) {
        scope = enclosing_scope(scope);
      }
      if (!steps_.contains(scope)) {
        refuse(columns_[j].label, " has no time, since ", steps_.begin()->second.source,
               " belongs to another structure; give --time COL or --dt S");
      }
      for (auto [step, end] = steps_.equal_range(scope); step != end; ++step) {
        if (common && std::abs(step->second.increment / common->increment - 1) > 1e-4) {
          refuse(sweep_conflict(*common, step->second));
        }
        common = common.value_or(step->second);
      }
    }
    return common.value_or(Sweep());
  }

  bool next(Row& row) override {
    if (position_ == length_) {
      return false;
    }
    row.chosen = true;
    for (const auto& [j, test, tag] : tests_) {
      row.chosen = test->passes(exact_text(series_[j][index()]), '.') && row.chosen;
    }
    row.values.clear();
    for (const std::size_t j : signals_) {
      row.values.push_back(value(j));
    }
    if (time_) {
      const Series& time = series_[*time_];
      row.time = origin_ == 0 ? value(*time_) : time.exact[index() * time.stride] - origin_;
    }
    row.place = index() + 1;
    ++position_;
    return true;
  }

  void report(Reading& reading) const override {
    if (const std::string list = contents_.passed_over(); !list.empty()) {
      (contents_.damaged.empty() ? reading.understood : reading.warnings)
          .push_back("passed over, not being real matrices: " + list);
    }
    if (reversed_) {
      reading.understood.emplace_back(reversal_note);
    }
  }

 private:
  static constexpr std::int64_t most_parameters = 9;  // a longer vector may be a signal

  struct Series {
    double operator[](std::int64_t k) const { return first[k * stride]; }

    const double* first;
    std::int64_t stride;
    std::int64_t length;
    const std::int64_t* exact;
    std::string scope;
  };

  // A label of Simulink's may have dots of its own.
  static std::string leaf_name(const MatVariable& variable) {
    const std::string scope =
        variable.name == variable.scope ? enclosing_scope(variable.scope) : variable.scope;
    return variable.name.substr(scope.empty() ? 0 : scope.size() + 1);
  }

  bool holds_series(const std::string& scope) const {
    return std::ranges::any_of(series_, [&](const Series& series) {
      return series.length > most_parameters && (series.scope + ".").starts_with(scope + ".");
    });
  }

  // A structure without signals holds settings for the one around it.
  void note_scalar(const MatVariable& variable) {
    const std::string name = lower_case(leaf_name(variable));
    const double value = variable.values(0, 0);
    if (std::isnormal(value) && value > 0 && is_listed(name, " ts dt fs ")) {
      std::string scope = variable.scope;
      while (!scope.empty() && !holds_series(scope)) {
        scope = enclosing_scope(scope);
      }
      steps_.emplace(scope, Sweep{0, name == "fs" ? 1 / value : value, variable.name, false});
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
      const std::int64_t first = by_rows ? k : k * values.rows;
      const Series& series = series_.emplace_back(Series{
          values.data() + first, by_rows ? values.rows : 1, std::max(values.rows, values.columns),
          variable.exact.empty() ? nullptr : &variable.exact[first], variable.scope});
      Column& column = columns_.emplace_back();
      const std::string number = count > 1 ? text(k + 1) : "";
      column.variable = variable.name;
      column.label = variable.name + number;
      column.name = leaf_name(variable) + number;
      column.content = Content::numbers;
      std::vector<double> start(std::min<std::int64_t>(series.length, 2000));
      for (std::int64_t i = 0; i < std::ssize(start); ++i) {
        start[i] =
            series.exact != nullptr ? series.exact[i * series.stride] - series.exact[0] : series[i];
      }
      column.set_trend(start);
    }
  }

  // It is a table without a header.
  void unname_lone_matrix() {
    if (columns_.size() > 1 && columns_.front().variable == columns_.back().variable &&
        !role_number(columns_[0], 'u') && !role_number(columns_[0], 'y')) {
      for (Column& column : columns_) {
        column.name.clear();
      }
    }
  }

  // A signal is timed from the innermost structure around it that has its times or a sample time.
  void find_clocks() {
    std::map<std::pair<std::string, std::int64_t>, std::pair<int, std::size_t>> likeliest;
    for (std::size_t j = 0; j < columns_.size(); ++j) {
      if (const int rank = time_rank(columns_, j); rank > 1) {
        auto& best = likeliest[{series_[j].scope, series_[j].length}];
        best = rank > best.first ? std::pair(rank, j) : best;
      }
    }
    for (std::size_t j = 0; j < columns_.size(); ++j) {
      for (std::string scope = series_[j].scope;; scope = enclosing_scope(scope)) {
        if (const auto time = likeliest.find({scope, series_[j].length}); time != likeliest.end()) {
          columns_[j].clock =
              time->second.second == j ? std::nullopt : std::optional(time->second.second);
          break;
        }
        if (steps_.contains(scope)) {
          columns_[j].clock = stated_clock;
        }
        if (columns_[j].clock || scope.empty()) {
          break;
        }
      }
    }
  }

  // A saved workspace has parameters beside its signals.
  void set_aside_odd_lengths() {
    std::map<std::int64_t, std::int64_t> values_at_length;
    for (const Series& series : series_) {
      values_at_length[series.length] += series.length;
    }
    const auto usual = std::ranges::max_element(
        values_at_length, [](auto& a, auto& b) { return a.second < b.second; });
    for (std::size_t j = 0; j < columns_.size(); ++j) {
      if (series_[j].length != usual->first) {
        columns_[j].content = Content::empty;
        columns_[j].spare = text(series_[j].length, " values, where most have ", usual->first);
      }
    }
  }

  std::int64_t index() const { return reversed_ ? length_ - 1 - position_ : position_; }

  double value(std::size_t j) const {
    const double entry = series_[j][index()];
    if (std::isinf(entry)) {
      refuse("sample ", index() + 1, " of ", columns_[j].label,
             " is infinite; NaN marks a missing value");
    }
    return entry;
  }

  MatContents contents_;
  std::vector<Column> columns_;
  std::vector<Series> series_;
  std::multimap<std::string, Sweep> steps_;  // by scope
  std::int64_t origin_ = 0;
  std::optional<std::size_t> time_;
  std::vector<std::size_t> signals_;
  std::vector<TestedColumn> tests_;
  std::int64_t length_ = 0;
  std::int64_t position_ = 0;
  bool reversed_ = false;
};

}  // namespace

std::unique_ptr<Table> open_mat_table(const InputFile& file) {
  return std::make_unique<MatTable>(file);
}

}  // namespace imrep::cli

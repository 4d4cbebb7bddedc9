#include "io/read/long_form.hpp"

#include <array>
#include <cmath>
#include <map>

#include "io/columns/column_lookup.hpp"
#include "io/columns/time_choice.hpp"
#include "io/text/limits.hpp"
#include "io/text/messages.hpp"
#include "io/text/words.hpp"

namespace imrep::cli {
namespace {

// The surer names come first.
constexpr std::array<std::string_view, 2> tag_names{
    " tag tagname tagid tagindex tagpath pointname pointid entityid field ",
    " name signal signalname channel variable point sensor sensorid key metric parameter item "
    "topic series measurement attribute kanal messstelle "};
constexpr std::string_view value_names = " value val values wert valeur valor reading tagvalue ";

bool is_called(const Column& column, std::string_view names) {
  return is_listed(bare_word(column.name), names);
}

template <class Test>
ColumnNumbers columns_where(const std::vector<Column>& columns, const Test& test) {
  ColumnNumbers found;
  for (std::size_t j = 0; j < columns.size(); ++j) {
    if (test(j)) {
      found.push_back(j);
    }
  }
  return found;
}

bool names_only_columns(const std::vector<Column>& columns, const std::vector<std::string>& words) {
  return std::ranges::all_of(words, [&](const std::string& word) {
    return all_digits(word) || !columns_named(columns, word).empty();
  });
}

std::optional<std::size_t> named_tag_column(const std::vector<Column>& columns) {
  for (const std::string_view names : tag_names) {
    for (std::size_t j = 0; j < columns.size(); ++j) {
      if (is_called(columns[j], names) &&
          (columns[j].content == Content::text || names == tag_names.front())) {
        return j;
      }
    }
  }
  return std::nullopt;
}

struct TagSample {
  double time;
  double value;
  std::int64_t place;
  bool chosen;
};

class TagTable : public Table {
 public:
  TagTable(std::shared_ptr<const Table> whole, std::size_t time, std::string_view tag)
      : whole_(std::move(whole)), columns_{whole_->columns()[time], Column()} {
    columns_[0].content = columns_[0].holds_stamps() ? Content::stamps : Content::numbers;
    columns_[1].set_label(tag);
    columns_[1].content = Content::numbers;
  }

  void add(const Row& row) { samples_.push_back({row.time, row.values[0], row.place, row.chosen}); }

  const std::vector<Column>& columns() const override { return columns_; }
  const char* place_noun() const override { return whole_->place_noun(); }
  std::int64_t origin() const override { return whole_->origin(); }
  std::optional<CalendarTime> calendar() const override { return whole_->calendar(); }
  void report(Reading& reading) const override { whole_->report(reading); }

  // An export may be in no order. Rows without a time go to the end.
  void select(const Roles& /*roles*/) override {
    std::ranges::stable_sort(samples_, {},
                             [](auto& row) { return std::isnan(row.time) ? never : row.time; });
  }

  bool next(Row& row) override {
    if (position_ == samples_.size()) {
      return false;
    }
    const TagSample& sample = samples_[position_++];
    row.place = sample.place;
    row.time = sample.time;
    row.chosen = sample.chosen;
    row.values.assign(1, sample.value);
    return true;
  }

 private:
  std::shared_ptr<const Table> whole_;
  std::vector<Column> columns_;
  std::vector<TagSample> samples_;
  std::size_t position_ = 0;
};

}  // namespace

std::optional<Roles> long_form_roles(const std::vector<Column>& columns,
                                     const Selection& selection) {
  std::optional<std::size_t> tag = named_tag_column(columns);
  const bool tag_is_named = tag.has_value();
  const auto is_time = [&](std::size_t j) {
    return time_rank(columns, j) > 1 ||
           (selection.time && columns_named(columns, *selection.time) == ColumnNumbers{j}) ||
           (j == 0 && columns[j].name.empty() && columns[j].never_falls && columns.size() == 3);
  };
  const std::vector<RowTest> tests = RowTest::parse(selection.where);
  const auto holds = [&](std::size_t j, Content content) {
    const auto tested = [&](auto& test) { return test.columns_in(columns) == ColumnNumbers{j}; };
    return columns[j].content == content && std::ranges::none_of(tests, tested);
  };
  const ColumnNumbers texts =
      columns_where(columns, [&](auto j) { return holds(j, Content::text); });
  ColumnNumbers values = columns_where(columns, [&](auto j) {
    return holds(j, Content::numbers) && j != tag && !is_time(j) && !is_index(columns, j);
  });
  const ColumnNumbers named =
      columns_where(columns, [&](auto j) { return is_called(columns[j], value_names); });
  const bool plainly_long = tag_is_named && named.size() == 1;
  const bool has_role = std::ranges::any_of(values, [&](std::size_t j) {
    return role_number(columns[j], 'u') || role_number(columns[j], 'y');
  });
  std::vector<std::string> asked = selection.inputs;
  asked.insert(asked.end(), selection.outputs.begin(), selection.outputs.end());
  // One signal beside a text is a table like any other, unless it cannot give what is asked.
  const bool falls_short = selection.channels == Channels::inputs_and_outputs && !selection.join;
  const bool asks_for_tags = !names_only_columns(columns, asked);
  const bool asks_for_columns = !asked.empty() && !asks_for_tags && values.size() >= asked.size() &&
                                (values.size() > 1 || !plainly_long);
  if (has_role || asks_for_columns ||
      !(plainly_long || (values.size() == 1 && (tag || texts.size() == 1) &&
                         (falls_short || (asks_for_tags && !selection.join))))) {
    return std::nullopt;
  }
  Selection of_table;
  of_table.channels = Channels::signals;
  of_table.time = selection.time;
  of_table.inputs = {text((plainly_long ? named : values).front() + 1)};
  std::vector<Column> profile = columns;
  for (Column& column : profile) {
    column.rising = column.never_falls;  // the tags share their stamps
  }
  if (!selection.time && columns_where(columns, is_time).empty()) {
    return std::nullopt;
  }
  Roles roles = assign_roles(profile, of_table, false);
  roles.tag = tag ? *tag : texts.front();
  return roles.tag == roles.time ? std::nullopt : std::optional(roles);
}

std::vector<std::unique_ptr<Table>> split_by_tag(std::unique_ptr<Table> table, const Roles& roles) {
  const std::shared_ptr<Table> whole = std::move(table);
  whole->select(roles);
  std::vector<std::unique_ptr<Table>> tables;
  std::map<std::string, TagTable*> by_tag;
  for (Row row; whole->next(row);) {
    TagTable*& own = by_tag[std::string(row.tag)];
    if (own == nullptr) {
      if (std::ssize(tables) == limits::columns) {
        refuse("there are more tags than the limit of ", limits::columns);
      }
      auto fresh = std::make_unique<TagTable>(whole, roles.time.value_or(0), row.tag);
      own = fresh.get();
      tables.push_back(std::move(fresh));
    }
    own->add(row);
  }
  return tables;
}

}  // namespace imrep::cli

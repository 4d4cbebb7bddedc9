#include "io/read/record_source.hpp"

#include <filesystem>
#include <map>
#include <set>

#include "io/binary/mat_file.hpp"
#include "io/columns/column_lookup.hpp"
#include "io/columns/response_roles.hpp"
#include "io/read/joined_samples.hpp"
#include "io/read/long_form.hpp"
#include "io/text/messages.hpp"
#include "io/text/words.hpp"

namespace imrep::cli {
namespace {

std::unique_ptr<Table> open_any_table(InputFile file, const Selection& selection) {
  const std::string name = file.name();
  if (is_mat_file(file)) {
    return in_file(name, [&] { return open_mat_table(file); });
  }
  if (file.start().starts_with("PK\3\4")) {  // a zip archive
    return in_file(name, [&] { return open_sheet_table(std::move(file), selection); });
  }
  TextFile text_file(std::move(file));
  return in_file(name, [&] {
    LineReader lines(std::move(text_file));
    const std::vector<Line> head = lines.head();
    return is_labview_file(head)      ? open_labview_table(std::move(lines))
           : has_labelled_lines(head) ? open_labelled_table(std::move(lines), selection.format)
                                      : open_text_table(std::move(lines), selection.format);
  });
}

// A file, or one tag of a file.
struct SourceTable {
  std::string name;
  std::string path;  // empty if it cannot be opened again
  std::unique_ptr<Table> table;
  Roles roles;  // its time, and all its signals
  std::vector<TestedColumn> tests{};
};

// Where a channel of the record comes from.
struct ChannelOrigin {
  std::size_t table;
  std::size_t column;
  std::optional<std::size_t> clock;
};

class RecordOpener {
 public:
  RecordOpener(std::vector<OpenedTable> files, const Selection& selection)
      : selection_(selection),
        several_files_(files.size() > 1),
        tests_(RowTest::parse(selection.where)) {
    std::vector<std::string> names;
    for (OpenedTable& file : files) {
      names.push_back(file.name);
      add_file(std::move(file));
    }
    record_.name = join(names, " + ");
  }

  RecordSource open() {
    if (several_files_ || tagged_) {
      choose_among_all();
    } else {
      choose_within(tables_.front());
    }
    in_file(record_.name, [&] { open_samples(); });
    return std::move(record_);
  }

 private:
  void add_file(OpenedTable file) {
    if (file.holds_response(selection_)) {
      refuse(file.name,
             ": the table seems to be a frequency response, and signals in time are needed "
             "here. identify, validate and report take one, without --stream and --join; if it is "
             "a log, give --time COL or --dt S");
    }
    SourceTable source{file.name, file.path, std::move(file.table), {}};
    record_.passed_over += source.table->passed_over();
    in_file(source.name, [&] {
      const std::vector<Column>& columns = source.table->columns();
      auto roles = long_form_roles(columns, selection_);
      std::vector<TestedColumn> tests;
      for (RowTest& test : tests_) {
        if (!test.columns_in(columns).empty()) {
          tests.push_back({find_columns(columns, test.column(), "--where").front(), &test, ""});
          placed_.insert(&test);
        } else if (roles) {
          tests.push_back({roles->inputs.front(), &test, lower_case(test.column())});
        }
      }
      if (!roles) {
        source.tests = tests;
        tables_.push_back(std::move(source));
        return;
      }
      if (selection_.dt) {
        refuse("the rows are readings of tags, which need their stamps; leave out --dt");
      }
      tagged_ = true;
      roles->tests = tests;
      for (std::unique_ptr<Table>& table : split_by_tag(std::move(source.table), *roles)) {
        SourceTable& tag = tables_.emplace_back(SourceTable{source.name, "", std::move(table), {}});
        tag.roles.time = 0;
        tag.roles.inputs = {1};
        tag.roles.clocks = {0};
        for (const TestedColumn& tested : tests) {
          if (!tested.tag.empty() && tested.tag == lower_case(tag.table->columns()[1].label)) {
            tag.tests.push_back(tested);
            placed_.insert(tested.test);
          }
        }
      }
    });
  }

  Roles roles_in(const std::string& name, const std::vector<Column>& columns,
                 const Selection& selection, bool step_is_stated) const {
    try {
      return assign_roles(columns, selection, step_is_stated);
    } catch (const Refusal& refusal) {
      refuse(name, ": ", refusal.what(), record_.passed_over);
    }
  }

  void choose_within(SourceTable& source) {
    record_.columns = source.table->columns();
    record_.roles = roles_in(source.name, record_.columns, selection_, source.table->states_step());
    source.roles = record_.roles;
    const ColumnNumbers signals = source.roles.signals();
    for (std::size_t k = 0; k < signals.size(); ++k) {
      chosen_.push_back({0, signals[k], source.roles.clocks[k]});
    }
  }

  // The options choose among the time, as column 1, and the signals of all tables in turn.
  void choose_among_all() {
    record_.columns.emplace_back().set_label("time");
    record_.columns.back().content = Content::stamps;
    Selection of_table = selection_;
    of_table.channels = Channels::signals;
    of_table.setpoints = of_table.inputs = of_table.outputs = of_table.model_inputs =
        of_table.model_outputs = {};
    std::vector<ChannelOrigin> origins(1);
    for (std::size_t i = 0; i < tables_.size(); ++i) {
      auto& [name, path, table, roles, tests] = tables_[i];
      if (roles.inputs.empty()) {
        roles = roles_in(name, table->columns(), of_table, table->states_step());
      }
      for (std::size_t k = 0; k < roles.inputs.size(); ++k) {
        origins.push_back({i, roles.inputs[k], roles.clocks[k]});
        Column& column = record_.columns.emplace_back(table->columns()[roles.inputs[k]]);
        column.clock.reset();
        column.never_falls = column.rising = column.even = false;  // it is known to be a signal
      }
    }
    name_by_files(origins);
    Selection of_all = selection_;
    of_all.time.reset();
    of_all.dt.reset();
    record_.roles = roles_in(record_.name, record_.columns, of_all, false);
    for (const std::size_t j : record_.roles.signals()) {
      chosen_.push_back(origins[j]);
    }
  }

  // Files that hold a channel each often call it the same, or nothing.
  void name_by_files(const std::vector<ChannelOrigin>& origins) {
    std::map<std::string, int> uses{{"", 1}};
    for (const Column& column : record_.columns) {
      ++uses[column.label];
    }
    for (std::size_t j = 1; j < origins.size() && several_files_; ++j) {
      Column& column = record_.columns[j];
      const SourceTable& source = tables_[origins[j].table];
      const std::string stem = std::filesystem::path(source.name).stem().string();
      const bool only = source.roles.inputs.size() == 1 && !source.path.empty();
      if (uses[column.label] > 1) {
        const std::string own = column.name.empty() ? text(origins[j].column + 1) : column.name;
        column.label = column.name = only ? stem : text(stem, ".", own);
      }
      column.variable = only ? stem : column.variable;
    }
  }

  std::unique_ptr<Table> table_again(SourceTable& source) const {
    if (source.table) {
      return std::move(source.table);
    }
    if (source.path.empty()) {
      refuse("channels with time columns of their own cannot come through a pipe; give the name");
    }
    return open_any_table(InputFile(source.path), selection_);
  }

  void open_samples() {
    for (RowTest& test : tests_) {
      if (!placed_.contains(&test)) {
        refuse("--where asks for the column ", in_quotes(test.column()), ", but ",
               column_list(record_.columns));
      }
    }
    try {
      record_.samples = samples();
    } catch (const NothingChosen&) {
      std::ranges::for_each(tests_, &RowTest::check_met);
      refuse("--where leaves no samples of one of the channels");
    }
    record_.tests = std::move(tests_);
  }

  std::unique_ptr<SampleSource> samples() {
    const std::size_t inputs = record_.roles.inputs.size();
    const std::size_t measured = inputs + record_.roles.outputs.size();
    const bool has_roles = selection_.channels != Channels::signals;
    std::map<std::pair<std::size_t, std::optional<std::size_t>>, ColumnNumbers> by_clock;
    for (std::size_t k = 0; k < chosen_.size(); ++k) {
      by_clock[{chosen_[k].table, chosen_[k].clock}].push_back(k);
    }
    for (std::size_t i = 0; i < tables_.size(); ++i) {
      if (!tables_[i].tests.empty() && std::ranges::count(chosen_, i, &ChannelOrigin::table) == 0) {
        by_clock[{i, tables_[i].roles.time}] = {};
      }
    }
    std::vector<RecordPart> parts;
    for (const auto& [where, channels] : by_clock) {
      SourceTable& source = tables_[where.first];
      Roles roles;
      roles.time = where.second;
      roles.date = roles.time == source.roles.time ? source.roles.date : std::nullopt;
      roles.tests = source.tests;
      for (const std::size_t k : channels) {
        const std::size_t j = chosen_[k].column;
        (k < inputs ? roles.inputs : k < measured ? roles.outputs : roles.setpoints).push_back(j);
        if (has_roles && (k < inputs || k >= measured)) {
          roles.held.push_back(j);
        }
      }
      if (channels.empty() && !source.roles.inputs.empty()) {
        roles.setpoints = {source.roles.inputs.front()};  // a table has rows only of some signal
      }
      RecordPart& part =
          parts.emplace_back(RecordPart{several_files_ ? source.name : "", {}, channels});
      const bool alone = by_clock.size() == 1 && !tagged_;
      in_file(part.name, [&] {
        part.samples =
            std::make_unique<TableSamples>(table_again(source), roles, selection_, alone);
      });
    }
    if (parts.size() == 1) {
      return std::move(parts.front().samples);
    }
    std::vector<std::string> titles;
    for (const std::size_t j : record_.roles.signals()) {
      titles.push_back(column_title(record_.columns, j));
    }
    return std::make_unique<JoinedSamples>(parts, titles, has_roles ? inputs : 0,
                                           chosen_.size() - measured);
  }

  const Selection& selection_;
  bool several_files_;
  std::vector<RowTest> tests_;
  std::set<const RowTest*> placed_;
  bool tagged_ = false;
  std::vector<SourceTable> tables_;
  std::vector<ChannelOrigin> chosen_;  // in the order of Roles::signals()
  RecordSource record_;
};

}  // namespace

OpenedTable::OpenedTable(InputFile file, const Selection& selection)
    : name(file.name()),
      path(file.regular_path()),
      estimated_lines(file.estimated_lines()),
      table(open_any_table(std::move(file), selection)) {}

bool OpenedTable::holds_response(const Selection& selection) const {
  return is_response(table->columns(), selection, table->states_step());
}

std::vector<OpenedTable> open_tables(std::vector<InputFile> files, const Selection& selection) {
  if (selection.time && selection.dt) {
    misuse("give --time or --dt, not both");
  }
  if (selection.dt && !(*selection.dt > 0)) {
    misuse("--dt is ", *selection.dt, " but must be positive");
  }
  std::vector<OpenedTable> tables;
  tables.reserve(files.size());
  for (InputFile& file : files) {
    tables.emplace_back(std::move(file), selection);
  }
  return tables;
}

RecordSource open_record(std::vector<OpenedTable> files, const Selection& selection) {
  if (selection.response.is_given()) {
    misuse(
        "--band and the options for the columns and units of a frequency response do not apply to "
        "signals in time; name a response's columns with --frequency and --gain or --real");
  }
  return RecordOpener(std::move(files), selection).open();
}

}  // namespace imrep::cli

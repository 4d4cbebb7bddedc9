#include "io/columns/roles.hpp"

#include <map>

#include "io/columns/column_lookup.hpp"
#include "io/columns/time_choice.hpp"
#include "io/text/limits.hpp"
#include "io/text/messages.hpp"
#include "io/text/words.hpp"

namespace imrep::cli {
namespace {

// The inputs or the outputs.
struct Side {
  char letter;
  std::string noun;
  const std::vector<std::string>& asked;
  const std::vector<std::string>& of_model;
  ColumnNumbers& chosen;
  std::vector<std::string>& names;

  std::string flag() const { return text("--", noun, "s"); }
};

class RoleAssignment {
 public:
  RoleAssignment(const std::vector<Column>& columns, const Selection& selection)
      : columns_(columns), selection_(selection), taken_(columns.size()) {}

  Roles assign(bool step_is_stated) {
    take_asked(inputs_);
    take_asked(outputs_);
    take_asked_setpoints();
    for (const RowTest& test : RowTest::parse(selection_.where)) {
      std::ranges::copy(test.columns_in(columns_), std::back_inserter(tested_));
    }
    choose_time(step_is_stated);
    if (selection_.channels == Channels::signals) {
      choose_signals();
    } else {
      choose_channels();
      choose_setpoints();
    }
    choose_clocks();
    name(inputs_);
    name(outputs_);
    ColumnNumbers unused = others(Content::text);
    std::erase_if(unused, [&](std::size_t j) { return is_tested(j); });
    if (!unused.empty()) {
      roles_.remarks.push_back("not used: " + column_titles(columns_, unused));
    }
    return roles_;
  }

 private:
  std::string title(std::size_t j) const { return column_title(columns_, j); }

  void take(std::size_t j) {
    if (taken_[j]) {
      misuse("the options choose ", title(j), " twice");
    }
    taken_[j] = true;
  }

  void take(Side& side, const ColumnNumbers& numbers) {
    for (const std::size_t j : numbers) {
      take(j);
      side.chosen.push_back(j);
    }
  }

  void take_asked(Side& side) {
    for (const std::string& word : side.asked) {
      take(side, find_columns(columns_, word, side.flag()));
    }
  }

  // ---- Time

  // Stamps with too few digits to tell the samples apart.
  static bool is_rounded(const Column& time) {
    return time.content == Content::numbers && time.never_falls && !time.rising;
  }

  void choose_time(bool step_is_stated) {
    std::size_t best = 0;
    int rank = 0;
    for (std::size_t j = 0; j < columns_.size(); ++j) {
      if (const int candidate = taken_[j] ? 0 : time_rank(columns_, j); candidate > rank) {
        best = j;
        rank = candidate;
      }
    }
    if (selection_.time) {
      const ColumnNumbers found = find_columns(columns_, *selection_.time, "--time");
      if (found.size() > 1) {
        refuse("--time must be one column, but ", in_quotes(*selection_.time), " has ",
               found.size());
      }
      best = found.front();
    } else if (selection_.dt || (step_is_stated && (rank < 2 || is_rounded(columns_[best])))) {
      if (selection_.dt && rank > 0 && is_other_time(columns_, best, selection_.dt)) {
        roles_.remarks.push_back(text("--dt replaces the times in ", title(best)));
      }
      return;
    } else if (rank == 0) {
      refuse("there is no time column, so give --time COL or --dt S; ", column_list(columns_));
    } else if (rank == 1) {
      roles_.remarks.push_back(text(title(best), " rises steadily, and is taken as time"));
    }
    if (has_frequency_name(columns_[best]) || (rank == 1 && columns_[best].geometric)) {
      roles_.warnings.push_back(
          title(best) +
          " is taken as time, but looks like a frequency; if it is one, give --frequency COL");
    }
    take(best);
    roles_.time = best;
    pair_date_with_clock(best);
  }

  void pair_date_with_clock(std::size_t time) {
    const Content content = columns_[time].content;
    if (content != Content::dates && content != Content::clock_times) {
      return;
    }
    const Content partner = content == Content::dates ? Content::clock_times : Content::dates;
    for (const std::size_t j : {time - 1, time + 1}) {
      if (j < columns_.size() && columns_[j].content == partner && !taken_[j]) {
        take(j);
        roles_.date = content == Content::dates ? time : j;
        roles_.time = content == Content::dates ? j : time;
        return;
      }
    }
  }

  void choose_clocks() {
    const bool told = selection_.time || selection_.dt;
    for (const std::size_t j : roles_.signals()) {
      const auto own = told ? std::nullopt : columns_[j].clock;
      roles_.clocks.push_back(!own ? roles_.time : own == stated_clock ? std::nullopt : own);
    }
    if (roles_.time) {
      taken_[*roles_.time] = false;
    }
    for (const std::optional<std::size_t>& clock : roles_.clocks) {
      if (clock) {
        taken_[*clock] = true;
      }
    }
  }

  // ---- Signals

  // Columns with at least this content that are not yet taken, and are neither time nor index.
  ColumnNumbers others(Content least) const {
    ColumnNumbers found;
    for (std::size_t j = 0; j < columns_.size(); ++j) {
      if (!taken_[j] && columns_[j].content >= least &&
          (least == Content::text || (columns_[j].spare.empty() && !is_index(columns_, j) &&
                                      !is_other_time(columns_, j, selection_.dt)))) {
        found.push_back(j);
      }
    }
    return found;
  }

  bool is_tested(std::size_t j) const { return std::ranges::count(tested_, j) > 0; }

  // Set-points and the columns of --where count only where the others are fewer than `needed`.
  ColumnNumbers free_signals(std::size_t needed) const {
    const ColumnNumbers all = others(Content::numbers);
    ColumnNumbers found = all;
    std::erase_if(found, [&](std::size_t j) { return is_tested(j); });
    const ColumnNumbers untested = found;
    std::erase_if(found, [&](std::size_t j) {
      return selection_.channels != Channels::signals && setpoint_loop(columns_[j]);
    });
    return found.size() >= needed ? found : untested.size() >= needed ? untested : all;
  }

  void choose_signals() {
    inputs_.chosen.insert(inputs_.chosen.end(), outputs_.chosen.begin(), outputs_.chosen.end());
    outputs_.chosen.clear();
    if (inputs_.chosen.empty()) {
      take(inputs_, free_signals(1));
    }
    if (inputs_.chosen.empty() && !(selection_.join && !tested_.empty())) {
      refuse("there is no signal beside the time; ", column_list(columns_));
    }
  }

  void take_by_model(Side& side) {
    ColumnNumbers found;
    for (const std::string& name : side.of_model) {
      const ColumnNumbers matches = columns_named(columns_, name);
      if (matches.size() != 1 || taken_[matches[0]] ||
          std::count(found.begin(), found.end(), matches[0]) > 0) {
        return;
      }
      found.push_back(matches[0]);
    }
    take(side, found);
  }

  // In the order of their numbers, wherever they stand.
  void take_by_letter(Side& side) {
    std::map<int, std::size_t> found;
    for (std::size_t j = 0; j < columns_.size(); ++j) {
      const auto number = taken_[j] ? std::nullopt : role_number(columns_[j], side.letter);
      if (number && !found.emplace(*number, j).second) {
        refuse("two columns are called ", in_quotes(columns_[j].name), ", so give ", side.flag(),
               columns_[j].variable.empty() ? " with numbers; " : " with full names; ",
               column_list(columns_));
      }
    }
    for (const auto& [number, j] : found) {
      take(side, {j});
    }
  }

  void take_by_position(Side& side, std::size_t j) {
    take(side, {j});
    roles_.remarks.push_back(
        text("taking ", title(j), " as the ", side.noun, "; ", side.flag(), " chooses otherwise"));
  }

  void choose_channels() {
    const bool needs_outputs = selection_.channels == Channels::inputs_and_outputs;
    for (const auto rule : {&RoleAssignment::take_by_model, &RoleAssignment::take_by_letter}) {
      for (Side* side : {&inputs_, &outputs_}) {
        if (side->chosen.empty()) {
          (this->*rule)(*side);
        }
      }
    }
    const bool no_input = inputs_.chosen.empty();
    const bool no_output = outputs_.chosen.empty();
    const ColumnNumbers rest =
        free_signals((no_input ? 1 : 0) + (no_output && needs_outputs ? 1 : 0));
    if (rest.size() == 2 && no_input && no_output && inputs_.of_model.size() < 2) {
      const std::string first = lower_case(columns_[rest[0]].tag());
      const std::string second = lower_case(columns_[rest[1]].tag());
      const bool reversed =
          (first == "output" && second == "input") ||
          (first.ends_with("pv") && second.starts_with(first.substr(0, first.size() - 2)) &&
           is_listed(second.substr(first.size() - 2), " op co mv out output "));
      if (is_listed(first, " input output ") &&
          std::ranges::any_of(columns_, [](auto& c) { return setpoint_loop(c) == ""; })) {
        roles_.warnings.emplace_back(
            "beside a set-point, 'input' and 'output' may be the controller's, and so the plant's "
            "the other way round");
      }
      take_by_position(inputs_, rest[reversed ? 1 : 0]);
      take_by_position(outputs_, rest[reversed ? 0 : 1]);
    } else if (rest.size() == 1 && no_input && (!no_output || !needs_outputs)) {
      take_by_position(inputs_, rest[0]);
    } else if (rest.size() == 1 && !no_input && no_output && needs_outputs) {
      take_by_position(outputs_, rest[0]);
    }
    if (!needs_outputs && outputs_.asked.empty() && !outputs_.of_model.empty() &&
        outputs_.chosen.size() != outputs_.of_model.size()) {
      outputs_.chosen.clear();
    }
    check_count(inputs_);
    if (needs_outputs || !outputs_.chosen.empty()) {
      check_count(outputs_);
    }
  }

  void take_asked_setpoints() {
    for (const std::string& word : selection_.setpoints) {
      if (lower_case(word) == "none") {
        ++asked_setpoints_;
        continue;
      }
      for (const std::size_t j : find_columns(columns_, word, "--setpoint")) {
        take_setpoint(j, asked_setpoints_++);
      }
    }
  }

  void take_setpoint(std::size_t j, std::size_t output) {
    take(j);
    roles_.setpoints.push_back(j);
    roles_.controlled.push_back(output);
  }

  // By its name, a set-point belongs to the output of the same loop, or to the only one.
  void choose_setpoints() {
    const std::size_t p = roles_.outputs.size();
    if (!roles_.setpoints.empty() && asked_setpoints_ != p) {
      refuse("--setpoint names ", counted(asked_setpoints_, "column"), " for ",
             counted(p, "output"), "; give one for each, and 'none' for an output without");
    }
    for (std::size_t i = 0; i < p && selection_.reads_setpoints && asked_setpoints_ == 0; ++i) {
      ColumnNumbers found = others(Content::numbers);
      std::erase_if(found, [&](std::size_t j) {
        const auto loop = setpoint_loop(columns_[j]);
        const Column& output = columns_[roles_.outputs[i]];
        return loop != output_loop(output) && loop != bare_word(output.name) &&
               !(p == 1 && loop == "");
      });
      if (found.size() == 1) {
        take_setpoint(found[0], i);
      }
    }
  }

  void check_count(const Side& side) const {
    const std::size_t count = side.chosen.size();
    if (count == 0) {
      const bool both = side.letter == 'u' && outputs_.chosen.empty() &&
                        selection_.channels == Channels::inputs_and_outputs;
      std::size_t left = 0;
      for (std::size_t j = 0; j < columns_.size(); ++j) {
        left += !taken_[j] && (columns_[j].content > Content::text || !columns_[j].label.empty())
                    ? 1
                    : 0;
      }
      if (left < (both ? 2 : 1)) {
        refuse("no column is left to be the ", both ? "output" : side.noun,
               selection_.join ? ""
                               : " (--join takes it from another file, and --step stands for a "
                                 "step that was not logged)",
               "; ", column_list(columns_));
      }
      refuse("it is not clear which columns are the ",
             both ? "inputs and outputs" : side.noun + "s",
             side.of_model.empty() ? ""
                                   : text(" (", selection_.model_noun, "'s ", side.noun,
                                          "s: ", printable(join(side.of_model)), ")"),
             ", so give ", side.flag(), both ? " and --outputs; " : "; ", column_list(columns_));
    }
    if (count > limits::channels) {
      refuse("there are ", count, " ", side.noun, "s, past the limit of ", limits::channels);
    }
    if (!side.of_model.empty() && count != side.of_model.size()) {
      refuse(selection_.model_noun, " has ", counted(side.of_model.size(), side.noun), " (",
             printable(join(side.of_model)), ") but the data have ", count, " (",
             column_titles(columns_, side.chosen), ")",
             side.asked.empty() ? "; choose them with " + side.flag() : "");
    }
  }

  // ---- Names

  std::string own_name(std::size_t j) const {
    for (const auto member : {&Column::name, &Column::label}) {
      const ColumnNumbers all = roles_.signals();
      if (std::ranges::count_if(all, [&](std::size_t k) {
            return columns_[k].*member == columns_[j].*member;
          }) == 1) {
        return columns_[j].*member;
      }
    }
    return columns_[j].name.empty() ? "" : text(columns_[j].name, "_", j + 1);
  }

  void name(Side& side) {
    const char* stem = selection_.channels == Channels::signals ? "x"
                       : side.letter == 'u'                     ? "u"
                                                                : "y";
    for (std::size_t k = 0; k < side.chosen.size(); ++k) {
      const std::string own = own_name(side.chosen[k]);
      side.names.push_back(own.empty() ? text(stem, k + 1) : own);
      if (side.of_model.empty()) {
        continue;
      }
      if (side.asked.empty() && side.chosen.size() > 1 &&
          lower_case(side.names[k]) != lower_case(side.of_model[k])) {
        roles_.warnings.push_back(text(own, " stands for ", selection_.model_noun, "'s ", side.noun,
                                       " ", side.of_model[k]));
      }
      side.names[k] = side.of_model[k];
    }
  }

  const std::vector<Column>& columns_;
  const Selection& selection_;
  std::vector<bool> taken_;
  ColumnNumbers tested_;
  std::size_t asked_setpoints_ = 0;
  Roles roles_;
  Side inputs_{'u',           "input",           selection_.inputs, selection_.model_inputs,
               roles_.inputs, roles_.input_names};
  Side outputs_{'y',
                "output",
                selection_.outputs,
                selection_.model_outputs,
                roles_.outputs,
                roles_.output_names};
};

}  // namespace

std::vector<std::size_t> Roles::signals() const {
  std::vector<std::size_t> all = inputs;
  all.insert(all.end(), outputs.begin(), outputs.end());
  all.insert(all.end(), setpoints.begin(), setpoints.end());
  return all;
}

Roles assign_roles(const std::vector<Column>& columns, const Selection& selection,
                   bool step_is_stated) {
  return RoleAssignment(columns, selection).assign(step_is_stated);
}

}  // namespace imrep::cli

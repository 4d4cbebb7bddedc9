#pragma once

#include <cstdint>
#include <vector>

#include "io/columns/table.hpp"

namespace imrep::cli {

// Turns the rows of a table into rows whose times rise strictly. Two rows at one stamp are the two
// sides of a step if an input jumps between them, and otherwise one sample.
class RepeatedStamps {
 public:
  // Keeps a reference to the table, whose columns are selected.
  RepeatedStamps(Table& table, const Roles& roles, bool evenly_spaced)
      : table_(table),
        time_(roles.time.value_or(0)),
        inputs_(roles.inputs.size()),
        holds_states_(roles.inputs.empty() && roles.outputs.empty()),
        evenly_spaced_(evenly_spaced) {}

  // Refuses time that runs backwards.
  bool next(Row& row);

  // Whether so many rows contradict each other that the stamps cannot be their times.
  bool too_coarse() const;
  bool has_one_rate() const;
  const Tally& conflicts() const { return conflicts_; }

  void report(Reading& reading) const;

 private:
  bool read_ahead();
  void gather();
  void merge_ahead();
  bool input_jumps() const;
  bool keeps_side_before();
  void note_rate(std::int64_t rows);

  Table& table_;
  std::size_t time_;
  std::size_t inputs_;
  bool holds_states_;  // each row is in force until the next
  bool evenly_spaced_;

  Row latest_;  // the row at the stamp before
  Row before_;  // the early side of a step
  Row current_;
  Row ahead_;
  double latest_chosen_ = -never;
  double left_out_from_ = never;  // before current_
  bool more_ = false;
  bool has_step_ = false;
  bool had_step_ = false;
  bool current_waits_ = false;

  std::int64_t stamps_ = 0;
  double least_per_row_ = never;
  double most_per_row_ = 0;
  Tally repeats_, steps_, conflicts_, timeless_;
};

}  // namespace imrep::cli

#include "loop/line_loop.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <limits>
#include <utility>

#include "console.hpp"
#include "io/text/numbers.hpp"
#include "io/text/words.hpp"
#include "io/write/csv_writer.hpp"

namespace imrep::cli {
namespace {

constexpr double no_value = std::numeric_limits<double>::quiet_NaN();

// False at the end of the input. It never waits for more than the line, and keeps only the start
// of an endless one.
bool read_control_line(std::string& line) {
  constexpr std::size_t longest = 1 << 22;
  line.clear();
  int byte = 0;
  while ((byte = std::getchar()) != EOF && byte != '\n') {
    if (line.size() < longest) {
      line += static_cast<char>(byte);
    }
  }
  return byte != EOF || !line.empty();
}

// Cells end at a comma or at blanks; so only commas can leave one empty.
std::vector<std::string_view> control_cells(std::string_view line) {
  std::vector<std::string_view> cells;
  line = trimmed(line.substr(line.starts_with("\xEF\xBB\xBF") ? 3 : 0));
  for (bool more = !line.empty(); more;) {
    const std::size_t end = std::min(line.find_first_of(", \t"), line.size());
    cells.push_back(line.substr(0, end));
    line = trimmed(line.substr(end));
    more = !line.empty();
    line = trimmed(line.substr(line.starts_with(',') ? 1 : 0));
  }
  return cells;
}

// A line holds the set-points, the measurements, the measured inputs, the inputs that were applied,
// the planned inputs, and then any number of coming set-points.
class LineLoop {
 public:
  LineLoop(imrep_controller* controller, const TrialRequest& layout, LineExtras extras)
      : controller_(controller),
        plan_(&layout.plan),
        preview_(layout.preview),
        extras_(extras),
        following_(layout.plan.steps() > 0) {
    check(imrep_controller_sizes(controller, &inputs_, &outputs_));
    for (std::int64_t j = 0; j < inputs_; ++j) {
      (layout.measured[j] != 0 ? read_ : moved_).push_back(j);
    }
    if (extras.applied) {
      read_.insert(read_.end(), moved_.begin(), moved_.end());
    }
  }

  void run() {
    for (std::string line; read_control_line(line);) {
      ++number_;
      std::vector<double> values;
      const std::string fault = parse(line, values);
      if (!fault.empty()) {
        warn(text("line ", number_, " ", fault, "; the model stands in for it"));
        values.assign(needed(), no_value);
      }
      follow_plan(values);
      step(values, fault.empty());
    }
  }

 private:
  std::int64_t needed() const { return 2 * outputs_ + inputs_in_a_line(); }
  std::int64_t inputs_in_a_line() const {
    return std::ssize(read_) + (extras_.feedforward ? std::ssize(moved_) : 0);
  }

  std::string parse(std::string_view line, std::vector<double>& values) const {
    for (const std::string_view cell : control_cells(line)) {
      const std::optional<double> value = is_missing(cell) ? no_value : parse_number(cell, '.');
      if (!value) {
        return text("has ", in_quotes(cell), ", which is not a number");
      }
      values.push_back(*value);
    }
    if (plan_->steps() > 0 && std::ssize(values) == needed() - outputs_) {
      values.insert(values.begin(), outputs_, no_value);
    }
    const std::int64_t more = std::ssize(values) - needed();
    if (more < 0 || more % outputs_ != 0 || more > preview_ * outputs_) {
      return text(
          "has ", counted(std::ssize(values), "value"), " but needs ", needed(), ": ",
          counted(outputs_, "set-point"), ", ", counted(outputs_, "measurement"),
          inputs_in_a_line() == 0 ? "" : ", " + counted(inputs_in_a_line(), "input"),
          preview_ == 0 ? "" : text(", and set-points for up to ", counted(preview_, "step")));
    }
    return "";
  }

  // The end of the plan is held until a line changes a set-point.
  void follow_plan(std::vector<double>& values) {
    last_setpoints_.resize(outputs_, no_value);
    for (std::int64_t i = 0; following_ && i < outputs_; ++i) {
      if (!std::isnan(values[i])) {
        following_ = number_ <= plan_->steps() || values[i] == last_setpoints_[i];
        last_setpoints_[i] = values[i];
      }
    }
    if (following_) {
      std::ranges::copy(plan_->outputs(number_ - 1), values.begin());
      check(imrep_controller_feedforward(controller_, plan_->inputs(number_ - 1).data()));
    } else if (extras_.feedforward) {
      std::vector<double> planned(inputs_, no_value);
      for (std::size_t k = 0; k < moved_.size(); ++k) {
        planned[moved_[k]] = values[2 * outputs_ + read_.size() + k];
      }
      check(imrep_controller_feedforward(controller_, planned.data()));
    }
  }

  void step(const std::vector<double>& values, bool well_formed) {
    Matrix coming((std::ssize(values) - needed()) / outputs_, outputs_);
    for (std::int64_t k = 0; k < coming.rows * outputs_; ++k) {
      coming(k / outputs_, k % outputs_) = values[needed() + k];
    }
    if (imrep_controller_preview(controller_, coming.rows, coming.data(), coming.ld()) !=
        IMREP_OK) {
      warn(text("line ", number_, ": the coming ", library_message(), ", so all are left out"));
    }
    std::vector<double> present(inputs_, no_value);
    for (std::size_t k = 0; k < read_.size(); ++k) {
      present[read_[k]] = values[2 * outputs_ + k];
    }
    std::vector<double> inputs(inputs_);
    std::int32_t flags = 0;
    check(imrep_controller_step(controller_, values.data(), values.data() + outputs_,
                                present.data(), inputs.data(), &flags));
    std::vector<std::string> cells;
    cells.reserve(moved_.size() + 1);
    for (const std::int64_t j : moved_) {
      cells.push_back(exact_text(inputs[j]));
    }
    if (extras_.flags) {
      cells.push_back(text(flags));
    }
    print(join(cells, " "));
    if (well_formed) {
      report(flags & ~std::exchange(last_flags_, flags));
    }
  }

  // Each condition is reported when it begins.
  void report(std::int32_t begun) const {
    for (const auto& [flag, words] :
         {std::pair{IMREP_STEP_OUTPUT_LIMIT_UNMET, "an output's limit cannot be met"},
          {IMREP_STEP_MEASUREMENT_MISSING,
           "a measurement is missing or not believed; the model stands in for it"},
          {IMREP_STEP_SETPOINT_MISSING, "a set-point is missing; the last one is kept"},
          {IMREP_STEP_UNFINISHED, "the solver ran out of iterations; the inputs are not the best"},
          {IMREP_STEP_RESTARTED, "the estimate ran away, and begins afresh"},
          {IMREP_STEP_SETPOINT_HELD_BACK,
           "the unstable plant follows a set-point only as fast and as far as its limits can hold "
           "it"}}) {
      if ((begun & flag) != 0) {
        warn(text("line ", number_, ": ", words));
      }
    }
  }

  imrep_controller* controller_;
  const Trajectory* plan_;
  std::int64_t preview_;
  LineExtras extras_;
  bool following_;
  std::vector<double> last_setpoints_;
  std::int64_t inputs_ = 0;
  std::int64_t outputs_ = 0;
  std::vector<std::int64_t> moved_;
  std::vector<std::int64_t> read_;  // the inputs that a line gives
  std::int64_t number_ = 0;
  std::int32_t last_flags_ = 0;
};

}  // namespace

void answer_lines(imrep_controller* controller, const TrialRequest& layout, LineExtras extras) {
  LineLoop(controller, layout, extras).run();
}

}  // namespace imrep::cli

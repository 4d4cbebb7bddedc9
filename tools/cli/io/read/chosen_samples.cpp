#include "io/read/chosen_samples.hpp"

#include <cmath>

#include "io/text/messages.hpp"
#include "io/text/numbers.hpp"
#include "io/text/words.hpp"

namespace imrep::cli {
namespace {

// Neither a number nor a stamp, if the span is open at this end.
struct SpanEnd {
  std::optional<double> number;
  std::optional<Stamp> stamp;
};

std::optional<SpanEnd> span_end_in(std::string_view words) {
  const auto [digits, unit] = split_quantity(words);
  const auto number = parse_number(digits, '.');
  if (const auto scale = unit.empty() ? TimeUnit() : time_unit(unit); number && scale) {
    return SpanEnd{*number * scale->numerator / scale->denominator, {}};
  }
  const auto stamp = parse_stamp(words);
  return stamp || words.empty() ? std::optional(SpanEnd{{}, stamp}) : std::nullopt;
}

class TimeSpan {
 public:
  // Clock times have colons of their own, so each is tried as the one between the ends.
  explicit TimeSpan(const std::string& words) : words_(in_quotes(words)) {
    const std::string_view all = words;
    const std::string_view mark = has(all, "..") ? ".." : ":";
    int readings = 0;
    for (auto at = all.find(mark); at != std::string_view::npos; at = all.find(mark, at + 1)) {
      const auto first = span_end_in(trimmed(all.substr(0, at)));
      const auto last = span_end_in(trimmed(all.substr(at + mark.size())));
      if (first && last && !(first->number && last->stamp) && !(first->stamp && last->number)) {
        first_ = *first;
        last_ = *last;
        ++readings;
      }
    }
    if (readings != 1) {
      misuse("--during ", words_, readings > 1 ? " can be read in two ways" : " is not a span",
             "; write A:B or A..B, with two numbers, or two dates or clock times");
    }
    if (first_.number && last_.number && *first_.number >= *last_.number) {
      misuse("--during ", words_, " must end after it starts");
    }
  }

  // Puts the ends on the axis of Row::time. Two clock times without a date come round every day.
  void place(double origin, const std::optional<CalendarTime>& calendar, DateOrder order) {
    from_ = first_.number.value_or(-never) - origin;
    to_ = last_.number.value_or(never) - origin;
    if (!first_.stamp && !last_.stamp) {
      return;
    }
    if (!calendar) {
      refuse("--during ", words_, " gives dates or clock times, but the file's time is a number");
    }
    from_ = first_.stamp ? calendar->seconds_to(*first_.stamp, order) : from_;
    to_ = last_.stamp ? calendar->seconds_to(*last_.stamp, order) : to_;
    if (last_.stamp && !last_.stamp->clock) {
      to_ += 86400 - 1e-3;  // a day is meant whole
    } else if (first_.stamp && last_.stamp && !last_.stamp->date) {
      const double dial = calendar->dial(*last_.stamp);
      period_ = first_.stamp->date ? never : dial;
      to_ = std::isinf(dial) ? to_ : to_ - dial * std::floor((to_ - from_) / dial);
    }
  }

  bool holds(double time, double origin) const {
    const double slack = 1e-15 * std::abs(origin) + 1e-12 * std::abs(time);  // for rounding
    time -= std::isinf(period_) ? 0 : period_ * std::floor((time + slack - from_) / period_);
    return time >= from_ - slack && time <= to_ + slack;
  }

 private:
  std::string words_;
  SpanEnd first_, last_;
  double from_ = 0;
  double to_ = 0;
  double period_ = never;
};

class ChosenSamples : public SampleSource {
 public:
  ChosenSamples(std::unique_ptr<SampleSource> all, const Selection& selection,
                std::vector<RowTest> tests)
      : tests_(std::move(tests)),
        all_(std::move(all)),
        spans_(selection.during.begin(), selection.during.end()),
        order_(date_order(selection.format.dates)),
        timing_{0, all_->timing().source, all_->timing().in_seconds} {}

  bool next(Row& row) override {
    for (double left_out = never; all_->next(row); left_out = row.time) {
      if (offered_++ == 0) {
        first_ = row.time;
        std::ranges::for_each(spans_,
                              [&](auto& span) { span.place(origin(), calendar(), order_); });
      }
      last_ = row.time;
      const auto holds = [&](const TimeSpan& span) { return span.holds(row.time, origin()); };
      if (spans_.empty() || std::ranges::any_of(spans_, holds)) {
        row.left_out_from = std::min(row.left_out_from, left_out);
        runs_ += kept_++ == 0 || row.follows_cut() ? 1 : 0;
        return true;
      }
    }
    std::ranges::for_each(tests_, &RowTest::check_met);
    if (kept_ == 0 && offered_ > 0) {
      refuse("--during leaves no rows: ", tests_.empty() ? "the record's" : "after --where, the",
             " time runs from ", shown(first_), " to ", shown(last_));
    }
    if (kept_ == runs_) {
      refuse("the choice of rows leaves ", kept_ == 0 ? "none" : "no two in succession");
    }
    return false;
  }

  double origin() const override { return all_->origin(); }
  std::optional<CalendarTime> calendar() const override { return all_->calendar(); }
  const Timing& timing() const override { return timing_; }

  void report(Reading& reading) const override {
    all_->report(reading);
    reading.understood.push_back(text("the chosen rows form ", counted(runs_, "unbroken run")));
  }

 private:
  std::string shown(double time) const {
    const auto dated = calendar();
    return text(to_text(origin() + time, 13), timing_.in_seconds ? " s" : "",
                dated ? " (" + dated->shown(time) + ")" : "");
  }

  std::vector<RowTest> tests_;
  std::unique_ptr<SampleSource> all_;
  std::vector<TimeSpan> spans_;
  DateOrder order_;
  Timing timing_;
  std::int64_t offered_ = 0, kept_ = 0, runs_ = 0;
  double first_ = 0, last_ = 0;
};

}  // namespace

std::unique_ptr<SampleSource> chosen_samples(std::unique_ptr<SampleSource> all,
                                             const Selection& selection,
                                             std::vector<RowTest> tests) {
  return std::make_unique<ChosenSamples>(std::move(all), selection, std::move(tests));
}

}  // namespace imrep::cli

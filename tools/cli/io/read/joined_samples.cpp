#include "io/read/joined_samples.hpp"

#include <cmath>
#include <limits>
#include <span>

#include "io/text/messages.hpp"

namespace imrep::cli {
namespace {

// Stamps within this share of the finest step are one instant: a scan takes a moment.
constexpr double share_of_one_instant = 0.02;

void add_once(std::vector<std::string>& lines, const std::string& line) {
  if (std::ranges::find(lines, line) == lines.end()) {
    lines.push_back(line);
  }
}

}  // namespace

JoinedSamples::JoinedSamples(const std::vector<RecordPart>& parts,
                             const std::vector<std::string>& titles, std::size_t inputs,
                             std::size_t setpoints)
    : channels_(titles.size()), positions_(titles.size() - setpoints), filled_(inputs) {
  for (std::size_t j = 0; j < titles.size(); ++j) {
    channels_[j].title = titles[j];
  }
  std::vector<std::string> sources;
  for (const RecordPart& part : parts) {
    in_file(part.name, [&] { load(part, parts.front()); });
    const Timing& timing = part.samples->timing();
    add_once(sources, timing.source);
    timing_.in_seconds = timing_.in_seconds || timing.in_seconds;
  }
  timing_.source = join(sources, " and ");
  origin_ = parts.front().samples->origin();
  calendar_ = parts.front().samples->calendar();
  std::ranges::sort(left_out_, std::greater());
  setpoints_.assign(channels_.end() - setpoints, channels_.end());
  channels_.resize(positions_.size());
  double finest = never;
  for (const TimedChannel& channel : channels_) {
    finest = std::min(finest, channel.usual_step());
  }
  tolerance_ = std::isinf(finest) ? 0 : share_of_one_instant * finest;
  for (std::size_t j = 0; j < inputs; ++j) {
    inputs_.emplace_back(channels_[j], finest);
  }
  find_common_span();
}

void JoinedSamples::load(const RecordPart& part, const RecordPart& first) {
  // A part without channels only tells which rows to keep, and chooses none before its first.
  const std::size_t earlier_spans = left_out_.size();
  bool started = false;
  Row row;
  for (; part.samples->next(row); started = true) {
    if (const bool unknown = !started && part.channels.empty(); unknown || row.follows_cut()) {
      left_out_.emplace_back(unknown ? -never : row.left_out_from, row.time);
    }
    for (std::size_t k = 0; k < part.channels.size(); ++k) {
      channels_[part.channels[k]].times.push_back(row.time);
      channels_[part.channels[k]].values.push_back(row.values[k]);
    }
  }
  if (!started && row.follows_cut()) {
    throw NothingChosen();
  }
  if (!started) {
    refuse("there are no samples");
  }
  left_out_.emplace_back(row.left_out_from, never);
  const double shift = &part == &first ? 0 : part.samples->origin_after(*first.samples);
  for (auto& [from, to] : std::span(left_out_).subspan(earlier_spans)) {
    from += shift;
    to += shift;
  }
  for (const std::size_t j : part.channels) {
    std::vector<double>& times = channels_[j].times;
    std::ranges::for_each(times, [&](double& time) { time += shift; });
    if (!std::isfinite(times.back() - times.front()) ||
        std::ranges::adjacent_find(times) != times.end()) {
      refuse("the time is too far from that of the other channels");
    }
  }
  Reading reading;
  part.samples->report(reading);
  const std::string prefix = part.name.empty() ? "" : part.name + ": ";
  for (const auto member : {&Reading::understood, &Reading::warnings}) {
    for (const std::string& line : reading.*member) {
      add_once(of_parts_.*member, prefix + line);
    }
  }
}

void JoinedSamples::find_common_span() {
  end_ = never;
  start_ = -end_;
  for (std::size_t j = 0; j < inputs_.size(); ++j) {
    start_ = std::max(start_, channels_[j].times.front() - tolerance_);
    end_ = std::min(end_, inputs_[j].end() + tolerance_);
  }
  const auto apart = [&](const TimedChannel& channel) {
    return start_ > end_ || channel.times.back() < start_ || channel.times.front() > end_;
  };
  if (start_ > end_ || std::any_of(channels_.begin() + inputs_.size(), channels_.end(), apart)) {
    std::vector<std::string> spans;
    spans.reserve(channels_.size());
    for (const TimedChannel& channel : channels_) {
      spans.push_back(text(channel.title, " from ", to_text(origin_ + channel.times.front(), 12),
                           " to ", to_text(origin_ + channel.times.back(), 12)));
    }
    refuse("the channels share no time: ", join(spans));
  }
}

// Takes the samples at the earliest stamp that is left.
bool JoinedSamples::next_stamp(Row& row) {
  const auto stamp = [&](std::size_t j, std::size_t ahead) {
    const std::vector<double>& times = channels_[j].times;
    return positions_[j] + ahead < times.size() ? times[positions_[j] + ahead] : never;
  };
  double earliest = never;
  for (std::size_t j = 0; j < channels_.size(); ++j) {
    earliest = std::min(earliest, stamp(j, 0));
  }
  if (std::isinf(earliest)) {
    return false;
  }
  // The early side of a step keeps its distance from the late side, and from all that joins that.
  double reach = earliest + tolerance_;
  for (std::size_t j = 0; j < channels_.size(); ++j) {
    if (stamp(j, 1) <= earliest + tolerance_) {
      reach = std::min(reach, stamp(j, 0) + (stamp(j, 1) - stamp(j, 0)) / 4);
    }
  }
  row.time = earliest;
  row.values.assign(channels_.size(), std::numeric_limits<double>::quiet_NaN());
  const bool inside = earliest >= start_ && earliest <= end_;
  for (std::size_t j = 0; j < channels_.size(); ++j) {
    if (stamp(j, 0) <= reach) {
      row.values[j] = channels_[j].values[positions_[j]++];
    } else if (j < inputs_.size() && inside && positions_[j] > 0) {
      row.values[j] = inputs_[j].at(earliest, positions_[j]);
      ++filled_[j];
    }
  }
  return true;
}

void JoinedSamples::add_setpoints(Row& row) const {
  for (const auto& [title, times, values] : setpoints_) {
    const auto passed = std::ranges::upper_bound(times, row.time + tolerance_) - times.begin();
    row.values.push_back(passed > 0 ? values[passed - 1] : std::nan(""));
  }
}

bool JoinedSamples::next(Row& row) {
  for (row.left_out_from = never; next_stamp(row);) {
    const double now = row.time + tolerance_;
    for (; !left_out_.empty() && left_out_.back().second <= now; left_out_.pop_back()) {
      row.left_out_from = std::min(row.left_out_from, row.time);
    }
    if (row.time < start_ || row.time > end_) {
      ++outside_;
    } else if (left_out_.empty() || left_out_.back().first > now) {
      row.place = ++rows_;
      add_setpoints(row);
      return true;
    }
  }
  return false;
}

void JoinedSamples::report(Reading& reading) const {
  std::vector<std::string> counts;
  counts.reserve(channels_.size());
  for (const TimedChannel& channel : channels_) {
    counts.push_back(text(channel.times.size(), " of ", channel.title));
  }
  auto& understood = reading.understood;
  understood.push_back("samples matched by time: " + join(counts));
  for (std::size_t j = 0; j < inputs_.size(); ++j) {
    if (filled_[j] > 0) {
      understood.push_back(text(channels_[j].title,
                                inputs_[j].is_smooth() ? " is interpolated" : " is held", " in ",
                                counted(filled_[j], "row"), " between its samples"));
    }
  }
  if (outside_ > 0) {
    (10 * outside_ > rows_ ? reading.warnings : understood)
        .push_back(text(counted(outside_, "row"), " left out, before or after an input's log"));
  }
  understood.insert(understood.end(), of_parts_.understood.begin(), of_parts_.understood.end());
  reading.warnings.insert(reading.warnings.end(), of_parts_.warnings.begin(),
                          of_parts_.warnings.end());
}

}  // namespace imrep::cli

#include "identify/stream/stream.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/error.hpp"
#include "identify/ladder/ladder_search.hpp"
#include "signal/record/channel_names.hpp"

namespace imrep {
namespace {

using arma::uword;

// Strides are prime, so that the jets of a periodic input seldom fall on the same few phases.
struct RungShape {
  uword window;
  uword stride;
};
constexpr std::array<RungShape, 5> measured_rungs{
    {{16, 5}, {32, 7}, {64, 11}, {128, 17}, {256, 29}}};
constexpr std::array<RungShape, 2> decimated_rungs{{{128, 7}, {256, 11}}};
constexpr uword most_stream_stages = 16;
constexpr uword most_stream_levels = 17;  // the samples of the shortest window

arma::vec delay_in_samples(const IdentifySettings& settings, uword inputs, double step) {
  const arma::vec delay = settings.delay.value_or(arma::zeros(inputs)) / step;
  require(delay.n_elem == inputs, Status::invalid_option, "delay has ", delay.n_elem,
          " values, but there are ", inputs, " inputs");
  constexpr double longest = 100'000;
  require(delay.min() >= 0 && delay.max() <= longest, Status::invalid_option,
          "the delay of a stream must be between 0 and ", to_text(longest), " samples");
  // A whole number of samples must not turn into an interpolation through rounding.
  constexpr double resolution = 0x1p-20;
  return arma::round(delay / resolution) * resolution;
}

auto comparable_settings(const StreamSettings& settings) {
  const IdentifySettings& s = settings.identify;
  return std::tuple(s.order, s.max_order, s.hold, s.feedthrough, s.offset, s.stable, s.lambda,
                    settings.memory,
                    arma::conv_to<std::vector<double>>::from(s.delay.value_or(arma::vec())));
}

}  // namespace

Stream::Stream(uword inputs, uword outputs, double step, StreamSettings settings)
    : input_names(default_names("u", inputs)),
      output_names(default_names("y", outputs)),
      step_(step),
      settings_(std::move(settings)),
      queue_(delay_in_samples(settings_.identify, inputs, step)) {
  // The callback belongs to the call that it came with.
  settings_.identify.progress = {};
  constexpr double shortest_memory = 100;
  require(settings_.memory.value_or(arma::datum::inf) >= shortest_memory * step,
          Status::invalid_option, "memory must be at least ", to_text(shortest_memory),
          " samples, which is ", to_text(shortest_memory * step));
  const uword reach = (most_stream_levels - 2) * outputs;
  require(highest_jet_order(settings_.identify, outputs) <= reach, Status::limit_exceeded,
          "a stream with ", outputs, " outputs reaches order ", reach, " at most");
  add_stage();
}

// False where longer windows would outlast the memory.
bool Stream::add_stage() {
  const uword stage = decimators_.size();
  const double decimation = std::pow(Decimator::factor, stage);
  const double memory = settings_.memory.value_or(arma::datum::inf) / step_ / decimation;
  const uword outputs = output_names.size();
  const uword levels = levels_for(highest_jet_order(settings_.identify, outputs), outputs);
  std::vector<Gramian> added;
  for (const RungShape& shape : stage == 0 ? std::span<const RungShape>(measured_rungs)
                                           : std::span<const RungShape>(decimated_rungs)) {
    if (stage < most_stream_stages && 2.0 * shape.window <= memory) {
      JetDesign design =
          jet_design(shape.window, std::min(levels, most_stream_levels), {}, decimation);
      design.stride = shape.stride;
      added.emplace_back(input_names.size(), outputs, design, std::exp(-1 / memory));
    }
  }
  if (added.empty()) {
    return false;
  }
  rungs_.reserve(rungs_.size() + added.size());
  decimators_.emplace_back();
  std::ranges::move(added, std::back_inserter(rungs_));
  return true;
}

// All that allocates comes first, so the rungs take their samples only once nothing can fail.
void Stream::feed(arma::mat samples) {
  std::vector<arma::mat> stages;
  stages.reserve(most_stream_stages);
  while (!samples.is_empty() && (stages.size() < decimators_.size() || add_stage())) {
    Decimator& decimator = decimators_[stages.size()];
    samples = decimator.push(stages.emplace_back(std::move(samples)));
  }
  auto rung = rungs_.begin();
  for (const arma::mat& stage : stages) {
    const double decimation = rung->design().decimation;
    for (; rung != rungs_.end() && rung->design().decimation == decimation; ++rung) {
      rung->add(view_of(stage, input_names.size()));
    }
  }
}

// One feed changes no rung if it fails, which spares short chunks a copy of the Gramians.
template <class Change>
void Stream::all_or_nothing(bool several_feeds, const Change& change) {
  SampleQueue queue = queue_;
  std::vector<Decimator> decimators = decimators_;
  const uword rungs = rungs_.size();
  std::vector<Gramian::State> states;
  if (several_feeds) {
    states.reserve(rungs);
    std::ranges::transform(rungs_, std::back_inserter(states), &Gramian::state);
  }
  try {
    change();
  } catch (...) {
    queue_ = std::move(queue);
    decimators_ = std::move(decimators);
    rungs_.erase(rungs_.begin() + rungs, rungs_.end());
    for (uword i = 0; i < states.size(); ++i) {
      rungs_[i].restore(states[i]);
    }
    throw;
  }
}

void Stream::add(const SampleView& view) {
  check_samples(view);
  constexpr uword chunk = 2048;  // stays in the cache while every rung reads it
  all_or_nothing(view.samples > chunk, [&] {
    for (uword first = 0; first < view.samples; first += chunk) {
      feed(queue_.push(view.rows(first, std::min(chunk, view.samples - first))));
    }
  });
  samples_ += view.samples;
}

void Stream::cut() {
  all_or_nothing(false, [&] { feed(queue_.finish()); });
  for (Gramian& rung : rungs_) {
    rung.cut();
  }
  for (Decimator& decimator : decimators_) {
    decimator.unfinished.reset();
  }
}

void Stream::merge(Stream other) {
  require(input_names == other.input_names && output_names == other.output_names,
          Status::invalid_argument, "the streams differ in the number or names of their channels");
  // Sample times that were read from the stamps of two files differ by their rounding.
  constexpr double stamp_rounding = 1e-4;
  require(std::abs(other.step_ / step_ - 1) <= stamp_rounding, Status::invalid_argument,
          "the streams have different sample times, ", to_text(step_, 9), " and ",
          to_text(other.step_, 9));
  require(comparable_settings(settings_) == comparable_settings(other.settings_),
          Status::invalid_argument, "the streams were created with different options");
  other.cut();
  Stream sum = *this;
  while (sum.decimators_.size() < other.decimators_.size() && sum.add_stage()) {
  }
  for (uword i = 0; i < std::min(sum.rungs_.size(), other.rungs_.size()); ++i) {
    sum.rungs_[i].merge(other.rungs_[i]);
  }
  sum.samples_ += other.samples_;
  *this = std::move(sum);
}

}  // namespace imrep

#include "identify/modal/fit_data.hpp"

#include <algorithm>
#include <cmath>

namespace imrep {
namespace {

using arma::uword;

template <class Visit>
void for_each_present(const Dataset& data, arma::mat Record::*side, uword column, Visit&& visit) {
  for (const Record& record : data.records) {
    const double* values = (record.*side).colptr(column);
    for (uword k = 0; k < record.clock.size(); ++k) {
      if (!std::isnan(values[k])) {
        visit(values[k]);
      }
    }
  }
}

void measure_channels(const Dataset& data, arma::mat Record::*side, bool centred,
                      arma::rowvec& centre, arma::rowvec& scale) {
  centre.zeros((data.records.front().*side).n_cols);
  scale.ones(centre.n_elem);
  for (uword j = 0; j < centre.n_elem; ++j) {
    // Sums are taken relative to the largest value, so that they cannot overflow.
    double largest = 0;
    double count = 0;
    for_each_present(data, side, j, [&](double value) {
      largest = std::max(largest, std::abs(value));
      ++count;
    });
    double mean = 0;
    double variance = 0;
    for_each_present(data, side, j, [&](double value) { mean += value / largest; });
    mean /= count;
    for_each_present(data, side, j, [&](double value) {
      variance += (value / largest - mean) * (value / largest - mean);
    });
    centre[j] = centred ? largest * mean : 0;
    scale[j] = largest * std::sqrt(variance / count);
    if (!(scale[j] > 1e-15 * largest)) {  // an input that never moves becomes zero
      for_each_present(data, side, j, [&](double value) { centre[j] = value; });
      scale[j] = largest > 0 ? largest : 1;
    }
  }
}

// Of the samples that an output has.
double usual_spacing(const Record& segment, uword output) {
  constexpr std::size_t enough = 1001;
  std::vector<double> spacings;
  std::optional<double> last;
  for (uword k = 0; k < segment.clock.size() && spacings.size() < enough; ++k) {
    if (!std::isnan(segment.outputs.at(k, output))) {
      if (last) {
        spacings.push_back(segment.clock[k] - *last);
      }
      last = segment.clock[k];
    }
  }
  const double usual =
      spacings.empty() ? segment.clock.duration() : arma::median(arma::vec(spacings));
  return usual > 1.5 * segment.clock.step() ? usual : segment.clock.step();
}

std::vector<std::uint8_t> steps_on_grid(const Clock& clock, double grid_step) {
  constexpr double longest_gap = 64;  // bounds the work; a longer one counts as this
  std::vector<std::uint8_t> steps(clock.size(), 1);
  for (uword k = 1; k < clock.size(); ++k) {
    steps[k] = static_cast<std::uint8_t>(
        std::clamp((clock[k] - clock[k - 1]) / grid_step + 0.4, 1.0, longest_gap));
  }
  return std::ranges::max(steps) > 1 ? steps : std::vector<std::uint8_t>();
}

}  // namespace

FitData::FitData(Dataset segments)
    : dataset_(std::move(segments)), present_(outputs(), arma::fill::zeros) {
  if (!dataset_.records.empty()) {
    grid_step_ = std::ranges::max_element(dataset_.records, {}, [](const Record& segment) {
                   return segment.clock.size();
                 })->clock.step();
  }
  for (const Record& segment : dataset_.records) {
    grid_steps_.push_back(steps_on_grid(segment.clock, grid_step_));
    for (uword output = 0; output < outputs(); ++output) {
      present_[output] +=
          std::count_if(segment.outputs.begin_col(output), segment.outputs.end_col(output),
                        [](double value) { return !std::isnan(value); });
      output_step_ = std::min(output_step_, usual_spacing(segment, output));
    }
    first_rows_.push_back(samples_);
    samples_ += segment.clock.size();
    if (segment.clock.duration() > longest_) {
      longest_ = segment.clock.duration();
      longest_segment_ = complete_.size();
    }
    step_ = std::min(step_, segment.clock.step());
    complete_.push_back(segment.outputs.is_finite());
  }
}

const HeldSignal& FitData::input(uword segment, uword channel, Hold hold) const {
  std::vector<HeldSignal>& signals = held_.at(static_cast<std::size_t>(hold));
  std::call_once(made_.at(static_cast<std::size_t>(hold)), [&] {
    std::vector<HeldSignal> all;
    for (const Record& record : dataset_.records) {
      for (uword j = 0; j < inputs(); ++j) {
        all.emplace_back(record.clock, record.inputs.colptr(j), hold);
      }
    }
    signals = std::move(all);
  });
  return signals[segment * inputs() + channel];
}

FitData::FitData(Dataset channels, const Evaluator& evaluator, arma::vec values, double longest)
    : evaluator_(&evaluator),
      dataset_(std::move(channels)),
      present_(std::move(values)),
      output_step_(1),
      samples_(static_cast<uword>(present_.max())),
      longest_(longest),
      step_(1) {
  dataset_.records.resize(1);
}

Units units_of(const Dataset& data, bool centred) {
  Units units;
  units.time = arma::datum::inf;
  for (const Record& record : data.records) {
    units.time = std::min(units.time, record.clock.step());
  }
  measure_channels(data, &Record::inputs, centred, units.input_centre, units.input_scale);
  measure_channels(data, &Record::outputs, centred, units.output_centre, units.output_scale);
  return units;
}

Dataset dimensionless_segments(const Dataset& data, const Units& units,
                               std::vector<std::optional<uword>>* openings) {
  constexpr uword least_samples = 3;
  Dataset result{data.input_names, data.output_names, {}};
  for (const Record& record : data.records) {
    std::optional<uword> opening;
    for (Stretch& stretch : stretches_of(record)) {
      Record& segment = stretch.record;
      if (segment.clock.size() < least_samples) {
        continue;
      }
      if (stretch.rows.is_empty() || stretch.rows[0] == 0) {
        opening = result.records.size();
      }
      segment.clock = segment.clock.scaled(1 / units.time);
      segment.inputs = through_curves(units.curves, std::move(segment.inputs));
      segment.inputs.each_row() -= units.input_centre;
      segment.inputs.each_row() /= units.input_scale;
      segment.outputs.each_row() -= units.output_centre;
      segment.outputs.each_row() /= units.output_scale;
      result.records.push_back(std::move(segment));
    }
    if (openings != nullptr) {
      openings->push_back(opening);
    }
  }
  return result;
}

}  // namespace imrep

#include "signal/gramian/uniform_pieces.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "signal/record/held_signal.hpp"

namespace imrep {
namespace {

using arma::uword;

// The step of the longest stretch. That of jittered stamps is their mean step.
double common_step(const std::vector<Stretch>& stretches) {
  const Clock& clock = std::ranges::max_element(stretches, {}, [](const Stretch& stretch) {
                         return stretch.record.clock.size();
                       })->record.clock;
  return clock.uniform() ? clock.step() : clock.duration() / (clock.size() - 1);
}

// A held input gives each new step its mean, so that an edge between two samples is not moved.
arma::vec input_on_grid(const Clock& clock, const double* samples, Hold hold, double delay,
                        const Clock& grid) {
  const HeldSignal signal(clock, samples, hold);
  arma::vec values(grid.size());
  for (uword k = 0; k < grid.size(); ++k) {
    const double start = grid[k] - delay;
    values[k] = signal.at(start)[0];
    if (hold == Hold::zoh) {
      const double end = start + grid.step();
      for (uword i = clock.sample_at(start) + 1; i < clock.size() && clock[i] < end; ++i) {
        values[k] += (samples[i] - samples[i - 1]) * (end - clock[i]) / grid.step();
      }
    }
  }
  return values;
}

// Linear between the known samples; NaN where those are too far apart.
arma::vec output_on_grid(const Clock& clock, const double* samples, const Clock& grid) {
  const double rounding = 1e-6 * grid.step();
  arma::vec values(grid.size(), arma::fill::value(arma::datum::nan));
  uword k = 0;
  uword before = clock.size();  // none yet
  for (uword after = 0; after < clock.size(); ++after) {
    if (std::isnan(samples[after])) {
      continue;
    }
    for (; k < grid.size() && grid[k] <= clock[after] + rounding; ++k) {
      if (grid[k] >= clock[after] - rounding) {
        values[k] = samples[after];
      } else if (before < after && after - before <= longest_bridged_run + 1) {
        values[k] = std::lerp(samples[before], samples[after],
                              (grid[k] - clock[before]) / (clock[after] - clock[before]));
      }
    }
    before = after;
  }
  return values;
}

Record on_grid(const Record& record, double step, Hold hold, const arma::vec& delay) {
  const Clock grid(static_cast<uword>(record.clock.duration() / step + 1e-6) + 1, step);
  Record result{grid, arma::mat(grid.size(), record.inputs.n_cols),
                arma::mat(grid.size(), record.outputs.n_cols)};
  for (uword j = 0; j < record.inputs.n_cols; ++j) {
    result.inputs.col(j) = input_on_grid(record.clock, record.inputs.colptr(j), hold,
                                         delay.is_empty() ? 0 : delay[j], grid);
  }
  for (uword j = 0; j < record.outputs.n_cols; ++j) {
    result.outputs.col(j) = output_on_grid(record.clock, record.outputs.colptr(j), grid);
  }
  return result;
}

void append_complete_runs(Record record, std::vector<Record>& pieces) {
  if (record.outputs.is_finite()) {
    pieces.push_back(std::move(record));
    return;
  }
  const auto complete = [&](uword k) { return record.outputs.row(k).is_finite(); };
  for (uword first = 0, end = 0; first < record.clock.size(); first = ++end) {
    while (end < record.clock.size() && complete(end)) {
      ++end;
    }
    if (end > first + 1) {
      pieces.push_back({Clock(end - first, record.clock.step()), record.inputs.rows(first, end - 1),
                        record.outputs.rows(first, end - 1)});
    }
  }
}

}  // namespace

uword UniformPieces::longest() const {
  uword samples = 0;
  for (const Record& piece : pieces) {
    samples = std::max(samples, piece.clock.size());
  }
  return samples;
}

UniformPieces uniform_pieces(const Dataset& data, Hold hold, const arma::vec& delay) {
  std::vector<Stretch> stretches;
  for (const Record& record : data.records) {
    std::ranges::move(stretches_of(record), std::back_inserter(stretches));
  }
  std::erase_if(stretches, [](const Stretch& stretch) { return stretch.record.clock.size() < 2; });
  UniformPieces result;
  if (stretches.empty()) {
    return result;
  }
  result.step = common_step(stretches);
  for (Stretch& stretch : stretches) {
    Record& record = stretch.record;
    const double ratio = record.clock.step() / result.step;
    // Upsampling a much slower record would invent nearly all of its values.
    if (ratio > longest_bridged_run + 1) {
      continue;
    }
    const bool same_step = record.clock.uniform() && std::abs(ratio - 1) < 1e-4;
    if (same_step) {
      record.clock = Clock(record.clock.size(), result.step);
    }
    const bool as_measured = same_step && record.outputs.is_finite();
    result.resampled = result.resampled || !as_measured;
    if (!as_measured || arma::any(delay)) {
      record = on_grid(record, result.step, hold, delay);
    }
    append_complete_runs(std::move(record), result.pieces);
  }
  return result;
}

Gramian gramian_of(const UniformPieces& data, JetDesign design) {
  require(!data.pieces.empty(), Status::insufficient_data,
          "the data hold no two consecutive samples without a missing value");
  const uword inputs = data.pieces.front().inputs.n_cols;
  const uword outputs = data.pieces.front().outputs.n_cols;
  uword positions = 0;
  for (const Record& piece : data.pieces) {
    positions += piece.clock.size() - std::min(piece.clock.size(), design.window);
  }
  constexpr uword jets_per_column = 4;
  const uword wanted = jets_per_column * (1 + design.levels * (inputs + outputs));
  design.stride = std::clamp<uword>(positions / wanted, 1, design.stride);
  Gramian gramian(inputs, outputs, design);
  for (const Record& piece : data.pieces) {
    gramian.add_checked(view_of(piece.inputs, piece.outputs));
    gramian.cut();
  }
  return gramian;
}

}  // namespace imrep

#include "signal/record/steady_clock.hpp"

#include <algorithm>

namespace imrep {
namespace {

// The step of the least-squares line through the stamps, if they stay near it.
std::optional<double> steady_step(const Clock& clock) {
  const double count = clock.size();
  const double middle = (count - 1) / 2;
  double mean = 0;
  double moment = 0;
  for (arma::uword k = 0; k < clock.size(); ++k) {
    mean += clock[k] / count;
    moment += (k - middle) * clock[k];
  }
  const double step = 12 * moment / (count * (count * count - 1));
  for (arma::uword k = 0; k < clock.size(); ++k) {
    if (std::abs(clock[k] - mean - (k - middle) * step) > step) {
      return std::nullopt;
    }
  }
  return step;
}

}  // namespace

std::optional<Dataset> on_steady_clock(const Dataset& data) {
  const auto uniform = [](const Record& record) { return record.clock.uniform(); };
  if (std::all_of(data.records.begin(), data.records.end(), uniform)) {
    return std::nullopt;
  }
  Dataset steady{data.input_names, data.output_names, {}};
  for (const Record& record : data.records) {
    const std::optional<double> step = steady_step(record.clock);
    if (!step) {
      return std::nullopt;
    }
    steady.records.push_back(
        {{record.clock.size(), *step}, record.inputs, record.outputs, record.start});
  }
  return steady;
}

}  // namespace imrep

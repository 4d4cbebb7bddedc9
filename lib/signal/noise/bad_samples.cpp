#include "signal/noise/bad_samples.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <span>

namespace imrep {
namespace {

using arma::uword;

template <class SomeRecord>
auto listed_readings(SomeRecord& record, const BadSamples& bad) {
  const uword m = record.inputs.n_cols;
  auto* column =
      bad.channel < m ? record.inputs.colptr(bad.channel) : record.outputs.colptr(bad.channel - m);
  return std::span(column + bad.first, bad.count);
}

bool describes(const BadSamples& bad, const Record& record) {
  const uword rows = record.clock.size();
  return bad.channel < record.inputs.n_cols + record.outputs.n_cols && bad.first < rows &&
         bad.count > 0 && bad.count <= rows - bad.first &&
         listed_readings(record, bad)[0] == bad.value;
}

// A reading that stands for longer than a period was measured again, with the same result.
void keep_refreshed(std::span<double> readings, double period) {
  for (uword first = 0, end = 0; first < readings.size(); first = end) {
    const double value = readings[first];
    end = first + 1;
    while (end < readings.size() && readings[end] == value) {
      readings[end++] = arma::datum::nan;
    }
    // A quarter of a period allows for jitter.
    const auto measurements = static_cast<uword>((end - first) / period + 0.25);
    for (uword i = 1; i < measurements; ++i) {
      readings[first + i * (end - first) / measurements] = value;
    }
  }
}

}  // namespace

void remove_bad_samples(Record& record, uword index, const std::vector<BadSamples>& list) {
  // Repeats are told by their readings, so they go before anything changes those.
  for (const BadSamples& bad : list) {
    if (bad.record == index && bad.period > 1) {
      keep_refreshed(listed_readings(record, bad), bad.period);
    }
  }
  for (const BadSamples& bad : list) {
    if (bad.record == index && !(bad.period > 0)) {
      for (double& reading : listed_readings(record, bad)) {
        reading = bad.shift != 0 ? reading - bad.shift : bad.substitute.value_or(arma::datum::nan);
      }
    }
  }
}

std::optional<Record> without_bad_samples(const Record& record,
                                          const std::vector<BadSamples>& list) {
  std::map<uword, uword> matches;
  for (const BadSamples& bad : list) {
    ++matches[bad.record];
  }
  for (const BadSamples& bad : list) {
    if (!describes(bad, record)) {
      matches.erase(bad.record);
    }
  }
  if (matches.empty()) {
    return std::nullopt;
  }
  const auto best =
      std::max_element(matches.begin(), matches.end(),
                       [](const auto& x, const auto& y) { return x.second < y.second; });
  Record cleaned = record;
  remove_bad_samples(cleaned, best->first, list);
  return cleaned;
}

}  // namespace imrep

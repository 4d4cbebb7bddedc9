#include "identify/screen/stamps.hpp"

#include <array>
#include <cmath>

#include "identify/screen/suspects.hpp"

namespace imrep {
namespace {

using arma::uword;

// The distance of reading i from the cubic through two neighbours on either side.
template <class TimeOf>
double interpolation_error(const Trace& trace, uword i, TimeOf time_of) {
  const std::array neighbours{i - 2, i - 1, i + 1, i + 2};
  double error = 0;
  for (const uword k : neighbours) {
    double weight = 1;
    for (const uword other : neighbours) {
      if (other != k) {
        weight *= (time_of(i) - time_of(other)) / (time_of(k) - time_of(other));
      }
    }
    error += weight * (trace.values[k] - trace.values[i]);
  }
  return std::abs(error);
}

}  // namespace

bool is_smoother_at_stamps(const Dataset& data) {
  constexpr uword most_rows = 2048;
  for (uword j = 0; j < data.input_names.size() + data.output_names.size(); ++j) {
    double at_stamps = 0;
    double evenly = 0;
    for (const Record& record : data.records) {
      const Trace trace(Channel{record, 0, j}.column(), record.clock.size());
      for (uword i = 2; i + 2 < trace.size(); i += 1 + trace.size() / most_rows) {
        at_stamps +=
            interpolation_error(trace, i, [&](uword k) { return record.clock[trace.rows[k]]; });
        evenly += interpolation_error(trace, i, [&](uword k) { return 1.0 * trace.rows[k]; });
      }
    }
    if (at_stamps < evenly / 2) {
      return true;
    }
  }
  return false;
}

}  // namespace imrep

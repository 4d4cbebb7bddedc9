#include "identify/screen/edits.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "identify/screen/jumps.hpp"

namespace imrep {

using arma::uword;

Edits joined(Edits edits, const Edits& more) {
  edits.insert(edits.end(), more.begin(), more.end());
  std::ranges::stable_sort(edits, {}, [](const BadSamples& bad) {
    return std::array{bad.record, bad.channel, bad.first};
  });
  return edits;
}

Dataset edited(Dataset log, const Edits& edits) {
  for (uword r = 0; r < log.records.size(); ++r) {
    remove_bad_samples(log.records[r], r, edits);
  }
  return log;
}

const double* Channel::column() const {
  const uword m = record.inputs.n_cols;
  return index < m ? record.inputs.colptr(index) : record.outputs.colptr(index - m);
}

BadSamples Channel::entry(const char* kind, const Trace& trace, Readings part) const {
  BadSamples bad;
  bad.kind = kind;
  bad.record = record_index;
  bad.channel = index;
  bad.first = trace.rows[part.first];
  bad.count = trace.rows[part.end - 1] - bad.first + 1;
  bad.start = record.start + record.clock[bad.first];
  bad.end = record.start + record.clock[bad.first + bad.count - 1];
  bad.value = column()[bad.first];
  // An unknown input cuts the record in two, so a short one is bridged where that is safe.
  if (index < record.inputs.n_cols && bad.count <= longest_spike && part.first > 0 &&
      part.end < trace.size()) {
    const double before = trace.values[part.first - 1];
    const double after = trace.values[part.end];
    const auto [left, right] = trace.roughness_beside(part);
    if (std::abs(after - before) <= 2 * std::max(left, right)) {
      bad.substitute = std::midpoint(before, after);
    }
  }
  return bad;
}

BadSamples Channel::excursion(const Trace& trace, Readings part) const {
  const bool constant = part.size() > 1 && trace.run_from(part.first).end == part.end;
  return entry(constant || part.size() > longest_spike ? "dropout" : "spike", trace, part);
}

BadSamples Channel::shift(uword row, double size) const {
  const Trace before(column(), row);
  BadSamples bad = entry("shift", before, {0, before.size()});
  bad.shift = -size;
  return bad;
}

}  // namespace imrep

#include "identify/loop/compression.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

namespace imrep {
namespace {

using arma::uword;

// The samples at which the slope changes by more than print rounds it. None where those are many.
std::vector<uword> corners_of(const arma::vec& signal, const Clock& clock) {
  std::vector<uword> corners{0};
  const auto slope = [&](uword k) {
    return (signal[k] - signal[k - 1]) / (clock[k] - clock[k - 1]);
  };
  for (uword k = 1; k + 1 < signal.n_elem; ++k) {
    if (!(std::abs(slope(k + 1) - slope(k)) <= 0.02 * std::abs(slope(k)))) {
      corners.push_back(k);
    }
    if (corners.size() > std::min(signal.n_elem, k + 300) / 3) {
      return {};
    }
  }
  return corners;
}

// A dead band shows in that no move from corner to corner is smaller, and most are hardly larger.
bool restore(arma::vec& signal, const Clock& clock) {
  constexpr uword fewest_moves = 20;
  const std::vector<uword> corners = corners_of(signal, clock);
  if (corners.size() <= fewest_moves) {
    return false;
  }
  const arma::vec moves = arma::diff(signal(arma::uvec(corners)));
  if (!moves.is_finite()) {
    return false;
  }
  const arma::vec sizes = arma::sort(arma::abs(moves));
  const double band = sizes[sizes.n_elem / 20];
  // A triangle wave makes moves of exactly one size.
  if (!(sizes[sizes.n_elem / 2] < 1.5 * band && sizes[sizes.n_elem * 3 / 4] > 1.01 * band)) {
    return false;
  }
  for (uword i = 0; i < moves.n_elem; ++i) {
    const uword first = corners[i];
    const double reach = std::clamp(moves[i], -band, band) / 2;  // its mean, given only the band
    for (uword k = first + 1; k < corners[i + 1]; ++k) {
      signal[k] = signal[first] +
                  reach * (clock[k] - clock[first]) / (clock[corners[i + 1]] - clock[first]);
    }
  }
  return true;
}

}  // namespace

std::optional<Decompressed> decompressed(const Dataset& log) {
  std::optional<Decompressed> result;
  for (const auto& [side, names] :
       {std::pair{&Record::inputs, &log.input_names}, {&Record::outputs, &log.output_names}}) {
    for (uword j = 0; j < names->size(); ++j) {
      bool restored = false;
      for (uword r = 0; r < log.records.size(); ++r) {
        arma::vec signal = (log.records[r].*side).col(j);
        if (restore(signal, log.records[r].clock)) {
          ((result ? *result : result.emplace(Decompressed{log, ""})).data.records[r].*side)
              .col(j) = signal;
          restored = true;
        }
      }
      if (restored) {
        result->channels += (result->channels.empty() ? "" : ", ") + (*names)[j];
      }
    }
  }
  return result;
}

}  // namespace imrep

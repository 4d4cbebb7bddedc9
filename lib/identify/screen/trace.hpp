// The readings of one channel with its gaps closed up, and robust measures of them.
#pragma once

#include <algorithm>
#include <armadillo>
#include <array>
#include <cmath>
#include <cstdint>
#include <utility>
#include <vector>

namespace imrep {

// The readings first, ..., end - 1 of a trace.
struct Readings {
  arma::uword first = 0;
  arma::uword end = 0;

  arma::uword size() const { return end - first; }
};

struct Trace {
  Trace(const double* column, arma::uword length);

  // Of what `value_in` gives for each row, but NaN.
  template <class ValueIn>
  Trace(arma::uword length, ValueIn value_in) {
    values.reserve(length);
    rows.reserve(length);
    for (arma::uword k = 0; k < length; ++k) {
      if (const double value = value_in(k); !std::isnan(value)) {
        values.push_back(value);
        rows.push_back(k);
      }
    }
    measure();
  }

  arma::uword size() const { return values.size(); }
  double span() const { return high - low; }
  double increment(arma::uword i) const { return values[i] - values[i - 1]; }

  // The first reading at or after that row.
  arma::uword reading_from(arma::uword row) const {
    return std::ranges::lower_bound(rows, row) - rows.begin();
  }

  // The distance of a value from the range.
  double spans_from(double value) const {
    const double distance = std::max(low - value, value - high);
    return distance > 0 ? distance / span() : 0;
  }

  // The least change that counts. Print rounds finely near zero, so the quantum alone is too small.
  double resolution() const { return std::max(quantum, 1e-4 * span()); }

  // The median size of the second differences within those readings, of a bounded number of them:
  // 1.65 standard deviations of white noise.
  double roughness(Readings part) const;
  double roughness() const { return roughness({0, size()}); }

  // The size that 30% of the increments there stay under: a third of white noise's roughness.
  double calm(Readings part) const;

  // A few readings just before, and just after.
  std::array<Readings, 2> beside(Readings part) const;
  std::pair<double, double> roughness_beside(Readings part) const;

  // That quantile of how far the signal moves over `lag` readings, seen through a running median.
  double movement(arma::uword lag, double quantile) const;

  // Whether it is more than a constant with white noise.
  bool moves() const;

  // The readings from `first` on that are equal to it.
  Readings run_from(arma::uword first) const;

  // The parts are in the order of their starts.
  Trace without(const std::vector<Readings>& parts) const;

  std::vector<double> values;
  std::vector<std::uint32_t>
      rows;  // where each stands in the record, which has at most limits::samples
  double low = 0;
  double high = 0;
  double quantum = 0;  // the smallest increment but zero

 private:
  Trace() = default;
  void measure();
};

// The upper median; 0 of nothing.
double median_of(std::vector<double> values);

arma::uword total_size(const std::vector<Readings>& parts);

}  // namespace imrep

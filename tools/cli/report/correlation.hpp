// What is left in a residual: its correlation with its own past and with the inputs.
#pragma once

#include <cstdint>
#include <vector>

#include "report/chart.hpp"
#include "report/comparison.hpp"

namespace imrep::cli {

enum class Lags { positive, others };

struct Correlation {
  // The largest value in units of the bound.
  double excess() const;

  // Tests at the level of 1%: of the largest value over those lags, by Bonferroni's bound; and of
  // an autocorrelation's sum of squares, by Box and Pierce.
  bool is_significant(Lags lags) const;
  bool is_white() const;

  Curve values;      // against the lag in time; empty if a signal never moves
  double bound = 0;  // chance keeps 99% of the values within it
};

// A signal on an even grid, as means of `width` samples, with mean 0 and variance 1. Missing
// values count as 0, and a pause keeps its length as far as any lag reaches.
class StandardSeries {
 public:
  StandardSeries(const Comparison& source, const double* values, std::int64_t width);

  // The bound is that of white noise.
  Correlation autocorrelation() const;

  // Of this signal now with `cause` a lag earlier, for lags of both signs. The bound allows for the
  // colour of both signals.
  Correlation correlation_with(const StandardSeries& cause) const;

 private:
  double product_at(const StandardSeries& cause, std::int64_t lag) const;

  std::vector<double> values_;
  std::vector<double> own_correlation_;  // from lag 0; empty if the signal never moves
  double step_;
  std::int64_t known_ = 0;
};

// The width at which the lags span `memory`, if the record allows, and the work stays bounded.
std::int64_t averaging_width(const Comparison& source, double memory);

}  // namespace imrep::cli

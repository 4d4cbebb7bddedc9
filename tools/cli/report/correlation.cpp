#include "report/correlation.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace imrep::cli {
namespace {

constexpr std::int64_t longest_lag = 40;
constexpr double normal_quantile_99 = 2.576;
constexpr double one_sided_quantile_99 = 2.326;
constexpr double test_level = 0.01;

// NaN for a block without a value.
std::vector<double> block_means(const Comparison& source, const double* values,
                                std::int64_t width) {
  const Record& record = *source.record;
  std::vector<double> means;
  std::vector<double> counts;
  std::int64_t place = 0;
  for (std::int64_t k = 0; k < record.samples(); ++k) {
    if (k > 0) {
      const double steps = record.t.empty() ? 1 : (record.t[k] - record.t[k - 1]) / source.step;
      place += std::llround(std::clamp(steps, 1.0, (longest_lag + 1.0) * width));
    }
    means.resize(place / width + 1, std::nan(""));
    counts.resize(means.size());
    if (!std::isnan(values[k])) {
      double& mean = means.back();
      mean = ++counts.back() == 1 ? values[k] : mean + (values[k] - mean) / counts.back();
    }
  }
  return means;
}

}  // namespace

double Correlation::excess() const {
  const Extent heights = heights_of(values);
  return heights.empty() ? 0 : std::max(-heights.low, heights.high) / bound;
}

bool Correlation::is_significant(Lags lags) const {
  double largest = 0;
  double count = 0;
  for (const Point& point : values) {
    if ((point.x > 0) == (lags == Lags::positive)) {
      largest = std::max(largest, normal_quantile_99 * std::abs(point.y) / bound);
      ++count;
    }
  }
  return count > 0 && count * std::erfc(largest / std::numbers::sqrt2) < test_level;
}

// The cube root of a mean of squares is nearly normal (Wilson and Hilferty).
bool Correlation::is_white() const {
  double squares = 0;
  for (const Point& point : values) {
    squares += std::pow(normal_quantile_99 * point.y / bound, 2);
  }
  const double variance = 2 / (9.0 * values.size());
  return values.empty() || std::cbrt(squares / values.size()) <
                               1 - variance + one_sided_quantile_99 * std::sqrt(variance);
}

StandardSeries::StandardSeries(const Comparison& source, const double* values, std::int64_t width)
    : values_(block_means(source, values, width)), step_(source.step * width) {
  Extent extent;
  double mean = 0;
  for (const double value : values_) {
    if (!std::isnan(value)) {
      extent.include(value);
      mean += (value - mean) / ++known_;
    }
  }
  if (!(extent.width() > 0)) {
    return;
  }
  for (double& value : values_) {
    value = std::isnan(value) ? 0 : (value - mean) / extent.width();
  }
  const double deviation = std::sqrt(product_at(*this, 0));
  for (double& value : values_) {
    value /= deviation;
  }
  for (std::int64_t lag = 0; lag <= std::min(longest_lag, std::ssize(values_) / 4); ++lag) {
    own_correlation_.push_back(product_at(*this, lag));
  }
}

double StandardSeries::product_at(const StandardSeries& cause, std::int64_t lag) const {
  const auto& later = lag < 0 ? cause.values_ : values_;
  const auto& earlier = lag < 0 ? values_ : cause.values_;
  return std::transform_reduce(later.begin() + std::abs(lag), later.end(), earlier.begin(), 0.0) /
         std::sqrt(static_cast<double>(known_) * cause.known_);
}

Correlation StandardSeries::autocorrelation() const {
  Correlation result{{}, normal_quantile_99 / std::sqrt(known_)};
  for (std::size_t lag = 1; lag < own_correlation_.size(); ++lag) {
    result.values.push_back({lag * step_, own_correlation_[lag]});
  }
  return result;
}

Correlation StandardSeries::correlation_with(const StandardSeries& cause) const {
  const auto lags = std::min(std::ssize(own_correlation_), std::ssize(cause.own_correlation_));
  Correlation result;
  double inflation = 0;  // Bartlett's: the sum over all lags of the two autocorrelations' product
  for (std::int64_t lag = 1 - lags; lag < lags; ++lag) {
    result.values.push_back({lag * step_, product_at(cause, lag)});
    inflation += own_correlation_[std::abs(lag)] * cause.own_correlation_[std::abs(lag)];
  }
  result.bound =
      normal_quantile_99 * std::sqrt(std::max(inflation, 1.0) / std::max(known_, cause.known_));
  return result;
}

std::int64_t averaging_width(const Comparison& source, double memory) {
  constexpr double fewest_blocks = 10 * longest_lag;
  constexpr double most_blocks = 20'000;
  const double samples = source.record->samples();
  const double wanted = std::clamp(memory / (source.step * longest_lag), samples / most_blocks,
                                   samples / fewest_blocks);
  return std::max<std::int64_t>(1, std::llround(wanted));
}

}  // namespace imrep::cli

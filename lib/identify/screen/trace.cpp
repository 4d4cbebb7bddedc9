#include "identify/screen/trace.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace imrep {

namespace {

using arma::uword;

double quantile_of(std::vector<double>& values, double quantile) {
  const auto place = values.begin() + static_cast<uword>(quantile * values.size());
  std::nth_element(values.begin(), place, values.end());
  return values.empty() ? 0 : *place;
}

// Of a measure that reads `reach` readings past its argument, at a bounded number of places.
template <class Measure>
double quantile_over(Readings part, uword reach, double quantile, Measure measure) {
  constexpr uword most = 1024;
  // Steps of the golden ratio keep clear of any period that the signal may have.
  constexpr double golden = std::numbers::phi;
  const uword count = std::max(part.size(), reach) - reach;
  std::vector<double> values(std::min(count, most));
  for (uword k = 0; k < values.size(); ++k) {
    const double turn = k * golden - static_cast<uword>(k * golden);
    values[k] = measure(part.first + (count <= most ? k : static_cast<uword>(turn * count)));
  }
  return quantile_of(values, quantile);
}

}  // namespace

Trace::Trace(const double* column, uword length)
    : Trace(length, [=](uword k) { return column[k]; }) {}

void Trace::measure() {
  if (values.empty()) {
    return;
  }
  low = high = values[0];
  double smallest = arma::datum::inf;
  for (uword i = 1; i < size(); ++i) {
    low = std::min(low, values[i]);
    high = std::max(high, values[i]);
    const double change = std::abs(increment(i));
    smallest = std::min(smallest, change > 0 ? change : smallest);
  }
  quantum = high > low ? smallest : 0;
}

double Trace::roughness(Readings part) const {
  return quantile_over(part, 2, 0.5,
                       [&](uword i) { return std::abs(increment(i + 2) - increment(i + 1)); });
}

double Trace::movement(uword lag, double quantile) const {
  const auto level = [&](uword i) {
    const auto [low_left, high_left] = std::minmax(values[i], values[i + 1]);
    const auto [low_right, high_right] = std::minmax(values[i + 3], values[i + 4]);
    // Neither the least nor the greatest of these four is the median of the five.
    const double x = std::max(low_left, low_right);
    const double y = std::min(high_left, high_right);
    return std::clamp(values[i + 2], std::min(x, y), std::max(x, y));
  };
  return quantile_over({0, size()}, lag + 4, quantile,
                       [&](uword i) { return std::abs(level(i + lag) - level(i)); });
}

std::array<Readings, 2> Trace::beside(Readings part) const {
  constexpr uword reach = 16;
  return {{{part.first - std::min(part.first, reach), part.first},
           {part.end, std::min(part.end + reach, size())}}};
}

std::pair<double, double> Trace::roughness_beside(Readings part) const {
  const auto [left, right] = beside(part);
  return {roughness(left), roughness(right)};
}

double Trace::calm(Readings part) const {
  return quantile_over(part, 1, 0.3, [&](uword i) { return std::abs(increment(i + 1)); });
}

bool Trace::moves() const {
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / size();
  double spread = 0;
  double increments = 0;
  for (uword i = 1; i < size(); ++i) {
    spread += std::pow(values[i] - mean, 2);
    increments += std::pow(increment(i), 2);
  }
  // Von Neumann's ratio, which is 2 for white noise.
  return increments < spread;
}

Readings Trace::run_from(uword first) const {
  uword end = first + 1;
  while (end < size() && values[end] == values[first]) {
    ++end;
  }
  return {first, end};
}

Trace Trace::without(const std::vector<Readings>& parts) const {
  Trace rest;
  rest.values.reserve(size());
  rest.rows.reserve(size());
  uword next = 0;
  const auto keep_until = [&](uword end) {
    rest.values.insert(rest.values.end(), values.begin() + next, values.begin() + end);
    rest.rows.insert(rest.rows.end(), rows.begin() + next, rows.begin() + end);
  };
  for (const Readings& part : parts) {
    keep_until(std::max(next, part.first));
    next = std::max(next, part.end);
  }
  keep_until(size());
  rest.measure();
  return rest;
}

double median_of(std::vector<double> values) {
  return quantile_of(values, 0.5);
}

uword total_size(const std::vector<Readings>& parts) {
  uword total = 0;
  for (const Readings& part : parts) {
    total += part.size();
  }
  return total;
}

}  // namespace imrep

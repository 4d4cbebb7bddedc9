#include "report/axis.hpp"

#include <algorithm>
#include <cmath>

#include "io/text/messages.hpp"
#include "io/text/words.hpp"

namespace imrep::cli {
namespace {

// Within these, differences and quotients of an axis stay finite.
constexpr double largest_on_axis = 1e300;
constexpr double smallest_on_axis = 1e-290;

// "−1.5e−6" for -1.5e-06.
std::string tick_label(double value, int digits = 6) {
  const std::string plain = replaced(replaced(to_text(value, digits), "e+0", "e"), "e+", "e");
  return replaced(replaced(plain, "e-0", "e-"), "-", "−");
}

double power_of_ten_below(double value) {
  return std::pow(10.0, std::floor(std::log10(value)));
}

// The least of 1, 2 and 5 times a power of ten that reaches `least`.
double round_step(double least) {
  const double unit = power_of_ten_below(least);
  return unit * (least <= unit ? 1 : least <= 2 * unit ? 2 : least <= 5 * unit ? 5 : 10);
}

Extent with_width(const Extent& extent) {
  if (extent.empty()) {
    return {-1, 1};
  }
  const double size = std::max(std::abs(extent.low), std::abs(extent.high));
  if (extent.width() > std::max(1e-14 * size, smallest_on_axis)) {
    return extent;
  }
  const double margin = size > smallest_on_axis ? size / 10 : 1;
  return {extent.low - margin, extent.high + margin};
}

}  // namespace

void Extent::include(double value) {
  if (std::isfinite(value)) {
    value = std::clamp(value, -largest_on_axis, largest_on_axis);
    low = std::min(low, value);
    high = std::max(high, value);
  }
}

Extent Extent::padded(double fraction) const {
  return empty() ? *this : Extent{low - fraction * width(), high + fraction * width()};
}

Axis::Axis(Kind kind, Extent extent, double knee)
    : kind_(kind), extent_(with_width(extent)), knee_(knee) {}

Axis Axis::linear(Extent extent) {
  return {Kind::linear, extent};
}

Axis Axis::whole_numbers(Extent extent) {
  return {Kind::whole_numbers, extent};
}

Axis Axis::degrees(Extent extent) {
  return {Kind::degrees, extent};
}

Axis Axis::logarithmic(Extent extent) {
  return {Kind::logarithmic, extent};
}

Axis Axis::signed_logarithmic(Extent extent, double knee) {
  const double size = std::max({-extent.low, extent.high, smallest_on_axis});
  knee = power_of_ten_below(std::max(knee, 1e-12 * size));
  const Extent wide =
      Extent{std::asinh(extent.low / knee), std::asinh(extent.high / knee)}.padded();
  return {
      Kind::signed_logarithmic, {knee * std::sinh(wide.low), knee * std::sinh(wide.high)}, knee};
}

double Axis::warped(double value) const {
  return kind_ == Kind::logarithmic          ? std::log(value)
         : kind_ == Kind::signed_logarithmic ? std::asinh(value / knee_)
                                             : value;
}

double Axis::position(double value) const {
  const double start = warped(extent_.low);
  return (warped(value) - start) / (warped(extent_.high) - start);
}

// The roundest number that is on the axis, or up to one width below it.
double Axis::offset() const {
  if (kind_ != Kind::linear || std::abs(extent_.low) < 4e3 * extent_.width()) {
    return 0;
  }
  double unit = power_of_ten_below(std::abs(extent_.low));
  while (unit * std::floor(extent_.high / unit) < extent_.low - extent_.width()) {
    unit /= 10;
  }
  return unit * std::floor(extent_.high / unit);
}

std::string Axis::offset_text() const {
  return offset() == 0 ? "" : text(offset() < 0 ? "− " : "+ ", tick_label(std::abs(offset()), 15));
}

std::vector<Tick> Axis::ticks(int count) const {
  std::vector<Tick> all = kind_ == Kind::logarithmic          ? decade_ticks(count)
                          : kind_ == Kind::signed_logarithmic ? signed_decade_ticks(count)
                                                              : even_ticks(count);
  std::erase_if(
      all, [&](const Tick& tick) { return !(std::abs(position(tick.value) - 0.5) <= 0.5 + 1e-9); });
  return all;
}

std::vector<Tick> Axis::even_ticks(int count) const {
  const double least = extent_.width() / count;
  double step = round_step(least);
  if (step > extent_.width() / 2.5) {  // it could leave a single label
    step = round_step(step / 2.6);
  }
  if (kind_ == Kind::whole_numbers) {
    step = std::max(step, 1.0);
  } else if (kind_ == Kind::degrees && least > 20) {
    step = 45 * std::exp2(std::max(0.0, std::ceil(std::log2(least / 45))));
  }
  const double first = std::floor((extent_.low - offset()) / step);
  std::vector<Tick> all;
  for (int k = 0; k <= extent_.width() / step + 1; ++k) {
    all.push_back({offset() + (first + k) * step, tick_label((first + k) * step)});
  }
  return all;
}

std::vector<Tick> Axis::decade_ticks(int count) const {
  const double decades = std::log10(extent_.high) - std::log10(extent_.low);
  const int stride = std::max(1, static_cast<int>(std::ceil(decades / count)));
  std::vector<Tick> all;
  for (int power = static_cast<int>(std::floor(std::log10(extent_.low)));
       power <= std::log10(extent_.high); ++power) {
    const double decade = std::pow(10.0, power);
    if (power % stride == 0) {
      all.push_back({decade, tick_label(decade)});
    }
    for (int multiple = 2; stride == 1 && multiple < 10; ++multiple) {
      all.push_back({multiple * decade, ""});
    }
  }
  return all;
}

std::vector<Tick> Axis::signed_decade_ticks(int count) const {
  const double decades = (warped(extent_.high) - warped(extent_.low)) / std::log(10.0);
  const int stride = std::max(1, static_cast<int>(std::ceil(decades / count)));
  const double size = std::max(-extent_.low, extent_.high);
  std::vector<Tick> all{{0, "0"}};
  for (int power = stride; knee_ * std::pow(10.0, power) <= size; power += stride) {
    const double decade = knee_ * std::pow(10.0, power);
    all.push_back({decade, tick_label(decade)});
    all.push_back({-decade, tick_label(-decade)});
  }
  return all;
}

}  // namespace imrep::cli

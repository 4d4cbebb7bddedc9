// Where values fall on an axis, and which of them get a label.
#pragma once

#include <limits>
#include <string>
#include <vector>

namespace imrep::cli {

// The least and the greatest of some values. Those that are not finite are passed over.
struct Extent {
  void include(double value);
  bool empty() const { return !(low <= high); }
  double width() const { return high - low; }

  // With a margin on both sides, as a fraction of the width.
  Extent padded(double fraction = 0.06) const;

  double low = std::numeric_limits<double>::infinity();
  double high = -std::numeric_limits<double>::infinity();
};

struct Tick {
  double value;
  std::string label;  // empty for a mere grid line
};

class Axis {
 public:
  // An extent that is empty or a single value is widened.
  static Axis linear(Extent extent);
  static Axis whole_numbers(Extent extent);
  static Axis degrees(Extent extent);
  static Axis logarithmic(Extent extent);

  // Linear within about `knee` of zero and logarithmic beyond, with a margin.
  static Axis signed_logarithmic(Extent extent, double knee);

  // 0 at the low end and 1 at the high end.
  double position(double value) const;

  // With at most about `count` labels.
  std::vector<Tick> ticks(int count) const;

  // What to add to the labels, as "+ 1.7e9", where their own digits would be too many; or empty.
  std::string offset_text() const;

  const Extent& extent() const { return extent_; }

 private:
  enum class Kind { linear, whole_numbers, degrees, logarithmic, signed_logarithmic };

  Axis(Kind kind, Extent extent, double knee = 1);
  double warped(double value) const;
  double offset() const;
  std::vector<Tick> even_ticks(int count) const;
  std::vector<Tick> decade_ticks(int count) const;
  std::vector<Tick> signed_decade_ticks(int count) const;

  Kind kind_;
  Extent extent_;
  double knee_;
};

}  // namespace imrep::cli

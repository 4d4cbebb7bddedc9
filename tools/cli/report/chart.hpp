// One chart as SVG. It needs no style sheet, and stands on one line of the page.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "report/axis.hpp"

namespace imrep::cli {

inline constexpr int page_width = 1040;  // in pixels

// Bands and bars reach this many standard errors to each side, which covers 95%.
inline constexpr double errors_in_a_band = 2;

// Apart in lightness too, for grey print and for the colour-blind.
namespace ink {
inline constexpr const char* measured = "#8f98a3";
inline constexpr const char* model = "#0b62c4";
inline constexpr const char* input = "#23795a";
inline constexpr const char* accent = "#c4510b";
}  // namespace ink

struct Point {
  double x;
  double y;
};

// A y of NaN lifts the pen.
using Curve = std::vector<Point>;

Extent heights_of(const Curve& curve, Extent so_far = {});

enum class Marker { dot, ring, cross };

// The titles are plain text. A chart that has none under it is lower by that line.
struct Frame {
  int width;
  int plot_height;
  std::string title;
  std::string x_title;
};

// What is drawn later lies on top. Whatever leaves the axes is cut off there.
class Chart {
 public:
  Chart(Frame frame, Axis x, Axis y);

  void line(const Curve& curve, const char* colour, double thickness = 1.2);

  // A pale area between two curves, which have no gaps.
  void band(const Curve& lower, const Curve& upper, const char* colour);
  void box(const Extent& x, const Extent& y, const char* colour);

  void markers(std::span<const Point> points, Marker shape, const char* colour, double radius = 4);

  // Adds a word in that colour to the legend.
  void legend(const std::string& words, const char* colour);

  const Axis& x() const { return x_; }
  const Axis& y() const { return y_; }
  std::string svg() const;

 private:
  int plot_width() const;
  std::string path_data(const Curve& curve) const;
  std::string grid_and_labels() const;
  std::string titles() const;

  Frame frame_;
  Axis x_;
  Axis y_;
  std::string drawing_;
  std::string legend_;
};

// A name cut to a length that leaves room for the rest of a title.
std::string short_name(const std::string& name, std::size_t bytes = 40);

}  // namespace imrep::cli

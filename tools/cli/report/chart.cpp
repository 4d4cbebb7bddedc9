#include "report/chart.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "io/text/messages.hpp"
#include "report/html.hpp"

namespace imrep::cli {
namespace {

// In pixels.
constexpr int left_margin = 58;
constexpr int right_margin = 18;
constexpr int top_margin = 26;
constexpr int label_line = 18;

// Paths are written as steps in whole units of this many to a pixel, which keeps them short.
constexpr int units_per_pixel = 4;

// Points far outside are pulled in, since browsers drop paths with huge coordinates.
long path_units(double position, int pixels) {
  return std::lround(std::clamp(position, -20.0, 20.0) * pixels * units_per_pixel);
}

std::string stroked_path(const std::string& data, const char* colour, double thickness) {
  return text(R"(<path stroke=")", colour, R"(" stroke-width=")", thickness * units_per_pixel,
              R"(" d=")", data, R"("/>)");
}

std::string svg_text(double x, double y, const char* anchor, const std::string& markup) {
  return element(text(R"(text x=")", std::lround(x), R"(" y=")", std::lround(y),
                      R"(" text-anchor=")", anchor, "\""),
                 markup);
}

// It starts from the marker's centre.
std::string marker_outline(Marker shape, long r) {
  if (shape == Marker::cross) {
    return text("m", -r, " ", -r, "l", 2 * r, " ", 2 * r, "m0 ", -2 * r, "l", -2 * r, " ", 2 * r);
  }
  const std::string half_circle = text("a", r, " ", r, " 0 1 0 ");
  return shape == Marker::ring
             ? text("m", -r, " 0", half_circle, 2 * r, " 0", half_circle, -2 * r, " 0")
             : "";
}

// Those with a gap on both sides, which a thin line would hardly show.
Curve lone_points_of(const Curve& curve) {
  const auto drawn = [&](std::ptrdiff_t k) {
    return k >= 0 && k < std::ssize(curve) && !std::isnan(curve[k].y);
  };
  Curve lone;
  for (std::ptrdiff_t k = 0; k < std::ssize(curve); ++k) {
    if (drawn(k) && !drawn(k - 1) && !drawn(k + 1)) {
      lone.push_back(curve[k]);
    }
  }
  return lone;
}

std::string with_offset(const std::string& title, const Axis& axis) {
  const std::string offset = axis.offset_text();
  return offset.empty() ? title : text(title, " (axis ", offset, ")");
}

}  // namespace

Extent heights_of(const Curve& curve, Extent so_far) {
  for (const Point& point : curve) {
    so_far.include(point.y);
  }
  return so_far;
}

std::string short_name(const std::string& name, std::size_t bytes) {
  std::string safe = printable(name);
  if (safe.size() <= bytes) {
    return safe;
  }
  while (bytes > 0 && (safe[bytes] & 0xC0) == 0x80) {
    --bytes;
  }
  return safe.substr(0, bytes) + "…";
}

Chart::Chart(Frame frame, Axis x, Axis y) : frame_(std::move(frame)), x_(x), y_(y) {}

int Chart::plot_width() const {
  return frame_.width - left_margin - right_margin;
}

// Each stroke opens with a step of no length, so that a lone point shows as a dot.
std::string Chart::path_data(const Curve& curve) const {
  std::string data;
  bool drawing = false;
  long pen_x = 0;
  long pen_y = 0;
  for (const Point& point : curve) {
    const double across = x_.position(point.x);
    const double down = 1 - y_.position(point.y);
    if (std::isnan(across) || std::isnan(down)) {
      drawing = false;
      continue;
    }
    const long x = path_units(across, plot_width());
    const long y = path_units(down, frame_.plot_height);
    if (!std::exchange(drawing, true)) {
      data += text("M", x, " ", y, "l0 0");
    } else if (x != pen_x || y != pen_y) {
      data += text(x < pen_x ? "" : " ", x - pen_x, y < pen_y ? "" : " ", y - pen_y);
    }
    pen_x = x;
    pen_y = y;
  }
  return data;
}

void Chart::line(const Curve& curve, const char* colour, double thickness) {
  drawing_ += stroked_path(path_data(curve), colour, thickness);
  if (const Curve lone = lone_points_of(curve); !lone.empty()) {
    markers(lone, Marker::dot, colour, thickness + 0.8);
  }
}

void Chart::band(const Curve& lower, const Curve& upper, const char* colour) {
  Curve outline = lower;
  outline.insert(outline.end(), upper.rbegin(), upper.rend());
  drawing_ +=
      text(R"(<path fill=")", colour, R"(" fill-opacity=".2" d=")", path_data(outline), R"("/>)");
}

void Chart::box(const Extent& x, const Extent& y, const char* colour) {
  if (!x.empty() && !y.empty()) {
    band({{x.low, y.low}, {x.high, y.low}}, {{x.low, y.high}, {x.high, y.high}}, colour);
  }
}

void Chart::markers(std::span<const Point> points, Marker shape, const char* colour,
                    double radius) {
  const std::string outline = marker_outline(shape, std::lround(radius * units_per_pixel));
  std::string data;
  for (const Point& point : points) {
    const std::string centre = path_data({point});
    if (!centre.empty()) {
      data += shape == Marker::dot ? centre : centre.substr(0, centre.find('l')) + outline;
    }
  }
  drawing_ += stroked_path(data, colour, shape == Marker::dot ? 2 * radius : 1.8);
}

void Chart::legend(const std::string& words, const char* colour) {
  legend_ +=
      element(text(legend_.empty() ? "tspan" : R"(tspan dx="14")", R"( fill=")", colour, "\""),
              escaped(words));
}

std::string Chart::grid_and_labels() const {
  std::string labels;
  std::string major;
  std::string minor;
  for (const Tick& tick : x_.ticks(std::max(4, plot_width() / 52))) {
    const double x = left_margin + x_.position(tick.value) * plot_width();
    (tick.label.empty() ? minor : major) +=
        text("M", std::floor(x) + 0.5, " ", top_margin, "v", frame_.plot_height);
    if (!tick.label.empty()) {
      labels += svg_text(x, top_margin + frame_.plot_height + 14, "middle", tick.label);
    }
  }
  for (const Tick& tick : y_.ticks(std::max(5, frame_.plot_height / 26))) {
    const double y = top_margin + (1 - y_.position(tick.value)) * frame_.plot_height;
    major += text("M", left_margin, " ", std::floor(y) + 0.5, "h", plot_width());
    labels += svg_text(left_margin - 5, y + 4, "end", tick.label);
  }
  return text(R"(<path stroke="#f1f3f5" d=")", minor, R"("/><path stroke="#dfe3e8" d=")", major,
              R"("/>)", labels);
}

std::string Chart::titles() const {
  const int baseline = top_margin - 7;
  std::string all =
      element(R"(g font-size="12" font-weight="600" fill="#1d232a")",
              svg_text(left_margin, baseline, "start", escaped(with_offset(frame_.title, y_))) +
                  svg_text(left_margin + plot_width(), baseline, "end", legend_));
  if (!frame_.x_title.empty()) {
    all += svg_text(left_margin + plot_width() / 2.0, top_margin + frame_.plot_height + 30,
                    "middle", escaped(with_offset(frame_.x_title, x_)));
  }
  return all;
}

std::string Chart::svg() const {
  const int height =
      top_margin + frame_.plot_height + (frame_.x_title.empty() ? 1 : 2) * label_line;
  const std::string place = text(R"( x=")", left_margin, R"(" y=")", top_margin, R"(" width=")",
                                 plot_width(), R"(" height=")", frame_.plot_height, "\"");
  const std::string plot =
      element(text("svg", place, R"( viewBox="0 0 )", plot_width() * units_per_pixel, " ",
                   frame_.plot_height * units_per_pixel,
                   R"(" fill="none" stroke-linecap="round" stroke-linejoin="round")"),
              drawing_);
  return element(
             text(R"(svg width=")", frame_.width, R"(" height=")", height, R"(" viewBox="0 0 )",
                  frame_.width, " ", height, R"(" role="img" aria-label=")", escaped(frame_.title),
                  R"(" font-family="system-ui,sans-serif" font-size="11" fill="#56606b")"),
             text(R"(<rect width="100%" height="100%" fill="#fff"/>)", grid_and_labels(), "<rect",
                  place, R"( fill="none" stroke="#b8bfc7"/>)", plot, titles())) +
         "\n";
}

}  // namespace imrep::cli

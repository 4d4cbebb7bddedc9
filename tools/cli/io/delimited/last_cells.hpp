#pragma once

#include <array>
#include <cstddef>
#include <string_view>

namespace imrep::cli {

// The final numbers of the latest lines. A file that stops without a line end may have lost digits
// of its last number, and only its unlikeness to these can show it.
class LastCells {
 public:
  void add(std::string_view cell, char decimal, double value) {
    recent_[count_++ % recent_.size()] = shape_of(cell, decimal, value);
  }

  bool looks_cut(std::string_view cell, char decimal, double value) const;

 private:
  struct Shape {
    std::size_t length = 0;
    std::size_t tail = 0;  // from the decimal mark on
    double value = 0;
  };

  static Shape shape_of(std::string_view cell, char decimal, double value) {
    const std::size_t mark = cell.find(decimal);
    return {cell.size(), mark == std::string_view::npos ? 0 : cell.size() - mark, value};
  }

  std::array<Shape, 64> recent_;
  std::size_t count_ = 0;
};

}  // namespace imrep::cli

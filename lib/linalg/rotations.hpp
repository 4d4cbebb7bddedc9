// Sweeps of plane rotations between neighbouring rows or columns. This is LAPACK's dlasr, which
// no common back end vectorises, and where the staircase spends its time.
#pragma once

#include <cmath>
#include <cstddef>

namespace imrep {

// Takes (x, y) to (c x + s y, c y - s x).
struct Rotation {
  double c = 1;
  double s = 0;

  void apply(double& x, double& y) const {
    const double first = c * x + s * y;
    y = c * y - s * x;
    x = first;
  }
};

// The rotation that takes (x, y) to (r, 0), and does so. `square` is x^2 + y^2, and finite.
inline Rotation annihilate(double& x, double& y, double square) {
  if (y == 0) {
    return {};
  }
  const double r = square > 1e-280 ? std::sqrt(square) : std::hypot(x, y);
  const Rotation rotation{x / r, y / r};
  x = r;
  y = 0;
  return rotation;
}

inline Rotation annihilate(double& x, double& y) {
  return annihilate(x, y, x * x + y * y);
}

// Rotates a non-empty vector into its first entry, from the end, and stores the size - 1 rotations.
void sweep_into_first(double* x, std::size_t size, Rotation* sweep);

// A block of a column-major matrix.
struct Block {
  double* first;
  std::size_t rows;
  std::size_t columns;
  std::size_t ld;
};

// So many columns are rotated together; a caller that alternates the two sides over panels of this
// width reads each entry from memory once.
inline constexpr std::size_t rotation_panel = 16;

// Applies sweep[i] to rows i and i + 1, for i from rows - 2 down to 0.
void rotate_rows(const Block& block, const Rotation* sweep);

// Applies sweep[j] to columns j and j + 1, for j from columns - 2 down to 0.
void rotate_columns(const Block& block, const Rotation* sweep);

}  // namespace imrep

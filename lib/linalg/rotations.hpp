// Sweeps of plane rotations between neighbouring rows or columns. This is LAPACK's dlasr, which
// no common back end vectorises, and where the staircase spends its time.
#pragma once

#include <cmath>
#include <cstddef>

namespace imrep {

// Takes (x, y) to (c x + s y, c y - s x).
struct Rotation {
  static constexpr std::size_t reach = 1;  // of a step in a sweep, past its first entry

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

// I - tau v v' for v = (v0, v1, 1). A sweep of these does the work of two sweeps of rotations, in
// five products for their eight, but mixes entries that those would leave exactly apart.
struct Reflection {
  static constexpr std::size_t reach = 2;

  double v0 = 0;
  double v1 = 0;
  double tau = 0;
  double tau_v0 = 0;
  double tau_v1 = 0;

  template <class Value>
  [[gnu::always_inline]] void apply(Value& x, Value& y, Value& z) const {
    const Value along = v1 * y + (v0 * x + z);
    x -= tau_v0 * along;
    y -= tau_v1 * along;
    z -= tau * along;
  }
};

// The reflection that takes (x, y, z), of at most about unit length, to (0, 0, r), and does so.
inline Reflection reflect_into_last(double& x, double& y, double& z) {
  const double square = x * x + y * y + z * z;
  const double r = -std::copysign(square > 1e-280 ? std::sqrt(square) : std::hypot(x, y, z), z);
  if (r == 0) {
    return {};
  }
  const double pivot = z - r;
  const Reflection reflection{x / pivot, y / pivot, -pivot / r, -x / r, -y / r};
  x = y = 0;
  z = r;
  return reflection;
}

// The size - 2 reflections that take two vectors into their first two entries, from the end. Both
// vectors are used up.
void sweep_into_first_two(double* x, double* y, std::size_t size, Reflection* sweep);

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

// Applies sweep[i] to the rows from i to i + reach, from the last that fits down to i = 0.
void rotate_rows(const Block& block, const Rotation* sweep);
void rotate_rows(const Block& block, const Reflection* sweep);

// The same for columns.
void rotate_columns(const Block& block, const Rotation* sweep);
void rotate_columns(const Block& block, const Reflection* sweep);

}  // namespace imrep

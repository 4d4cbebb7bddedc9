// The Kalman filter that turns coloured noise into independent innovations of equal variance. It
// gives the exact Gaussian likelihood, from a stationary start and across missing samples.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "linalg/row_products.hpp"

namespace imrep {

// The noise is white noise through sections (1 - z1/q - z2/q^2) / (1 - p1/q - p2/q^2).
struct Cascade {
  static constexpr std::size_t most_sections = 4;
  std::array<std::array<double, 4>, most_sections> sections{};  // p1, p2, z1, z2
  std::size_t count = 0;
};

// Takes one signal in blocks of consecutive samples.
class Whitener {
 public:
  // A cascade at some distance along one parameter, for a difference quotient.
  struct Neighbour {
    Cascade cascade;
    double distance;
  };

  // After the start and after each gap, -2 log likelihood may be off by about the tolerance. The
  // filter then becomes time-invariant sooner, and so ten times as quick.
  Whitener(const Cascade& cascade, const std::vector<Neighbour>& neighbours, double tolerance);

  // Sample k comes steps[k] steps after the one before; null means 1.
  void take(std::size_t rows, const double* signal, const std::uint8_t* steps);

  // For the last block, a row of `stride` entries per sample starts with its innovation, zero where
  // the signal is NaN, and that one's derivatives along each neighbour.
  void write_innovations(double* target, std::size_t stride) const;

  // Applies to other signals the linear map that the last block went through. Every block must be
  // followed by the same ones. From column `width` on they are zero; returns the same for `target`,
  // which is written no further than `add_row_products` reads.
  std::size_t whiten_alike(RowBlock signals, std::size_t width, double* target);

  // The sum of the logarithms of the innovations' variances before scaling, and its derivative.
  double log_determinant() const;
  double log_determinant_slope(std::size_t neighbour) const;

 private:
  double lane_log_determinant(std::size_t lane) const;

  Cascade cascade_;
  double tolerance_;
  std::vector<double> per_distance_;
  std::size_t lanes_;              // the cascade, its neighbours, and padding
  std::vector<double> filters_;    // field by field, an entry per lane
  std::vector<double> outputs_;    // of the block, row by row
  std::vector<double> schedule_;   // per row: the scale, the steps that were skipped, and the gain
  std::vector<double> followers_;  // the states of the other signals
  std::size_t ringing_ = 0;        // those after so many are at rest
  std::size_t rows_ = 0;
  bool started_ = false;
  bool block_is_steady_ = false;
};

}  // namespace imrep

// The Kalman filter that turns coloured noise into independent innovations of equal variance. It
// gives the exact Gaussian likelihood, from a stationary start and across missing samples.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace imrep {

// The noise is white noise through sections (1 - z1/q - z2/q^2) / (1 - p1/q - p2/q^2).
struct Cascade {
  static constexpr std::size_t most_sections = 4;
  std::array<std::array<double, 4>, most_sections> sections{};  // p1, p2, z1, z2
  std::size_t count = 0;
};

// Takes one signal in blocks of consecutive samples. All columns have `rows` entries and no
// padding.
class Whitener {
 public:
  // A cascade at some distance along one parameter, for a difference quotient.
  struct Neighbour {
    Cascade cascade;
    double distance;
  };

  explicit Whitener(const Cascade& cascade, const std::vector<Neighbour>& neighbours = {});

  // Writes a column of innovations, zero where the signal is NaN, and after it their derivatives
  // along each neighbour. Sample k comes steps[k] steps after the one before; null means 1.
  void whiten(std::size_t rows, const double* signal, const std::uint8_t* steps, double* target);

  // Applies to other columns the linear map that the last block went through. Every block must be
  // followed by the same number of them.
  void whiten_alike(std::size_t count, const double* columns, double* target);

  // The sum of the logarithms of the innovations' variances before scaling, and its derivative.
  double log_determinant() const;
  double log_determinant_slope(std::size_t neighbour) const;

 private:
  double lane_log_determinant(std::size_t lane) const;

  Cascade cascade_;
  std::vector<double> distances_;
  std::size_t lanes_;              // the cascade, its neighbours, and padding
  std::vector<double> filters_;    // field by field, an entry per lane
  std::vector<double> outputs_;    // of the block, row by row
  std::vector<double> schedule_;   // per row: the scale, the steps that were skipped, and the gain
  std::vector<double> followers_;  // the states of the other columns
  std::size_t rows_ = 0;
  bool started_ = false;
  bool block_is_steady_ = false;
};

}  // namespace imrep

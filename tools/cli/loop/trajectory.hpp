// A planned move, at the step of the controller that follows it.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "library.hpp"

namespace imrep::cli {

class Trajectory {
 public:
  Trajectory() = default;

  // From a table with the model's channels, as plan and predict write it.
  Trajectory(const std::string& path, const imrep_model* model, double dt);

  std::int64_t steps() const { return inputs_.rows; }

  // After the last step, they stay.
  std::vector<double> inputs(std::int64_t step) const { return row_of(inputs_, step); }
  std::vector<double> outputs(std::int64_t step) const { return row_of(outputs_, step); }

 private:
  static std::vector<double> row_of(const Matrix& signal, std::int64_t step);

  Matrix inputs_;
  Matrix outputs_;
};

}  // namespace imrep::cli

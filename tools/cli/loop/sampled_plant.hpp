// A model that stands in for the plant, under held inputs, from rest at its operating point.
#pragma once

#include <cstdint>
#include <vector>

#include "library.hpp"
#include "model_columns.hpp"
#include "model_curves.hpp"

namespace imrep::cli {

// It runs on the deviations of the inputs' effects, and gives those of the outputs.
class SampledPlant {
 public:
  SampledPlant(const imrep_model* model, double dt, std::int64_t rows);

  // Through the input's curve, and back.
  double effect_of(std::int64_t input, double value) const;
  double input_for(std::int64_t input, double effect) const;

  // The nearest value at which the input's curve is known.
  double within_log(std::int64_t input, double value) const;

  // Just before the inputs of this step are set.
  std::vector<double> outputs() const;

  void advance(const std::vector<double>& effects);

 private:
  // The outputs that share their dead times: all, or one.
  struct Part {
    Part(const imrep_model* model, double dt);

    ModelSizes sizes;
    Matrix a;
    Matrix b;
    Matrix c;
    Matrix d;
    std::vector<std::int64_t> lags;
    std::vector<double> state;
  };

  std::vector<double> combined(const Part& part, const Matrix& of_state, const Matrix& of_inputs,
                               std::int64_t newest) const;

  std::vector<CurveKnots> curves_;  // one per input
  std::vector<Part> parts_;
  Matrix past_;
  std::int64_t row_ = 0;
};

}  // namespace imrep::cli

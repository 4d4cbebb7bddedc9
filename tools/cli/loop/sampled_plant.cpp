#include "loop/sampled_plant.hpp"

#include <algorithm>
#include <cmath>

namespace imrep::cli {
namespace {

// The identity without knots. Where `from` stands still, it is the start of that piece.
double along_knots(const std::vector<double>& from, const std::vector<double>& to, double value) {
  if (from.empty()) {
    return value;
  }
  const auto k = std::upper_bound(from.begin() + 1, from.end() - 1, value) - from.begin() - 1;
  const double width = from[k + 1] - from[k];
  return std::lerp(to[k], to[k + 1], width > 0 ? (value - from[k]) / width : 0);
}

bool outputs_share_their_delays(const imrep_model* model, const ModelSizes& sizes) {
  Matrix delays(sizes.outputs, sizes.inputs);
  check(imrep_model_pair_delays(model, delays.data(), delays.ld(), nullptr, 1, nullptr, 1));
  for (std::int64_t j = 0; j < sizes.inputs; ++j) {
    if (std::count(delays.column(j), delays.column(j) + delays.rows, delays(0, j)) < delays.rows) {
      return false;
    }
  }
  return true;
}

}  // namespace

SampledPlant::Part::Part(const imrep_model* model, double dt)
    : sizes(model),
      a(sizes.states + sizes.inputs, sizes.states + sizes.inputs),
      b(a.rows, sizes.inputs),
      c(sizes.outputs, a.rows),
      d(sizes.outputs, sizes.inputs),
      lags(sizes.inputs),
      state(a.rows) {
  check(imrep_model_discretise(model, dt, IMREP_HOLD_ZOH, nullptr, a.data(), a.ld(), b.data(),
                               b.ld(), c.data(), c.ld(), d.data(), d.ld(), lags.data()));
}

SampledPlant::SampledPlant(const imrep_model* model, double dt, std::int64_t rows) {
  const ModelSizes sizes(model);
  past_ = Matrix(rows, sizes.inputs);
  curves_.resize(sizes.inputs);
  for (const CurveKnots& curve : curve_knots_of(model)) {
    curves_[curve.input] = curve;
  }
  if (outputs_share_their_delays(model, sizes)) {
    parts_.emplace_back(model, dt);
    return;
  }
  for (std::int64_t i = 0; i < sizes.outputs; ++i) {
    Model own;
    check(imrep_model_output_plant(model, i, own.out()));
    parts_.emplace_back(own, dt);
  }
}

double SampledPlant::effect_of(std::int64_t input, double value) const {
  return along_knots(curves_[input].levels, curves_[input].effects, value);
}

double SampledPlant::input_for(std::int64_t input, double effect) const {
  return along_knots(curves_[input].effects, curves_[input].levels, effect);
}

double SampledPlant::within_log(std::int64_t input, double value) const {
  const std::vector<double>& levels = curves_[input].levels;
  return levels.empty() ? value : std::clamp(value, levels.front(), levels.back());
}

std::vector<double> SampledPlant::outputs() const {
  std::vector<double> all;
  for (const Part& part : parts_) {
    const std::vector<double> own = combined(part, part.c, part.d, row_ - 1);
    all.insert(all.end(), own.begin(), own.end());
  }
  return all;
}

void SampledPlant::advance(const std::vector<double>& effects) {
  for (std::int64_t j = 0; j < past_.columns; ++j) {
    past_(row_, j) = effects[j];
  }
  for (Part& part : parts_) {
    part.state = combined(part, part.a, part.b, row_);
  }
  ++row_;
}

std::vector<double> SampledPlant::combined(const Part& part, const Matrix& of_state,
                                           const Matrix& of_inputs, std::int64_t newest) const {
  std::vector<double> sum(of_state.rows);
  for (std::int64_t i = 0; i < of_state.rows; ++i) {
    for (std::int64_t j = 0; j < of_state.columns; ++j) {
      sum[i] += of_state(i, j) * part.state[j];
    }
    for (std::int64_t j = 0; j < of_inputs.columns; ++j) {
      const std::int64_t row = std::min(row_ - part.lags[j], newest);
      sum[i] += row >= 0 ? of_inputs(i, j) * past_(row, j) : 0;
    }
  }
  return sum;
}

}  // namespace imrep::cli

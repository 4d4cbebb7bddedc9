#include "model/file/curve_table.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "base/text.hpp"
#include "model/file/plant_table.hpp"
#include "model/system/factored.hpp"
#include "model/system/input_curve.hpp"

namespace imrep::summary {
namespace {

using arma::uword;
using format::Row;
using format::Signs;
using format::Table;

constexpr double alike_slopes = 1.1;  // a ratio up to which one gain stands for several

// Neighbouring pieces of one slope count as one.
struct CurvePiece {
  double low = 0;
  double high = 0;
  double slope = 0;

  bool flat() const { return slope == 0; }
  double middle() const { return (low + high) / 2; }
};

std::vector<CurvePiece> pieces_of(const InputCurve& curve) {
  const arma::vec slopes = slopes_of(curve);
  const double rounding = 1e-9 * slopes.max();
  std::vector<CurvePiece> pieces;
  for (uword k = 0; k < slopes.n_elem; ++k) {
    if (k == 0 || std::abs(slopes[k] - pieces.back().slope) > rounding) {
      pieces.push_back({curve.input[k], 0, slopes[k] > rounding ? slopes[k] : 0});
    }
    pieces.back().high = curve.input[k + 1];
  }
  return pieces;
}

class CurveDescription {
 public:
  CurveDescription(const Model& model, uword input, const Signs& signs)
      : model_(&model),
        curve_(&model.curves[input]),
        signs_(signs),
        input_(input),
        pieces_(pieces_of(*curve_)) {
    if (model.system.outputs() == 1) {
      plant_ = factored_response(model.system, 0, input);
    }
    friction_ = friction();
    for (const CurvePiece& piece : pieces_) {
      if (!piece.flat() && !(friction_ && &piece == &pieces_[1])) {
        acting_.push_back(piece);
      }
    }
  }

  // "dead zone from -2 V to 2 V; gain 35 rpm per V beyond it"
  std::string words() const {
    Row parts;
    if (friction_) {
      parts.push_back("friction takes " + level(*friction_));
    }
    for (const CurvePiece& piece : pieces_) {
      if (piece.flat()) {
        parts.push_back(flat_in_words(piece));
      }
    }
    parts.push_back(gains_in_words(parts.size()));
    return format::list(parts, "; ");
  }

  std::string range() const {
    return text("known from ", level(pieces_.front().low), " to ", level(pieces_.back().high));
  }

  // The law u = kS sign(v) + kV v + kA dv/dt, where the speed v is the output or its rate. Empty
  // unless the plant is one lag, and stands still in a dead zone about zero.
  std::string motor_constants() const {
    const std::optional<double> threshold = friction_ ? friction_ : even_dead_zone();
    const arma::cx_vec& poles = plant_.poles;
    if (!threshold || !uniform() || !in_output_units() || plant_.integrators > 1 ||
        poles.n_elem != 1 || poles[0].real() >= 0 || !plant_.zeros.is_empty() || !stands_still()) {
      return "";
    }
    const double kv = 1 / (plant_.gain * mean_slope());
    const std::string input_unit = model_->units.of(input_);
    const std::string output_unit = model_->units.of(model_->system.inputs());
    const std::string& time = model_->units.time;
    const auto unit = [&](int rates) {
      if (input_unit.empty() || output_unit.empty() || (rates > 0 && time.empty())) {
        return std::string();
      }
      return text(input_unit, " per ", output_unit, rates > 0 ? "/" + time : "",
                  rates > 1 ? "^2" : "");
    };
    return text("kS ", level(*threshold), ", kV ", with_unit(figure(kv), unit(plant_.integrators)),
                ", kA ", with_unit(figure(-kv / poles[0].real()), unit(plant_.integrators + 1)));
  }

 private:
  std::string figure(double value) const { return format::estimate(value + 0.0, 0, signs_); }
  std::string level(double value) const {
    return with_unit(figure(value), model_->units.of(input_));
  }

  bool in_output_units() const { return plant_.gain != 0 && plant_.integrators >= 0; }

  bool uniform() const {
    const auto [least, most] = std::ranges::minmax(acting_, {}, &CurvePiece::slope);
    return most.slope <= alike_slopes * least.slope;
  }

  double mean_slope() const {
    double rise = 0;
    double width = 0;
    for (const CurvePiece& piece : acting_) {
      rise += piece.slope * (piece.high - piece.low);
      width += piece.high - piece.low;
    }
    return rise / width;
  }

  // A log that never stays near zero shows dry friction as two parallel lines that pass zero on
  // opposite sides, joined by a piece that is not flat. It is half their distance.
  std::optional<double> friction() const {
    if (pieces_.size() != 3) {
      return std::nullopt;
    }
    const CurvePiece& between = pieces_[1];
    const auto [least, most] = std::minmax(pieces_[0].slope, pieces_[2].slope);
    const double width = between.high - between.low;
    if (between.flat() || std::abs(between.middle()) > width / 4 || most > alike_slopes * least ||
        alike_slopes * between.slope > least) {
      return std::nullopt;
    }
    return width / 2 * (1 - 2 * between.slope / (least + most));
  }

  // A flat end is a dead zone if the input has to move away from zero to leave it.
  bool saturates(const CurvePiece& piece) const {
    return (&piece == &pieces_.front() && piece.high <= 0) ||
           (&piece == &pieces_.back() && piece.low >= 0);
  }

  std::string flat_in_words(const CurvePiece& piece) const {
    if (&piece == &pieces_.front()) {
      return (saturates(piece) ? "saturation below " : "dead zone up to ") + level(piece.high);
    }
    if (&piece == &pieces_.back()) {
      return (saturates(piece) ? "saturation above " : "dead zone down to ") + level(piece.low);
    }
    return text("dead zone from ", level(piece.low), " to ", level(piece.high));
  }

  // Half its width, or its edge where only one was logged.
  std::optional<double> even_dead_zone() const {
    for (const CurvePiece& piece : pieces_) {
      if (!piece.flat() || saturates(piece)) {
        continue;
      }
      if (&piece == &pieces_.front() || &piece == &pieces_.back()) {
        return &piece == &pieces_.front() ? piece.high : -piece.low;
      }
      const double half = (piece.high - piece.low) / 2;
      return std::abs(piece.middle()) <= half / 4 ? std::optional(half) : std::nullopt;
    }
    return std::nullopt;
  }

  // Whether the speed at zero input is small beside those that the curve's range gives.
  bool stands_still() const {
    const double push = effect_of(*curve_, 0) - model_->input_offset[input_];
    const double rest = plant_.integrators == 0 ? model_->output_offset[0] / plant_.gain : 0;
    return std::abs(push + rest) <= 0.05 * (curve_->effect.back() - curve_->effect.front());
  }

  // With several outputs, a slope is the factor on each of their gains.
  std::string gain(double slope) const {
    return in_output_units() ? with_unit(figure(slope * plant_.gain),
                                         gain_unit(*model_, input_, plant_.integrators))
                             : "times " + figure(slope);
  }

  std::string gains_in_words(std::size_t named_parts) const {
    if (uniform()) {
      const bool saturated = std::ranges::any_of(
          pieces_, [&](const CurvePiece& piece) { return piece.flat() && saturates(piece); });
      return text("gain ", gain(mean_slope()),
                  named_parts == 0               ? ""
                  : named_parts > 1 || saturated ? " elsewhere"
                                                 : " beyond it");
    }
    const CurvePiece& first = acting_.front();
    const CurvePiece& last = acting_.back();
    const auto [least, most] = std::ranges::minmax(acting_, {}, &CurvePiece::slope);
    std::vector<CurvePiece> inner;
    if (alike_slopes * least.slope < std::min(first.slope, last.slope)) {
      inner.push_back(least);
    }
    if (most.slope > alike_slopes * std::max(first.slope, last.slope)) {
      inner.push_back(most);
    }
    std::ranges::sort(inner, {}, &CurvePiece::low);
    Row parts{text(gain(first.slope), " at ", level(first.low))};
    for (const CurvePiece& piece : inner) {
      parts.push_back(text(gain(piece.slope), " at ", level(piece.middle())));
    }
    parts.push_back(text(gain(last.slope), " at ", level(last.high)));
    return "gain " + format::list(parts);
  }

  const Model* model_;
  const InputCurve* curve_;
  Signs signs_;
  uword input_;
  std::vector<CurvePiece> pieces_;
  std::vector<CurvePiece> acting_;  // neither flat nor the link between two sides of friction
  std::optional<double> friction_;
  FactoredResponse plant_;  // of the only output; else its gain is 0
};

}  // namespace

Table curves(const Model& model, const Signs& signs) {
  Table rows;
  for (uword j = 0; j < model.curves.size(); ++j) {
    if (model.curves[j].empty()) {
      continue;
    }
    const CurveDescription curve(model, j, signs);
    const std::string of_input = model.curves.size() > 1 ? " of " + model.input_names[j] : "";
    rows.push_back({"Curve" + of_input, curve.words()});
    rows.push_back({"", curve.range()});
    if (const std::string constants = curve.motor_constants(); !constants.empty()) {
      rows.push_back({"Feedforward" + of_input, constants});
    }
  }
  return rows;
}

}  // namespace imrep::summary

#include "model/file/plant_table.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <span>

#include "base/text.hpp"
#include "model/system/analysis.hpp"
#include "model/system/factored.hpp"
#include "model/system/input_curve.hpp"
#include "model/system/output_plants.hpp"

namespace imrep::summary {
namespace {

using arma::uword;
using format::Row;
using format::Signs;
using format::Table;

constexpr uword most_described_pairs = 64;
constexpr uword most_described_order = 64;  // of a model with several pairs
constexpr std::size_t longest_formula = 100;
constexpr std::size_t longest_list = 72;  // on a line of its own
constexpr std::size_t longest_cell = 56;

// Rounding gives an undamped pair none.
double damping_of_pair(std::complex<double> root) {
  const double damping = -root.real() / std::abs(root);
  return std::abs(damping) < 1e-12 ? 0 : damping;
}

std::string time_of_root(std::complex<double> root, const std::string& unit) {
  return with_unit(format::number(1 / std::abs(root)), unit);
}

std::string swing_of_root(std::complex<double> root, const std::string& unit) {
  return text(format::number(std::abs(root) / (2 * std::numbers::pi)),
              unit.empty() || unit == "s" ? " Hz" : " cycles per " + unit, " at ",
              to_text(100 * damping_of_pair(root), 3), " % damping");
}

Row time_constants_among(const arma::cx_vec& poles, const std::string& unit) {
  Row parts;
  for (const std::complex<double> pole : poles) {
    if (pole.imag() == 0) {
      parts.push_back(text(time_of_root(pole, unit), pole.real() > 0 ? " (unstable)" : ""));
    }
  }
  return parts;
}

Row modes_among(const arma::cx_vec& poles, const std::string& unit) {
  Row parts;
  for (const std::complex<double> pole : poles) {
    if (pole.imag() > 0) {
      parts.push_back(
          text(swing_of_root(pole, unit), damping_of_pair(pole) < 0 ? " (unstable)" : ""));
    }
  }
  return parts;
}

// One input of a model with one output, in words.
class PairDescription {
 public:
  PairDescription(const Model& model, uword input, const Signs& signs)
      : model_(&model),
        signs_(signs),
        input_(input),
        factored_(factored_response(model.system, 0, input)) {}

  // "2 (3 s + 1) exp(-0.5 s) / (s (40 s + 1))"
  std::string formula() const {
    Row above = factors(factored_.zeros, -factored_.integrators);
    above.insert(above.begin(), figure(factored_.gain));
    if (const double delay = model_->input_delay[input_]; delay > 0 && factored_.gain != 0) {
      above.push_back(text("exp(", figure(-delay), " s)"));
    }
    const Row below = factors(factored_.poles, factored_.integrators);
    const std::string divisor = format::list(below, " ");
    return text(format::list(above, " "), below.empty() ? "" : " / ",
                below.size() > 1 ? "(" + divisor + ")" : divisor);
  }

  // Through an integrator, that of the output's rate.
  std::string gain(const Gain& steady) const {
    const int integrators = factored_.integrators;
    if (integrators <= 0) {
      const double value = integrators < 0 ? 0 : steady.values(0, input_);
      return with_unit(format::estimate(value, steady.errors(0, input_), signs_),
                       gain_unit(*model_, input_, 0));
    }
    const double error = std::isinf(steady.errors(0, input_)) ? arma::datum::inf : rate_error();
    return text(format::estimate(factored_.gain, error, signs_), " ",
                gain_unit(*model_, input_, integrators),
                integrators > 1 ? text(" (", integrators, " integrators)") : " (integrating)");
  }

  std::string dead_time(const arma::vec& errors) const {
    return with_unit(format::estimate(model_->input_delay[input_], errors[input_], signs_),
                     model_->units.time);
  }

  bool has_effect() const { return factored_.gain != 0 || !factored_.poles.is_empty(); }

  const arma::cx_vec& poles() const { return factored_.poles; }

  Row zeros() const {
    const std::string& unit = model_->units.time;
    Row parts(std::max(-factored_.integrators, 0), "at 0");
    for (const std::complex<double> zero : factored_.zeros) {
      if (zero.imag() > 0) {
        const bool dips = zero.imag() > std::abs(zero.real());
        parts.push_back(text(dips ? "notch " : "pair ", swing_of_root(zero, unit)));
      } else if (zero.imag() == 0) {
        parts.push_back(
            text(zero.real() > 0 ? "inverse response " : "lead ", time_of_root(zero, unit)));
      }
    }
    return parts;
  }

 private:
  std::string figure(double value) const { return format::estimate(value, 0, signs_); }

  Row factors(const arma::cx_vec& roots, int at_origin) const {
    Row parts;
    if (at_origin > 0) {
      parts.push_back(at_origin > 1 ? text("s^", at_origin) : "s");
    }
    for (const std::complex<double> root : roots) {
      const double w = std::abs(root);
      if (root.imag() >= 0) {
        const std::vector<double> coefficients =
            root.imag() > 0 ? std::vector{1.0, 2 * damping_of_pair(root) / w, 1 / (w * w)}
                            : std::vector{1.0, -1 / root.real()};
        parts.push_back(text("(", format::polynomial(coefficients, signs_), ")"));
      }
    }
    return parts;
  }

  // Far below every corner, the response is gain / s^integrators.
  double rate_error() const {
    const arma::vec corners = arma::join_cols(arma::abs(factored_.poles),
                                              arma::abs(factored_.zeros), model_->band.frequencies);
    const Origin& origin = model_->origin;
    const double duration = origin.samples * origin.sample_time;
    const double w = 1e-3 * std::min(corners.is_empty() ? arma::datum::inf : corners.min(),
                                     duration > 0 ? 1 / duration : 1);
    return frequency_response(*model_, 0, input_, {w}).magnitude_error[0] *
           std::pow(w, factored_.integrators);
  }

  const Model* model_;
  Signs signs_;
  uword input_;
  FactoredResponse factored_;
};

// In as many rows as it takes; none for an empty list.
void add_list(Table& rows, const std::string& title, const Row& parts) {
  for (const std::string& part : parts) {
    if (&part != parts.data() && rows.back()[1].size() + part.size() < longest_list) {
      rows.back()[1] += ", " + part;
    } else {
      rows.push_back({&part == parts.data() ? title : "", part});
    }
  }
}

std::string note_on_hertz(const Model& model) {
  return model.units.time.empty() ? " (Hz if time is in seconds)" : "";
}

void add_poles(Table& rows, const Model& model, const arma::cx_vec& poles) {
  add_list(rows, "Time constants", time_constants_among(poles, model.units.time));
  if (const Row modes = modes_among(poles, model.units.time); !modes.empty()) {
    add_list(rows, "Modes", modes);
    rows.back()[1] += note_on_hertz(model);
  }
}

Table single_loop_rows(const Model& model, const Signs& signs) {
  const PairDescription pair(model, 0, signs);
  const std::string formula = pair.formula();
  Table rows{{"Plant", text(model.input_names[0], " to ", model.output_names[0],
                            formula.size() <= longest_formula ? ": " + formula : "")},
             {"Gain", pair.gain(gain_of(model)) + (has_curves(model) ? ", behind the curve" : "")}};
  add_poles(rows, model, pair.poles());
  add_list(rows, "Numerator", pair.zeros());
  rows.push_back({"Dead time", pair.dead_time(delay_errors_of(model))});
  return rows;
}

// Where the pairs' own roots are too many to read, the poles of the whole follow the table instead.
Table table_by_pair(const Model& model, const Signs& signs) {
  const std::string& unit = model.units.time;
  Table rows{{"Plant", has_curves(model) ? "gain behind the curves" : "gain", "dead time"}};
  Table roots{{"time constants"}, {"modes" + note_on_hertz(model)}, {"numerator"}};  // as columns
  for (uword i = 0; i < model.system.outputs(); ++i) {
    const Model own = output_of(model, i);
    const Gain steady = gain_of(own);
    const arma::vec delay_errors = delay_errors_of(own);
    for (uword j = 0; j < model.system.inputs(); ++j) {
      const PairDescription pair(own, j, signs);
      rows.push_back({text("  ", model.input_names[j], " to ", model.output_names[i]),
                      pair.has_effect() ? pair.gain(steady) : "no path",
                      pair.has_effect() ? pair.dead_time(delay_errors) : "-"});
      roots[0].push_back(format::list(time_constants_among(pair.poles(), unit)));
      roots[1].push_back(format::list(modes_among(pair.poles(), unit)));
      roots[2].push_back(format::list(pair.zeros()));
    }
  }
  const auto width = [](const Row& column) {
    return std::ranges::max(std::span(column).subspan(1), {}, &std::string::size).size();
  };
  if (std::ranges::any_of(roots, [&](const Row& column) { return width(column) > longest_cell; })) {
    add_poles(rows, model, nonzero_poles(undelayed_system(model)));
    return rows;
  }
  for (const Row& column : roots) {
    if (width(column) > 0) {
      for (std::size_t k = 0; k < rows.size(); ++k) {
        rows[k].push_back(column[k]);
      }
    }
  }
  return rows;
}

}  // namespace

std::string with_unit(const std::string& figure, const std::string& unit) {
  return unit.empty() ? figure : text(figure, " ", unit);
}

std::string gain_unit(const Model& model, uword input, int integrators) {
  const std::string above = model.units.of(model.system.inputs());
  const std::string below = model.units.of(input);
  const std::string& time = model.units.time;
  Row parts{above,
            integrators > 0 ? text("per ", time.empty() ? "unit of time" : time,
                                   integrators > 1 ? text("^", integrators) : "")
                            : "",
            !below.empty()   ? "per " + below
            : !above.empty() ? "per unit of " + model.input_names[input]
                             : ""};
  std::erase(parts, "");
  return format::list(parts, " ");
}

Table plant(const Model& model, const Signs& signs) {
  const uword pairs = model.system.d.n_elem;
  if (pairs == 1) {
    return single_loop_rows(model, signs);
  }
  return pairs <= most_described_pairs && undelayed_system(model).order() <= most_described_order
             ? table_by_pair(model, signs)
             : Table{};
}

}  // namespace imrep::summary

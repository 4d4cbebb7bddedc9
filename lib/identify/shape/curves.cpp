#include "identify/shape/curves.hpp"

#include <algorithm>

#include "identify/fit/misfit.hpp"
#include "identify/shape/curve_choice.hpp"
#include "identify/shape/outputs.hpp"

namespace imrep {
namespace {

using arma::uword;
using Curves = std::vector<InputCurve>;

// Each piece costs a pass the work and the memory of one more input.
uword affordable_pieces(const Dataset& data, const Finding& finding) {
  constexpr double most_pieces = 24;
  constexpr double most_products = 4e8;
  constexpr double most_values = 4e6;
  uword order = std::max<uword>(finding.winner.order(), 1);
  for (const Finding& part : finding.parts) {
    order = std::max(order, part.winner.order());
  }
  const double samples = total_samples(data);
  const double pairs = data.input_names.size() * data.output_names.size();
  return static_cast<uword>(std::min(
      {most_pieces, most_values / samples, std::sqrt(most_products / (samples * pairs)) / order}));
}

SlopeEquations equations_of_all(const Dataset& data, const Finding& finding, uword input,
                                const arma::vec& knots) {
  if (finding.parts.empty()) {
    return slope_equations(data, finding, input, knots);
  }
  SlopeEquations sum{arma::zeros(knots.n_elem - 1, knots.n_elem - 1),
                     arma::zeros(knots.n_elem - 1)};
  for (uword i = 0; i < finding.parts.size(); ++i) {
    const SlopeEquations own =
        slope_equations(data_of_part(data, finding, i), finding.parts[i], input, knots);
    sum.hessian += own.hessian;
    sum.gradient += own.gradient;
  }
  return sum;
}

// What the misfit that a finding leaves is worth, in samples.
double misfit_of(const Finding& finding) {
  double worth = misfit_worth * arma::accu(finding.misfit > 0);
  for (const Finding& part : finding.parts) {
    worth += misfit_of(part);
  }
  return worth;
}

// At first the misfit that a curve will remove blurs the evidence for it, so it comes cheap. But a
// curve catches a part of any other misfit too, so in the end it pays more for what is left: a dead
// zone must then explain about as much as it leaves.
enum class Judgement { lenient, plain, strict };

double price_factor(Judgement judgement, const Finding& finding) {
  constexpr double discount = 0.25;
  constexpr double slight_misfit = 3 * misfit_worth;
  const double misfit = misfit_of(finding);
  const double doubt = std::min(2 * finding.left_by_curves, 1.0);
  return judgement == Judgement::strict                  ? 1 + doubt * misfit / slight_misfit
         : judgement == Judgement::lenient && misfit > 0 ? discount
                                                         : 1;
}

// The search of the same data behind other curves, or of nearly the same behind the same.
Finding continued(const Dataset& data, const IdentifySettings& settings, Depth depth,
                  const Curves& curves, const Finding& earlier) {
  Finding finding = search_outputs(data, settings, depth, curves, &earlier);
  finding.left_by_curves = earlier.left_by_curves;
  return finding;
}

// Changes of a curve, as shares of the input's spread.
constexpr double worth_a_step = 0.005;
constexpr double worth_a_search = 0.015;

// One Gauss-Newton step for each curve, or if lenient for each input. Empty where all stand.
std::optional<Curves> better_curves(const Dataset& data, const Finding& finding, bool offset,
                                    Judgement judgement, double least_change) {
  constexpr uword fewest_pieces = 4;
  const uword pieces = affordable_pieces(data, finding);
  const double factor = price_factor(judgement, finding);
  Curves curves = finding.units.curves;
  curves.resize(data.input_names.size());
  bool changed = false;
  for (uword j = 0; j < curves.size() && pieces >= fewest_pieces; ++j) {
    const InputGrid grid = judgement == Judgement::lenient || !curves[j].empty()
                               ? grid_of(data, j, pieces)
                               : InputGrid{};
    if (grid.knots.n_elem < 3) {
      continue;
    }
    const SlopeEquations equations = equations_of_all(data, finding, j, grid.knots);
    if (!equations.hessian.is_finite() || !equations.gradient.is_finite()) {
      continue;
    }
    CurveChoice choice = best_curve(grid, equations, curves[j], factor, offset);
    if (choice.curve.empty() != curves[j].empty() ||
        (!choice.curve.empty() && choice.gain > 1 && choice.change > least_change)) {
      curves[j] = std::move(choice.curve);
      changed = true;
    }
  }
  if (!changed) {
    return std::nullopt;
  }
  return std::ranges::all_of(curves, &InputCurve::empty) ? Curves{} : curves;
}

// Steps from those curves, and a whole search behind them. Empty if no curve is left.
std::optional<Finding> searched_behind(std::optional<Curves> curves, const Dataset& data,
                                       const IdentifySettings& settings, Finding finding,
                                       Judgement judgement) {
  constexpr int most_steps = 4;
  for (int step = 0; step < most_steps && curves && !curves->empty(); ++step) {
    finding = continued(data, settings, Depth::step, *curves, finding);
    curves = better_curves(data, finding, settings.offset, judgement, worth_a_step);
  }
  const Curves last = curves.value_or(finding.units.curves);
  return last.empty() ? std::nullopt
                      : std::optional(continued(data, settings, Depth::whole, last, finding));
}

// Empty where no curve earns its place.
std::optional<Finding> with_curves(const Dataset& data, const IdentifySettings& settings,
                                   const Finding& linear, Judgement last) {
  std::optional<Curves> curves =
      better_curves(data, linear, settings.offset, Judgement::lenient, 0);
  std::optional<Finding> curved =
      curves ? searched_behind(curves, data, settings, linear, Judgement::plain) : std::nullopt;
  if (!curved) {
    return curved;
  }
  curved->left_by_curves = curved->unexplained / linear.unexplained;
  curves = better_curves(data, *curved, settings.offset, last, worth_a_search);
  return curves ? searched_behind(curves, data, settings, *curved, last) : curved;
}

// Under an input that repeats itself, spare states can do what a curve does, and so hide it.
std::optional<Finding> with_curves_for_states(const Dataset& data, const IdentifySettings& settings,
                                              const Finding& linear) {
  if (!linear.plainer || settings.order) {
    return std::nullopt;
  }
  Finding plain = linear;
  plain.winner = *linear.plainer;
  std::optional<Finding> curved = with_curves(data, settings, plain, Judgement::plain);
  return curved && curved->winner.order() <= plain.winner.order() &&
                 curved->cost_on(data) + curved->penalty < linear.cost_on(data) + linear.penalty
             ? curved
             : std::nullopt;
}

}  // namespace

Finding search_with_curves(const Dataset& data, const IdentifySettings& settings, Depth depth,
                           const Finding* earlier) {
  Finding finding = earlier != nullptr
                        ? continued(data, settings, depth, earlier->units.curves, *earlier)
                        : search_outputs(data, settings, depth, {}, nullptr);
  if (depth != Depth::whole || settings.linear ||
      (earlier != nullptr && finding.units.curves.empty())) {
    return finding;
  }
  IdentifySettings later = settings;
  later.progress = settings.progress.part(0.95, 0.95, "fitting curves");
  if (earlier != nullptr) {
    const std::optional<Curves> curves =
        better_curves(data, finding, settings.offset, Judgement::strict, worth_a_search);
    return curves ? continued(data, later, depth, *curves, finding) : finding;
  }
  std::optional<Finding> curved = with_curves(data, later, finding, Judgement::strict);
  curved = curved ? curved : with_curves_for_states(data, later, finding);
  return curved.value_or(std::move(finding));
}

}  // namespace imrep

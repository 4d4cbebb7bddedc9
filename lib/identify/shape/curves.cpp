#include "identify/shape/curves.hpp"

#include <algorithm>

#include "base/text.hpp"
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
  for (const Finding& output : finding.outputs) {
    order = std::max(order, output.winner.order());
  }
  const double samples = total_samples(data);
  const double pairs = data.input_names.size() * data.output_names.size();
  return static_cast<uword>(std::min({most_pieces, most_values / samples,
                                      std::sqrt(most_products / (samples * pairs)) / order}));
}

SlopeEquations equations_of_all(const Dataset& data, const Finding& finding, uword input,
                                const arma::vec& knots) {
  if (finding.outputs.empty()) {
    return slope_equations(data, finding, input, knots);
  }
  SlopeEquations sum{arma::zeros(knots.n_elem - 1, knots.n_elem - 1), arma::zeros(knots.n_elem - 1)};
  for (uword i = 0; i < finding.outputs.size(); ++i) {
    const SlopeEquations own = slope_equations(one_output(data, i), finding.outputs[i], input, knots);
    sum.hessian += own.hessian;
    sum.gradient += own.gradient;
  }
  return sum;
}

// One Gauss-Newton step for each input's curve. Empty where none gains more than the tolerance.
std::optional<Curves> better_curves(const Dataset& data, const Finding& finding, bool offset,
                                    double tolerance) {
  constexpr uword fewest_pieces = 4;
  const uword pieces = affordable_pieces(data, finding);
  Curves curves = finding.units.curves;
  curves.resize(data.input_names.size());
  bool changed = false;
  for (uword j = 0; j < curves.size() && pieces >= fewest_pieces; ++j) {
    const InputGrid grid = grid_of(data, j, pieces);
    if (grid.knots.n_elem < 3) {
      continue;
    }
    const SlopeEquations equations = equations_of_all(data, finding, j, grid.knots);
    if (!equations.hessian.is_finite() || !equations.gradient.is_finite()) {
      continue;
    }
    CurveChoice choice = best_curve(grid, equations, curves[j], offset);
    if (getenv("K_trace")) { fprintf(stderr, "CURVE %d n=%d K=%d gain %.1f knots", int(j), int(finding.winner.order()), int(grid.knots.n_elem), choice.gain); for (uword k=0;k<choice.curve.input.n_elem;++k) fprintf(stderr," %.3g%s", choice.curve.input[k], k+1<choice.curve.input.n_elem ? text(" /",to_text(slopes_of(choice.curve)[k],2),"/").c_str():""); fprintf(stderr,"\n"); }
    if (choice.curve.empty() != curves[j].empty() || (!choice.curve.empty() && choice.gain > tolerance)) {
      curves[j] = std::move(choice.curve);
      changed = true;
    }
  }
  if (!changed) {
    return std::nullopt;
  }
  return std::ranges::all_of(curves, &InputCurve::empty) ? Curves{} : curves;
}

// Empty where the finding's curves stand.
std::optional<Finding> with_better_curves(const Dataset& data, const IdentifySettings& settings,
                                          Finding finding) {
  constexpr int most_steps = 4;
  constexpr double worth_a_step = 4;
  constexpr double worth_a_search = 20;
  std::optional<Curves> curves = better_curves(data, finding, settings.offset, worth_a_search);
  if (!curves) {
    return std::nullopt;
  }
  for (int step = 0; step < most_steps && curves; ++step) {
    finding = search_outputs(data, settings, Depth::refit, *curves, &finding);
    curves = better_curves(data, finding, settings.offset, worth_a_step);
  }
  return search_outputs(data, settings, Depth::whole, curves.value_or(finding.units.curves), &finding);
}

// Under an input that repeats itself, spare states can do what a curve does, and so hide it.
std::optional<Finding> with_curves_for_states(const Dataset& data, const IdentifySettings& settings,
                                              const Finding& linear) {
  if (!linear.plainer || settings.order) {
    return std::nullopt;
  }
  Finding plain = linear;
  plain.winner = *linear.plainer;
  std::optional<Finding> curved = with_better_curves(data, settings, std::move(plain));
  if (curved && getenv("K_trace")) fprintf(stderr, "PLAIN n=%d %.1f vs n=%d %.1f\n", int(curved->winner.order()), curved->cost_on(data) + curved->penalty, int(linear.winner.order()), linear.cost_on(data) + linear.penalty);
  return curved && !curved->units.curves.empty() &&
                 curved->cost_on(data) + curved->penalty < linear.cost_on(data) + linear.penalty
             ? curved
             : std::nullopt;
}

}  // namespace

Finding search_with_curves(const Dataset& data, const IdentifySettings& settings, Depth depth,
                           const Finding* earlier) {
  Finding finding = search_outputs(data, settings, depth,
                                   earlier != nullptr ? earlier->units.curves : Curves{}, earlier);
  if (depth != Depth::whole || settings.linear) {
    return finding;
  }
  IdentifySettings later = settings;
  later.progress.wants_to_cancel = [&](double /*fraction*/, const char* /*stage*/) {
    settings.progress.report(0.95, "fitting curves");
    return false;
  };
  std::optional<Finding> curved = with_better_curves(data, later, finding);
  if (!curved && earlier == nullptr) {
    curved = with_curves_for_states(data, later, finding);
  }
  if (!curved) {
    return finding;
  }
  return with_better_curves(data, later, *curved).value_or(*curved);
}

}  // namespace imrep

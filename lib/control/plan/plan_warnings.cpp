#include "control/plan/plan_warnings.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace imrep {
namespace {

double miss_of_faster_plant(const Plan& plan, const MoveGrid& grid, const arma::mat& inputs) {
  Move faster = grid.move();
  faster.system.a *= 1.001;
  faster.system.b *= 1.001;
  const MoveGrid other(faster, plan.duration, grid.step());
  return arma::norm(other.play(inputs, faster.start_state).miss, "inf");
}

// A spline rings on after the last change, by a factor of 0.27 a sample.
double miss_with_spline_hold(const MoveGrid& grid, arma::mat inputs) {
  constexpr arma::uword ringing = 20;
  inputs.resize(inputs.n_rows + ringing, inputs.n_cols);
  const MoveGrid longer(grid.move(), (inputs.n_rows - 1) * grid.step(), grid.step());
  return longer.has_growing_modes()
             ? 0
             : arma::norm(longer.play(inputs, grid.move().start_state, Hold::spline).miss, "inf");
}

// How far the outputs would go, in units of the move, if one input stayed at its peak throughout.
double reach_of_peak_inputs(const MoveGrid& grid, const arma::mat& inputs) {
  const Move& move = grid.move();
  double reach = 0;
  for (arma::uword j = 0; j < inputs.n_cols; ++j) {
    arma::mat held(arma::size(inputs), arma::fill::zeros);
    held.col(j).fill(arma::norm(inputs.col(j), "inf"));
    const arma::mat outputs = grid.play(held, 0 * move.start_state).response.outputs;
    reach = std::max(reach, arma::max(arma::max(arma::abs(outputs)).t() / move.output_units));
  }
  return reach;
}

std::string share_of_move(double miss) {
  return text(to_text(100 * miss, miss < 1 ? 2 : 6), "% of the move");
}

}  // namespace

Warnings doubts_about(const Plan& plan, const MoveGrid& grid, const arma::mat& inputs,
                      Hold expected) {
  Warnings warnings;
  if (plan.residual > 1e-6) {
    warnings.push_back(
        {"not_at_rest", text("afterwards the outputs stray by up to ", share_of_move(plan.residual),
                             ". For a closer rest, lower the tolerance or allow more time")});
  }
  if (grid.has_growing_modes()) {
    warnings.push_back(
        {"unstable",
         "the model is unstable, so the smallest error grows. Follow this plan with feedback"});
    return warnings;
  }
  if (const double reach = reach_of_peak_inputs(grid, inputs); reach > 300) {
    warnings.push_back(
        {"large_input", text("the inputs are large enough to take the outputs ", to_text(reach, 2),
                             " times as far, and must cancel precisely. Allow more time, or a "
                             "larger tolerance")});
  }
  if (const double miss = miss_of_faster_plant(plan, grid, inputs); miss > plan.residual + 0.05) {
    warnings.push_back(
        {"sensitive_plan", text("a plant that is 0.1% faster than the model would miss by ",
                                share_of_move(miss), ". Allow more time, or a larger tolerance")});
  }
  if (const double miss = expected == Hold::spline ? miss_with_spline_hold(grid, inputs) : 0;
      miss > plan.residual + 0.01) {
    warnings.push_back(
        {"hold_matters", text("a spline through these samples would miss by ", share_of_move(miss),
                              ". Join them by straight lines, or plan for the hold zoh")});
  }
  return warnings;
}

}  // namespace imrep

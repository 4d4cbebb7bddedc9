#include "model/plan_warnings.hpp"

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

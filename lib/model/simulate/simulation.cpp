#include "model/simulate/simulation.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "model/system/input_curve.hpp"
#include "model/system/output_plants.hpp"
#include "model/system/state_scaling.hpp"

namespace imrep {

using arma::uword;

std::vector<DelayedInput> delayed_inputs(const Model& model, const Clock& clock,
                                         const arma::mat& inputs) {
  std::vector<DelayedInput> delayed;
  delayed.reserve(inputs.n_cols);
  for (uword j = 0; j < inputs.n_cols; ++j) {
    delayed.push_back({HeldSignal(clock, inputs.colptr(j), model.hold), model.input_offset[j],
                       model.input_delay[j]});
  }
  return delayed;
}

Response respond(const StateSpace& system, const Clock& clock,
                 const std::vector<DelayedInput>& inputs, arma::vec state, States states) {
  const uword n = system.order();
  const uword samples = clock.size();
  const uword kept = states == States::kept ? samples : 0;
  Response response{arma::mat(samples, system.outputs(), arma::fill::none),
                    arma::mat(kept, n, arma::fill::none),
                    arma::mat(kept, system.inputs(), arma::fill::none)};
  Stepper stepper(system.a, system.b, clock, inputs);
  const arma::mat readout = arma::join_rows(system.c, system.d).t();
  constexpr uword rows_per_block = 250;
  arma::mat block;
  for (uword first = 0; first < samples; first += rows_per_block) {
    const uword rows = std::min(rows_per_block, samples - first);
    block.set_size(readout.n_rows, rows);
    for (uword k = 0; k < rows; ++k) {
      if (first + k > 0) {
        stepper.advance(state.memptr());
      }
      double* after_state = std::copy(state.begin(), state.end(), block.colptr(k));
      std::copy(stepper.inputs().begin(), stepper.inputs().end(), after_state);
    }
    response.outputs.rows(first, first + rows - 1) = block.t() * readout;
    if (states == States::kept) {
      response.states.rows(first, first + rows - 1) = block.head_rows(n).t();
      response.plant_inputs.rows(first, first + rows - 1) = block.tail_rows(system.inputs()).t();
    }
  }
  return response;
}

namespace {

// Of Model::system alone, to inputs that have passed the curves.
Response finite_response(const Model& model, const Clock& clock, const arma::mat& inputs,
                         const arma::vec& initial_state, States states) {
  const ScaledStates scaled = scale_states(model.system);
  arma::vec state(model.system.order(), arma::fill::zeros);
  if (!initial_state.is_empty()) {
    state = initial_state / scaled.scales;
  }
  Response response =
      respond(scaled.system, clock, delayed_inputs(model, clock, inputs), state, states);
  response.outputs.each_row() += model.output_offset.t();
  response.states.each_row() %= scaled.scales.t();
  require(response.outputs.is_finite() && response.states.is_finite(), Status::numerical_failure,
          "the response overflows: the model is unstable, or the inputs are too large");
  return response;
}

arma::mat exact_outputs(const Model& model, const Clock& clock, const arma::mat& inputs) {
  arma::mat outputs(clock.size(), model.system.outputs());
  for (uword i = 0; i < outputs.n_cols; ++i) {
    outputs.col(i) =
        finite_response(output_of(model, i), clock, inputs, {}, States::dropped).outputs;
  }
  return outputs;
}

Response linear_response(const Model& model, const Clock& clock, const arma::mat& inputs,
                         const arma::vec& initial_state, States states) {
  if (!has_pair_delays(model)) {
    return finite_response(model, clock, inputs, initial_state, states);
  }
  Response response{{}, arma::mat(0, model.system.order()), arma::mat(0, inputs.n_cols)};
  if (states == States::kept) {
    response = finite_response(model, clock, inputs, initial_state, states);
  }
  if (initial_state.is_empty()) {
    response.outputs = exact_outputs(model, clock, inputs);
    return response;
  }
  // Only the finite model knows what its state does. It answers that state and the first inputs,
  // which need no dead time, and the exact plants answer the moves from there.
  const arma::mat first = arma::repmat(inputs.row(0), inputs.n_rows, 1);
  arma::mat moves = inputs - first;
  moves.each_row() += model.input_offset.t();
  response.outputs = exact_outputs(model, clock, moves);
  response.outputs.each_row() -= model.output_offset.t();
  response.outputs += finite_response(model, clock, first, initial_state, States::dropped).outputs;
  return response;
}

}  // namespace

Response simulate(const Model& model, const Clock& clock, const arma::mat& inputs,
                  const arma::vec& initial_state, States states) {
  if (has_curves(model)) {
    return linear_response(model, clock, through_curves(model.curves, inputs), initial_state,
                           states);
  }
  return linear_response(model, clock, inputs, initial_state, states);
}

}  // namespace imrep

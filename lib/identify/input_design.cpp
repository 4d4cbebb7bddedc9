#include "identify/input_design.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "base/random.hpp"
#include "identify/information.hpp"
#include "linalg/dense.hpp"

namespace imrep {
namespace {

// The input is designed as `blocks` values, each held for `block_samples`, and repeated to fill the
// experiment.
struct DesignGrid {
  uword block_samples = 1;
  uword blocks = 0;
};

// Blocks resolve the fastest pole. Where that takes too many, a part of the experiment is designed
// that still spans many of the slowest time constants.
DesignGrid design_grid(const Model& model, const arma::cx_vec& poles,
                       const DesignRequest& request) {
  const uword responses = parameter_count(model) * model.system.d.n_elem;
  constexpr uword most_responses = 8000;
  constexpr uword highest_order = 30;
  require(poles.n_elem <= highest_order && responses <= most_responses, Status::limit_exceeded,
          "input design takes models up to order ", highest_order,
          " whose parameters times inputs times outputs are at most ", most_responses);
  const uword most_blocks = std::bit_floor(std::clamp<uword>(1'000'000 / responses, 512, 4096));
  double samples = request.samples / 256.0;
  for (const arma::cx_double pole : poles) {
    samples = std::min(samples, 0.2 / (std::abs(pole) * request.step));
  }
  double memory = model.input_delay.max() / request.step;
  for (const arma::cx_double pole : poles) {
    memory = std::max(memory, 1 / (std::max(0.0, -pole.real()) * request.step));
  }
  const double span = std::min<double>(request.samples, 30 * memory);
  const auto block = static_cast<uword>(std::max({1.0, samples, std::ceil(span / most_blocks)}));
  return {block, std::min(most_blocks, (request.samples + block - 1) / block)};
}

arma::vec assumed_noise(const Model& model, const DesignRequest& request) {
  if (!request.noise.is_empty()) {
    return request.noise;
  }
  const arma::vec swing =
      typical_swing(model, request.amplitude, request.samples * request.step, request.step);
  const arma::vec& residual = model.origin.noise;
  const bool known = residual.n_elem == swing.n_elem && residual.is_finite();
  return known ? arma::vec(arma::max(residual, 1e-15 * swing)) : arma::vec(swing / 100);
}

arma::mat random_telegraph(Random& random, uword blocks, uword inputs, double mean_run) {
  arma::mat signal(blocks, inputs);
  double level = 1;
  signal.imbue([&] { return level = random.uniform() * mean_run < 1 ? -level : level; });
  return signal;
}

struct DesignIterate {
  arma::mat inputs;
  PredictedError::Value error;
  double stride = 1;  // the root mean square of the next step, before it is clipped
};

// Projected gradient descent; the stride grows while steps succeed.
void descend_on_error(const PredictedError& error_of, DesignIterate& iterate, int trials) {
  for (int trial = 0; trial < trials && iterate.stride > 1e-3; ++trial) {
    const arma::mat& gradient = iterate.error.gradient;
    const double slope = arma::norm(arma::vectorise(gradient)) / std::sqrt(gradient.n_elem);
    if (!std::isnormal(slope)) {
      return;
    }
    const arma::mat inputs = arma::clamp(iterate.inputs - iterate.stride / slope * gradient, -1, 1);
    const PredictedError::Value error = error_of(inputs);
    if (error.mean_square < iterate.error.mean_square) {
      iterate = {inputs, error, std::min(1.5 * iterate.stride, 100.0)};
    } else {
      iterate.stride /= 3;
    }
  }
}

// A few steps from starts that switch at very different rates, then many from the best.
DesignIterate least_error_input(const PredictedError& error_of, uword blocks,
                                const DesignRequest& request) {
  constexpr int starts = 5;
  constexpr int rounds = 5;
  constexpr int trials = 12;
  Random random(request.seed);
  DesignIterate best{{}, {arma::datum::inf, {}}};
  for (int round = 0; round < starts + rounds; ++round) {
    request.progress.report(1.0 * round / (starts + rounds), "designing the input");
    DesignIterate iterate = best;
    if (round < starts) {
      const double mean_run = 2 * std::pow(std::max(blocks / 16.0, 1.0), round / (starts - 1.0));
      const arma::mat start = random_telegraph(random, blocks, request.amplitude.n_elem, mean_run);
      iterate = {start, error_of(start)};
    }
    descend_on_error(error_of, iterate, trials);
    if (iterate.error.mean_square < best.error.mean_square) {
      best = iterate;
    }
  }
  require(!best.inputs.is_empty(), Status::no_solution,
          "no input of this duration shows every parameter of the model");
  return best;
}

}  // namespace

DesignedInput design_input(const Model& model, const DesignRequest& request) {
  const StateSpace& system = model.system;
  require(parameter_count(model) > 0, Status::no_solution,
          "the model's outputs depend on no input");
  const arma::cx_vec poles = eigenvalues(system.a);
  const double duration = request.samples * request.step;
  for (const arma::cx_double pole : poles) {
    require(pole.real() * duration < std::log(1000.0), Status::no_solution, "the model's pole at ",
            pole.real(),
            " would grow over a thousandfold in open loop; shorten the duration, or "
            "design for a model of the closed loop");
  }
  require(model.input_delay.max() < duration / 2, Status::insufficient_data,
          "the duration must be over twice the dead time of ", model.input_delay.max());
  const DesignGrid grid = design_grid(model, poles, request);
  const uword unknowns = parameter_count(model) + system.order() + system.outputs();
  require(grid.blocks * system.outputs() >= 2 * unknowns, Status::insufficient_data,
          "too few samples: ", request.samples, " cannot determine ", unknowns, " unknowns");

  DesignedInput result{arma::mat(request.samples, system.inputs()), 0,
                       assumed_noise(model, request)};
  // The samples of a block average their noise.
  const PredictedError error_of(model, request.amplitude,
                                result.noise / std::sqrt(grid.block_samples), grid.blocks,
                                grid.block_samples * request.step);
  const DesignIterate best = least_error_input(error_of, grid.blocks, request);
  for (uword j = 0; j < system.inputs(); ++j) {
    for (uword k = 0; k < request.samples; ++k) {
      result.inputs.at(k, j) = best.inputs.at(k / grid.block_samples % grid.blocks, j);
    }
  }
  const double repeats = 1.0 * request.samples / (grid.blocks * grid.block_samples);
  result.predicted_error = std::sqrt(best.error.mean_square / repeats);
  return result;
}

}  // namespace imrep

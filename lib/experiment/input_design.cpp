#include "experiment/input_design.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

#include "base/random.hpp"
#include "control/input_range.hpp"
#include "experiment/information.hpp"
#include "linalg/dense.hpp"
#include "model/system/input_curve.hpp"

namespace imrep {
namespace {

uword most_design_blocks(const Model& model) {
  const uword responses = parameter_count(model) * model.system.d.n_elem;
  constexpr uword most_responses = 8000;
  constexpr uword highest_order = 30;
  require(model.system.order() <= highest_order && responses <= most_responses,
          Status::limit_exceeded, "input design takes models up to order ", highest_order,
          " whose parameters times inputs times outputs are at most ", most_responses);
  return std::bit_floor(std::clamp<uword>(1'000'000 / responses, 512, 4096));
}

// The first part spans many of the slowest time constants. Where its blocks are then too long for
// the fastest pole, parts with ever shorter blocks share the duration with it.
std::vector<ExperimentPart> parts_for(const Model& model, const arma::cx_vec& poles,
                                      const DesignRequest& request) {
  const uword most_blocks = most_design_blocks(model);
  double resolving = request.samples / 256.0;  // these are all counted in samples
  double memory = model.input_delay.max() / request.step;
  for (const arma::cx_double pole : poles) {
    resolving = std::min(resolving, 0.2 / (std::abs(pole) * request.step));
    memory = std::max(memory, 1 / (std::max(0.0, -pole.real()) * request.step));
  }
  resolving = std::max(1.0, std::floor(resolving));
  std::vector<double> lengths{
      std::max(resolving, std::ceil(std::min<double>(request.samples, 30 * memory) / most_blocks))};
  while (lengths.back() > 4 * resolving) {
    lengths.push_back(std::max(resolving, std::floor(lengths.back() * 16 / most_blocks)));
  }
  std::vector<ExperimentPart> parts;
  for (uword k = 0; k < lengths.size(); ++k) {
    const auto length = static_cast<uword>(lengths[k]);
    const uword samples = (request.samples + k) / lengths.size();
    parts.push_back({std::min(most_blocks, (samples + length - 1) / length), length, samples});
  }
  return parts;
}

arma::mat samples_of_blocks(const arma::mat& blocks, const std::vector<ExperimentPart>& parts,
                            uword samples) {
  arma::mat inputs(samples, blocks.n_cols);
  for (uword j = 0; j < blocks.n_cols; ++j) {
    const double* values = blocks.colptr(j);
    double* next = inputs.colptr(j);
    for (const ExperimentPart& part : parts) {
      for (uword k = 0; k < part.samples; ++k) {
        *next++ = values[k / part.block_samples % part.blocks];
      }
      values += part.blocks;
    }
  }
  return inputs;
}

arma::vec assumed_noise(const Model& model, const DesignRequest& request,
                        const arma::vec& amplitudes) {
  if (!request.noise.is_empty()) {
    return request.noise;
  }
  const arma::vec swing =
      typical_swing(model, amplitudes, request.samples * request.step, request.step);
  const arma::vec& residual = model.origin.noise;
  const bool known = residual.n_elem == swing.n_elem && residual.is_finite();
  return known ? arma::vec(arma::max(residual, 1e-12 * swing)) : arma::vec(swing / 100);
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
  DesignIterate best;
  for (int round = 0; round < starts + rounds; ++round) {
    request.progress.report(1.0 * round / (starts + rounds), "designing the input");
    DesignIterate iterate = best;
    if (round < starts) {
      const double mean_run = 2 * std::pow(std::max(blocks / 16.0, 1.0), round / (starts - 1.0));
      const arma::mat start = random_telegraph(random, blocks, request.amplitude.n_elem, mean_run);
      iterate = {start, error_of(start)};
    }
    descend_on_error(error_of, iterate, trials);
    if (round == 0 || iterate.error.mean_square < best.error.mean_square) {
      best = iterate;
    }
  }
  return best;
}

// The effect of an input that is this share of its amplitude from its offset.
double effect_at_share(const Model& model, const DesignRequest& request, uword j, double share) {
  return effect_of(model.curves[j], request.offset[j] + share * request.amplitude[j]);
}

// Half the span of each input's effect.
arma::vec effect_amplitudes(const Model& model, const DesignRequest& request) {
  arma::vec amplitudes = request.amplitude;
  for (uword j = 0; j < model.curves.size(); ++j) {
    if (!model.curves[j].empty()) {
      amplitudes[j] =
          (effect_at_share(model, request, j, 1) - effect_at_share(model, request, j, -1)) / 2;
      require(amplitudes[j] > 0, Status::no_solution, "the curve of ", model.input_names[j],
              " is flat within ", request.amplitude[j], " of ", request.offset[j],
              ", so nothing would move; raise the amplitude, or set another offset");
    }
  }
  return amplitudes;
}

// Shortens every other step up and down of the inputs with a curve, by the golden ratio's sequence,
// which spreads evenly however soon it ends. Returns the effects, in units of their amplitudes.
arma::mat spread_over_curves(const Model& model, const DesignRequest& request, arma::mat& blocks) {
  arma::mat effects = blocks;
  for (uword j = 0; j < model.curves.size(); ++j) {
    if (model.curves[j].empty()) {
      continue;
    }
    const double low = effect_at_share(model, request, j, -1);
    const double high = effect_at_share(model, request, j, 1);
    const arma::vec designed = blocks.col(j);
    uword steps = 0;
    for (uword k = 0; k < blocks.n_rows; ++k) {
      steps += k > 0 && (designed[k] > 0) != (designed[k - 1] > 0) ? 1 : 0;
      blocks(k, j) *= steps % 4 < 2 ? 1 : std::fmod(steps * std::numbers::phi, 1);
      effects(k, j) =
          (2 * effect_at_share(model, request, j, blocks(k, j)) - high - low) / (high - low);
    }
  }
  return effects;
}

}  // namespace

arma::vec usual_amplitudes(const Model& model) {
  arma::vec amplitudes(model.system.inputs());
  for (uword j = 0; j < amplitudes.n_elem; ++j) {
    const auto [least, most] = logged_range(curve_of(model, j));
    amplitudes[j] = std::min(1.0, (most - least) / 2);
  }
  return amplitudes;
}

arma::vec usual_offsets(const Model& model, const arma::vec& amplitudes) {
  arma::vec offsets = model.input_offset;
  for (uword j = 0; j < model.curves.size(); ++j) {
    const auto [least, most] = logged_range(model.curves[j]);
    const double low = least + amplitudes[j];
    const double high = most - amplitudes[j];
    offsets[j] = low <= high ? std::clamp(input_for(model.curves[j], offsets[j], 0), low, high)
                             : (least + most) / 2;
  }
  return offsets;
}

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
  const std::vector<ExperimentPart> parts = parts_for(model, poles, request);
  uword blocks = 0;
  for (const ExperimentPart& part : parts) {
    blocks += part.blocks;
  }
  const uword unknowns = parameter_count(model) + system.order() + system.outputs();
  require(request.samples * system.outputs() >= 2 * unknowns, Status::insufficient_data,
          "too few samples: ", request.samples, " cannot determine ", unknowns, " unknowns");

  const arma::vec amplitudes = effect_amplitudes(model, request);
  const arma::vec noise = assumed_noise(model, request, amplitudes);
  const PredictedError error_of(model, amplitudes, noise, parts, request.step);
  DesignIterate best = least_error_input(error_of, blocks, request);
  if (has_curves(model)) {
    best.error = error_of(spread_over_curves(model, request, best.inputs));
  }
  const double error = std::sqrt(best.error.mean_square);
  DesignedInput design{samples_of_blocks(best.inputs, parts, request.samples), error, noise, {}};
  for (uword j = 0; j < model.curves.size(); ++j) {
    warn_beyond_log(
        model.curves[j],
        {request.offset[j] - request.amplitude[j], request.offset[j] + request.amplitude[j]},
        model.input_names[j] + " goes", design.warnings);
  }
  if (error > 0.5) {
    design.warnings.push_back(
        {"weak_excitation",
         "even the best input leaves a part of the model unknown; sample faster if a pole is "
         "faster than the sampling, and otherwise raise the amplitude or the duration"});
  }
  return design;
}

}  // namespace imrep

// What is asked of a move, and the plan that answers it.
#pragma once

#include <armadillo>
#include <optional>

#include "base/progress.hpp"
#include "base/warning.hpp"
#include "signal/record/hold.hpp"

namespace imrep {

inline constexpr double most_plan_steps = 1e7;

enum class PlanMethod { gentle, least_cost, flat };

// In the units of the data, offsets included. An empty vector is one that was not given.
struct PlanRequest {
  arma::vec from;
  arma::vec start_state;
  arma::vec to;
  double duration = 0;  // 0 for the shortest within the limits
  double step = 0;
  std::optional<PlanMethod> method;
  std::optional<Hold> hold;
  arma::vec input_weights;
  arma::vec output_weights;
  arma::vec input_min;
  arma::vec input_max;
  std::optional<double> tolerance;
  Progress progress;
};

// A row per sample.
struct Plan {
  arma::mat inputs;
  arma::mat outputs;
  arma::mat states;
  double duration = 0;
  Hold hold = Hold::zoh;
  double cost = 0;
  double residual = 0;
  Warnings warnings;
};

}  // namespace imrep

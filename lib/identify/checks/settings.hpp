// What the user knows about the plant. Whatever is left open is chosen from the data.
#pragma once

#include <armadillo>
#include <optional>

#include "base/progress.hpp"
#include "signal/record/hold.hpp"

namespace imrep {

enum class Method { automatic, direct };

// Process models: one lag, two lags, or an integrator, each behind a dead time.
enum class Form { free, fopdt, sopdt, integrating };

constexpr std::string_view name_of(Form form) {
  return form == Form::fopdt         ? "fopdt"
         : form == Form::sopdt       ? "sopdt"
         : form == Form::integrating ? "integrating"
                                     : "free";
}

// Of each pair, p x m. What is empty is not known.
struct PairKnowledge {
  arma::mat sign;  // of the gain; 0 where it is open
  arma::mat path;  // 0 where there is none
  arma::mat least_delay;
  arma::mat most_delay;
};

struct IdentifySettings {
  Method method = Method::automatic;
  std::optional<arma::uword> order;
  std::optional<arma::uword> max_order;
  std::optional<Hold> hold;
  std::optional<arma::vec> delay;  // one per input
  std::optional<bool> feedthrough;
  PairKnowledge pairs;
  bool linear = false;  // whether the inputs must have no curves
  Form form = Form::free;
  std::optional<bool> at_rest;            // whether every record starts at rest, or none does
  std::optional<arma::vec> input_before;  // one per input: where it rested before each record
  bool screen = true;                     // whether bad samples are left out
  bool feedback = false;                  // found in the data: the inputs answer the outputs
  bool combined = false;  // the outputs were combined so that some are all disturbance
  bool offset = true;
  bool stable = false;
  std::optional<double> window;
  std::optional<double> alpha;  // of the kernel, which is symmetric: beta = alpha
  double lambda = 0;
  unsigned threads = 1;
  Progress progress;
};

}  // namespace imrep

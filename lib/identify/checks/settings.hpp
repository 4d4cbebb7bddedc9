// What the user knows about the plant. Whatever is left open is chosen from the data.
#pragma once

#include <armadillo>
#include <optional>

#include "base/progress.hpp"
#include "signal/record/hold.hpp"

namespace imrep {

enum class Method { automatic, direct };

struct IdentifySettings {
  Method method = Method::automatic;
  std::optional<arma::uword> order;
  std::optional<arma::uword> max_order;
  std::optional<Hold> hold;
  std::optional<arma::vec> delay;  // one per input
  std::optional<bool> feedthrough;
  bool offset = true;
  bool stable = false;
  std::optional<double> window;
  std::optional<double> alpha;  // of the kernel, which is symmetric: beta = alpha
  double lambda = 0;
  unsigned threads = 1;
  Progress progress;
};

}  // namespace imrep

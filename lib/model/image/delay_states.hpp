// Dead times that differ from output to output, carried in states.
//
// A pair's dead time is split as L(i, j) = input_delay(j) + lag(i) + rest(i, j). A Padé approximant
// behind output i carries lag(i). One in front of input j carries its longest rest; its states are
// the Legendre coefficients of the input's recent past, so each shorter rest is read off them too.
#pragma once

#include <armadillo>
#include <vector>

#include "model/system/model.hpp"

namespace imrep {

// Each input is taken for a random telegraph signal, with the spectrum
// variance * memory / (1 + (w memory)^2) up to the Nyquist frequency.
struct DelayDemands {
  double sample_time = 0;
  arma::vec variances;
  arma::vec memories;
  arma::vec tolerances;  // of each output's error, relative to its size
  arma::uword highest_order = 0;
};

struct DelayLayout {
  bool output_lags = false;  // else lag(i) = 0
  arma::uvec input_states;
  arma::uvec output_states;
  arma::umat tapped;  // p x m: 0 where a pair's rest is too short to matter, and is left out
};

// The plants have one output each. The best layout is first. If it has output lags, the one without
// them follows, unless that lacks the room to be as close.
std::vector<DelayLayout> delay_layouts_of(const std::vector<DelayedPlant>& plants,
                                          const DelayDemands& demands);

// The plants' states come first, then those of the inputs' approximants, then the outputs'.
DelayedPlant with_delay_states(const std::vector<DelayedPlant>& plants, const DelayLayout& layout);

}  // namespace imrep

// Everything that a model file holds.
#pragma once

#include <armadillo>
#include <string>
#include <vector>

#include "base/warning.hpp"
#include "model/system/state_space.hpp"
#include "signal/record/hold.hpp"

namespace imrep {

// The estimate's scatter, to first order. Let theta be [A B; C D] column by column, followed by
// the dead times. Then theta(entries) has the covariance factor * factor'; the rest is exact.
struct Uncertainty {
  arma::uvec entries;
  arma::mat factor;
};

// A structure that the identification tried.
struct Candidate {
  arma::uword order = 0;
  Hold hold = Hold::zoh;
  bool feedthrough = false;
  arma::vec input_delay;
  double window = 0;  // of the differentiator that it started from; 0 if from another candidate
  double fit = 0;     // percent, mean over the outputs
  double score = 0;   // the criterion less that of the chosen candidate; lower is better
  bool chosen = false;
};

// How a model came from data. `method` is empty for one that did not.
struct Origin {
  std::string method;                  // auto, direct or stream
  std::vector<std::string> automatic;  // the options whose value the library chose
  double sample_time = 0;
  arma::uword samples = 0;
  double window = 0;
  arma::vec fit;    // percent per output, on the estimation data; empty if unknown
  arma::vec noise;  // standard deviation of the residual per output; empty if unknown
  std::vector<Candidate> candidates;
};

// As "order,hold".
inline std::string automatic_options_of(const Origin& origin) {
  std::string list;
  for (const std::string& option : origin.automatic) {
    list += (list.empty() ? "" : ",") + option;
  }
  return list;
}

struct Model {
  std::vector<std::string> input_names;
  std::vector<std::string> output_names;
  StateSpace system;
  arma::cube image;  // slice k is M_k, (m + p) x m, input rows first
  arma::vec input_offset;
  arma::vec output_offset;
  arma::vec input_delay;
  Hold hold = Hold::zoh;
  Warnings warnings;
  Uncertainty uncertainty;  // empty where none is known
  Origin origin;
};

}  // namespace imrep

// The error of a model in the Gramian of one window, without the samples.
#pragma once

#include <armadillo>
#include <vector>

#include "identify/subspace/jet_operator.hpp"
#include "model/system/state_space.hpp"
#include "signal/gramian/gramian.hpp"

namespace imrep {

// G(s) = d + sum over the terms of Re(c b / (s - pole)). Powers of A would drown the slow modes of
// a long window in the fast ones, so here each goes alone.
struct PoleTerms {
  struct Term {
    arma::cx_double pole;
    arma::cx_rowvec b;
    arma::cx_vec c;
    bool pair = false;        // it stands for its conjugate too
    bool driven = true;       // or else a fit holds b at zero
    bool decay_held = false;  // a fit leaves the pole's real part alone
  };
  std::vector<Term> terms;
  arma::mat d;

  explicit PoleTerms(const StateSpace& system);
  StateSpace system() const;

  // The free real numbers: of each term the pole, b and c, and then d if it is `with_d`.
  std::vector<double*> entries(bool with_d);

  // Where those stand that the terms hold, and with `dynamics` all poles and c.
  arma::uvec held_entries(bool dynamics);
};

// In every window, the whitened output jets are compared with the model's from the state that fits
// best. That is the output error of a short simulation, seen through the kernel.
class RungEquations {
 public:
  RungEquations(const Gramian& rung, double step, bool offset);

  const Gramian& rung() const { return *rung_; }
  const arma::vec& scales() const { return scales_; }

  // Per output and direction, in units of the scales: the mean squared error, and the part of it
  // that the differentiator's own error could explain. The order must be below p L.
  arma::vec squared_errors(const PoleTerms& model, Hold hold) const;
  const arma::vec& floor() const { return floor_; }

  // The derivatives of the modelled jets by model.entries(with_d), and last the errors. The
  // squares of a column sum to a mean over outputs and directions.
  arma::mat linearised(PoleTerms model, Hold hold, bool with_d) const;

 private:
  // Before whitening: the response to the input jets, and to a unit state in each of its parts.
  struct Response {
    arma::mat forced;
    arma::mat free;
  };
  Response response(const PoleTerms::Term& term, Hold hold, bool fast) const;
  bool is_fast(const PoleTerms::Term& term, Hold hold) const;

  // The errors from a state of zero, and the whitened free responses.
  Response unfitted(const PoleTerms& model, Hold hold) const;

  const Gramian* rung_;
  JetOperator jets_;
  arma::vec scales_;
  arma::mat white_;
  arma::mat inputs_;   // factor of the input jets: a row per input, then level by level
  arma::mat outputs_;  // whitened; its later columns are uncorrelated with the inputs
  arma::vec floor_;
};

}  // namespace imrep

// What a move costs, as a quadratic form in the coefficients of its inputs.
#pragma once

#include <armadillo>
#include <vector>

#include "control/plan/input_basis.hpp"
#include "control/plan/move.hpp"

namespace imrep {

struct MoveCost {
  bool gentle = true;  // the input weights apply to roughness instead of squares
  arma::vec input_weights;
  arma::vec output_weights;
};

// The inputs as B-splines. A vector of coefficients has those of each input in turn, and then the
// weight of all that is fixed: 1 for a real input.
class MoveCoefficients {
 public:
  MoveCoefficients(const MoveGrid& grid, bool gentle);

  arma::uword size() const { return owners_.n_elem; }
  const std::vector<InputBasis>& bases() const { return bases_; }
  const arma::uvec& owners() const { return owners_; }  // the input of each free coefficient

  arma::uvec indices_of(arma::uword input) const;
  arma::mat samples(const arma::vec& coefficients, arma::uword count) const;

 private:
  std::vector<InputBasis> bases_;
  arma::uvec owners_;
};

arma::mat cost_matrix(const MoveGrid& grid, const MoveCoefficients& coefficients,
                      const MoveCost& cost);

struct PlayedMove {
  arma::mat inputs;
  MoveGrid::Outcome outcome;

  double residual() const { return arma::norm(outcome.miss, "inf"); }
};

// The integral of the weighted squares, by the rule that suits the hold.
double cost_of(const MoveGrid& grid, const PlayedMove& played, const arma::vec& input_weights,
               const arma::vec& output_weights);

}  // namespace imrep

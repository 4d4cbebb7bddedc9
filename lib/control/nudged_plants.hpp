// A model's uncertainty, as plants to compute with.
#pragma once

#include <armadillo>
#include <vector>

#include "model/system/model.hpp"
#include "model/system/resolvent.hpp"

namespace imrep {

DelayedPlant part_of(const DelayedPlant& plant, const arma::uvec& outputs,
                     const arma::uvec& inputs);

// In standard errors: small enough that every result changes in proportion.
inline constexpr double nudge = 1e-3;

// The plant moved by `nudge` along each independent direction of its uncertainty. The variance of
// a result is the sum of the squares of its changes, each divided by `nudge`.
std::vector<DelayedPlant> nudged_plants(const Model& model);

// The response at s = j frequency, dead times included, and its uncertainty.
class UncertainResponse {
 public:
  UncertainResponse(const Model& model, const arma::uvec& outputs, const arma::uvec& inputs);

  bool exact() const { return resolvents_.size() == 1; }
  arma::cx_mat value(double frequency) const { return value_of(0, frequency); }

  // What one standard error in each direction adds to it.
  std::vector<arma::cx_mat> changes(double frequency) const;

 private:
  arma::cx_mat value_of(std::size_t plant, double frequency) const;

  std::vector<Resolvent> resolvents_;  // the model's own comes first
  std::vector<arma::vec> delays_;
};

}  // namespace imrep

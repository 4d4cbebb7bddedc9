// Models of any order from one Gramian of jets.
#pragma once

#include <armadillo>
#include <map>

#include "base/error.hpp"
#include "identify/subspace/jet_operator.hpp"
#include "model/system/state_space.hpp"
#include "signal/gramian/gramian.hpp"

namespace imrep {

// A model of the jets: its time unit is the half-window, and its operator that of the stencil.
struct JetDynamics {
  arma::mat a;
  arma::mat c;
  arma::uword levels = 0;  // that it was estimated from
};

struct OffsetSystem {
  StateSpace system;
  arma::vec input_offset;
  arma::vec output_offset;
};

// The output jets are O x + T (input jets) + a constant, with O = [C; CA; ...]. Removing what the
// inputs and the constant explain, and whitening, leaves O as the leading singular vectors.
// It refers to the Gramian, and keeps each decomposition for the orders that share it.
class JetSubspace {
 public:
  // `step` is the record's sample time. Without `offset` the signals are taken as
  // deviations from zero.
  JetSubspace(const Gramian& gramian, double step, bool offset = true);

  // Zero also where the Gramian has too few jets.
  arma::uword max_order() const;

  // From the leading ceil(order / p) + 1 + spare_levels levels, or from all if there are fewer.
  JetDynamics dynamics(arma::uword order, arma::uword spare_levels = 0);

  // A and C, and the poles alone, in the record's time unit. Nothing makes them stable.
  arma::mat state_matrix(const JetDynamics& dynamics) const;
  arma::cx_vec poles(const JetDynamics& dynamics) const;

  // The same with every unstable pole mirrored into the left half-plane.
  static JetDynamics stabilised(JetDynamics dynamics);

  // Adds B, D and the operating point, by least squares on the Gramian.
  OffsetSystem system(const JetDynamics& dynamics, Hold hold, bool feedthrough) const;

  // Adds the operating point to a system of an order that this Gramian allows.
  OffsetSystem with_operating_point(const StateSpace& system, Hold hold) const;

 private:
  arma::uword usable_levels() const;
  const arma::mat& directions(arma::uword levels);

  const Gramian* gramian_;
  JetOperator operator_;
  bool offset_;
  arma::vec output_scales_;
  std::map<arma::uword, arma::mat> directions_;
};

// A window that does not suit the plant gives any A at all, which need not be usable.
template <class Work>
void unless_singular(Work&& work) {
  try {
    work();
  } catch (const Error& error) {
    if (error.status() != Status::numerical_failure) {
      throw;
    }
  }
}

}  // namespace imrep

// The plant as the refinement sees it: a sum of first- and second-order sections.
#pragma once

#include <armadillo>
#include <complex>
#include <vector>

#include "identify/modal/fit_data.hpp"
#include "identify/modal/pair_number.hpp"
#include "signal/record/hold.hpp"

namespace imrep {

// A real pole, or with a positive imaginary part a complex pair, and how the outputs see it.
struct Mode {
  std::complex<double> pole;
  arma::cx_vec direction;
  bool pinned = false;  // its real part stays where it is

  arma::uword states() const { return pole.imag() == 0 ? 1 : 2; }
};

using Modes = std::vector<Mode>;

// The block [sigma] or [sigma, delta; 1, sigma] of A, with poles sigma +- sqrt(delta). Two close
// real poles share a block, so that they can merge into a complex pair.
struct Section {
  arma::uword first = 0;  // state
  arma::uword size = 1;
  double sigma = 0;
  double delta = 0;
  arma::uword pivot = 0;  // the output whose row of C is fixed: it sets the scale of the states
  bool pinned = false;
  bool slow = false;  // near enough to an integrator to turn a bias into a ramp

  PairNumber lambda() const { return {sigma, size == 2 ? 1.0 : 0.0}; }
  PairNumber entry(const double* states) const {
    return {states[first], size == 2 ? states[first + 1] : 0.0};
  }
};

// The discrete choices of a model, and its dead times.
struct Structure {
  Hold hold = Hold::zoh;
  bool feedthrough = false;
  bool offset = true;
  bool may_be_unstable = false;
  double least_decay = 0;  // of a stable plant's poles
  arma::vec delay;
  std::vector<bool> delay_is_free;
  arma::uvec vanishing_markov;  // per input, the relative degree less one; or empty
  double blind_time = 0;        // outputs before it may stem from inputs before the record
};

// dx/dt = A x + b u(t - delay) + drift, y = c x + d u(t - delay) + offset.
struct ModalPlant {
  Structure structure;
  std::vector<Section> sections;
  arma::mat c;
  arma::mat b;
  arma::vec drift;
  arma::mat d;
  arma::vec offset;
  arma::mat starts;  // a column per segment: the free state at the end it is simulated from

  arma::uword order() const { return c.n_cols; }
};

// The fastest decay, per step, that sampled data can still tell from no delay or one step's.
inline constexpr double fastest_decay = 10;

// A section that would grow by more than exp(this) over a segment is simulated backwards in time.
inline constexpr double largest_growth = 4;

arma::uword order_of(const Modes& modes);
Modes modes_of(const ModalPlant& plant);
Modes modes_of(const arma::mat& a, const arma::mat& c);
arma::mat dynamics_of(const ModalPlant& plant);
bool is_unstable(const Modes& modes);

// Moves the poles into their admissible region and groups them into sections. The parameters that
// enter linearly are zero.
ModalPlant plant_with(Modes modes, const Structure& structure, const FitData& data);

}  // namespace imrep

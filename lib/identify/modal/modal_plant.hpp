// The plant as the refinement sees it: a sum of first- and second-order sections.
#pragma once

#include <algorithm>
#include <armadillo>
#include <complex>
#include <numbers>
#include <optional>
#include <vector>

#include "identify/modal/fit_data.hpp"
#include "identify/modal/pair_number.hpp"
#include "signal/noise/arma_model.hpp"
#include "signal/record/hold.hpp"

namespace imrep {

// A real pole, or with a positive imaginary part a complex pair, and how the outputs see it.
struct Mode {
  std::complex<double> pole;
  arma::cx_vec direction;
  bool pinned = false;                      // its real part stays where it is
  std::optional<arma::uword> only_input{};  // that drives it; else all do

  arma::uword states() const { return pole.imag() == 0 ? 1 : 2; }
  bool driven_by(arma::uword input) const { return only_input.value_or(input) == input; }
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
  std::optional<arma::uword> only_input;

  bool driven_by(arma::uword input) const { return only_input.value_or(input) == input; }
  PairNumber lambda() const { return {sigma, size == 2 ? 1.0 : 0.0}; }
  PairNumber entry(const double* states) const {
    return {states[first], size == 2 ? states[first + 1] : 0.0};
  }
};

// What a model holds beside its modes: its discrete choices, its dead times and its disturbance.
struct Structure {
  Hold hold = Hold::zoh;
  bool feedthrough = false;
  bool offset = true;
  bool may_be_unstable = false;
  double least_decay = 0;  // of a stable plant's poles
  arma::vec delay;
  std::vector<bool> delay_is_free;
  arma::vec least_delay;
  arma::vec most_delay;
  arma::uvec vanishing_markov;  // per input, the relative degree less one; or empty
  std::vector<bool> at_rest;    // per segment: in equilibrium with its first inputs, or free
  double blind_time = 0;  // after a free start; outputs before it may stem from unknown inputs
  std::vector<ArmaModel> disturbance;  // per output
  bool disturbance_is_fixed = false;

  bool any_at_rest() const { return std::ranges::count(at_rest, true) > 0; }
  bool white() const {
    return std::ranges::all_of(disturbance, [](const ArmaModel& h) { return h.order() == 0; });
  }
};

// dx/dt = A x + b u(t - delay) + drift, y = c x + d u(t - delay) + offset. In a segment
// that starts at rest, x and u count from there, and its own level replaces drift and offset.
struct ModalPlant {
  Structure structure;
  std::vector<Section> sections;
  arma::mat c;
  arma::mat b;
  arma::vec drift;
  arma::mat d;
  arma::vec offset;
  arma::mat starts;  // a column per segment: the free state at the end it is simulated from
  arma::mat levels;  // a column per segment

  arma::uword order() const { return c.n_cols; }
};

// The fastest decay, per step, that sampled data can still tell from no delay or one step's.
inline constexpr double fastest_decay = 10;

// Radians per step: just short of the Nyquist frequency.
inline constexpr double highest_frequency = 0.999 * std::numbers::pi;

// A section that would grow by more than exp(this) over a segment is simulated backwards in time.
inline constexpr double largest_growth = 4;

arma::uword order_of(const Modes& modes);
Modes modes_of(const ModalPlant& plant);
Modes modes_of(const arma::mat& a, const arma::mat& c);
arma::mat dynamics_of(const ModalPlant& plant);
bool is_unstable(const Modes& modes);

// Whether each input has modes of its own, or none, and shares none.
bool has_own_paths(const Modes& modes);

// For each input, the number of states that it drives.
arma::uvec driven_states(const ModalPlant& plant);

// White noise, no dead times and free starts.
Structure plainest_structure(const FitData& data);

// Moves poles and dead times into their bounds, and groups the poles into sections. The parameters
// that enter linearly are zero.
ModalPlant plant_with(Modes modes, const Structure& structure, const FitData& data);

}  // namespace imrep

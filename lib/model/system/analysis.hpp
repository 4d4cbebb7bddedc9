// Poles, zeros, gain and frequency response. Standard errors are to first order in
// Model::uncertainty, and NaN where none is known. All but those of the poles include the band.
// What concerns a pair of channels comes from the exact plants, and all is behind the curves.
#pragma once

#include <armadillo>

#include "model/system/model.hpp"
#include "model/system/paths.hpp"

namespace imrep {

// By rising magnitude; of a pair, the one with the positive imaginary part is first.
arma::uvec root_order(const arma::cx_vec& roots);

struct Poles {
  arma::cx_vec values;  // in that order
  arma::vec real_error;
  arma::vec imaginary_error;
};
Poles poles_of(const Model& model);

// The same without those of Padé states, if the model has any.
Poles plant_poles_of(const Model& model);

// The finite transmission zeros, ordered like the poles.
arma::cx_vec zeros_of(const StateSpace& system);

// From one input to one output, with all the states.
StateSpace channel_of(const StateSpace& system, arma::uword output, arma::uword input);

// The roots of its numerator over det(sI - A), in no order.
arma::cx_vec channel_zeros(const StateSpace& channel);

struct Gain {
  arma::mat values;  // infinite through an integrator
  arma::mat errors;
};
Gain gain_of(const Model& model);

// Bristol's G .* inv(G)' of a square plant at rest; through integrators, its limit. Empty where G
// is singular.
arma::mat relative_gains_of(const Model& model);

// Of Model::input_delay.
arma::vec delay_errors_of(const Model& model);

// From each input to each output, p x m. They mean nothing without a path.
struct PairDelays {
  arma::mat values;
  arma::mat errors;
};
PairDelays pair_delays_of(const Model& model);

// Dead time included. The phase is in radians and unwrapped.
struct FrequencyResponse {
  arma::vec magnitude;
  arma::vec phase;
  arma::vec magnitude_error;
  arma::vec phase_error;
};
FrequencyResponse frequency_response(const Model& model, arma::uword output, arma::uword input,
                                     const arma::vec& frequencies);

// In rising powers of s, n + 1 coefficients each, without the dead time.
struct TransferFunction {
  arma::vec numerator;
  arma::vec denominator;
};
TransferFunction transfer_function(const StateSpace& system, arma::uword output, arma::uword input);

}  // namespace imrep

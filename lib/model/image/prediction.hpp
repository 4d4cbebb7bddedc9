// Trajectories from a latent signal, by differentiation alone.
#pragma once

#include <armadillo>
#include <functional>

#include "model/system/model.hpp"

namespace imrep {

// A derivative of l, with a row per time and a column per channel. NaN where l is not defined.
using LatentSignal = std::function<arma::mat(const arma::vec& times, arma::uword derivative)>;

// `amplitudes` and `phases` have a row per frequency.
LatentSignal sinusoidal_latent(arma::vec frequencies, arma::mat amplitudes, arma::mat phases);

// Through every point. `needed` is the highest derivative to be taken; a degree of 0 follows it.
LatentSignal spline_latent(const arma::vec& times, const arma::mat& values, arma::uword needed,
                           arma::uword degree);

// Through as few of the samples as reproduce the others to within their own roughness.
LatentSignal sampled_latent(const arma::vec& times, const arma::mat& values, arma::uword needed);

// P(d/dt) l and its derivatives side by side, a row per time. Row i of P is taken leads[i] later.
arma::mat apply_image(const arma::cube& polynomial, const arma::vec& leads,
                      const LatentSignal& latent, const arma::vec& times, arma::uword derivatives);

// w = M(d/dt) l, equation (3) of the paper: [u y] and its derivatives, with offsets, and each input
// ahead by its dead time.
arma::mat predict_signals(const Model& model, const LatentSignal& latent, const arma::vec& times,
                          arma::uword derivatives);

// P(d/dt) l at one instant, in the caller's memory: column k of each matrix is derivative k.
void apply_image_to_jet(const arma::cube& polynomial, const double* latent, arma::uword ld_latent,
                        arma::uword derivatives, double* result, arma::uword ld_result);

}  // namespace imrep

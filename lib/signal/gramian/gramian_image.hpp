// What a Gramian says once its derivatives are weighted by their noise.
#pragma once

#include <armadillo>

#include "signal/gramian/gramian.hpp"

namespace imrep {

// Equation (5) of the paper: the integral of W W' over time, for the jets W in the units of data
// with this sample time.
arma::mat gramian_matrix(const Gramian& gramian, double step, bool centred);

// Per entry of a jet, the factor from the units of the data to half-windows.
arma::vec jet_units(const Gramian& gramian, double step);

// Sums, per output, a value given for each row of the output jets.
arma::vec summed_over_levels(const arma::vec& values, arma::uword outputs);

// Maps a column of the leading `levels` output jets to one whose noise is white, with each output
// divided by its scale.
arma::mat whitening(const Gramian& gramian, arma::uword levels, const arma::vec& scales);

// A factor F of what remains of the leading output jets, F F', once the input jets and, with
// `offset`, a constant have explained what they can.
arma::mat unexplained_outputs(const Gramian& gramian, arma::uword levels, bool offset);

// Positive numbers in proportion to the noise of each output.
arma::vec output_noise_scales(const Gramian& gramian, bool offset);

// The root mean square of each smoothed channel about its mean, inputs first; or 1 where that is 0.
arma::vec channel_scales(const Gramian& gramian);

// Of the centred jets, whitened and with channels of unit size; descending.
arma::vec jet_spectrum(const Gramian& gramian);

// The most that an input's highest derivative has of its size, where white noise has 1.
double input_roughness(const Gramian& gramian);

// The order of persistent excitation (the paper's Definition 1), which is the largest k for which k
// levels of the centred input jets are independent: no singular value is under `tolerance` times
// the largest, or as small as the rounding of the inputs.
arma::uword excitation_order(const Gramian& gramian, double tolerance = 1e-11);

// Throws insufficient_data unless that order is L.
void require_excitation(const Gramian& gramian);

// A basis of the L m + order jets that the Gramian holds above its noise, orthonormal once the
// channels have unit size. It stands for the Gramian in equation (6) of the paper, by its Remark 3.
// The inputs are taken as exact.
arma::mat jet_image(const Gramian& gramian, arma::uword order);

}  // namespace imrep

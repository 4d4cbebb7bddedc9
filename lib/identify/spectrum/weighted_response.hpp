// A response made dimensionless and white for fitting, and the signals that sections give on it.
#pragma once

#include <armadillo>
#include <complex>
#include <vector>

#include "identify/modal/modal_plant.hpp"
#include "identify/spectrum/measured_response.hpp"

namespace imrep {

struct WeightedPair {
  arma::uword output = 0;
  arma::uword input = 0;
  ResponsePoints points;
  arma::vec scales;  // of each point's error, so that an output's are of one size
};

using WeightedResponse = std::vector<WeightedPair>;

// The states (z0, z1) with which a section answers exp(jwt): 1 / (jw - sigma - e) as a PairNumber.
// For a real pole, z1 is zero.
struct SectionResponse {
  SectionResponse(const Section& section, double frequency) {
    const double sigma = section.sigma;
    const double real =
        section.size == 1 ? -sigma : sigma * sigma - frequency * frequency - section.delta;
    const double imaginary = section.size == 1 ? frequency : -2 * sigma * frequency;
    const double inverse_norm = 1 / (real * real + imaginary * imaginary);
    even = {real * inverse_norm, -imaginary * inverse_norm};
    if (section.size == 2) {
      odd = even;
      even *= std::complex<double>(-sigma, frequency);
    }
  }

  std::complex<double> even;
  std::complex<double> odd;
};

// Measured less modelled values, turned back by the plant's dead time.
arma::cx_vec advanced_errors(const WeightedPair& pair, const ModalPlant& plant);

}  // namespace imrep

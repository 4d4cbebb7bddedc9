// Inputs for experiments: a row per sample and a column per input, in units of the amplitude.
// They use no BLAS and only exactly rounded arithmetic, so a seed gives the same bits everywhere.
#pragma once

#include <armadillo>
#include <cstdint>

namespace imrep {

struct ExcitationShape {
  arma::uword samples = 0;
  arma::uword inputs = 1;
  std::uint64_t seed = 1;
};

// The spline through equally spaced values that are uniform on [-1, 1], as in Section 4.1 of the
// paper. It overshoots between them.
arma::mat random_splines(const ExcitationShape& shape, arma::uword degree, arma::uword knots);

// Equal sines at `lines` harmonics per input, from `lowest` to `highest` cycles in the
// samples - 1 steps of the record, spaced about geometrically. No two inputs share one. Of several
// draws of the phases it keeps that with the lowest peak, which it scales to 1.
arma::mat multisines(const ExcitationShape& shape, arma::uword lowest, arma::uword highest,
                     arma::uword lines);

inline constexpr arma::uword most_register_stages = 28;

// The maximum-length sequence of +1 and -1 with a period of 2^stages - 1 bits, each held for
// `bit_steps` samples. The inputs are equally spaced shifts of it.
arma::mat binary_sequences(const ExcitationShape& shape, arma::uword stages, arma::uword bit_steps);

// Scales each column so that its largest magnitude is exactly 1.
void scale_to_unit_peak(arma::mat& signals);

}  // namespace imrep

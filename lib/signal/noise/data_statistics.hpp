// Statistics of records behind the warnings. Each looks at a bounded number of rows.
#pragma once

#include <armadillo>

#include "signal/record/record.hpp"

namespace imrep {

// How many shifted copies of an input are clearly independent, up to `most`: a sinusoid gives 2.
// It is the order of persistent excitation at the best spacing of the shifts, counting only what
// reaches `floor` times the largest component.
arma::uword excitation_rank(const Dataset& data, arma::uword input, arma::uword most, double floor);

// The standard deviation of each channel of one side, over all records; exactly 0 if it is
// constant.
arma::rowvec spreads_of(const Dataset& data, arma::mat Record::*side);

// The input that the others explain best, and the share of its variance that they leave.
struct Collinearity {
  arma::uword input = 0;
  double unexplained = 1;
};
Collinearity input_collinearity(const Dataset& data);

// Twice the log of the likelihood ratio between the model and an output that only drifts. Infinite
// where the residual does not drift.
double evidence_against_drift(const arma::vec& residual, const arma::vec& output);

// By how many standard deviations past values of the input explain the whitened residual better
// than chance would. NaN marks missing values. Under feedback the first lag must be 1.
double correlation_excess(const arma::vec& residual, const arma::vec& input, arma::uword first_lag);

}  // namespace imrep

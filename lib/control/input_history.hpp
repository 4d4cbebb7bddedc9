#pragma once

#include <algorithm>
#include <armadillo>

#include "base/error.hpp"

namespace imrep {

// The latest values of each input in one vector: an input after the other, the newest first.
class InputHistory {
 public:
  static constexpr arma::uword longest_lag = 100'000;

  InputHistory() = default;

  // Input j is kept for lags[j] + more steps.
  InputHistory(const arma::uvec& lags, arma::uword more) : starts_(lags.n_elem + 1) {
    for (arma::uword j = 0; j < lags.n_elem; ++j) {
      require(lags[j] <= longest_lag, Status::limit_exceeded, "a dead time lasts ", lags[j],
              " steps, past the limit of ", longest_lag, "; take a longer step");
      starts_[j + 1] = starts_[j] + lags[j] + more;
    }
    values_.zeros(starts_.back());
  }

  const arma::vec& values() const { return values_; }
  arma::uword index(arma::uword input, arma::uword age) const { return starts_[input] + age; }
  double& at(arma::uword input, arma::uword age) { return values_[index(input, age)]; }

  void fill(arma::uword input, double value) {
    std::fill(values_.begin() + starts_[input], values_.begin() + starts_[input + 1], value);
  }

  // Everything grows a step older. The caller then sets the values of age 0.
  void shift() { std::copy_backward(values_.begin(), values_.end() - 1, values_.end()); }

 private:
  arma::uvec starts_;
  arma::vec values_;
};

}  // namespace imrep

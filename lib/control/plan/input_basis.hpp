// The shapes from which a planned input is made.
#pragma once

#include <armadillo>
#include <array>

namespace imrep {

// An input that is `start` before sample 0 and zero from sample `end` on, as B-splines with about
// `count` free coefficients. No B-spline is negative and they add up to one, so the input stays
// between its coefficients.
class InputBasis {
 public:
  // Cubic, so that the input leaves and arrives with two continuous derivatives.
  static InputBasis smooth(arma::uword end, arma::uword count, double start);

  // Straight pieces, shorter towards the ends, where fast modes matter. It may jump into its last
  // sample, and out of `start` too unless it is pinned there.
  static InputBasis angular(arma::uword end, arma::uword count, double start, bool pinned);

  arma::uword size() const { return size_; }

  // The input is the sum of weight * coefficient[index]. Coefficient size() is always 1, and
  // carries the part that is fixed.
  struct Term {
    arma::uword index = 0;
    double weight = 0;
  };
  std::array<Term, 4> at(double position) const;

  // The first `count` samples, for size() + 1 coefficients.
  arma::vec samples(const arma::vec& coefficients, arma::uword count) const;

  // The Gram matrix of slope and some curvature, for evenly spaced coefficients.
  arma::mat roughness() const;

 private:
  InputBasis(arma::vec nodes, arma::uword degree, arma::uword pinned, double start);
  Term term(arma::uword spline, double weight) const;

  arma::vec nodes_;
  arma::uword degree_;
  arma::uword pinned_;  // the first B-splines, whose coefficient is start_
  arma::uword size_;
  double start_;
};

}  // namespace imrep

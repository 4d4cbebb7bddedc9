#include "control/plan/input_basis.hpp"

#include <algorithm>
#include <numbers>

namespace imrep {

using arma::uword;

// There are nodes + degree - 1 B-splines, of which the last `degree` have the coefficient zero.
InputBasis::InputBasis(arma::vec nodes, uword degree, uword pinned, double start)
    : nodes_(std::move(nodes)),
      degree_(degree),
      pinned_(pinned),
      size_(nodes_.n_elem - 1 - pinned),
      start_(start) {}

InputBasis InputBasis::smooth(uword end, uword count, double start) {
  if (end <= 2 * count) {
    return {arma::regspace(0, end), 1, 1, start};
  }
  return {arma::linspace(0, end, count + 4), 3, 3, start};
}

InputBasis InputBasis::angular(uword end, uword count, double start, bool pinned) {
  arma::vec nodes = arma::regspace(0, std::min(end, count));
  if (end > count) {
    const arma::vec angles = arma::linspace(0, std::numbers::pi, count);
    const arma::vec clustered = arma::round((1 - arma::cos(angles)) * ((end - 1) / 2.0));
    nodes = arma::unique(arma::join_cols(clustered, arma::vec{1, static_cast<double>(end)}));
  }
  return {nodes, 1, pinned ? 1U : 0U, start};
}

InputBasis::Term InputBasis::term(uword spline, double weight) const {
  if (spline < pinned_) {
    return {size_, weight * start_};
  }
  return spline - pinned_ < size_ ? Term{spline - pinned_, weight} : Term{};
}

std::array<InputBasis::Term, 4> InputBasis::at(double position) const {
  if (position >= nodes_.back()) {
    return {};
  }
  const uword piece = std::upper_bound(nodes_.begin(), nodes_.end(), position) - nodes_.begin() - 1;
  const double s = (position - nodes_[piece]) / (nodes_[piece + 1] - nodes_[piece]);
  const double r = 1 - s;
  if (degree_ == 1) {
    return {term(piece, r), term(piece + 1, s)};
  }
  return {term(piece, r * r * r / 6), term(piece + 1, 2.0 / 3 - s * s * (1 - s / 2)),
          term(piece + 2, 2.0 / 3 - r * r * (1 - r / 2)), term(piece + 3, s * s * s / 6)};
}

arma::vec InputBasis::samples(const arma::vec& coefficients, uword count) const {
  arma::vec values(count, arma::fill::zeros);
  for (uword k = 0; k < count; ++k) {
    for (const Term& part : at(k)) {
      values[k] += part.weight * coefficients[part.index];
    }
  }
  return values;
}

// The slope alone would give a ramp with corners; the curvature rounds each over about a
// twentieth of the move.
arma::mat InputBasis::roughness() const {
  arma::mat sequence(size_ + 4, size_ + 1, arma::fill::zeros);
  sequence.col(size_).head(2).fill(start_);
  for (uword k = 0; k < size_; ++k) {
    sequence(k + 2, k) = 1;
  }
  const double pieces = nodes_.n_elem - 1;
  const arma::mat slope = arma::diff(sequence);
  const arma::mat curvature = arma::diff(slope) * (pieces / 20);
  return pieces * (slope.t() * slope + curvature.t() * curvature);
}

}  // namespace imrep

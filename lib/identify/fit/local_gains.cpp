#include "identify/fit/local_gains.hpp"

#include <algorithm>
#include <optional>

#include "identify/fit/signal_moments.hpp"
#include "linalg/dense.hpp"

namespace imrep {
namespace {

using arma::uword;

// The residuals that are left once the input's moves between two levels count double.
arma::mat residuals_with_doubled(const FitData& data, const ModalPlant& plant, uword input,
                                 double low, double high) {
  Dataset doubled = data.dataset();
  for (Record& segment : doubled.records) {
    const arma::vec part = arma::clamp(segment.inputs.col(input), low, high);
    segment.inputs.col(input) += part - part[0];
  }
  return residuals_of(FitData(std::move(doubled)), plant);
}

// Each segment may have a level of its own.
void remove_levels(const FitData& data, const arma::vec& level, arma::mat& columns) {
  for (uword segment = 0; segment < data.segments().size(); ++segment) {
    const uword first = data.first_row(segment);
    const arma::span rows(first, first + data.segments()[segment].clock.size() - 1);
    const arma::vec unit = arma::normalise(level(rows));
    columns.rows(rows) -= unit * (unit.t() * columns.rows(rows));
  }
}

// That share of each segment, from its start.
Dataset heads_of(const FitData& data, double share) {
  constexpr uword fewest = 3;
  Dataset heads{data.dataset().input_names, data.dataset().output_names, {}};
  for (const Record& segment : data.segments()) {
    heads.records.push_back(
        head_of(segment, std::max(static_cast<uword>(share * segment.clock.size()), fewest)));
  }
  return heads;
}

// One Gauss-Newton step from equal gains, with the poles held.
arma::vec3 gains_of_thirds(const FitData& data, const Fit& fit, uword input) {
  constexpr double plain = 16;  // chi-square of three degrees passes it once in 900
  double low = arma::datum::inf;
  double high = -low;
  for (const Record& segment : data.segments()) {
    low = std::min(low, segment.inputs.col(input).min());
    high = std::max(high, segment.inputs.col(input).max());
  }
  const arma::vec edges = arma::linspace(low, high, 4);
  const arma::mat residuals = residuals_of(data, fit.plant);
  arma::cube responses(residuals.n_rows, residuals.n_cols, 3);
  for (uword third = 0; third < 3; ++third) {
    responses.slice(third) =
        residuals - residuals_with_doubled(data, fit.plant, input, edges[third], edges[third + 1]);
  }
  arma::mat44 gram(arma::fill::zeros);
  arma::mat33 scatter(arma::fill::zeros);  // of the gradient's terms, for errors that vary in size
  for (uword output = 0; output < data.outputs(); ++output) {
    const auto white = [&](const arma::vec& signal) {
      return whitened(data, fit.plant.structure.disturbance[output], signal);
    };
    arma::mat columns(residuals.n_rows, 4);
    for (uword i = 0; i < 4; ++i) {
      columns.col(i) = white(i < 3 ? responses.slice(i).col(output) : residuals.col(output));
    }
    remove_levels(data, white(0 * residuals.col(output) + 1), columns);
    columns /= std::sqrt(fit.variance[output]);
    gram += columns.t() * columns;
    const arma::mat terms = columns.head_cols(3).eval().each_col() % columns.col(3);
    scatter += terms.t() * terms;
  }
  if (!gram.is_finite() || !scatter.is_finite()) {
    return arma::ones(3);
  }
  // A prior of unit variance settles the thirds that the record does not tell apart.
  const arma::mat gradient = gram.col(3).head(3);
  const arma::vec change =
      imrep::solve(arma::mat(gram.submat(0, 0, 2, 2) + arma::eye(3, 3)), gradient);
  const double statistic =
      std::min(arma::dot(gradient, change),
               arma::dot(gradient, imrep::solve(arma::mat(scatter + arma::eye(3, 3)), gradient)));
  return statistic > plain ? arma::vec(1 + change) : arma::ones(3);
}

}  // namespace

arma::mat local_gains(const FitData& data, const Fit& fit) {
  constexpr double most_values = 2e5;
  const double share = most_values / arma::accu(data.present());
  std::optional<FitData> heads;
  if (share < 0.5) {
    heads.emplace(heads_of(data, share));
  }
  const Fit seen = heads ? fit_linear(*heads, fit.plant, fit.variance) : fit;
  arma::mat gains(3, data.inputs());
  for (uword input = 0; input < data.inputs(); ++input) {
    gains.col(input) = gains_of_thirds(heads ? *heads : data, seen, input);
  }
  return gains;
}

}  // namespace imrep

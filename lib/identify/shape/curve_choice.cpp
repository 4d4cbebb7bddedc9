#include "identify/shape/curve_choice.hpp"

#include <algorithm>
#include <set>

#include "identify/fit/misfit.hpp"
#include "linalg/semidefinite.hpp"

namespace imrep {
namespace {

using arma::uword;

// A curve over the range from 0 to 1.
struct Polyline {
  arma::vec knots;
  arma::vec slopes;
  double price = 0;
  double cost = arma::datum::inf;

  double score() const { return cost + price; }
};

const Polyline& better_of(const Polyline& x, const Polyline& y) {
  return y.score() < x.score() ? y : x;
}

// The cost of the slopes s on the grid is s' hessian s - 2 target' s.
class CurveFitter {
 public:
  CurveFitter(const InputGrid& grid, const SlopeEquations& equations, const arma::vec& present,
              double price_factor)
      : price_factor_(price_factor),
        places_((grid.knots - grid.knots.front()) / arma::range(grid.knots)),
        choice_(std::log(grid.values.n_elem)) {
    // The plant's gain makes up for a curve's scale, so its best line is held at a slope of 1.
    const double stiffness = 10 * arma::trace(equations.hessian) + 1e3;
    hessian_ = equations.hessian + stiffness * grid.line * grid.line.t();
    target_ = equations.gradient + equations.hessian * present + stiffness * grid.line;
  }

  double cost_of(const arma::vec& slopes) const {
    return arma::dot(slopes, hessian_ * slopes - 2 * target_) +
           arma::accu(arma::square(arma::diff(slopes)));
  }

  Polyline straight() const { return {{0, 1}, {1}, 0, cost_of(arma::ones(places_.n_elem - 1))}; }

  // Its slope is a polynomial of that degree, times the exponential that suits it best.
  Polyline bent(uword degree) const {
    constexpr uword pieces = 8;
    const arma::vec knots = arma::linspace(0, 1, pieces + 1);
    const arma::vec middles = arma::linspace(-1, 1, pieces);
    const arma::mat shares = shares_of(knots);
    Polyline best;
    for (const double rate : {0.0, -0.5, 0.5, -1.0, 1.0, -2.0, 2.0, -3.0, 3.0, -4.0, 4.0}) {
      arma::mat basis(pieces, degree + 1);
      for (uword k = 0; k <= degree; ++k) {
        basis.col(k) = arma::pow(middles, k) % arma::exp(rate * middles);
      }
      const Polyline curve = fitted(knots, shares, basis, price_of(2 * per_parameter * degree));
      best = curve.slopes.min() > 0 ? better_of(best, curve) : best;
    }
    return best;
  }

  // The gentlest slopes become flat, one after another, where they must or it pays.
  Polyline cornered(const arma::vec& corners) const {
    constexpr double nearest = 0.01;
    const arma::vec knots = arma::join_cols(arma::vec{0}, arma::sort(corners), arma::vec{1});
    if (arma::diff(knots).min() < nearest) {
      return {};
    }
    const arma::mat shares = shares_of(knots);
    arma::mat basis = arma::eye(shares.n_cols, shares.n_cols);
    double price = price_of(corners.n_elem * (2 * per_parameter + choice_ / 2));
    Polyline best;
    for (; basis.n_cols > 0; price -= std::min(price_factor_, 1.0) * Criterion::significant) {
      const Polyline curve = fitted(knots, shares, basis, price);
      const arma::vec& slopes = curve.slopes;
      const bool needless_corner =
          arma::any(slopes.head(corners.n_elem) == 0 && slopes.tail(corners.n_elem) == 0);
      if (curve.score() > best.score() || needless_corner) {
        break;
      }
      best = curve.slopes.min() >= 0 ? curve : best;
      basis.shed_col(arma::vec(basis.t() * curve.slopes).index_min());
    }
    return best;
  }

  // The corners of `curve`, each moved for as long as that helps, by ever shorter steps.
  Polyline settled(Polyline curve) const {
    for (double step = 0.04; step > 5e-4 && !curve.knots.is_empty(); step /= 2) {
      for (bool moved = true; std::exchange(moved, false);) {
        for (uword k = 0; k < 2 * (curve.knots.n_elem - 2); ++k) {
          arma::vec corners = corners_of(curve);
          corners[k / 2] += k % 2 == 0 ? step : -step;
          if (Polyline trial = cornered(corners); trial.score() < curve.score() - 0.01) {
            curve = std::move(trial);
            moved = true;
          }
        }
      }
    }
    return curve;
  }

  static arma::vec corners_of(const Polyline& curve) {
    return curve.knots.n_elem > 2 ? curve.knots.subvec(1, curve.knots.n_elem - 2) : arma::vec();
  }

  // From a curve's slopes to its mean slopes on the grid.
  arma::mat shares_of(const arma::vec& knots) const {
    arma::mat shares = arma::diff(parts_between(knots, places_));
    return shares.each_col() / arma::diff(places_);
  }

 private:
  static constexpr double per_parameter = Criterion::per_parameter;

  // Having a curve at all is a choice.
  double price_of(double shape) const {
    return price_factor_ * (choice_ + 2 * per_parameter + shape);
  }

  // With a prior of unit variance on each change of slope, for what the record leaves open.
  Polyline fitted(const arma::vec& knots, const arma::mat& shares, const arma::mat& basis,
                  double price) const {
    const arma::mat to_grid = shares * basis;
    const arma::mat bends = arma::diff(basis);
    const arma::mat system = to_grid.t() * hessian_ * to_grid + bends.t() * bends;
    const arma::vec target = to_grid.t() * target_;
    const arma::vec weights = solve_semidefinite(system, system.diag(), target);
    return {knots, basis * weights, price, arma::dot(weights, system * weights - 2 * target)};
  }

  double price_factor_;
  arma::vec places_;
  double choice_;
  arma::mat hessian_;
  arma::vec target_;
};

// A dead zone shows only to two corners at once.
Polyline with_more_corners(const CurveFitter& fitter, const Polyline& curve, uword count) {
  const arma::vec places = arma::regspace(1, 11) / 12;
  Polyline best;
  for (uword i = 0; i < places.n_elem; ++i) {
    for (uword j = count == 1 ? i : 0; j + count <= i + 1; ++j) {
      const arma::vec more{places[i], places[j]};
      best = better_of(
          best, fitter.cornered(arma::join_cols(CurveFitter::corners_of(curve), more.head(count))));
    }
  }
  return fitter.settled(best);
}

InputCurve curve_on(const InputGrid& grid, const CurveFitter& fitter, const Polyline& line,
                    bool offset) {
  const arma::vec on_grid = fitter.shares_of(line.knots) * line.slopes;
  const double scale = arma::dot(grid.line, on_grid);
  InputCurve curve{grid.knots.front() + arma::range(grid.knots) * line.knots, {}};
  curve.input.back() = grid.knots.back();
  curve.effect =
      arma::join_cols(arma::vec{0}, arma::cumsum(line.slopes / scale % arma::diff(curve.input)));
  curve.effect += offset ? arma::mean(grid.values - through_curves({curve}, grid.values).as_col())
                         : -effect_of(curve, 0);
  return curve;
}

// No plant is linear to a fiftieth of its swing. And a departure from the line that a few samples
// carry tells of those events alone, as a river's does of its greatest storms.
bool matters(const InputCurve& curve, const arma::vec& values) {
  constexpr double slight = 0.02;
  const arma::vec departure = through_curves({curve}, values).as_col() - values;
  const arma::vec squares = arma::square(departure - arma::median(departure));
  return arma::stddev(departure) > slight * arma::stddev(values) &&
         std::pow(arma::accu(squares), 2) > misfit_worth * arma::dot(squares, squares);
}

}  // namespace

InputGrid grid_of(const Dataset& data, uword input, uword most_pieces) {
  arma::vec values;
  for (const Record& record : data.records) {
    const arma::vec column = record.inputs.col(input);
    values.insert_rows(values.n_elem, column(arma::find_finite(column)));
  }
  std::set<double> levels;
  for (uword k = 0; k < values.n_elem && levels.size() <= most_pieces + 1; ++k) {
    levels.insert(values[k]);
  }
  InputGrid grid{arma::vec(std::vector(levels.begin(), levels.end())), values, {}};
  if (levels.size() > most_pieces + 1) {
    // Closer together where the input dwells.
    const arma::vec shares = arma::linspace(0, 1, most_pieces + 1);
    const arma::vec even = arma::linspace(values.min(), values.max(), values.n_elem);
    grid.knots = arma::quantile(arma::join_cols(values, even, even), shares);
    grid.knots = arma::unique(grid.knots);
  }
  if (grid.knots.n_elem > 2) {
    values -= grid.knots.front();
    const arma::mat parts = parts_between(grid.knots - grid.knots.front(), values);
    values -= arma::mean(values);
    grid.line = parts.t() * values / arma::dot(values, values);
  }
  return grid;
}

CurveChoice best_curve(const InputGrid& grid, const SlopeEquations& equations,
                       const InputCurve& present, double price_factor, bool offset) {
  constexpr uword most_corners = 5;
  const arma::vec slopes =
      arma::diff(through_curves({present}, grid.knots)) / arma::diff(grid.knots);
  const CurveFitter fitter(grid, equations, slopes, price_factor);
  std::vector<Polyline> cornered{fitter.straight()};  // by their number of corners
  Polyline best = better_of(cornered[0], better_of(fitter.bent(1), fitter.bent(2)));
  for (uword count = 1; count <= most_corners; ++count) {
    Polyline curve = with_more_corners(fitter, cornered[count - 1], 1);
    if (count > 1) {
      curve = better_of(curve, with_more_corners(fitter, cornered[count - 2], 2));
    }
    if (count + 2 == present.input.n_elem) {
      const Polyline known{(present.input - grid.knots.front()) / arma::range(grid.knots), {}};
      curve = better_of(curve, fitter.settled(fitter.cornered(CurveFitter::corners_of(known))));
    }
    cornered.push_back(curve);
    best = better_of(best, curve);
    if (count > 1 &&
        std::min(curve.score(), cornered[count - 1].score()) >= cornered[count - 2].score()) {
      break;
    }
  }
  InputCurve curve = best.slopes.n_elem > 1 ? curve_on(grid, fitter, best, offset) : InputCurve{};
  if (!matters(curve, grid.values)) {
    curve = {};
  }
  const arma::vec change =
      through_curves({curve}, grid.values) - through_curves({present}, grid.values);
  return {curve, fitter.cost_of(slopes) - best.cost,
          arma::stddev(change) / arma::stddev(grid.values)};
}

}  // namespace imrep

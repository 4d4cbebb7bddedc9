#include "control/predictive/horizon.hpp"

#include <algorithm>
#include <cmath>

#include "linalg/dense.hpp"
#include "linalg/householder.hpp"

namespace imrep {
namespace {

// Long enough to see an input at its limit play out, but not for an unstable mode to swamp the
// arithmetic.
uword horizon_steps(const LoopPlant& plant, uword least) {
  constexpr double fewest_radians = 15;
  constexpr double most_radians = 100;
  constexpr double time_constants = 3;
  constexpr double most_growth = 6;  // its logarithm
  constexpr double most_steps = 20'000;
  double steps = fewest_radians / plant.rate;
  double bearable = most_steps;
  for (const std::complex<double> pole : plant.poles) {
    const double lasting = time_constants / (std::abs(pole) * plant.step);
    steps = std::max(steps, plant.unstable && pole.real() > 0
                                ? lasting
                                : std::min(lasting, most_radians / plant.rate));
    if (pole.real() > 0) {
      bearable = std::min(bearable, most_growth / (pole.real() * plant.step));
    }
  }
  return static_cast<uword>(std::ceil(std::min(std::max<double>(steps, least), bearable)));
}

std::vector<uword> widening_steps(uword last, double ratio) {
  std::vector<uword> steps{0};
  while (steps.back() < last) {
    const uword next = std::max<uword>(steps.back() + 1, std::lround(steps.back() * ratio));
    steps.push_back(next * std::sqrt(ratio) > last && next > steps.back() + 1 ? last : next);
  }
  return steps;
}

// A long horizon widens faster, so that the programme fits a small device.
std::vector<uword> few_widening_steps(uword last, double ratio, uword most) {
  while (widening_steps(last, ratio).size() > most) {
    ratio *= 1.01;
  }
  return widening_steps(last, ratio);
}

std::vector<Horizon::Quantity> limited_quantities(const ControlRequest& request,
                                                  const arma::uvec& moved,
                                                  const std::vector<uword>& knots, uword wait) {
  using Kind = Horizon::Kind;
  constexpr double check_ratio = 1.2;
  constexpr uword most_checks = 34;
  std::vector<Horizon::Quantity> list;
  for (std::size_t k = 0; k < knots.size(); ++k) {
    for (const uword j : moved) {
      if (k == 0 || std::isfinite(request.input_min[j]) || std::isfinite(request.input_max[j])) {
        list.push_back({Kind::input, j, knots[k], 1});
      }
      if (k > 0 && std::isfinite(request.input_rate[j])) {
        list.push_back({Kind::input_change, j, knots[k], knots[k] - knots[k - 1]});
      }
    }
  }
  const std::vector<uword> checks =
      few_widening_steps(knots.back() + wait + 1, check_ratio, most_checks);
  for (std::size_t k = 1; k < checks.size(); ++k) {
    for (uword i = 0; i < request.output_min.n_elem; ++i) {
      if (std::isfinite(request.output_min[i]) || std::isfinite(request.output_max[i])) {
        list.push_back({Kind::output, i, checks[k], checks[k] - checks[k - 1]});
      }
    }
  }
  return list;
}

// What a unit change of each coming set-point adds to the regulator's move: a block for the next
// step, then for the one after, and so on.
arma::mat anticipation(const LoopPlant& plant, const LookAhead& ahead, const Regulator& regulator,
                       uword steps) {
  const uword p = plant.outputs();
  const arma::mat curvature = regulator.curvature_root.t() * regulator.curvature_root;
  const arma::mat to_move = solve(curvature, arma::mat(regulator.driven.t()));
  arma::mat pull = ahead.readout().t() * arma::diagmat(arma::square(plant.weights));
  arma::mat blocks(to_move.n_rows, steps * p);
  for (uword k = 0; k < steps; ++k) {
    blocks.cols(k * p, k * p + p - 1) = to_move * pull;
    pull = regulator.closed_loop.t() * pull;
  }
  return blocks;
}

// The Gram matrix of rows that come a few at a time. They are gathered, so that BLAS gets large
// products. Its rounding touches only the cost of a correction, never a limit.
class CostGram {
 public:
  explicit CostGram(uword unknowns) : gram_(unknowns, unknowns), gathered_(unknowns, unknowns) {}

  // As many rows as divide the unknowns.
  void add(const arma::mat& rows) {
    gathered_.cols(filled_, filled_ + rows.n_rows - 1) = rows.t();
    filled_ += rows.n_rows;
    if (filled_ == gathered_.n_cols) {
      flush();
    }
  }

  arma::mat root() {
    flush();
    return cholesky_factor(gram_);
  }

 private:
  void flush() {
    gram_ += arma::mat(gathered_ * gathered_.t());
    gathered_.zeros();
    filled_ = 0;
  }

  arma::mat gram_;
  arma::mat gathered_;  // a column for each row
  uword filled_ = 0;
};

}  // namespace

// One simulation, with a column for each correction, each entry of the state, and each set-point.
Horizon::Horizon(const LoopPlant& plant, const LookAhead& ahead, const Regulator& regulator,
                 const ControlRequest& request) {
  constexpr double knot_ratio = 1.35;
  constexpr uword most_knots = 24;
  const uword moves = plant.moved.n_elem;
  const uword m = plant.inputs();
  const uword p = plant.outputs();
  const uword size = ahead.size();
  const uword previewed = std::max(request.preview, ahead.lead()) - ahead.lead();
  knots = few_widening_steps(horizon_steps(plant, previewed + ahead.longest_wait()), knot_ratio,
                             most_knots);
  span = knots.back();
  quantities = limited_quantities(request, plant.moved, knots, ahead.longest_wait());
  if (quantities.size() == moves) {
    knots = {0};
  }
  const uword unknowns = knots.size() * moves;
  const uword known = size + previewed * p;
  const arma::mat ahead_of_setpoints = anticipation(plant, ahead, regulator, previewed);

  arma::mat states(size, unknowns + known);
  states.cols(unknowns, unknowns + size - 1).eye();
  arma::mat values(quantities.size(), states.n_cols);
  CostGram costs(unknowns);
  const uword last = std::ranges::max(quantities, {}, &Quantity::step).step;
  std::size_t knot = 0;
  for (uword k = 0; k <= last; ++k) {
    request.progress.report(std::lerp(start_of_progress, 1.0, k / (last + 1.0)),
                            "designing the controller");
    const arma::mat feedback = regulator.gain * states;
    arma::mat move = -feedback;
    if (k < previewed) {
      move.tail_cols((previewed - k) * p) += ahead_of_setpoints.head_cols((previewed - k) * p);
    }
    if (k <= knots.back()) {
      knot += k > knots[knot] ? 1 : 0;
      const double slope = knot > 0 ? 1.0 / (knots[knot] - knots[knot - 1]) : 1;
      move.head_cols(unknowns).zeros();
      for (uword j = 0; j < moves; ++j) {
        move(j, knot * moves + j) = slope;
        if (knot > 0) {
          move(j, (knot - 1) * moves + j) = -slope;
        }
      }
      costs.add(regulator.curvature_root *
                (move.head_cols(unknowns) + feedback.head_cols(unknowns)));
    }
    for (uword q = 0; q < quantities.size(); ++q) {
      if (quantities[q].kind == Kind::output && quantities[q].step == k) {
        values.row(q) = ahead.readout().row(quantities[q].channel) * states;
      }
    }
    ahead.advance(states, move);
    for (uword q = 0; q < quantities.size(); ++q) {
      const Quantity& quantity = quantities[q];
      if (quantity.kind != Kind::output && quantity.step == k) {
        values.row(q) += states.row(ahead.slot(quantity.channel));
      } else if (quantity.kind == Kind::input_change && quantity.step == k + quantity.steps) {
        values.row(q) -= states.row(ahead.slot(quantity.channel));
      }
    }
  }
  cost_root = costs.root();
  rows = solve_upper(cost_root, values.head_cols(unknowns).t(), Transpose::yes).t();
  from_preview = values.tail_cols(previewed * p);
  from_state.zeros(quantities.size(), size + m + p);
  from_state.head_cols(size) = values.cols(unknowns, unknowns + size - 1);
  for (uword q = 0; q < quantities.size(); ++q) {
    if (const Quantity& quantity = quantities[q]; quantity.kind != Kind::input_change) {
      from_state(q, size + quantity.channel + (quantity.kind == Kind::output ? m : 0)) = 1;
    }
  }
  require(rows.is_finite() && from_state.is_finite(), Status::numerical_failure,
          "the plant's predictions overflow");
}

}  // namespace imrep

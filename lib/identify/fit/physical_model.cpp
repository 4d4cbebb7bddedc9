#include "identify/fit/physical_model.hpp"

#include "identify/fit/signal_moments.hpp"
#include "linalg/dense.hpp"

namespace imrep {
namespace {

// Scales of the states that balance each block, and then B against C.
arma::vec state_scales(const ModalPlant& plant) {
  arma::vec scales(plant.order(), arma::fill::ones);
  for (const Section& section : plant.sections) {
    const arma::span states(section.first, section.first + section.size - 1);
    if (section.size == 2) {
      scales[section.first + 1] =
          std::max(std::sqrt(std::abs(section.delta)), std::abs(section.sigma));
    }
    const arma::mat b = arma::diagmat(scales(states)) * plant.b.rows(states);
    const arma::mat c = plant.c.cols(states) * arma::diagmat(1 / scales(states));
    const double ratio = arma::norm(c, "fro") / arma::norm(b, "fro");
    scales(states) *= std::isnormal(ratio) ? std::sqrt(ratio) : 1;
  }
  return scales;
}

// A drift is a plant away from its operating point: a x + b u0 + drift = 0 at some state x, and
// then y0 = c x + d u0 + offset. The input moves off its mean only to spare y0 a much larger move.
arma::vec operating_point(const arma::mat& system, const arma::vec& constants, uword n) {
  const uword m = system.n_cols - n;
  const uword p = system.n_rows - n;
  if (!arma::any(constants.head(n) != 0)) {
    return arma::join_cols(arma::zeros(m), constants.tail(p));
  }
  const arma::vec row_size = arma::max(arma::abs(system.head_rows(n)), 1) + 1e-300;
  const arma::mat balance = arma::diagmat(1 / row_size) * system.head_rows(n);
  const arma::vec particular = least_squares(balance, -constants.head(n) / row_size);
  const arma::mat freedom = full_svd(balance).v.tail_cols(m);
  const arma::mat to_point =
      arma::join_cols(arma::join_rows(arma::zeros(m, n), arma::eye(m, m)), system.tail_rows(p));
  const arma::vec point =
      to_point * particular + arma::join_cols(arma::zeros(m), constants.tail(p));
  const arma::mat weights = arma::diagmat(arma::join_cols(10 * arma::ones(m), arma::ones(p)));
  const arma::mat moves = to_point * freedom;
  return point - moves * least_squares(weights * moves, weights * point);
}

// Where a parameter stands in theta = ([A B; C D] column by column, dead times).
std::vector<uword> entries_of(const Parameter& parameter, const ModalPlant& plant) {
  const uword n = plant.order();
  const uword rows = n + plant.d.n_rows;
  switch (parameter.kind) {
    case Parameter::Kind::sigma: {
      const Section& section = plant.sections[parameter.row];
      const uword corner = section.first * (rows + 1);
      return section.size == 2 ? std::vector{corner, corner + rows + 1} : std::vector{corner};
    }
    case Parameter::Kind::delta:
      return {plant.sections[parameter.row].first * (rows + 1) + rows};
    case Parameter::Kind::b:
      return {parameter.row + (n + parameter.column) * rows};
    case Parameter::Kind::c:
      return {n + parameter.row + parameter.column * rows};
    case Parameter::Kind::d:
      return {n + parameter.row + (n + parameter.column) * rows};
    default:
      return {rows * (n + plant.d.n_cols) + parameter.row};
  }
}

Uncertainty uncertainty_of(const ModalPlant& plant, const Covariance& covariance,
                           const arma::vec& unit_of_entry) {
  std::vector<uword> entries;
  std::vector<uword> sources;
  for (uword k = 0; k < covariance.parameters.size(); ++k) {
    for (const uword entry : entries_of(covariance.parameters[k], plant)) {
      entries.push_back(entry);
      sources.push_back(k);
    }
  }
  Uncertainty uncertainty{entries, covariance.factor.rows(arma::uvec(sources))};
  uncertainty.factor.each_col() %= unit_of_entry(uncertainty.entries);
  return uncertainty;
}

// Where the segments rested, on average.
arma::vec point_of_rest(const FitData& data, const ModalPlant& plant) {
  arma::vec inputs(data.inputs(), arma::fill::zeros);
  for (const Record& segment : data.segments()) {
    inputs += segment.inputs.row(0).t() / data.segments().size();
  }
  return arma::join_cols(inputs, arma::mean(plant.levels, 1));
}

// The likelihood hardly sees the level of a drifting output. Users expect it amid their data.
arma::vec mean_residuals(const FitData& data, const Fit& fit) {
  arma::mat residuals = residuals_of(data, fit.plant);
  residuals.replace(arma::datum::nan, 0);
  return arma::sum(residuals).t() / fit.counts;
}

Disturbance disturbance_of(const FitData& data, const Fit& fit, const Units& units) {
  const Structure& structure = fit.plant.structure;
  const uword p = data.outputs();
  Disturbance disturbance{units.time * data.grid_step(), {}, arma::mat(0, p), arma::mat(p, 0), {}};
  for (uword output = 0; output < p; ++output) {
    const InnovationsForm form = innovations_form(structure.disturbance[output]);
    const uword first = disturbance.a.n_rows;
    const uword size = form.a.n_rows;
    disturbance.a.resize(first + size, first + size);
    disturbance.k.resize(first + size, p);
    disturbance.c.resize(p, first + size);
    if (size > 0) {
      disturbance.a.submat(first, first, arma::size(form.a)) = form.a;
      disturbance.k.col(output).tail(size) = form.k;
      disturbance.c.row(output).tail(size) = form.c;
    }
  }
  arma::mat correlation = arma::eye(p, p);
  if (p > 1) {
    const arma::mat errors = arma::normalise(innovations_of(data, fit.plant));
    constexpr double inside = 1 - 1e-6;  // keeps twin sensors' covariance regular
    correlation = inside * errors.t() * errors;
    correlation.diag().ones();
  }
  const arma::vec deviation = arma::sqrt(fit.variance) % units.output_scale.t();
  disturbance.covariance = arma::symmatu(correlation % (deviation * deviation.t()));
  return disturbance;
}

// [A B; C D] with balanced states, and the factor by which each entry changed.
struct BalancedPlant {
  arma::vec states;
  arma::mat factors;
  arma::mat matrix;
};

BalancedPlant balanced_plant(const ModalPlant& plant) {
  arma::mat a = dynamics_of(plant);
  for (const Section& section : plant.sections) {
    if (section.size == 2 && section.pinned && section.slow) {
      a(section.first, section.first + 1) = 0;  // a double integrator
    }
  }
  BalancedPlant result{state_scales(plant), {}, {}};
  result.factors = arma::join_cols(result.states, arma::ones(plant.d.n_rows)) *
                   arma::join_cols(1 / result.states, arma::ones(plant.d.n_cols)).t();
  result.matrix = result.factors %
                  arma::join_cols(arma::join_rows(a, plant.b), arma::join_rows(plant.c, plant.d));
  return result;
}

arma::mat units_of_entries(const Units& units, uword n) {
  return arma::join_cols(arma::ones(n) / units.time, units.output_scale.t()) *
         arma::join_rows(arma::ones(1, n), 1 / units.input_scale);
}

}  // namespace

DelayedPlant physical_plant(const ModalPlant& plant, const Units& units) {
  const uword n = plant.order();
  const uword m = plant.d.n_cols;
  const arma::mat system = units_of_entries(units, n) % balanced_plant(plant).matrix;
  const arma::mat top = system.head_rows(n);
  const arma::mat bottom = system.tail_rows(plant.d.n_rows);
  return {{top.head_cols(n), top.tail_cols(m), bottom.head_cols(n), bottom.tail_cols(m)},
          units.time * plant.structure.delay};
}

Model physical_model(const FitData& data, const Fit& fit, const Units& units,
                     const Covariance* covariance) {
  const ModalPlant& plant = fit.plant;
  const uword n = plant.order();
  const uword m = plant.d.n_cols;
  const uword p = plant.d.n_rows;
  const auto [states, balancing, balanced] = balanced_plant(plant);
  arma::vec point(m + p, arma::fill::zeros);
  if (plant.structure.offset) {
    point = std::ranges::count(plant.structure.at_rest, false) == 0
                ? point_of_rest(data, plant)
                : operating_point(balanced, arma::join_cols(states % plant.drift, plant.offset), n);
    if (!plant.structure.white()) {
      point.tail(p) += mean_residuals(data, fit);
    }
  }
  DelayedPlant physical = physical_plant(plant, units);
  Model model;
  model.system = std::move(physical.system);
  model.input_offset = units.input_centre.t() + units.input_scale.t() % point.head(m);
  model.output_offset = units.output_centre.t() + units.output_scale.t() % point.tail(p);
  model.input_delay = physical.delays;
  model.curves = units.curves;
  model.hold = plant.structure.hold;
  if (covariance != nullptr) {
    model.uncertainty =
        uncertainty_of(plant, *covariance,
                       arma::join_cols(arma::vectorise(units_of_entries(units, n) % balancing),
                                       units.time * arma::ones(m)));
  }
  if (data.evaluator() == nullptr) {
    model.disturbance = disturbance_of(data, fit, units);
  }
  return model;
}

}  // namespace imrep

#include "identify/fit/mode_evidence.hpp"

#include <numeric>

#include "identify/fit/normal_equations.hpp"

namespace imrep {

namespace {

using arma::uword;

// Chi-square of the last columns in the regression of `errors` on all, from the sums of the terms
// themselves, so that one large error proves nothing.
double score_statistic(const arma::vec& errors, arma::mat columns, uword tested) {
  double statistic = 0;
  for (uword j = 0; j < columns.n_cols; ++j) {
    for (uword i = 0; i < j; ++i) {
      columns.col(j) -= arma::dot(columns.col(i), columns.col(j)) * columns.col(i);
    }
    columns.col(j) /= arma::norm(columns.col(j)) + 1e-100;
    if (j + tested >= columns.n_cols) {
      const arma::vec terms = errors % columns.col(j);
      statistic += std::pow(arma::accu(terms), 2) / (arma::dot(terms, terms) + 1e-300);
    }
  }
  return statistic;
}

}  // namespace

arma::vec drive_statistics(const FitData& data, const Fit& fit) {
  using Kind = Parameter::Kind;
  const ModalPlant& plant = fit.plant;
  const SignalLayout layout(plant, std::ranges::any_of(plant.sections, &Section::slow));
  const ParameterSet parameters(plant, layout);
  const NormalEquations equations = normal_equations(
      parameters, layout, moments_of(data, plant, layout, parameters), 1 / fit.variance);
  // Of the linear parameters, where those that are listed are free.
  const auto covariance_of = [&](const arma::uvec& free) {
    return solve_semidefinite(equations.system(free, free), equations.size(free),
                              arma::eye(free.n_elem, parameters.linear));
  };
  std::vector<uword> free(parameters.linear);
  std::iota(free.begin(), free.end(), 0);
  const arma::mat under_fixed_poles = covariance_of(arma::uvec(free));
  for (uword k = parameters.linear; k < parameters.shared(); ++k) {
    const auto& [kind, row, column] = parameters.shared_at(k);
    if (kind == Kind::delay ||
        ((kind == Kind::sigma || kind == Kind::delta) && !plant.sections[row].slow)) {
      free.push_back(k);
    }
  }
  const arma::mat under_free_poles =
      layout.slopes ? covariance_of(arma::uvec(free)) : under_fixed_poles;
  arma::vec statistics(plant.sections.size());
  for (uword i = 0; i < statistics.n_elem; ++i) {
    const Section& section = plant.sections[i];
    std::vector<uword> entries;
    std::vector<double> values;
    for (uword k = 0; k < parameters.linear; ++k) {
      const auto& [kind, row, column] = parameters.shared_at(k);
      if (kind == Kind::b && row >= section.first && row < section.first + section.size) {
        entries.push_back(k);
        values.push_back(plant.b(row, column));
      }
    }
    // An integrator that follows a ramp can also make up for a slight error in the other poles.
    const arma::mat& covariance = section.slow ? under_free_poles : under_fixed_poles;
    const arma::mat block = arma::symmatu(covariance(arma::uvec(entries), arma::uvec(entries)));
    const arma::vec b(values);
    statistics[i] = arma::dot(b, solve_semidefinite(block, block.diag(), b));
  }
  return statistics;
}

arma::vec free_run_variance(const FitData& data, const Fit& fit) {
  if (fit.plant.structure.white()) {
    return fit.variance;
  }
  const SignalLayout layout(fit.plant, false);
  arma::mat sums(data.outputs(), Pipeline::width, arma::fill::zeros);
  arma::mat squares = sums;
  for (uword segment = 0; segment < data.segments().size(); ++segment) {
    visit_signals(data, segment, fit.plant, layout,
                  [&](const Pipeline::Item& item, uword /*first*/, const arma::mat& block) {
                    arma::mat residuals = block.tail_cols(data.outputs());
                    residuals.replace(arma::datum::nan, 0);
                    sums.col(item.slot()) += arma::sum(residuals).t();
                    squares.col(item.slot()) += arma::sum(arma::square(residuals)).t();
                  });
  }
  return arma::abs(arma::sum(squares, 1) / fit.counts -
                   arma::square(arma::sum(sums, 1) / fit.counts));
}

bool has_lasting_mode(const FitData& data, const ModalPlant& plant, double decays) {
  return std::ranges::any_of(modes_of(plant), [&](const Mode& mode) {
    return -mode.pole.real() * data.longest() < decays;
  });
}

double nonlinear_share(const FitData& data, const Fit& fit) {
  constexpr double chance = 18;  // the statistic passes it about once in 5,000
  constexpr uword most_rows = 50000;
  const arma::mat residuals = residuals_of(data, fit.plant);
  const uword rows = std::min(residuals.n_rows, most_rows);
  double share = 0;
  for (uword output = 0; output < data.outputs(); ++output) {
    const arma::vec residual = residuals.col(output).head(rows);
    arma::vec simulated = -residual;
    for (uword segment = 0; segment < data.segments().size(); ++segment) {
      const arma::mat& measured = data.segments()[segment].outputs;
      const uword lag = fit.plant.structure.output_lag[output];
      for (uword k = 0; k + lag < measured.n_rows && data.first_row(segment) + k < rows; ++k) {
        simulated[data.first_row(segment) + k] += measured.at(k + lag, output);
      }
    }
    const arma::uvec seen = arma::find_finite(residual);
    if (seen.n_elem <= chance) {
      continue;
    }
    const auto white = [&](const arma::vec& signal) {
      return arma::vec(whitened(data, fit.plant.structure.disturbance[output], signal)(seen));
    };
    const arma::vec errors = white(residual);
    const arma::vec square = arma::square(simulated);
    const arma::vec sizes = arma::abs(errors.tail(seen.n_elem - 1));
    const arma::mat powers = arma::join_rows(white(0 * simulated + 1), white(simulated),
                                             white(square), white(square % simulated));
    const arma::mat speeds = arma::join_rows(arma::ones(sizes.n_elem),
                                             arma::abs(arma::diff(arma::vec(simulated(seen)))));
    // A coarse sensor too errs more while the output moves, so the sizes count half.
    const double statistic = score_statistic(errors, powers, 2) +
                             score_statistic(sizes - arma::mean(sizes), speeds, 1) / 2;
    share += std::max(statistic - chance, 0.0) / seen.n_elem;
  }
  return share / data.outputs();
}

}  // namespace imrep

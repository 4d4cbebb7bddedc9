#include "identify/fit/mode_evidence.hpp"

#include <numeric>

#include "identify/fit/normal_equations.hpp"

namespace imrep {

using arma::uword;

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
  if (fit.plant.structure.white() && data.misfit().is_zero()) {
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

}  // namespace imrep

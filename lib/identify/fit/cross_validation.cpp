#include "identify/fit/cross_validation.hpp"

#include "identify/fit/normal_equations.hpp"
#include "identify/modal/relative_degree.hpp"

namespace imrep {
namespace {

using arma::uword;

// A part that is left out keeps this weight, so that what it alone determines (the one step of a
// step test) stays determined.
constexpr double left_out_weight = 0.03;

SignalMoments all_but(const std::vector<SignalMoments>& parts, std::size_t left_out) {
  SignalMoments sum = parts[left_out];
  for (uword segment = 0; segment < sum.grams.size(); ++segment) {
    for (uword group = 0; group < sum.grams[segment].size(); ++group) {
      sum.grams[segment][group] *= left_out_weight;
      for (std::size_t part = 0; part < parts.size(); ++part) {
        if (part != left_out) {
          sum.grams[segment][group] += parts[part].grams[segment][group];
        }
      }
    }
  }
  return sum;
}

// A validation record gets its own initial state. For slow real poles, that is what keeps a
// wandering baseline from counting against the model, so each left-out part gets it too.
arma::uvec drifting_states(const FitData& data, const ModalPlant& plant) {
  std::vector<uword> states;
  for (const Section& section : plant.sections) {
    if (section.size == 1 && std::abs(section.sigma) * data.longest() < 8) {
      states.push_back(section.first);
    }
  }
  return states;
}

}  // namespace

double optimism_of(const FitData& data, const Fit& fit) {
  constexpr uword part_count = 4;
  const SignalLayout layout(fit.plant, true);
  const ParameterSet parameters = free_parameters(fit.plant, layout);
  const arma::vec weights = 1 / fit.variance;
  const std::vector<SignalMoments> parts = moments_by_part(data, fit.plant, layout, part_count);
  const arma::uvec drifting = drifting_states(data, fit.plant);
  double increase = 0;
  for (std::size_t part = 0; part < parts.size(); ++part) {
    const NormalEquations rest =
        normal_equations(parameters, layout, all_but(parts, part), weights);
    const arma::vec shared = solve_semidefinite(rest.hessian(), rest.size, rest.gradient());
    const arma::vec extended = arma::join_cols(-shared, arma::vec{1});
    for (uword segment = 0; segment < data.segments().size(); ++segment) {
      const arma::mat system = segment_equations(parameters, layout, parts[part], segment, weights);
      const arma::vec step = arma::join_cols(rest.start_response[segment] * extended, shared);
      const arma::vec pull = system.tail_cols(1) - system.head_cols(step.n_elem) * step;
      increase -= arma::dot(step, pull + system.tail_cols(1));
      const arma::mat start_equations = system(drifting, drifting);
      if (!drifting.is_empty()) {
        increase -=
            arma::dot(pull(drifting),
                      solve_semidefinite(start_equations, start_equations.diag(), pull(drifting)));
      }
    }
  }
  return std::log1p(std::max(increase, 0.0) / arma::accu(fit.counts));
}

}  // namespace imrep

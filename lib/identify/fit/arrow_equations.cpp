#include "identify/fit/arrow_equations.hpp"

#include <algorithm>

#include "base/parallel.hpp"
#include "identify/fit/placed_terms.hpp"

namespace imrep {
namespace {

using arma::uword;

// The only output that it changes, or nowhere.
uword output_of(const Parameter& parameter) {
  using Kind = Parameter::Kind;
  const Kind kind = parameter.kind;
  return kind == Kind::c || kind == Kind::d || kind == Kind::offset || kind == Kind::level ||
                 kind == Kind::disturbance
             ? parameter.row
             : nowhere;
}

// The unknowns that belong to one output, or to none.
struct Unknowns {
  Unknowns(const ParameterSet& parameters, uword segments, uword output)
      : places(segments, std::vector(parameters.list.size(), nowhere)) {
    for (uword k = 0; k < parameters.list.size(); ++k) {
      for (uword segment = 0; segment < segments && output_of(parameters.list[k]) == output;
           ++segment) {
        if (segment == 0 || k < parameters.local) {
          parameter.push_back(k);
        }
        places[segment][k] = parameter.size() - 1;
      }
    }
  }

  uword size() const { return parameter.size(); }

  std::vector<uword> parameter;
  std::vector<std::vector<uword>> places;  // of the parameters, per segment
};

}  // namespace

bool suits_an_arrow(const ParameterSet& parameters, uword segments) {
  uword own = 0;
  uword shared = 0;
  for (uword k = 0; k < parameters.list.size(); ++k) {
    (output_of(parameters.list[k]) == nowhere ? shared : own) +=
        k < parameters.local ? segments : 1;
  }
  constexpr uword few = 100;
  return own > std::max(shared, few) && shared > 0 && parameters.dependent.empty();
}

ArrowEquations arrow_equations(const ParameterSet& parameters, const SignalLayout& layout,
                               const SignalMoments& moments, const arma::vec& weights) {
  const uword segments = moments.grams.size();
  const uword outputs = weights.n_elem;
  const Unknowns shared(parameters, segments, nowhere);
  // The corner's [F g] first, then [D E g] of each output.
  std::vector<arma::mat> systems(1 + outputs);
  std::vector<std::vector<uword>> owners(1 + outputs, shared.parameter);
  run_tasks(systems.size(), [&](std::size_t task) {
    arma::mat& system = systems[task];
    if (task == 0) {
      system.zeros(shared.size(), shared.size() + 1);
      for (uword segment = 0; segment < segments; ++segment) {
        add_equations(parameters, shared.places[segment], layout, moments.grams[segment], weights,
                      system);
      }
      return;
    }
    const uword output = task - 1;
    const Unknowns own(parameters, segments, output);
    owners[task] = own.parameter;
    system.zeros(own.size(), own.size() + shared.size() + 1);
    for (uword segment = 0; segment < segments; ++segment) {
      std::vector<uword> beside = shared.places[segment];
      for (uword& place : beside) {
        place += place == nowhere ? 0 : own.size();
      }
      PlacedTerms rows(weights, output, 1);
      rows.add(parameters, own.places[segment]);
      PlacedTerms columns = rows;
      columns.add(parameters, beside)
          .add_residuals(layout.residuals + moments.residual(segment, output), system.n_cols - 1);
      rows.add_products(columns, moments.gram(segment, output), system);
    }
  });
  ArrowEquations equations{{{}, systems[0].head_cols(shared.size())}, {}, {}};
  const auto append_unknowns = [&](uword task) {
    equations.gradient = arma::join_cols(equations.gradient, systems[task].tail_cols(1));
    std::ranges::copy(owners[task], std::back_inserter(equations.parameter));
  };
  for (uword task = 1; task < systems.size(); ++task) {
    const arma::mat& system = systems[task];
    if (const uword size = system.n_rows; size > 0) {
      equations.hessian.blocks.push_back(
          {system.head_cols(size), system.cols(size, size + shared.size() - 1)});
      append_unknowns(task);
    }
  }
  append_unknowns(0);
  return equations;
}

}  // namespace imrep

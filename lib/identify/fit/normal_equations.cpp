#include "identify/fit/normal_equations.hpp"

#include <numeric>

#include "base/parallel.hpp"

namespace imrep {

namespace {

using arma::uword;

constexpr uword nowhere = -1;

// Terms as the outputs of one Gram matrix see them, and the row or column that each goes to.
// Those that go to the same one are neighbours.
class PlacedTerms {
 public:
  // The outputs are `count` from `first` on.
  PlacedTerms(const arma::vec& weights, uword first, uword count)
      : first_(first), roots_(arma::sqrt(weights.subvec(first, first + count - 1))) {}

  PlacedTerms& add(const ParameterSet& parameters, const std::vector<uword>& places) {
    for (uword t = 0; t < parameters.term_owner.size(); ++t) {
      const double* gain = parameters.term_gain.colptr(t) + first_;
      if (const uword place = places[parameters.term_owner[t]];
          place != nowhere &&
          std::any_of(gain, gain + roots_.n_elem, [](double entry) { return entry != 0; })) {
        places_.push_back(place);
        signals_.push_back(parameters.term_signal[t]);
        std::transform(roots_.begin(), roots_.end(), gain, std::back_inserter(gains_),
                       std::multiplies());
      }
    }
    return *this;
  }

  // They stand side by side from `signal` on.
  PlacedTerms& add_residuals(uword signal, uword place) {
    for (uword output = 0; output < roots_.n_elem; ++output) {
      places_.push_back(place);
      signals_.push_back(signal + output);
      gains_.insert(gains_.end(), roots_.n_elem, 0);
      *(gains_.end() - static_cast<std::ptrdiff_t>(roots_.n_elem - output)) = roots_[output];
    }
    return *this;
  }

  // With these terms in the rows. Threads take runs of whole columns.
  void add_products(const PlacedTerms& columns, const arma::mat& gram, arma::mat& system) const {
    constexpr uword products_of_a_run = 12000;
    const std::vector<uword>& places = columns.places_;
    std::vector<uword> bounds{0};
    for (uword t = 1; t <= places.size() && !places_.empty(); ++t) {
      if (t == places.size() || (places[t] != places[t - 1] &&
                                 (t - bounds.back()) * places_.size() > products_of_a_run)) {
        bounds.push_back(t);
      }
    }
    run_tasks(bounds.size() - 1, [&](std::size_t run) {
      const uword first = bounds[run];
      const bool single = roots_.n_elem == 1;
      const arma::mat coupling =
          single ? arma::mat()
                 : gains(0, places_.size()).t() * columns.gains(first, bounds[run + 1]);
      for (uword t = first; t < bounds[run + 1]; ++t) {
        const double* moment = gram.colptr(columns.signals_[t]);
        const double* factor = single ? gains_.data() : coupling.colptr(t - first);
        const double common = single ? columns.gains_[t] : 1;
        double* target = system.colptr(places[t]);
        for (uword s = 0; s < places_.size(); ++s) {
          target[places_[s]] += common * factor[s] * moment[signals_[s]];
        }
      }
    });
  }

 private:
  arma::mat gains(uword first, uword end) const {
    return {&gains_[first * roots_.n_elem], roots_.n_elem, end - first};
  }

  uword first_;
  arma::vec roots_;  // of the weights
  std::vector<uword> places_;
  std::vector<uword> signals_;
  std::vector<double> gains_;
};

// Adds one segment's share to [H g] of the parameters that have a place.
void add_equations(const ParameterSet& parameters, const std::vector<uword>& places,
                   const SignalLayout& layout, const std::vector<arma::mat>& grams,
                   const arma::vec& weights, arma::mat& system) {
  for (uword group = 0; group < grams.size(); ++group) {
    PlacedTerms rows(weights, group, grams.size() > 1 ? 1 : weights.n_elem);
    rows.add(parameters, places);
    rows.add_products(PlacedTerms(rows).add_residuals(layout.residuals, system.n_rows),
                      grams[group], system);
  }
}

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

arma::mat segment_equations(const ParameterSet& parameters, const SignalLayout& layout,
                            const SignalMoments& moments, uword segment, const arma::vec& weights) {
  std::vector<uword> places(parameters.list.size());
  std::iota(places.begin(), places.end(), 0);
  arma::mat system(places.size(), places.size() + 1, arma::fill::zeros);
  add_equations(parameters, places, layout, moments.grams[segment], weights, system);
  return system;
}

NormalEquations normal_equations(const ParameterSet& parameters, const SignalLayout& layout,
                                 const SignalMoments& moments, const arma::vec& weights) {
  const uword shared = parameters.shared();
  NormalEquations equations{arma::zeros(shared, shared + 1), arma::zeros(shared), {}};
  for (uword segment = 0; segment < moments.grams.size(); ++segment) {
    arma::mat system = segment_equations(parameters, layout, moments, segment, weights);
    const arma::vec size = system.n_rows > 0 ? arma::vec(system.diag()) : arma::vec();
    equations.start_response.push_back(eliminate_leading(system, size, parameters.local));
    equations.system += system;
    equations.size += size.tail(shared);
  }
  return equations;
}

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
  for (uword task = 1; task <= systems.size(); ++task) {
    const arma::mat& system = systems[task % systems.size()];
    const uword size = system.n_rows;
    if (task < systems.size() && size > 0) {
      equations.hessian.blocks.push_back(
          {system.head_cols(size), system.cols(size, size + shared.size() - 1)});
    }
    equations.gradient = arma::join_cols(equations.gradient, system.tail_cols(1));
    std::ranges::copy(owners[task % systems.size()], std::back_inserter(equations.parameter));
  }
  return equations;
}

}  // namespace imrep

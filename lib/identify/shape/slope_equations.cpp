#include "identify/shape/slope_equations.hpp"

#include "identify/fit/normal_equations.hpp"
#include "identify/modal/relative_degree.hpp"

namespace imrep {
namespace {

using arma::uword;

// The segments of the fit, with the parts of one input as more inputs.
Dataset segments_with_parts(const Dataset& data, Units units, uword input, const arma::vec& knots) {
  Dataset segments = dimensionless_segments(data, units);
  units.curves.clear();
  const Dataset raw = dimensionless_segments(data, units);
  const arma::vec places = (knots - units.input_centre[input]) / units.input_scale[input];
  for (uword i = 0; i < raw.records.size(); ++i) {
    arma::mat& inputs = segments.records[i].inputs;
    inputs.insert_cols(inputs.n_cols, parts_between(places, raw.records[i].inputs.col(input)));
  }
  segments.input_names.resize(segments.input_names.size() + knots.n_elem - 1);
  return segments;
}

// They share the input's dead time, and have no effect yet.
ModalPlant plant_with_parts(ModalPlant plant, uword input, uword parts) {
  const uword inputs = plant.d.n_cols + parts;
  Structure& structure = plant.structure;
  plant.b.resize(plant.order(), inputs);
  plant.d.resize(plant.d.n_rows, inputs);
  structure.delay.resize(inputs);
  structure.delay.tail(parts).fill(structure.delay[input]);
  structure.delay_is_free.resize(inputs, false);
  structure.disturbance_is_fixed = true;
  return plant;
}

// The plant's own parameters, and after them the slopes: a part acts as its input does.
ParameterSet parameters_with_slopes(const ModalPlant& plant, const SignalLayout& layout,
                                    uword input, uword parts) {
  const ParameterSet all = free_parameters(plant, layout);
  const uword m = plant.d.n_cols - parts;
  ParameterSet set = all;
  set.list.clear();
  set.term_owner.clear();
  set.term_signal.clear();
  std::vector<double> gains;
  const auto add_term = [&](uword signal, const arma::vec& gain) {
    set.term_owner.push_back(set.list.size() - 1);
    set.term_signal.push_back(signal);
    gains.insert(gains.end(), gain.begin(), gain.end());
  };
  for (uword k = 0, t = 0; k < all.list.size(); ++k) {
    const Parameter& parameter = all.list[k];
    const bool own = parameter.column < m ||
                     (parameter.kind != Parameter::Kind::b && parameter.kind != Parameter::Kind::d);
    if (own) {
      set.list.push_back(parameter);
    }
    for (; t < all.term_owner.size() && all.term_owner[t] == k; ++t) {
      if (own) {
        add_term(all.term_signal[t], all.term_gain.col(t));
      }
    }
  }
  const arma::mat weights = output_weights(plant, layout, 0).t();
  for (uword part = m; part < m + parts; ++part) {
    set.list.push_back({Parameter::Kind::b, 0, part});
    add_term(layout.inputs + part, weights.col(layout.inputs + input));
    for (uword state = 0; state < plant.order(); ++state) {
      if (const arma::vec gain = weights.col(layout.response(input) + state); !gain.is_zero()) {
        add_term(layout.response(part) + state, gain);
      }
    }
  }
  set.term_gain = arma::mat(gains.data(), plant.d.n_rows, set.term_owner.size());
  return set;
}

}  // namespace

arma::mat parts_between(const arma::vec& knots, const arma::vec& values) {
  arma::mat parts(values.n_elem, knots.n_elem - 1);
  for (uword k = 0; k < parts.n_cols; ++k) {
    const double low = k == 0 ? -arma::datum::inf : knots[k];
    const double high = k + 1 == parts.n_cols ? arma::datum::inf : knots[k + 1];
    parts.col(k) = arma::clamp(values, low, high) - std::clamp(0.0, low, high);
  }
  return parts;
}

SlopeEquations slope_equations(const Dataset& data, const Finding& finding, uword input,
                               const arma::vec& knots) {
  const uword parts = knots.n_elem - 1;
  const Fit& fit = finding.winner.fit;
  FitData segments(segments_with_parts(data, finding.units, input, knots));
  segments.set_misfit(MisfitFloor(finding.misfit));
  ModalPlant plant = plant_with_parts(fit.plant, input, parts);
  const SignalLayout layout(plant, true);
  const ParameterSet parameters = parameters_with_slopes(plant, layout, input, parts);
  for (Section& section : plant.sections) {
    section.only_input.reset();  // so that the parts' responses are made
  }
  NormalEquations equations = normal_equations(
      parameters, layout, moments_of(segments, plant, layout, parameters), 1 / fit.variance);
  // The others are at their best already, or on a bound.
  const uword others = parameters.shared() - parts;
  equations.system.col(equations.system.n_cols - 1).head(others).zeros();
  eliminate_leading(equations.system, equations.size, others);
  return {arma::symmatu(equations.hessian()), equations.gradient()};
}

}  // namespace imrep

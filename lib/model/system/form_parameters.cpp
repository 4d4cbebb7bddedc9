#include "model/system/form_parameters.hpp"

#include <cmath>

#include "model/system/analysis.hpp"
#include "model/system/band.hpp"
#include "model/system/factored.hpp"
#include "model/system/output_plants.hpp"

namespace imrep {
namespace {

using arma::uword;

// K, T, T2, w and zeta of [A b; c d] with one or two states, whose denominator is s + a0 or
// s^2 + a1 s + a0.
arma::vec lag_parameters_of(const arma::mat& s, bool integrating) {
  constexpr double none = std::numeric_limits<double>::quiet_NaN();
  if (s.n_rows == 2) {
    const double residue = s(1, 0) * s(0, 1);
    return integrating ? arma::vec{residue, none, none, none, none}
                       : arma::vec{s(1, 1) - residue / s(0, 0), -1 / s(0, 0), none, none, none};
  }
  const double a1 = -s(0, 0) - s(1, 1);
  const double a0 = s(0, 0) * s(1, 1) - s(0, 1) * s(1, 0);
  const double numerator = s(2, 0) * (s(0, 1) * s(1, 2) - s(1, 1) * s(0, 2)) +
                           s(2, 1) * (s(1, 0) * s(0, 2) - s(0, 0) * s(1, 2));
  if (integrating) {
    return {numerator / a1, 1 / a1, none, none, none};
  }
  // Two equal lags must not turn complex by rounding.
  const double discriminant = a1 * a1 - 4 * a0;
  const double gap = std::abs(discriminant) < 1e-14 * a1 * a1 ? 0 : std::sqrt(discriminant);
  const double fast = (a1 + std::copysign(gap, a1)) / 2;
  return {s(2, 2) + numerator / a0, fast / a0, 1 / fast, std::sqrt(a0), a1 / (2 * std::sqrt(a0))};
}

// The same of a rival, which may have any structure, by its slowest poles. A lag that it lacks is
// zero, and an integrator that the form lacks is an infinite one.
arma::vec lag_parameters_like(const FactoredResponse& rival, bool integrating) {
  const int surplus = std::max(rival.integrators, 0) - (integrating ? 1 : 0);
  const arma::cx_vec& poles = rival.poles;
  arma::cx_vec lags(std::max(surplus, 0), arma::fill::value(arma::datum::inf));
  for (uword k = surplus < 0 ? 1 : 0; k < poles.n_elem; ++k) {
    lags = arma::join_cols(lags, arma::cx_vec{-1.0 / poles[k]});
  }
  lags.resize(2);
  const auto if_real = [](std::complex<double> value) {
    return std::abs(value.imag()) <= 1e-9 * std::abs(value.real()) ? value.real()
                                                                   : arma::datum::nan;
  };
  const double frequency =
      lags[1] == 0.0 ? arma::datum::nan : 1 / std::sqrt(if_real(lags[0] * lags[1]));
  const double gain = surplus != 0 ? arma::datum::inf : rival.integrators < 0 ? 0 : rival.gain;
  return {gain, if_real(lags[0]), if_real(lags[1]), frequency,
          if_real(lags[0] + lags[1]) * frequency / 2};
}

}  // namespace

FormParameters form_parameters_of(const Model& model, uword output, uword input) {
  const arma::vec unknown(form_parameter_names.size(), arma::fill::value(arma::datum::nan));
  FormParameters parameters{unknown, unknown};
  const std::string& form = model.origin.form.form;  // a later release may know more of them
  if (form != "fopdt" && form != "sopdt" && form != "integrating") {
    return parameters;
  }
  if (!model.output_plants.empty()) {
    return form_parameters_of(output_of(model, output), 0, input);
  }
  const uword last = unknown.n_elem - 1;
  parameters.values[last] = model.input_delay[input];
  parameters.errors[last] = delay_errors_of(model)[input];
  const StateSpace& system = model.system;
  // Inputs may share their lags or have their own.
  const arma::uvec states = states_reached(system.a, system.b.col(input));
  if (states.is_empty() || states.n_elem > 2) {
    const Gain gain = gain_of(model);
    parameters.values[0] = gain.values(output, input);
    parameters.errors[0] = gain.errors(output, input);
    return parameters;
  }
  const arma::uvec rows = arma::join_cols(states, arma::uvec{system.order() + output});
  const arma::uvec columns = arma::join_cols(states, arma::uvec{system.order() + input});
  arma::mat whole;
  whole = arma::join_cols(arma::join_rows(system.a, system.b), arma::join_rows(system.c, system.d));
  const auto after = [&](const arma::mat& change) {
    const arma::mat changed = whole + change;
    return lag_parameters_of(changed(rows, columns), form == "integrating");
  };
  arma::mat change(arma::size(whole), arma::fill::zeros);
  parameters.values.head(last) = after(change);

  // Central differences along each axis of the scatter, over a small part of a standard error.
  constexpr double reach = 1e-4;
  const auto& [entries, factor] = model.uncertainty;
  arma::vec variance = 0 * after(change);
  for (uword axis = 0; axis < factor.n_cols; ++axis) {
    for (uword k = 0; k < entries.n_elem; ++k) {
      if (entries[k] < change.n_elem) {
        change[entries[k]] = reach * factor(k, axis);
      }
    }
    variance += arma::square((after(change) - after(-change)) / (2 * reach));
  }
  if (!entries.is_empty()) {
    parameters.errors.head(last) = arma::sqrt(variance);
  }
  parameters.errors.head(last) = errors_with_band(
      model, parameters.values.head(last), parameters.errors.head(last), [&](const Model& rival) {
        return lag_parameters_like(factored_response(rival.system, output, input),
                                   form == "integrating");
      });
  return parameters;
}

}  // namespace imrep

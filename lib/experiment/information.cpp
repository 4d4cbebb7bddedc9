#include "experiment/information.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "base/error.hpp"
#include "linalg/convolution.hpp"
#include "linalg/dense.hpp"
#include "model/simulate/simulation.hpp"
#include "model/system/resolvent.hpp"
#include "model/system/state_scaling.hpp"

namespace imrep {
namespace {

// Points s = i omega + 1 / duration, from a third of the slowest pole to three times the fastest,
// as far as the experiment can see. The shift keeps them off undamped and unstable poles.
arma::cx_vec band_of_interest(const StateSpace& system, double duration, double step) {
  const arma::cx_vec poles = eigenvalues(system.a);
  double low = 1 / duration;
  double high = 1 / step;
  double shift = 1 / duration;
  if (!poles.is_empty()) {
    const arma::vec rates = arma::abs(poles);
    high = std::clamp(3 * rates.max(), std::min(10 * low, high), high);
    low = std::min(std::max(rates.min() / 3, low), high / 3);
    shift += std::max(0.0, arma::vec(arma::real(poles)).max());
  }
  const uword count = 100 + 4 * system.order();
  return arma::cx_mat(arma::vec(count, arma::fill::value(shift)),
                      arma::logspace(std::log10(low), std::log10(high), count));
}

// A row per output and a column per point: the norm of that row of G.
arma::mat output_gains(const StateSpace& system, const arma::cx_vec& band) {
  const Resolvent resolvent(system);
  arma::mat squares(system.outputs(), band.n_elem);
  for (uword f = 0; f < band.n_elem; ++f) {
    squares.col(f) = arma::sum(arma::square(arma::abs(resolvent.transfer_matrix(band[f]))), 1);
  }
  return arma::sqrt(squares);
}

StateSpace with_unit_inputs(StateSpace system, const arma::vec& amplitude) {
  system.b.each_row() %= amplitude.t();
  system.d.each_row() %= amplitude.t();
  return system;
}

// The derivatives of G by the entries of [A B; C D] and by the dead times, relative to G. Where a
// zero or the roll-off leaves under a twentieth of the typical gain, they are relative to that.
arma::mat relative_sensitivities(const Model& model, const arma::cx_vec& band) {
  const StateSpace& system = model.system;
  const uword n = system.order(), m = system.inputs(), p = system.outputs();
  arma::mat gains = output_gains(system, band);
  const arma::vec typical = arma::median(gains, 1);
  require(typical.min() > 0, Status::no_solution, "an output of the model depends on no input");
  gains.each_col([&](arma::vec& gain) { gain = arma::max(gain, typical / 20); });

  const Resolvent resolvent(system);
  arma::cx_mat rows(band.n_elem * p * m, (n + p) * (n + m) + m);
  for (uword row = 0; row < rows.n_rows; ++row) {
    const uword output = row % p, input = row / p % m, f = row / (p * m);
    const Resolvent::Entry entry = resolvent.entry(band[f], output, input);
    arma::cx_mat by_entries = entry.left * entry.right.st();
    if (system.d.is_zero()) {
      by_entries(n + output, n + input) = 0;
    }
    rows.row(row).head(by_entries.n_elem) = by_entries.as_col().st();
    if (model.input_delay[input] > 0) {
      rows(row, by_entries.n_elem + input) = -band[f] * entry.value;
    }
    rows.row(row) /= gains(output, f) * std::sqrt(band.n_elem * p);
  }
  return arma::join_cols(arma::mat(arma::real(rows)), arma::mat(arma::imag(rows)));
}

// Changes of those entries, a column each, whose effects on G are orthonormal. Changes of the
// state's coordinates have no effect, and drop out.
arma::mat orthonormal_parameters(const Model& model, const arma::cx_vec& band) {
  arma::mat effects = relative_sensitivities(model, band);
  const arma::rowvec sizes = column_divisors(effects);
  effects.each_row() /= sizes;
  const Svd svd = thin_svd(triangular_factor(effects));
  const uword count = std::min<uword>(parameter_count(model), arma::accu(svd.s > 1e-7 * svd.s[0]));
  arma::mat directions = svd.v.head_cols(count);
  directions.each_row() /= svd.s.head(count).t();
  // An entry that is not a parameter must not move, even by rounding.
  directions.rows(arma::find(arma::all(effects == 0))).zeros();
  return directions.each_col() / sizes.t();
}

// Its output is the derivative of the model's along `direction`, for one input alone:
//   [A 0; dA A], [B; dB], [dC C], dD, and -dy/dt for a change of the dead time.
Model sensitivity_model(const Model& model, const arma::vec& direction, uword input) {
  const StateSpace& system = model.system;
  const uword n = system.order(), m = system.inputs(), p = system.outputs();
  const arma::mat change(direction.memptr(), n + p, n + m);
  const arma::mat states = change.head_rows(n);
  const arma::mat outputs = change.tail_rows(p) - direction[change.n_elem + input] * system.c *
                                                      arma::join_rows(system.a, system.b);
  Model result;
  result.system = {arma::join_cols(arma::join_rows(system.a, arma::mat(n, n)),
                                   arma::join_rows(states.head_cols(n), system.a)),
                   arma::join_cols(system.b.col(input), states.col(n + input)),
                   arma::join_rows(outputs.head_cols(n), system.c), outputs.col(n + input)};
  result.input_offset.zeros(1);
  result.output_offset.zeros(p);
  result.input_delay = {model.input_delay[input]};
  return result;
}

// Column i * p + j is the response of output j's sensitivity to parameter i, over its noise.
arma::mat pulse_sensitivities(const Model& model, const arma::mat& directions, uword input,
                              const Clock& clock, const arma::vec& noise) {
  // An input keeps its first value before a record, so the pulse comes one sample in.
  const Clock padded(clock.size() + 1, clock.step());
  arma::mat pulse(padded.size(), 1);
  pulse[1] = 1;
  const uword p = noise.n_elem;
  arma::mat responses(clock.size(), directions.n_cols * p);
  for (uword i = 0; i < directions.n_cols; ++i) {
    arma::mat response =
        simulate(sensitivity_model(model, directions.col(i), input), padded, pulse).outputs;
    response.each_row() /= noise.t();
    responses.cols(i * p, (i + 1) * p - 1) = response.tail_rows(clock.size());
  }
  return responses;
}

arma::mat nuisance_basis(const Model& model, const Clock& clock, const arma::vec& noise) {
  const uword n = model.system.order(), p = model.system.outputs();
  const arma::mat rest(clock.size(), model.system.inputs());
  const arma::mat unit(n, n, arma::fill::eye);
  arma::mat responses(clock.size() * p, n + p);
  for (uword k = 0; k < n; ++k) {
    arma::mat free = simulate(model, clock, rest, unit.col(k)).outputs;
    free.each_row() /= noise.t();
    responses.col(k) = arma::vectorise(free);
  }
  responses.tail_cols(p) = arma::repelem(arma::mat(p, p, arma::fill::eye), clock.size(), 1);
  const Svd svd = thin_svd(arma::normalise(responses));
  return svd.u.head_cols(arma::accu(svd.s > 1e-10 * svd.s[0]));
}

}  // namespace

uword parameter_count(const Model& model) {
  const StateSpace& system = model.system;
  return system.order() * (system.inputs() + system.outputs()) +
         (system.d.is_zero() ? 0 : system.d.n_elem) + arma::accu(model.input_delay > 0);
}

arma::vec typical_swing(const Model& model, const arma::vec& amplitude, double duration,
                        double step) {
  const StateSpace system = with_unit_inputs(model.system, amplitude);
  return arma::median(output_gains(system, band_of_interest(system, duration, step)), 1);
}

PredictedError::PredictedError(const Model& model, const arma::vec& amplitude,
                               const arma::vec& noise, const std::vector<ExperimentPart>& parts,
                               double step) {
  Model plant;
  plant.system = with_unit_inputs(scale_states(model.system).system, amplitude);
  plant.input_delay = model.input_delay;
  plant.input_offset.zeros(amplitude.n_elem);
  plant.output_offset.zeros(noise.n_elem);
  double duration = 0;
  for (const ExperimentPart& part : parts) {
    duration += part.samples * step;
  }
  const arma::mat directions =
      orthonormal_parameters(plant, band_of_interest(plant.system, duration, step));

  for (const ExperimentPart& part : parts) {
    const Clock clock(part.blocks, part.block_samples * step);
    // The samples of a block and of its repetitions average their noise.
    const arma::vec averaged = noise * std::sqrt(1.0 * part.blocks / part.samples);
    SensitivityMap map{part.blocks, {}, nuisance_basis(plant, clock, noise)};
    for (uword input = 0; input < amplitude.n_elem; ++input) {
      map.spectra.push_back(
          spectra_of(pulse_sensitivities(plant, directions, input, clock, averaged),
                     std::bit_ceil(2 * part.blocks)));
    }
    maps_.push_back(std::move(map));
  }
}

arma::mat PredictedError::SensitivityMap::apply(const arma::mat& inputs) const {
  const arma::cx_mat input_spectra = spectra_of(inputs, spectra.front().n_rows);
  arma::cx_mat sum(arma::size(spectra.front()));
  for (uword j = 0; j < spectra.size(); ++j) {
    sum += spectra[j].each_col() % input_spectra.col(j);
  }
  arma::mat sensitivities = signals_of(sum).head_rows(blocks);
  sensitivities.reshape(nuisance.n_rows, sensitivities.n_elem / nuisance.n_rows);
  return sensitivities - nuisance * arma::mat(nuisance.t() * sensitivities);
}

// The weights are combinations of sensitivities, and so already free of the nuisance.
arma::mat PredictedError::SensitivityMap::apply_transposed(arma::mat weights) const {
  weights.reshape(blocks, spectra.front().n_cols);
  const arma::cx_mat weight_spectra = spectra_of(weights, spectra.front().n_rows);
  arma::cx_mat correlations(weight_spectra.n_rows, spectra.size());
  for (uword j = 0; j < spectra.size(); ++j) {
    correlations.col(j) = arma::sum(arma::conj(spectra[j]) % weight_spectra, 1);
  }
  return signals_of(correlations).head_rows(blocks);
}

// With the sensitivities S and F = I + S'S: d tr(F^-1) = -2 <S F^-2, dS>.
PredictedError::Value PredictedError::operator()(const arma::mat& inputs) const {
  std::vector<arma::mat> sensitivities;
  arma::mat factor;
  uword first = 0;
  for (const SensitivityMap& map : maps_) {
    sensitivities.push_back(map.apply(inputs.rows(first, first + map.blocks - 1)));
    factor = arma::join_cols(factor, triangular_factor(sensitivities.back()));
    first += map.blocks;
  }
  const Svd svd = thin_svd(arma::join_cols(factor, arma::eye(factor.n_cols, factor.n_cols)));
  const arma::vec variances = 1 / arma::square(svd.s);
  const arma::mat slope = svd.v * arma::diagmat(-2 * arma::square(variances)) * svd.v.t();
  Value value{arma::accu(variances), {}};
  for (uword k = 0; k < maps_.size(); ++k) {
    value.gradient =
        arma::join_cols(value.gradient, maps_[k].apply_transposed(sensitivities[k] * slope));
  }
  return value;
}

}  // namespace imrep

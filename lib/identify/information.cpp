#include "identify/information.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "base/error.hpp"
#include "linalg/dense.hpp"
#include "model/resolvent.hpp"
#include "model/simulation.hpp"
#include "model/state_scaling.hpp"
#include "signal/convolution.hpp"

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
                               const arma::vec& noise, uword samples, double step)
    : samples_(samples), outputs_(model.system.outputs()) {
  Model plant;
  plant.system = with_unit_inputs(scale_states(model.system).system, amplitude);
  plant.input_delay = model.input_delay;
  plant.input_offset.zeros(amplitude.n_elem);
  plant.output_offset.zeros(outputs_);
  const arma::mat directions =
      orthonormal_parameters(plant, band_of_interest(plant.system, samples * step, step));

  // An input keeps its first value before a record, so the pulse comes second.
  const Clock clock(samples + 1, step);
  arma::mat pulse(samples + 1, 1);
  pulse[1] = 1;
  for (uword input = 0; input < amplitude.n_elem; ++input) {
    arma::mat responses(samples, directions.n_cols * outputs_);
    for (uword i = 0; i < directions.n_cols; ++i) {
      arma::mat response =
          simulate(sensitivity_model(plant, directions.col(i), input), clock, pulse).outputs;
      response.each_row() /= noise.t();
      responses.cols(i * outputs_, (i + 1) * outputs_ - 1) = response.tail_rows(samples);
    }
    spectra_.push_back(spectra_of(responses, std::bit_ceil(2 * samples)));
  }
  nuisance_ = nuisance_basis(plant, Clock(samples, step), noise);
}

// With sensitivities S, linear in the inputs, and F = S'S: d tr(F^-1) = -2 <S F^-2, dS>.
PredictedError::Value PredictedError::operator()(const arma::mat& inputs) const {
  const uword size = spectra_.front().n_rows;
  const arma::cx_mat input_spectra = spectra_of(inputs, size);
  arma::cx_mat combined(arma::size(spectra_.front()));
  for (uword j = 0; j < spectra_.size(); ++j) {
    combined += spectra_[j].each_col() % input_spectra.col(j);
  }
  arma::mat sensitivities = signals_of(combined).head_rows(samples_);
  sensitivities.reshape(samples_ * outputs_, combined.n_cols / outputs_);
  sensitivities -= nuisance_ * arma::mat(nuisance_.t() * sensitivities);

  const Svd svd = thin_svd(triangular_factor(sensitivities));
  if (svd.s.n_elem < sensitivities.n_cols || !(svd.s.back() > 0)) {
    return {arma::datum::inf, arma::mat(arma::size(inputs))};
  }
  const arma::vec variances = 1 / (arma::square(svd.s) + std::pow(1e-12 * svd.s[0], 2));
  const arma::mat covariance = svd.v * arma::diagmat(variances) * svd.v.t();
  arma::mat adjoint = sensitivities * arma::mat(-2 * covariance * covariance);
  adjoint.reshape(samples_, combined.n_cols);
  combined = spectra_of(adjoint, size);
  arma::cx_mat correlations(size, spectra_.size());
  for (uword j = 0; j < spectra_.size(); ++j) {
    correlations.col(j) = arma::sum(arma::conj(spectra_[j]) % combined, 1);
  }
  return {arma::accu(variances), signals_of(correlations).head_rows(samples_)};
}

}  // namespace imrep

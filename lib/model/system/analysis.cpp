#include "model/system/analysis.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>
#include <numeric>
#include <tuple>
#include <vector>

#include "base/error.hpp"
#include "linalg/dense.hpp"
#include "linalg/schur.hpp"
#include "model/system/band.hpp"
#include "model/system/output_plants.hpp"
#include "model/system/resolvent.hpp"
#include "model/system/standard_errors.hpp"
#include "model/system/state_scaling.hpp"
#include "model/system/steady_state.hpp"
#include "model/system/system_scaling.hpp"
#include "pencil/kronecker.hpp"

namespace imrep {
namespace {

// The QZ algorithm leaves the two halves of a pair a rounding apart.
arma::cx_vec with_exact_conjugates(const arma::cx_vec& roots) {
  const arma::cx_vec upper = roots(arma::find(arma::imag(roots) > 0));
  const arma::cx_vec real = roots(arma::find(arma::imag(roots) == 0));
  return arma::join_cols(real, upper, arma::conj(upper));
}

arma::vec monic_with_roots(const arma::cx_vec& roots, uword length) {
  arma::cx_vec coefficients(length, arma::fill::zeros);
  coefficients[0] = 1;
  for (const std::complex<double> root : roots) {
    coefficients = arma::shift(coefficients, 1) - root * coefficients;
  }
  return arma::real(coefficients);
}

Gain first_order_gain(const Model& model) {
  const uword m = model.system.inputs();
  const uword p = model.system.outputs();
  const ResponseAtRest rest = response_at_rest(model.system);
  const arma::mat lefts = arma::join_cols(rest.c_times_inverse.t(), arma::eye(p, p));
  const arma::mat rights = arma::join_cols(rest.inverse_times_b, arma::eye(m, m));
  const arma::uvec finite = arma::find_finite(rest.gain);
  StandardErrors errors(model.uncertainty);
  for (const uword at : finite) {
    errors.add(lefts.col(at % p) * rights.col(at / p).t(), arma::zeros(m));
  }
  Gain gain{rest.gain, arma::mat(p, m, arma::fill::value(arma::datum::nan))};
  gain.errors(finite) = errors.all();
  return gain;
}

FrequencyResponse first_order_response(const Model& model, uword output, uword input,
                                       const arma::vec& frequencies) {
  constexpr double pi = std::numbers::pi;
  const Resolvent resolvent(model.system);
  const arma::vec unknown(frequencies.n_elem, arma::fill::value(arma::datum::nan));
  FrequencyResponse response{unknown, unknown, unknown, unknown};
  const Gain gain = arma::any(frequencies == 0) ? first_order_gain(model) : Gain{};
  StandardErrors errors(model.uncertainty);
  double turned = -pi / 4;  // so that a half turn at the start counts as a lag
  for (uword k = 0; k < frequencies.n_elem; ++k) {
    Resolvent::Entry entry = resolvent.entry({0, frequencies[k]}, output, input);
    if (frequencies[k] == 0) {
      entry.value = gain.values(output, input);
    }
    const double magnitude = std::abs(entry.value);
    if (!std::isfinite(magnitude)) {
      response.magnitude[k] = arma::datum::inf;
      continue;
    }
    turned += std::remainder(std::arg(entry.value) - turned, 2 * pi);
    response.magnitude[k] = magnitude;
    response.phase[k] = turned - frequencies[k] * model.input_delay[input];
    // Turned onto the real axis, a real change is one of magnitude and an imaginary one of phase.
    arma::cx_vec by_delay(model.system.inputs(), arma::fill::zeros);
    by_delay[input] = {0, -frequencies[k] * magnitude};
    errors.add(entry.left * std::polar(1.0, -turned), entry.right, by_delay);
  }
  const arma::vec parts = errors.all();
  const double* part = parts.memptr();
  for (const uword k : arma::uvec(arma::find_finite(response.magnitude))) {
    const bool at_rest = frequencies[k] == 0;
    response.magnitude_error[k] = at_rest ? gain.errors(output, input) : part[0];
    response.phase_error[k] =
        at_rest ? 0 * gain.errors(output, input) : part[1] / response.magnitude[k];
    part += 2;
  }
  return response;
}

}  // namespace

arma::uvec root_order(const arma::cx_vec& roots) {
  const auto key = [&](uword k) {
    return std::tuple(std::abs(roots[k]), roots[k].real(), -roots[k].imag());
  };
  arma::uvec order(roots.n_elem);
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](uword i, uword j) { return key(i) < key(j); });
  // A repeated pair is now (+, +, -, -): bring each root's conjugate next to it.
  for (uword* at = order.begin(); at != order.end(); ++at) {
    uword* partner = std::find_if(at + 1, order.end(), [&](uword k) {
      return roots[*at].imag() > 0 && roots[k] == std::conj(roots[*at]);
    });
    if (partner != order.end()) {
      std::rotate(at + 1, partner, partner + 1);
    }
  }
  return order;
}

// With left and right eigenvectors w and v, a pole moves by w' dA v / (w' v).
Poles poles_of(const Model& model) {
  const uword n = model.system.order();
  const uword m = model.system.inputs();
  Poles poles{arma::cx_vec(n), arma::vec(n), arma::vec(n)};
  if (n == 0) {
    return poles;
  }
  const auto [values, rights, lefts] = eigen(model.system.a);
  const arma::uvec order = root_order(values);
  poles.values = values(order);
  StandardErrors errors(model.uncertainty);
  arma::vec overlaps(n);
  for (uword k = 0; k < n; ++k) {
    arma::cx_vec left(n + model.system.outputs(), arma::fill::zeros);
    arma::cx_vec right(n + m, arma::fill::zeros);
    left.head(n) = arma::conj(lefts.col(order[k]));
    right.head(n) = rights.col(order[k]);
    overlaps[k] = std::abs(arma::accu(left.head(n) % right.head(n)));
    left *= std::polar(1.0, -std::arg(arma::accu(left.head(n) % right.head(n))));
    errors.add(left, right, arma::zeros<arma::cx_vec>(m));
  }
  const arma::mat parts = arma::reshape(errors.all(), 2, n);
  for (uword k = 0; k < n; ++k) {
    // A repeated pole has no overlap: it is fixed, or else it moves faster than any first order.
    const auto divided = [&](double size) { return size == 0 ? 0 : size / overlaps[k]; };
    poles.real_error[k] = divided(parts(0, k));
    poles.imaginary_error[k] =
        divided(poles.values[k].imag() == 0 && parts(1, k) > 0 ? 0 : parts(1, k));
  }
  return poles;
}

Poles plant_poles_of(const Model& model) {
  if (!has_pair_delays(model)) {
    return poles_of(model);
  }
  Poles all;
  for (uword i = 0; i < model.system.outputs(); ++i) {
    const Poles own = poles_of(output_of(model, i));
    all.values = arma::join_cols(all.values, own.values);
    all.real_error = arma::join_cols(all.real_error, own.real_error);
    all.imaginary_error = arma::join_cols(all.imaginary_error, own.imaginary_error);
  }
  const arma::uvec order = root_order(all.values);
  return {all.values(order), all.real_error(order), all.imaginary_error(order)};
}

arma::cx_vec zeros_of(const StateSpace& system) {
  if (system.order() == 0) {
    return {};
  }
  const ScaledSystem scaled = scale_system(system);
  const StateSpace& s = scaled.system;
  Pencil pencil{arma::eye(s.order(), s.order()),
                arma::join_cols(arma::join_rows(s.a, s.b), arma::join_rows(s.c, s.d))};
  pencil.e.resize(arma::size(pencil.a));
  PencilSettings settings;
  settings.balance = false;
  const arma::cx_vec zeros = with_exact_conjugates(
      kronecker_structure(std::move(pencil), settings).finite_eigenvalues * scaled.rate);
  return zeros(root_order(zeros));
}

StateSpace channel_of(const StateSpace& system, uword output, uword input) {
  return {system.a, system.b.col(input), system.c.row(output), arma::mat{system.d(output, input)}};
}

// States on no path from the input to the output cannot be balanced against the others. Their poles
// cancel, and so are zeros too.
arma::cx_vec channel_zeros(const StateSpace& channel) {
  arma::uvec sides(channel.order(), arma::fill::zeros);
  sides(states_reached(channel.a, channel.b)) += 1;
  sides(states_reached(channel.a.t(), channel.c.t())) += 1;
  const arma::uvec on = arma::find(sides == 2);
  const arma::uvec off = arma::find(sides < 2);
  const arma::cx_vec own =
      zeros_of({channel.a(on, on), channel.b.rows(on), channel.c.cols(on), channel.d});
  const arma::cx_vec cancelled = eigenvalues(channel.a(off, off));
  return arma::join_cols(own, cancelled);
}

Gain gain_of(const Model& model) {
  if (!model.output_plants.empty()) {
    const arma::mat unset(arma::size(model.system.d));
    Gain gain{unset, unset};
    for (uword i = 0; i < unset.n_rows; ++i) {
      const Gain own = gain_of(output_of(model, i));
      gain.values.row(i) = own.values;
      gain.errors.row(i) = own.errors;
    }
    return gain;
  }
  Gain gain = first_order_gain(model);
  const auto of_rival = [](const Model& rival) -> arma::vec {
    return response_at_rest(rival.system).gain.as_col();
  };
  gain.errors =
      arma::reshape(errors_with_band(model, gain.values.as_col(), gain.errors.as_col(), of_rival),
                    arma::size(gain.values));
  return gain;
}

arma::mat relative_gains_of(const Model& model) {
  const StateSpace system = undelayed_system(model);
  arma::mat gain = response_at_rest(system).gain;
  if (!gain.is_finite()) {
    const arma::vec rates =
        arma::abs(eigenvalues(split_off_null_part(scale_states(system).system.a).upper.block));
    const double slow = 1e-7 * (rates.is_empty() ? 1 : rates.min());
    gain = arma::real(Resolvent(system).transfer_matrix(slow));
  }
  if (!gain.is_finite()) {
    return {};
  }
  // The array is the same in any units, so those are taken in which a rank can be judged.
  constexpr int balancing_rounds = 10;
  for (int round = 0; round < balancing_rounds; ++round) {
    gain = arma::normalise(arma::normalise(gain, 2, 1), 2, 0);
  }
  if (singular_values(gain).min() < 1e-9) {
    return {};
  }
  return gain % imrep::solve(arma::mat(gain.t()), arma::mat(arma::size(gain), arma::fill::eye));
}

arma::vec delay_errors_of(const Model& model) {
  const StateSpace& system = model.system;
  const uword m = system.inputs();
  const arma::mat identity(m, m, arma::fill::eye);
  const arma::mat none(system.order() + system.outputs(), system.order() + m, arma::fill::zeros);
  StandardErrors errors(model.uncertainty);
  for (uword j = 0; j < m; ++j) {
    errors.add(none, identity.col(j));
  }
  return errors_with_band(model, model.input_delay, errors.all(),
                          [](const Model& rival) { return rival.input_delay; });
}

PairDelays pair_delays_of(const Model& model) {
  const uword p = model.system.outputs();
  PairDelays delays{pair_delays(model), {}};
  if (model.output_plants.empty()) {
    delays.errors = arma::repmat(delay_errors_of(model).t(), p, 1);
  }
  for (uword i = 0; i < model.output_plants.size(); ++i) {
    delays.errors.insert_rows(i, delay_errors_of(output_of(model, i)).t());
  }
  return delays;
}

FrequencyResponse frequency_response(const Model& model, uword output, uword input,
                                     const arma::vec& frequencies) {
  if (!model.output_plants.empty()) {
    return frequency_response(output_of(model, output), 0, input, frequencies);
  }
  FrequencyResponse response = first_order_response(model, output, input, frequencies);
  const auto of_rival = [&](const Model& rival) -> arma::vec {
    const FrequencyResponse other = first_order_response(rival, output, input, frequencies);
    arma::vec turn = other.phase - response.phase;
    turn.transform([](double angle) { return std::remainder(angle, 2 * std::numbers::pi); });
    return arma::join_cols(other.magnitude, response.phase + turn);
  };
  const arma::vec unseen = unseen_response(model.band, output, input, frequencies);
  arma::vec unseen_phase = unseen / response.magnitude;
  unseen_phase(arma::find(unseen == 0)).zeros();
  const arma::vec errors =
      errors_with_band(model, arma::join_cols(response.magnitude, response.phase),
                       arma::join_cols(response.magnitude_error, response.phase_error), of_rival,
                       arma::join_cols(unseen, unseen_phase));
  response.magnitude_error = errors.head(frequencies.n_elem);
  response.phase_error = errors.tail(frequencies.n_elem);
  return response;
}

// From the roots, since det(sI - A + b c) - det(sI - A) leaves rounding where zeros belong.
TransferFunction transfer_function(const StateSpace& system, uword output, uword input) {
  const StateSpace channel = channel_of(system, output, input);
  const arma::cx_vec poles = eigenvalues(system.a);
  const arma::cx_vec zeros = channel_zeros(channel);
  // The factor comes from a point where the response is large, and so free of cancellation.
  const Resolvent resolvent(channel);
  const arma::vec radii = arma::abs(poles);
  const double fastest = radii.is_empty() || radii.max() == 0 ? 1 : radii.max();
  std::complex<double> point;
  std::complex<double> factor;
  for (const double radius : arma::vec(arma::join_cols(radii, arma::vec{fastest}))) {
    const std::complex<double> s = std::polar(std::max(radius, 1e-4 * fastest), 1.1);
    const std::complex<double> value = resolvent.transfer_matrix(s)(0);
    if (std::isfinite(std::abs(value)) && std::abs(value) >= std::abs(factor)) {
      point = s;
      factor = value;
    }
  }
  for (uword k = 0; k < poles.n_elem; ++k) {
    factor *= (point - poles[k]) / (k < zeros.n_elem ? point - zeros[k] : 1.0);
  }
  TransferFunction ratio{factor.real() * monic_with_roots(zeros, poles.n_elem + 1) + 0.0,
                         monic_with_roots(poles, poles.n_elem + 1)};
  require(ratio.numerator.is_finite() && ratio.denominator.is_finite(), Status::numerical_failure,
          "the coefficients of the transfer function overflow");
  return ratio;
}

}  // namespace imrep

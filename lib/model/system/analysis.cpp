#include "model/system/analysis.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>
#include <numeric>
#include <tuple>

#include "base/error.hpp"
#include "linalg/dense.hpp"
#include "model/system/resolvent.hpp"
#include "model/system/state_scaling.hpp"
#include "model/system/steady_state.hpp"
#include "model/system/system_scaling.hpp"
#include "pencil/kronecker.hpp"

namespace imrep {
namespace {

struct ComplexError {
  double real = arma::datum::nan;
  double imaginary = arma::datum::nan;
};

// The gradient has a column for each of the uncertain entries.
double scatter_along(const Uncertainty& uncertainty, const arma::rowvec& gradient) {
  const arma::rowvec effect = gradient * uncertainty.factor;
  return effect.is_finite() ? arma::norm(effect) : arma::datum::inf;
}

// Of a quantity whose change is left.st() * d[A B; C D] * right + by_delay.st() * d(delays).
ComplexError first_order_error(const Uncertainty& uncertainty, const arma::cx_vec& left,
                               const arma::cx_vec& right, const arma::cx_vec& by_delay) {
  if (uncertainty.entries.is_empty()) {
    return {};
  }
  const uword matrix_entries = left.n_elem * right.n_elem;
  arma::cx_rowvec gradient(uncertainty.entries.n_elem);
  for (uword k = 0; k < gradient.n_elem; ++k) {
    const uword entry = uncertainty.entries[k];
    gradient[k] = entry < matrix_entries ? left[entry % left.n_elem] * right[entry / left.n_elem]
                                         : by_delay(entry - matrix_entries);
  }
  return {scatter_along(uncertainty, arma::real(gradient)),
          scatter_along(uncertainty, arma::imag(gradient))};
}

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

}  // namespace

double standard_error_of(const Uncertainty& uncertainty, const arma::mat& by_matrices,
                         const arma::vec& by_delay) {
  if (uncertainty.entries.is_empty()) {
    return arma::datum::nan;
  }
  arma::rowvec gradient(uncertainty.entries.n_elem);
  for (uword k = 0; k < gradient.n_elem; ++k) {
    const uword entry = uncertainty.entries[k];
    gradient[k] =
        entry < by_matrices.n_elem ? by_matrices[entry] : by_delay(entry - by_matrices.n_elem);
  }
  return scatter_along(uncertainty, gradient);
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
  for (uword k = 0; k < n; ++k) {
    arma::cx_vec left(n + model.system.outputs(), arma::fill::zeros);
    arma::cx_vec right(n + m, arma::fill::zeros);
    left.head(n) = arma::conj(lefts.col(order[k]));
    right.head(n) = rights.col(order[k]);
    const double overlap = std::abs(arma::accu(left.head(n) % right.head(n)));
    left *= std::polar(1.0, -std::arg(arma::accu(left.head(n) % right.head(n))));
    const ComplexError error =
        first_order_error(model.uncertainty, left, right, arma::zeros<arma::cx_vec>(m));
    // A repeated pole has no overlap: it is fixed, or else it moves faster than any first order.
    const auto divided = [&](double size) { return size == 0 ? 0 : size / overlap; };
    poles.values[k] = values[order[k]];
    poles.real_error[k] = divided(error.real);
    poles.imaginary_error[k] =
        divided(poles.values[k].imag() == 0 && error.imaginary > 0 ? 0 : error.imaginary);
  }
  return poles;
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

Gain gain_of(const Model& model) {
  const uword m = model.system.inputs();
  const uword p = model.system.outputs();
  const ResponseAtRest rest = response_at_rest(model.system);
  const auto as_complex = [](const arma::mat& a) { return arma::conv_to<arma::cx_mat>::from(a); };
  const arma::cx_mat lefts = as_complex(arma::join_cols(rest.c_times_inverse.t(), arma::eye(p, p)));
  const arma::cx_mat rights = as_complex(arma::join_cols(rest.inverse_times_b, arma::eye(m, m)));
  Gain gain{rest.gain, arma::mat(p, m, arma::fill::value(arma::datum::nan))};
  for (const uword at : arma::uvec(arma::find_finite(rest.gain))) {
    gain.errors[at] = first_order_error(model.uncertainty, lefts.col(at % p), rights.col(at / p),
                                        arma::zeros<arma::cx_vec>(m))
                          .real;
  }
  return gain;
}

arma::vec delay_errors_of(const Model& model) {
  const StateSpace& system = model.system;
  const uword m = system.inputs();
  const arma::mat identity(m, m, arma::fill::eye);
  const arma::mat none(system.order() + system.outputs(), system.order() + m, arma::fill::zeros);
  arma::vec errors(m);
  for (uword j = 0; j < m; ++j) {
    errors[j] = standard_error_of(model.uncertainty, none, identity.col(j));
  }
  return errors;
}

FrequencyResponse frequency_response(const Model& model, uword output, uword input,
                                     const arma::vec& frequencies) {
  constexpr double pi = std::numbers::pi;
  const Resolvent resolvent(model.system);
  const arma::vec unknown(frequencies.n_elem, arma::fill::value(arma::datum::nan));
  FrequencyResponse response{unknown, unknown, unknown, unknown};
  const Gain gain = arma::any(frequencies == 0) ? gain_of(model) : Gain{};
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
    const ComplexError error = first_order_error(
        model.uncertainty, entry.left * std::polar(1.0, -turned), entry.right, by_delay);
    response.magnitude_error[k] = frequencies[k] == 0 ? gain.errors(output, input) : error.real;
    response.phase_error[k] =
        frequencies[k] == 0 ? 0 * gain.errors(output, input) : error.imaginary / magnitude;
  }
  return response;
}

// From the roots, since det(sI - A + b c) - det(sI - A) leaves rounding where zeros belong.
TransferFunction transfer_function(const StateSpace& system, uword output, uword input) {
  const StateSpace channel{system.a, system.b.col(input), system.c.row(output),
                           arma::mat{system.d(output, input)}};
  const arma::cx_vec poles = eigenvalues(system.a);
  const arma::cx_vec zeros = zeros_of(channel);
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

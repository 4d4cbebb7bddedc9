#include "signal/noise/arma_model.hpp"

#include <algorithm>

namespace imrep {
namespace {

using arma::uword;

// Of 1 - c1/q - c2/q^2, for the section whose coordinates start at `first`.
std::array<double, 2> section_coefficients(const arma::vec& coordinates, uword first) {
  const double second = first + 1 < coordinates.n_elem ? std::tanh(coordinates[first + 1]) : 0;
  return {std::tanh(coordinates[first]) * (1 - second), second};
}

double coordinate_of(double partial_autocorrelation) {
  constexpr double inside = 1 - 1e-12;
  return std::atanh(std::clamp(partial_autocorrelation, -inside, inside));
}

arma::vec section_coordinates(double root_sum, double root_product) {
  return {coordinate_of(root_sum / (1 + root_product)), coordinate_of(-root_product)};
}

// The product of two polynomials. Their first-order sections join into one of second order.
arma::vec joined_polynomials(const arma::vec& left, const arma::vec& right) {
  const uword left_odd = left.n_elem % 2;
  const uword right_odd = right.n_elem % 2;
  arma::vec rest = arma::join_cols(left.tail(left_odd), right.tail(right_odd));
  if (rest.n_elem == 2) {
    rest = section_coordinates(arma::accu(arma::tanh(rest)), arma::prod(arma::tanh(rest)));
  }
  return arma::join_cols(left.head(left.n_elem - left_odd), right.head(right.n_elem - right_odd),
                         rest);
}

// The real roots and the complex pairs, each as a polynomial.
std::vector<arma::vec> real_factors(const arma::vec& coordinates) {
  std::vector<arma::vec> factors;
  for (uword first = 0; first < coordinates.n_elem; first += 2) {
    const auto [sum, minus_product] = section_coefficients(coordinates, first);
    const double discriminant = sum * sum + 4 * minus_product;
    if (first + 1 == coordinates.n_elem || discriminant < 0) {
      factors.emplace_back(coordinates.subvec(first, std::min(first + 1, coordinates.n_elem - 1)));
      continue;
    }
    for (const double sign : {1, -1}) {
      factors.push_back({coordinate_of((sum + sign * std::sqrt(discriminant)) / 2)});
    }
  }
  return factors;
}

// The polynomial without each factor in turn. A complex pair also gives way to its real part.
std::vector<arma::vec> polynomial_reductions(const arma::vec& coordinates) {
  const std::vector<arma::vec> factors = real_factors(coordinates);
  std::vector<arma::vec> reductions;
  for (const arma::vec& dropped : factors) {
    arma::vec rest;
    for (const arma::vec& factor : factors) {
      rest = &factor == &dropped ? rest : joined_polynomials(rest, factor);
    }
    reductions.push_back(rest);
    if (dropped.n_elem == 2) {
      reductions.push_back(
          joined_polynomials(rest, {coordinate_of(section_coefficients(dropped, 0)[0] / 2)}));
    }
  }
  return reductions;
}

}  // namespace

uword ArmaModel::complexity() const {
  return order() + std::ranges::count(real_factors(poles), 2, &arma::vec::n_elem);
}

void ArmaModel::confine() {
  for (uword k = 0; k < parameters(); ++k) {
    parameter(k) = std::clamp(parameter(k), -bound(k), bound(k));
  }
}

Cascade ArmaModel::cascade() const {
  Cascade result;
  for (uword first = 0; first < order(); first += 2) {
    const auto [p1, p2] = section_coefficients(poles, first);
    const auto [z1, z2] = section_coefficients(zeros, first);
    result.sections.at(result.count++) = {p1, p2, z1, z2};
  }
  return result;
}

std::complex<double> inverse_response(const Cascade& filter, std::complex<double> lag) {
  std::complex<double> response = 1;
  for (std::size_t i = 0; i < filter.count; ++i) {
    const auto [p1, p2, z1, z2] = filter.sections.at(i);
    const std::complex<double> below = 1.0 - lag * (z1 + lag * z2);
    response *= (1.0 - lag * (p1 + lag * p2)) * std::conj(below) / std::norm(below);
  }
  return response;
}

ArmaModel first_order_arma(double pole, double zero) {
  ArmaModel model{{coordinate_of(pole)}, {coordinate_of(zero)}};
  model.confine();
  return model;
}

ArmaModel second_order_arma(std::complex<double> pole, std::complex<double> zero) {
  ArmaModel model{section_coordinates(2 * pole.real(), std::norm(pole)),
                  section_coordinates(2 * zero.real(), std::norm(zero))};
  model.confine();
  return model;
}

ArmaModel operator*(const ArmaModel& left, const ArmaModel& right) {
  ArmaModel model{joined_polynomials(left.poles, right.poles),
                  joined_polynomials(left.zeros, right.zeros)};
  model.confine();
  return model;
}

std::vector<ArmaModel> reductions_of(const ArmaModel& model) {
  std::vector<ArmaModel> reductions;
  const std::vector<arma::vec> numerators = polynomial_reductions(model.zeros);
  for (const arma::vec& poles : polynomial_reductions(model.poles)) {
    for (const arma::vec& zeros : numerators) {
      if (poles.n_elem == zeros.n_elem) {
        reductions.push_back({poles, zeros});
        reductions.back().confine();
      }
    }
  }
  return reductions;
}

Whitener whitener_of(const ArmaModel& model, bool with_slopes, double tolerance) {
  // This moves a hum's frequency by 1e-7 wherever it lies, and a root at its bound by 1e-10.
  constexpr double difference_step = 1e-7;
  std::vector<Whitener::Neighbour> neighbours;
  for (uword k = 0; with_slopes && k < model.parameters(); ++k) {
    ArmaModel nudged = model;
    const double distance = difference_step * std::cosh(model.parameter(k));
    nudged.parameter(k) += distance;
    neighbours.push_back({nudged.cascade(), distance});
  }
  return {model.cascade(), neighbours, tolerance};
}

// The states are those of the whitener's sections, with their signs turned.
InnovationsForm innovations_form(const ArmaModel& model) {
  const Cascade filter = model.cascade();
  const uword size = 2 * filter.count;
  arma::mat next(size, size + 1, arma::fill::zeros);  // [a k]
  arma::rowvec signal(size + 1, arma::fill::zeros);   // in terms of (z, e)
  signal[size] = 1;
  for (uword i = filter.count; i-- > 0;) {
    const auto [p1, p2, z1, z2] = filter.sections.at(i);
    const arma::rowvec whiter = signal;
    signal[2 * i] += 1;
    next.row(2 * i) = p1 * signal - z1 * whiter;
    next(2 * i, 2 * i + 1) += 1;
    next.row(2 * i + 1) = p2 * signal - z2 * whiter;
  }
  const uword order = model.order();
  return {next.head_rows(order).eval().head_cols(order), next.col(size).head(order),
          signal.head(order)};
}

}  // namespace imrep

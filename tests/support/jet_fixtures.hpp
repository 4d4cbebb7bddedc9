// Plants with known poles and their exact records, made without the library's simulation.
#pragma once

#include <armadillo>

#include "linalg/dense.hpp"
#include "model/system/state_space.hpp"
#include "signal/record/hold.hpp"
#include "signal/record/record.hpp"
#include "support/checks.hpp"

namespace imrep::test {

// Poles of magnitude 0.5 to 3, in pairs where two are left, behind an orthogonal matrix.
inline StateSpace damped_plant(Random& random, uword order, uword inputs, uword outputs) {
  arma::mat a(order, order);
  for (uword i = 0; i < order; i += 2) {
    const double size = 0.5 + 2.5 * (i + random.uniform()) / order;
    a(i, i) = -size;
    if (i + 1 < order) {
      const double angle = random.uniform(0.8, 1.4);
      a.submat(i, i, i + 1, i + 1) = size * arma::mat{{-std::cos(angle), std::sin(angle)},
                                                      {-std::sin(angle), -std::cos(angle)}};
    }
  }
  const arma::mat q = random_orthogonal(random, order);
  return {q * a * q.t(), gaussian(random, order, inputs), gaussian(random, outputs, order),
          arma::zeros(outputs, inputs)};
}

// Random levels, each held for `duration` samples.
inline arma::mat random_levels(Random& random, uword samples, uword inputs, uword duration) {
  arma::mat u(samples, inputs);
  for (uword j = 0; j < inputs; ++j) {
    for (uword k = 0; k < samples; ++k) {
      u.at(k, j) = k % duration == 0 ? random.normal() : u.at(k - 1, j);
    }
  }
  return u;
}

// For a constant or a linear hold, from a state of `start` in every entry.
inline Record exact_record(const StateSpace& plant, const arma::mat& u, double step,
                           Hold hold = Hold::zoh, double start = 0) {
  const uword n = plant.order();
  const uword m = plant.inputs();
  arma::mat generator(n + 2 * m, n + 2 * m);
  generator.submat(0, 0, arma::size(n, n + m)) = step * arma::join_rows(plant.a, plant.b);
  generator.submat(n, n + m, arma::size(m, m)).eye();
  const arma::mat flow = exponential(generator).eval().head_rows(n);
  arma::mat slopes(arma::size(u));
  slopes.head_rows(u.n_rows - 1) = arma::diff(u) * (hold == Hold::foh ? 1 : 0);
  arma::mat x = flow.tail_cols(2 * m) * arma::join_rows(u, slopes).t();
  x = arma::join_rows(arma::vec(n, arma::fill::value(start)), x.head_cols(u.n_rows - 1));
  for (uword k = 1; k < u.n_rows; ++k) {
    for (uword i = 0; i < n * n; ++i) {
      x.at(i % n, k) += flow.mem[i] * x.at(i / n, k - 1);
    }
  }
  return {Clock(u.n_rows, step), u, x.t() * plant.c.t() + u * plant.d.t()};
}

// 1 / (s - 2) under the feedback u = r - 5 y, with a little noise on the logged output.
inline Record unstable_record(Random& random) {
  const double pole = std::exp(0.02 * 2);
  Record record{Clock(3000, 0.02), random_levels(random, 3000, 1, 20), arma::zeros(3000, 1)};
  for (uword k = 0; k + 1 < 3000; ++k) {
    record.inputs(k) -= 5 * record.outputs(k);
    record.outputs(k + 1) = pole * record.outputs(k) + (pole - 1) / 2 * record.inputs(k);
  }
  record.outputs += 1e-4 * gaussian(random, 3000, 1);
  return record;
}

// The steady output for zero inputs, of anything with a system and offsets.
template <class Plant>
arma::vec output_at_rest(const Plant& plant) {
  const StateSpace& system = plant.system;
  return plant.output_offset -
         (system.d - system.c * imrep::solve(system.a, system.b)) * plant.input_offset;
}

// Between two frequency responses, at 0.3, 1 and 3 radians per unit, relative to the second.
inline double response_error(const StateSpace& actual, const StateSpace& expected) {
  const auto responses = [&](const StateSpace& system) {
    arma::cx_mat all;
    for (const double omega : {0.3, 1.0, 3.0}) {
      const arma::cx_mat pencil(-system.a, omega * arma::eye(arma::size(system.a)));
      const arma::cx_mat states = imrep::solve(pencil, arma::cx_mat(system.b, 0 * system.b));
      all = arma::join_rows(all, system.c * states + system.d);
    }
    return all;
  };
  return arma::norm(responses(actual) - responses(expected), "fro") /
         arma::norm(responses(expected), "fro");
}

}  // namespace imrep::test

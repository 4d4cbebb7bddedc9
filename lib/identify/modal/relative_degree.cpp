#include "identify/modal/relative_degree.hpp"

#include <algorithm>

#include "linalg/dense.hpp"

namespace imrep {
namespace {

// The rows c, c A, ... over the states that the input drives.
arma::mat markov_rows(const ModalPlant& plant, uword input) {
  const uword count = plant.structure.vanishing_markov[input];
  const arma::mat a = dynamics_of(plant);
  arma::mat rows(count, plant.order());
  for (uword k = 0; k < count; ++k) {
    rows.row(k) = k == 0 ? arma::rowvec(plant.c) : arma::rowvec(rows.row(k - 1) * a);
  }
  for (const Section& section : plant.sections) {
    rows.cols(section.first, section.first + section.size - 1) *= section.driven_by(input) ? 1 : 0;
  }
  return rows;
}

// The pivots of Gaussian elimination along the rows.
arma::uvec dependent_states(arma::mat rows) {
  arma::uvec states(rows.n_rows);
  for (uword k = 0; k < rows.n_rows; ++k) {
    states[k] = arma::rowvec(arma::abs(rows.row(k))).index_max();
    for (uword below = k + 1; below < rows.n_rows; ++below) {
      rows.row(below) -= rows(below, states[k]) / rows(k, states[k]) * rows.row(k);
    }
  }
  return states;
}

// Of the vanishing Markov parameters of one input. For a pole it is a central difference, which
// serves for polynomials of so low a degree.
arma::vec markov_slope(ModalPlant plant, const Parameter& parameter, uword input,
                       const arma::mat& rows) {
  if (parameter.kind == Parameter::Kind::b && parameter.column == input) {
    return rows.col(parameter.row);
  }
  if (parameter.kind != Parameter::Kind::sigma && parameter.kind != Parameter::Kind::delta) {
    return arma::zeros(rows.n_rows);
  }
  const Section& section = plant.sections[parameter.row];
  const double rate = std::abs(section.sigma) + std::sqrt(std::abs(section.delta)) + 1e-6;
  const double change = 1e-4 * (parameter.kind == Parameter::Kind::sigma ? rate : rate * rate);
  value_of(plant, parameter) += change;
  const arma::mat above = markov_rows(plant, input);
  value_of(plant, parameter) -= 2 * change;
  return (above - markov_rows(plant, input)) * plant.b.col(input) / (2 * change);
}

}  // namespace

void impose_relative_degree(ModalPlant& plant) {
  const arma::uvec& vanishing = plant.structure.vanishing_markov;
  for (uword j = 0; j < vanishing.n_elem; ++j) {
    const arma::mat rows = markov_rows(plant, j);
    const arma::uvec states = dependent_states(rows);
    arma::vec b = plant.b.col(j);
    b(states).zeros();
    b(states) = -imrep::solve(arma::mat(rows.cols(states)), arma::mat(rows * b));
    plant.b.col(j) = b;
  }
}

ParameterSet free_parameters(const ModalPlant& plant, const SignalLayout& layout) {
  ParameterSet parameters(plant, layout);
  const arma::uvec& vanishing = plant.structure.vanishing_markov;
  if (vanishing.is_empty()) {
    return parameters;
  }
  const uword count = parameters.list.size();
  // Row i: how parameter i moves with each of the independent ones.
  arma::mat motion = arma::eye(count, count);
  std::vector<uword> dependent;
  for (uword j = 0; j < vanishing.n_elem; ++j) {
    const arma::mat rows = markov_rows(plant, j);
    const arma::uvec states = dependent_states(rows);
    arma::mat slopes(rows.n_rows, count);
    for (uword k = 0; k < count; ++k) {
      slopes.col(k) = markov_slope(plant, parameters.list[k], j, rows);
    }
    const arma::mat response = -imrep::solve(arma::mat(rows.cols(states)), slopes);
    for (uword i = 0; i < states.n_elem; ++i) {
      const auto entry = std::find(parameters.list.begin(), parameters.list.end(),
                                   Parameter{Parameter::Kind::b, states[i], j});
      dependent.push_back(entry - parameters.list.begin());
      parameters.dependent.push_back(*entry);
      motion.row(dependent.back()) = response.row(i);
    }
  }
  const ParameterSet all = parameters;
  parameters.list.clear();
  parameters.term_owner.clear();
  parameters.term_signal.clear();
  parameters.linear -= dependent.size();
  std::vector<double> gains;
  std::vector<uword> kept;
  for (uword k = 0; k < count; ++k) {
    if (std::find(dependent.begin(), dependent.end(), k) != dependent.end()) {
      continue;
    }
    for (uword t = 0; t < all.term_owner.size(); ++t) {
      if (const double factor = motion(all.term_owner[t], k); factor != 0) {
        parameters.term_owner.push_back(kept.size());
        parameters.term_signal.push_back(all.term_signal[t]);
        gains.push_back(factor * all.term_gain[t]);
      }
    }
    kept.push_back(k);
    parameters.list.push_back(all.list[k]);
  }
  parameters.term_gain = arma::rowvec(gains);
  kept.erase(kept.begin(), kept.begin() + static_cast<std::ptrdiff_t>(parameters.local));
  parameters.dependence = motion(arma::uvec(dependent), arma::uvec(kept));
  return parameters;
}

}  // namespace imrep

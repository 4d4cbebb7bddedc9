#include "identify/ladder_misfit.hpp"

#include <cmath>

#include "linalg/dense.hpp"
#include "signal/gramian_image.hpp"

namespace imrep {
namespace {

// Relative to the signal: rounding, aliases, and the distance of derivatives from differences.
double differentiator_error(const Rung& rung) {
  const JetDesign& design = rung.gramian.design();
  const double band_edge = 2 * design.alpha / rung.window();  // radians per sample
  return design.stencil == Stencil::differences ? 1e-6 : 1e-5 + band_edge * band_edge / 12;
}

// Jets of x with w x = pole x + drive, a row per level, from a state of zero. The recurrence runs
// in the direction in which it does not grow.
arma::cx_mat driven_jets(arma::cx_double pole, const arma::cx_mat& drive, bool fast) {
  const uword levels = drive.n_rows;
  arma::cx_mat jets(arma::size(drive));
  const arma::cx_double inverse = fast ? 1.0 / pole : 0.0;
  for (uword j = 0; j < drive.n_cols; ++j) {
    for (uword k = 1; k < levels; ++k) {
      if (fast) {
        const uword i = levels - 1 - k;
        jets.at(i, j) = (jets.at(i + 1, j) - drive.at(i, j)) * inverse;
      } else {
        jets.at(k, j) = pole * jets.at(k - 1, j) + drive.at(k - 1, j);
      }
    }
  }
  return jets;
}

arma::cx_vec free_jets(arma::cx_double pole, uword levels, bool fast) {
  arma::cx_vec jets(levels, arma::fill::ones);
  for (uword k = 1; k < levels; ++k) {
    if (fast) {
      jets[levels - 1 - k] = jets[levels - k] / pole;
    } else {
      jets[k] = pole * jets[k - 1];
    }
  }
  return jets;
}

}  // namespace

// Powers of A would drown the slow modes of a long window in the fast ones, so each goes alone.
struct LadderMisfit::Modes {
  explicit Modes(const StateSpace& system) : d(system.d) {
    const Eigen basis = eigen(system.a);
    poles = basis.values;
    b = imrep::solve(basis.vectors, arma::cx_mat(system.b, arma::zeros(arma::size(system.b))));
    c = system.c * basis.vectors;
  }

  arma::cx_vec poles;
  arma::cx_mat b;
  arma::cx_mat c;
  arma::mat d;
};

LadderMisfit::LadderMisfit(std::span<const Rung> rungs, double step, bool offset) {
  for (const Rung& rung : rungs) {
    const Gramian& gramian = rung.gramian;
    const uword levels = gramian.design().levels;
    const arma::mat r = gramian.factor().t() / gramian.factor()(0, 0);
    const uword first = offset ? 1 : 0;
    const uword last_input = levels * gramian.inputs();
    Level level{&rung,
                JetOperator(gramian.design(), step, rung.decimation),
                output_noise_scales(gramian, offset),
                {},
                {},
                {},
                {}};
    level.white = whitening(gramian, levels, level.scales);
    level.inputs = r.submat(1, first, last_input, last_input);
    level.outputs = level.white * r.submat(last_input + 1, first, r.n_rows - 1, r.n_cols - 1);
    level.floor = std::pow(differentiator_error(rung), 2) / levels *
                  summed_over_levels(arma::sum(arma::square(level.outputs), 1), gramian.outputs());
    levels_.push_back(std::move(level));
  }
}

// Per output, and per direction that the state leaves free.
arma::vec LadderMisfit::squared_errors(const Level& level, const Modes& modes, Hold hold) {
  const JetDesign& design = level.rung->gramian.design();
  const uword levels = design.levels;
  const uword inputs = modes.d.n_cols;
  const uword outputs = modes.d.n_rows;
  const uword columns = level.inputs.n_cols;
  // With a row per channel, one product combines the channels at every level and in every column.
  const arma::mat by_input = arma::reshape(level.inputs, inputs, levels * columns);
  arma::mat forced = modes.d * by_input;
  arma::mat free(levels * outputs, modes.poles.n_elem);
  for (uword i = 0, column = 0; i < modes.poles.n_elem; ++i) {
    const double side = modes.poles[i].imag();
    if (side < 0) {
      continue;
    }
    const JetMode mode = level.jets.mode(modes.poles[i], hold);
    const bool fast = std::abs(mode.pole) > design.alpha / 2;
    const arma::cx_rowvec b = modes.b.row(i);
    const arma::cx_rowvec drive(arma::real(b) * by_input, arma::imag(b) * by_input);
    const arma::cx_rowvec state =
        mode.gain *
            driven_jets(mode.pole, arma::reshape(drive, levels, columns), fast).as_col().st() +
        mode.direct * drive;
    const arma::cx_vec c = modes.c.col(i) * (side > 0 ? 2.0 : 1.0);
    forced += arma::real(c) * arma::real(state) - arma::imag(c) * arma::imag(state);
    const arma::cx_vec jets = arma::kron(free_jets(mode.pole, levels, fast), c);
    free.col(column++) = arma::real(jets);
    if (side > 0) {
      free.col(column++) = arma::imag(jets);
    }
  }
  arma::mat errors = level.outputs;
  errors.head_cols(columns) -= level.white * arma::reshape(forced, levels * outputs, columns);
  const arma::mat states = thin_qr(level.white * free).q;
  errors -= states * (states.t() * errors);
  return summed_over_levels(arma::sum(arma::square(errors), 1), outputs) /
         (levels - static_cast<double>(free.n_cols) / outputs);
}

std::vector<RungResidual> LadderMisfit::residuals(const StateSpace& system, Hold hold) const {
  const Modes modes(system);
  std::vector<RungResidual> all;
  for (const Level& level : levels_) {
    const Gramian& gramian = level.rung->gramian;
    const JetDesign& design = gramian.design();
    if (design.levels * gramian.outputs() > system.order()) {
      const arma::vec unit = arma::square(level.scales) * level.rung->decimation;
      all.push_back({unit % squared_errors(level, modes, hold), unit % level.floor,
                     std::min(1.0, design.levels / level.rung->window()),
                     gramian.weight() * design.stride / design.window});
    }
  }
  return all;
}

// Short windows are many, and would outvote every slower octave. With the weight of each capped,
// a model is judged by its error relative to the noise in every octave alike.
Misfit LadderMisfit::operator()(const StateSpace& system, Hold hold) const {
  constexpr double most_windows = 100;
  const Modes modes(system);
  double sum = 0;
  double evidence = 0;
  for (const Level& level : levels_) {
    const Gramian& gramian = level.rung->gramian;
    const JetDesign& design = gramian.design();
    const uword rows = design.levels * gramian.outputs();
    if (rows <= system.order()) {
      return {};
    }
    // Half of a rung's band belongs to the rungs below it.
    const double weight =
        rows / 2.0 * std::min(most_windows, gramian.weight() * design.stride / design.window);
    sum += weight * std::log(arma::mean(squared_errors(level, modes, hold) + level.floor) + 1e-300);
    evidence += weight;
  }
  return std::isfinite(sum) ? Misfit{sum / evidence, evidence} : Misfit{};
}

}  // namespace imrep

#include "control/plan/flat_move.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "model/image/prediction.hpp"
#include "model/image/state_image.hpp"

namespace imrep {
namespace {

using arma::uword;

// A derivative of the polynomial that falls from 1 to 0 over [0, 1], with `level` derivatives
// that vanish at both ends. In Bernstein's form it is half ones and half zeros, a derivative is a
// difference, and de Casteljau's evaluation is stable.
arma::vec smooth_fall(const arma::vec& positions, uword level, uword derivative) {
  arma::vec control = arma::join_cols(arma::ones(level + 1), arma::zeros(level + 1));
  for (uword k = 0; k < derivative; ++k) {
    control = arma::diff(control) * (control.n_elem - 1.0);
  }
  arma::vec values(positions.n_elem);
  arma::vec points;
  for (uword k = 0; k < positions.n_elem; ++k) {
    const double s = std::clamp(positions[k], 0.0, 1.0);
    points = control;
    for (uword count = points.n_elem - 1; count > 0; --count) {
      for (uword i = 0; i < count; ++i) {
        points[i] = (1 - s) * points[i] + s * points[i + 1];
      }
    }
    values[k] = points[0];
  }
  return values;
}

}  // namespace

arma::mat flat_inputs(const Model& model, const MoveGrid& grid, const RestPoint& from,
                      const RestPoint& to) {
  const uword m = model.system.inputs();
  const arma::vec distance =
      flat_output_of(model.image, state_image_of(model.system, model.image)) *
      arma::join_cols(from.state - to.state, from.inputs - to.inputs);
  // l moves only while every input can reach the plant.
  const double first = model.input_delay.max();
  double last = arma::datum::inf;
  for (uword j = 0; j < m; ++j) {
    last = std::min(last, grid.end_of(j) * grid.step() + model.input_delay[j]);
  }
  require(last > first, Status::no_solution, "the dead times leave the move no time");
  const LatentSignal latent = [&](const arma::vec& times, uword derivative) -> arma::mat {
    return smooth_fall((times - first) / (last - first), model.image.n_slices, derivative) *
           (distance.t() / std::pow(last - first, derivative));
  };
  const arma::vec times = arma::regspace(0, grid.samples() - 1) * grid.step();
  return apply_image(model.image.rows(0, m - 1), model.input_delay, latent, times, 0);
}

}  // namespace imrep

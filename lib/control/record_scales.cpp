#include "control/record_scales.hpp"

#include <algorithm>
#include <cmath>

#include "model/system/resolvent.hpp"

namespace imrep {

arma::vec output_noise(const Model& model) {
  arma::vec noise = model.disturbance.sample_time > 0
                        ? arma::vec(arma::sqrt(model.disturbance.covariance.diag()))
                        : model.origin.noise;
  noise.resize(model.system.outputs());
  return noise.transform([](double size) { return size > 0 ? size : 0; });
}

// The fit is 100 (1 - residual / spread).
arma::mat logged_output_ranges(const Model& model) {
  const Origin& origin = model.origin;
  arma::vec spread(model.system.outputs());
  for (arma::uword i = 0; i < std::min(origin.fit.n_elem, origin.noise.n_elem); ++i) {
    const double size = origin.noise[i] / (1 - origin.fit[i] / 100);
    spread[i] = std::isfinite(size) && size > 0 ? size : 0;
  }
  return arma::join_rows(model.output_offset - 2 * spread, model.output_offset + 2 * spread);
}

namespace {

// The model holds no range, so this is what it took to move the output as far as that moved; or 0.
// A record's power lies between the inverse of its length and the crossover. The plant's gain is
// taken at their geometric mean, off the imaginary axis so that no resonance passes for it.
double logged_input_range(const Model& model, arma::uword output, arma::uword input,
                          double frequency) {
  const double length = model.origin.sample_time * model.origin.samples;
  if (!(length > 0)) {
    return 0;
  }
  const double middle = std::sqrt(frequency / length);
  const double gain =
      std::abs(Resolvent(model.system).transfer_matrix({middle / 4, middle})(output, input));
  const double swing = logged_output_ranges(model)(output, 1) - model.output_offset[output];
  return gain > 0 ? swing / gain : 0;
}

}  // namespace

double quiet_noise_gain(const Model& model, arma::uword output, arma::uword input, double frequency,
                        double stated_range) {
  constexpr double share = 0.08;
  const double logged = logged_input_range(model, output, input, frequency);
  const double range = std::min(logged > 0 ? logged : arma::datum::inf, stated_range);
  const double noise = output_noise(model)[output];
  return noise > 0 ? share * range / noise : arma::datum::inf;
}

}  // namespace imrep

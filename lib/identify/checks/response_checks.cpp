#include "identify/checks/response_checks.hpp"

#include <algorithm>

#include "base/parallel.hpp"
#include "identify/checks/model_warnings.hpp"
#include "linalg/dense.hpp"
#include "model/system/output_plants.hpp"
#include "model/system/resolvent.hpp"
#include "model/system/step_response.hpp"
#include "signal/noise/data_statistics.hpp"

namespace imrep {
namespace {

using arma::uword;

// Until the slowest mode has settled or an unstable one has grown, within the duration.
double horizon_of(const Model& model, double duration) {
  const arma::cx_vec poles = eigenvalues(undelayed_system(model).a);
  double horizon = 20 * model.origin.sample_time;
  for (const std::complex<double> pole : poles) {
    horizon = std::max(horizon, 4 / std::abs(pole.real()));
  }
  for (const std::complex<double> pole : poles) {
    horizon = pole.real() > 0 ? std::min(horizon, 3 / pole.real()) : horizon;
  }
  return std::min(horizon, duration) + pair_delays(model).max();
}

// The sign of a loop's gains follows from where the response ends.
bool reverses_unseen(const Model& model, uword output, uword input, double horizon,
                     const arma::vec& seen) {
  const double s = 0.1 / horizon;  // G(s) is a mean of the step response over about 1 / s
  const Resolvent resolvent(model.system);
  const double later = resolvent.entry(s, output, input).value.real();
  return arma::all(arma::real(resolvent.poles()) < s) && later * seen.back() < 0 &&
         std::min(std::abs(later), 2 * std::abs(seen.back())) > arma::abs(seen).max() / 2;
}

}  // namespace

double check_responses(Model& model, const Dataset& data, double duration) {
  constexpr uword most_pairs = 16;
  if (model.uncertainty.entries.is_empty()) {
    return arma::datum::nan;
  }
  const uword m = model.system.inputs();
  const uword stride = (m * model.system.outputs() - 1) / std::max(most_pairs, m) + 1;
  // Between the samples, the record says nothing.
  constexpr double points = 48;
  const double steps = std::ceil(horizon_of(model, duration) / model.origin.sample_time);
  const arma::vec times =
      model.origin.sample_time * arma::regspace(1, std::ceil(steps / points), steps);
  const arma::rowvec spreads = spreads_of(data, &Record::inputs);
  // Sizes of the responses to the inputs' usual moves.
  arma::mat sizes(m, (model.system.outputs() - 1) / stride + 1);
  arma::mat errors(arma::size(sizes));
  arma::umat reverses(arma::size(sizes));
  run_tasks(sizes.n_elem, [&](std::size_t pair) {
    const uword j = pair % m;
    const StepResponse step =
        spreads[j] > 0 ? step_response_of(model, pair / m * stride, j, times) : StepResponse{};
    sizes[pair] = arma::norm(step.values) * spreads[j];
    reverses[pair] =
        spreads[j] > 0 && reverses_unseen(model, pair / m * stride, j, times.back(), step.values)
            ? 1
            : 0;
    errors[pair] =
        step.errors.is_finite() ? arma::norm(step.errors) * spreads[j] : arma::datum::inf;
  });
  double widest_share = 0;
  for (uword i = 0; i < sizes.n_cols; ++i) {
    const std::string& output = model.output_names[i * stride];
    const uword j = errors.col(i).index_max();
    const double share = errors(j, i) / arma::norm(sizes.col(i));
    widest_share = std::fmax(widest_share, share);
    if (!(share < 1.0 / 3) && model.origin.fit[i * stride] < least_good_fit) {
      warn_of_poor_fit(model, i * stride, model.origin.fit[i * stride]);
    }
    if (const uword strongest = sizes.col(i).index_max(); reverses(strongest, i) != 0) {
      add_doubt(model, "uncertain_gain",
                text("the response of ", output, " to ", model.input_names[strongest],
                     " changes its sign only after a longer time than the record shows"),
                "hold the input for longer, or set the option stable");
    }
    if (!(share < widest_band)) {
      add_doubt(model, "uncertain_gain",
                text("the record does not fix the step response from ", model.input_names[j],
                     " to ", output,
                     share < 1 ? text(", which may be off by ", to_text(200 * share, 2), "%") : ""),
                "move the input further, and hold it until the output settles");
    }
  }
  return widest_share;
}

double response_sign(const Model& model) {
  // Right of every pole, and near enough to the origin that a zero of an inverse response is not.
  const arma::cx_vec poles = eigenvalues(model.system.a);
  const double growth = poles.is_empty() ? 0 : std::max(arma::max(arma::real(poles)), 0.0);
  const double s = 1.5 * growth + 4 / (model.origin.samples * model.origin.sample_time);
  return arma::sign(Resolvent(model.system).transfer_matrix(s)[0].real());
}

}  // namespace imrep

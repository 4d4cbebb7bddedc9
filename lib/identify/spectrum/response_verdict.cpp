#include "identify/spectrum/response_verdict.hpp"

#include <algorithm>

#include "identify/checks/model_warnings.hpp"
#include "identify/checks/response_checks.hpp"
#include "linalg/dense.hpp"
#include "model/system/analysis.hpp"
#include "model/system/resolvent.hpp"

namespace imrep {
namespace {

using arma::uword;

constexpr double unseen_reach = 0.7;  // of a size, per standard error

// Standard errors of what one pair's points could not have shown.
// - Above them, the plant may be as strong as it was in their top octave, or as the model says.
// - Among them, a part of it may be lost in the noise, where that is not small beside the response.
// - Below them, a lag that the noise hides at w0 is w0 / w times that at w, short of the other
// sign.
arma::vec unseen_of_pair(const arma::vec& measured, const arma::vec& noise, const arma::vec& knots,
                         const std::function<double(double)>& size_at) {
  constexpr double faint = 10;  // times the noise
  const auto noise_near = [&](double frequency) {
    const uword next =
        std::lower_bound(measured.begin(), measured.end(), frequency) - measured.begin();
    const uword last = std::clamp<uword>(next + 2, 4, measured.n_elem - 1);
    return arma::median(noise.subvec(last - 4, last));
  };
  double top_size = 0;
  for (const double share : {0.5, 0.6, 0.7, 0.85, 1.0}) {
    top_size += size_at(share * measured.back()) / 5;
  }
  arma::vec errors(knots.n_elem);
  for (uword k = 0; k < knots.n_elem; ++k) {
    const double w = knots[k];
    const double size = size_at(w);
    const double own = noise_near(w);
    const double points = std::max<double>(arma::accu(measured > w / 1.2 && measured < 1.2 * w), 1);
    errors[k] = w < measured.front()
                    ? std::min(own * (measured.front() / w - 1), unseen_reach / 2 * size)
                : w > measured.back() ? std::max(unseen_reach * std::max(top_size, size), own)
                : size < faint * own  ? own / std::sqrt(points)
                                      : 0;
  }
  return errors;
}

void add_unseen_parts(Model& model, const ResponseEvaluator& evaluator,
                      const MeasuredResponse& measured, const arma::vec& deviations) {
  constexpr double beyond = 4096;
  const arma::vec& range = model.origin.frequency_range;
  std::vector<double> knots;
  for (const ResponsePoints& points : measured) {
    knots.insert(knots.end(), {points.frequencies.front(), points.frequencies.back()});
  }
  for (int k = 0; range[1] * beyond * std::exp2(-k / 2.0) > range[0] / beyond; ++k) {
    knots.push_back(range[1] * beyond * std::exp2(-k / 2.0));
  }
  Band& band = model.band;
  band.frequencies = arma::unique(arma::vec(knots));
  band.unseen.zeros(model.system.outputs(), model.system.inputs(), band.frequencies.n_elem);
  const Resolvent resolvent(model.system);
  const Units& units = evaluator.units();
  for (uword i = 0; i < measured.size(); ++i) {
    const WeightedPair& pair = evaluator.response()[i];
    const double unit = units.output_scale[pair.output] / units.input_scale[pair.input];
    const arma::vec errors =
        unseen_of_pair(measured[i].frequencies, unit * deviations[pair.output] / pair.scales,
                       band.frequencies, [&](double w) {
                         return std::abs(resolvent.entry({0, w}, pair.output, pair.input).value);
                       });
    for (uword k = 0; k < errors.n_elem; ++k) {
      band.unseen(pair.output, pair.input, k) = errors[k];
    }
  }
}

// Of the weighted response of one output, whose mean square is 1.
double relative_error(const Model& model, const ResponseEvaluator& evaluator,
                      const MeasuredResponse& measured, uword output) {
  constexpr uword trial_points = 40;
  double errors = 0;
  double sizes = 0;
  for (uword i = output; i < measured.size(); i += model.system.outputs()) {
    const WeightedPair& pair = evaluator.response()[i];
    const arma::uvec rows = arma::regspace<arma::uvec>(0, pair.points.size() / trial_points + 1,
                                                       pair.points.size() - 1);
    const FrequencyResponse own =
        frequency_response(model, output, pair.input, measured[i].frequencies(rows));
    const arma::vec scales = pair.scales(rows) * evaluator.units().input_scale[pair.input];
    errors += arma::accu(arma::square(scales % own.magnitude_error));
    sizes += arma::accu(arma::square(scales % own.magnitude));
  }
  return std::sqrt(errors / sizes);
}

void warn_of_response_poles(Model& model) {
  const Poles poles = poles_of(model);
  const arma::vec& range = model.origin.frequency_range;
  for (const std::complex<double> pole : poles.values) {
    const double size = std::abs(pole);
    if (pole.real() > 0) {
      add_warning(model, "unstable", "the pole ", pole_text(pole),
                  " is unstable. If the plant is known to be stable, check that a lag has a "
                  "negative phase in the data, or set the option stable");
    }
    if (size > 0 && size < 2 * range[0]) {
      add_warning(model, "uncertain_gain",
                  "the response still changes at its lowest frequency, so "
                  "the pole ",
                  pole_text(pole),
                  " and the steady gain are extrapolations. Measure lower frequencies");
    }
    if (size > 3 * range[1]) {
      add_warning(model, "fast_pole", "the pole ", pole_text(pole),
                  " lies far above the highest frequency. It shapes the response below that, and "
                  "its value is a guess");
    }
  }
}

}  // namespace

void judge_response_model(Model& model, const ModalPlant& plant, const ResponseEvaluator& evaluator,
                          const MeasuredResponse& measured, const arma::vec& misfits) {
  Origin& origin = model.origin;
  const arma::vec grid = frequency_grid(measured);
  origin.frequency_range = {grid.front(), grid.back()};
  origin.samples = grid.n_elem;
  const ResponseFit fit = response_fit(model, measured);
  origin.fit = fit.fit;
  const arma::vec deviations = arma::sqrt(evaluator.error_sizes(plant).variance);
  add_unseen_parts(model, evaluator, measured, deviations);
  for (uword output = 0; output < deviations.n_elem; ++output) {
    const std::string& name = model.output_names[output];
    // Noise leaves the model's error small; misfit does not.
    const double misfit = std::sqrt(misfits[output]);
    const double error = relative_error(model, evaluator, measured, output);
    if (misfit > widest_band || error > widest_band ||
        deviations[output] > 1 - least_good_fit / 200) {
      add_doubt(model, "poor_fit",
                text("the model misses the response of ", name, " by ",
                     to_text(fit.median_error[output], 3), "% in the median"),
                "check the units of gain and phase, and leave out the band that is only noise");
    } else if (misfit > 0.05) {
      add_warning(
          model, "correlated_residual", "the errors in the response of ", name,
          " run in waves: the plant is nonlinear, changed during the sweep, or has dynamics "
          "that the model lacks. A narrower band or a higher order may help");
    }
  }
  warn_of_response_poles(model);
}

// Relative changes e of the gains change the determinant by up to e times the sum of the sizes of
// the relative gain array.
void keep_determinant_sign(Model& model) {
  const uword p = model.system.outputs();
  const uword m = model.system.inputs();
  if (p == 1 || m == 1) {
    return;
  }
  const double lowest = model.origin.frequency_range[0];
  const arma::cx_mat gains = Resolvent(model.system).transfer_matrix({0, lowest});
  const arma::mat parts = arma::join_cols(arma::join_rows(arma::real(gains), -arma::imag(gains)),
                                          arma::join_rows(arma::imag(gains), arma::real(gains)));
  const arma::mat inverse = least_squares(parts, arma::eye(2 * p, p));
  const arma::mat sizes = arma::abs(gains);
  const double spread =
      arma::accu(sizes % arma::hypot(inverse.head_rows(m), inverse.tail_rows(m)).eval().t());
  const arma::mat most = unseen_reach / 2 / std::fmax(spread, 1) * sizes;
  const auto narrow = [&](Band& band, const arma::mat& limits) {
    for (uword k = 0; k < band.frequencies.n_elem && band.frequencies[k] < lowest; ++k) {
      band.unseen.slice(k) = arma::min(band.unseen.slice(k), limits);
    }
  };
  narrow(model.band, most);
  for (uword output = 0; output < model.output_plants.size(); ++output) {
    narrow(model.output_plants[output].band, most.row(output));
  }
}

}  // namespace imrep

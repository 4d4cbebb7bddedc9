// A model of a stream, and what its Gramians can say against it.
#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "identify/jet_model.hpp"
#include "identify/stream.hpp"
#include "linalg/dense.hpp"
#include "signal/gramian_image.hpp"

namespace imrep {
namespace {

void require_moving_channels(const Stream& stream, const Gramian& shortest) {
  const arma::mat& r = shortest.factor();
  const uword inputs = shortest.inputs();
  for (uword j = 0; j < inputs + shortest.outputs(); ++j) {
    const bool input = j < inputs;
    const arma::vec column =
        r.col(input ? shortest.input_column(0, j) : shortest.output_column(0, j - inputs));
    require(arma::norm(column.tail(r.n_rows - 1)) > 1e-12 * arma::norm(column),
            Status::insufficient_data, input ? "input " : "output ",
            input ? stream.input_names[j] : stream.output_names[j - inputs],
            " has been constant so far");
  }
}

// The variance of each output's error: the shortest window's, spread over the whole band, and the
// most that any slower octave adds to it.
arma::vec error_variances(const std::vector<RungResidual>& residuals) {
  const arma::vec& white = residuals.front().density;
  arma::vec excess(white.n_elem);
  for (const RungResidual& residual : residuals) {
    excess = arma::max(excess, residual.band * (residual.density - residual.floor - white));
  }
  return white + excess;
}

// In percent, per output. What the shortest kernel smooths away is taken to be noise.
arma::vec estimated_fit(const Gramian& shortest, const std::vector<RungResidual>& residuals) {
  const arma::vec smoothed = arma::square(channel_scales(shortest).tail(shortest.outputs()));
  const double passed = std::pow(shortest.noise_factor()(0, 0), 2);
  const arma::vec total = smoothed + (1 - passed) * residuals.front().density;
  return 100 * (1 - arma::sqrt(error_variances(residuals) / total));
}

void warn_of_stream_errors(const Gramian& shortest, const std::vector<RungResidual>& residuals,
                           Model& model) {
  const arma::vec fit = estimated_fit(shortest, residuals);
  for (uword j = 0; j < fit.n_elem; ++j) {
    double least = arma::datum::inf;
    double most = 0;
    for (const RungResidual& residual : residuals) {
      if (residual.windows >= 3) {
        least = std::min(least, residual.density[j] + residual.floor[j]);
        most = std::max(most, residual.density[j] - residual.floor[j]);
      }
    }
    if (fit[j] < 50) {
      model.warnings.push_back(
          {"poor_fit", text("the model explains little of ", model.output_names[j],
                            ": its fit is about ", to_text(std::max(0.0, std::round(fit[j]))),
                            "%. Check that the right inputs were logged, or excite them more")});
    } else if (most > 10 * least) {
      model.warnings.push_back(
          {"coloured_residual",
           text("the error in ", model.output_names[j],
                " is not white noise, as a stream assumes. Drift, dead time or a nonlinearity may "
                "have raised the order or biased the model; give the delay, or compare with a part "
                "of the record identified in memory")});
    }
  }
}

void warn_of_stream_excitation(std::span<const Rung> rungs, Model& model) {
  const StateSpace& system = model.system;
  const auto per = [&](uword channels) { return (system.order() + channels - 1) / channels; };
  const uword needed =
      std::min(rungs.front().gramian.design().levels,
               std::max<uword>(3, per(system.inputs()) + per(system.outputs()) + 1));
  uword excited = 0;
  for (const Rung& rung : rungs) {
    excited = std::max(excited, excitation_order(rung.gramian, 1e-3));
  }
  if (excited < needed) {
    model.warnings.push_back(
        {"weak_excitation",
         text("the inputs are exciting only of order ", excited, ", where this model needs ",
              needed, ". Use more frequencies, and move each input on its own")});
  }
}

void warn_of_short_stream(const Gramian& shortest, Model& model) {
  const StateSpace& system = model.system;
  const double samples = shortest.weight() * shortest.design().stride;
  const uword parameters = (system.order() + 1) * (system.inputs() + system.outputs());
  if (samples * system.outputs() < 100.0 * parameters) {
    model.warnings.push_back(
        {"short_record", text("the stream holds only about ", to_text(std::round(samples)),
                              " usable samples. Add more, or identify them in memory")});
  }
}

}  // namespace

Model stream_model(const Stream& stream, const StreamSettings& wanted) {
  const IdentifySettings& settings = wanted.identify;
  const arma::vec none(stream.input_names.size());
  require(wanted.memory == stream.settings().memory &&
              arma::approx_equal(settings.delay.value_or(none),
                                 stream.settings().identify.delay.value_or(none), "absdiff", 0),
          Status::invalid_option, "memory and delay are fixed when a stream is created");
  // A longer window never has more jets.
  const auto usable = [](const Rung& rung) {
    return rung.gramian.jets() > 1 && rung.gramian.weight() > 1;
  };
  const std::span<const Rung> rungs(stream.rungs().begin(),
                                    std::ranges::find_if_not(stream.rungs(), usable));
  require(!rungs.empty(), Status::insufficient_data, "too few samples: the stream has ",
          stream.samples(), ", and no run of them without a gap that is long enough");
  const Gramian& shortest = rungs.front().gramian;
  require_moving_channels(stream, shortest);
  const uword reach = (shortest.design().levels - 1) * shortest.outputs() - 1;
  require(highest_order(settings, shortest.outputs()) <= reach ||
              !(settings.order || settings.max_order),
          Status::invalid_option, "this stream reaches order ", reach,
          " at most; create it with a higher max_order");
  std::vector<JetCandidate> candidates =
      search_ladder(rungs, stream.step(), settings, open_holds(settings));
  require(!candidates.empty(), Status::insufficient_data, "too few samples: ", stream.samples(),
          " are not enough for ", settings.order ? text("order ", *settings.order) : "any model");
  const LadderMisfit misfit(rungs, stream.step(), settings.offset);
  for (JetCandidate& candidate : candidates) {
    candidate.fit = arma::mean(
        estimated_fit(shortest, misfit.residuals(candidate.plant.system, candidate.hold)));
  }
  Model model = chosen_model(candidates, scores_of(candidates, &JetCandidate::on_ladder), settings);
  model.input_names = stream.input_names;
  model.output_names = stream.output_names;
  model.origin.method = "stream";
  model.origin.sample_time = stream.step();
  model.origin.samples = stream.samples();
  const std::vector<RungResidual> residuals = misfit.residuals(model.system, model.hold);
  model.origin.noise = arma::sqrt(error_variances(residuals));
  warn_of_stream_excitation(rungs, model);
  warn_of_stream_errors(shortest, residuals, model);
  warn_of_short_stream(shortest, model);
  warn_if_unstable(model);
  return model;
}

}  // namespace imrep

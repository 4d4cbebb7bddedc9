// A model of a stream, and what its Gramians can say against it.
#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "identify/checks/model_warnings.hpp"
#include "identify/ladder/jet_model.hpp"
#include "identify/ladder/ladder_search.hpp"
#include "identify/ladder/mode_evidence.hpp"
#include "identify/stream/stream.hpp"
#include "linalg/dense.hpp"
#include "model/simulate/validation.hpp"
#include "signal/gramian/gramian_image.hpp"

namespace imrep {
namespace {

void require_moving_channels(const Stream& stream, const Gramian& shortest) {
  const arma::mat& r = shortest.factor();
  const uword inputs = shortest.inputs();
  for (uword j = 0; j < inputs + shortest.outputs(); ++j) {
    const bool input = j < inputs;
    const arma::vec column =
        r.col(input ? shortest.input_column(0, j) : shortest.output_column(0, j - inputs));
    constexpr double rounding = 1e-12;
    require(arma::norm(column.tail(r.n_rows - 1)) > rounding * arma::norm(column),
            Status::insufficient_data, input ? "input " : "output ",
            input ? stream.input_names[j] : stream.output_names[j - inputs],
            " has been constant so far");
  }
}

void require_distinct_names(const Stream& stream) {
  std::vector<std::string> names = stream.input_names;
  names.insert(names.end(), stream.output_names.begin(), stream.output_names.end());
  for (const std::string& name : names) {
    require(std::ranges::count(names, name) == 1, Status::invalid_data, "two channels are named ",
            name);
  }
}

// In percent, per output. What the shortest kernel smooths away is taken to be noise.
arma::vec estimated_fit(const Gramian& shortest, const LadderErrors& errors) {
  const arma::vec smoothed = arma::square(channel_scales(shortest).tail(shortest.outputs()));
  const double passed = std::pow(shortest.noise_factor()(0, 0), 2);
  const arma::vec share = errors.variance / (smoothed + (1 - passed) * errors.white_noise);
  arma::vec fit = arma::sqrt(share);
  return fit.transform([](double error) { return fit_percent(error, 1); });
}

void warn_of_stream_errors(const Gramian& shortest, const LadderErrors& errors, Model& model) {
  warn_of_poor_fit(model, arma::round(arma::clamp(estimated_fit(shortest, errors), 0, 100)));
  if (errors.coloured()) {
    add_warning(model, "coloured_residual", "the error in ",
                model.output_names[errors.colour.index_max()],
                " is not white noise, as a stream assumes. Drift, dead time or a nonlinearity may "
                "have raised the order or biased the model; give the delay, or compare with a part "
                "of the record identified in memory");
  }
}

void warn_of_stream_excitation(std::span<const Gramian> rungs, Model& model) {
  const StateSpace& system = model.system;
  const auto per = [&](uword channels) { return (system.order() + channels - 1) / channels; };
  // The fundamental lemma's L + n. One sinusoid never suffices.
  const uword needed =
      std::min(rungs.front().design().levels,
               std::max<uword>(3, per(system.inputs()) + per(system.outputs()) + 1));
  constexpr double faintest_component = 1e-3;
  uword excited = 0;
  for (const Gramian& rung : rungs) {
    excited = std::max(excited, excitation_order(rung, faintest_component));
  }
  warn_of_weak_excitation(model, "the inputs are", excited, needed);
}

// Ten times what the default method wants, since jets keep only a part of what samples say.
double samples_wanted_by(const StateSpace& system) {
  constexpr double values_per_parameter = 100;
  return values_per_parameter * (system.order() + 1) * (system.inputs() + system.outputs()) /
         system.outputs();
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
  const auto usable = [](const Gramian& rung) { return rung.jets() > 1 && rung.weight() > 1; };
  const std::span<const Gramian> rungs(stream.rungs().begin(),
                                       std::ranges::find_if_not(stream.rungs(), usable));
  require(!rungs.empty(), Status::insufficient_data, "too few samples: the stream has ",
          stream.samples(), ", and no run of them without a gap that is long enough");
  const Gramian& shortest = rungs.front();
  require_moving_channels(stream, shortest);
  require_distinct_names(stream);
  const uword reach = (shortest.design().levels - 1) * shortest.outputs() - 1;
  require(highest_jet_order(settings, shortest.outputs()) <= reach ||
              !(settings.order || settings.max_order),
          Status::invalid_option, "this stream reaches order ", reach,
          " at most; create it with a higher max_order");
  std::vector<JetCandidate> candidates =
      search_ladder(rungs, stream.step(), settings, open_holds(settings));
  require(!candidates.empty(), Status::insufficient_data, "too few samples: ", stream.samples(),
          " are not enough for ", settings.order ? text("order ", *settings.order) : "any model");
  const arma::vec scores = scores_of(candidates);
  const double remembered = shortest.weight() * shortest.design().stride;  // samples
  const double duration = remembered * stream.step();
  keep_earned_modes(rungs, stream.step(), duration, settings, candidates[scores.index_min()]);
  for (JetCandidate& candidate : candidates) {
    candidate.fit = arma::mean(estimated_fit(shortest, candidate.errors));
  }

  const LadderErrors& errors = candidates[scores.index_min()].errors;
  Model model = chosen_model(candidates, scores, settings);
  model.input_names = stream.input_names;
  model.output_names = stream.output_names;
  model.origin.method = "stream";
  model.origin.sample_time = stream.step();
  model.origin.samples = stream.samples();
  model.origin.noise = arma::sqrt(errors.variance);
  warn_of_stream_excitation(rungs, model);
  warn_of_stream_errors(shortest, errors, model);
  warn_of_few_samples(model, remembered, samples_wanted_by(model.system));
  warn_of_poles(model, duration);
  return model;
}

}  // namespace imrep

#include "identify/identify.hpp"

#include "base/error.hpp"
#include "base/parallel.hpp"
#include "identify/checks/diagnostics.hpp"
#include "identify/checks/model_warnings.hpp"
#include "identify/loop/compression.hpp"
#include "identify/loop/feedback.hpp"
#include "identify/readings.hpp"
#include "identify/screen/omissions.hpp"
#include "model/simulate/validation.hpp"

namespace imrep {
namespace {

using arma::uword;

// Each record gains a first row that holds the inputs from before it, and no outputs.
Dataset with_row_before(Dataset data, const arma::vec& inputs) {
  require(inputs.n_elem == data.input_names.size(), Status::invalid_option,
          "option input_before has ", inputs.n_elem, " values, but there are ",
          data.input_names.size(), " inputs; give one for each, or one for all");
  for (Record& record : data.records) {
    record = with_row_before(std::move(record), inputs);
  }
  return data;
}

std::vector<std::string> open_choices(const IdentifySettings& settings) {
  std::vector<std::string> names;
  for (const auto& [name, given] : {std::pair{"order", settings.order.has_value()},
                                    {"window", settings.window.has_value()},
                                    {"hold", settings.hold.has_value()},
                                    {"delay", settings.delay.has_value()},
                                    {"feedthrough", settings.feedthrough.has_value()}}) {
    if (!given) {
      names.emplace_back(name);
    }
  }
  return names;
}

// A controller has made u[k] from y[k], so a model in which u[k] reaches y[k] would be its inverse.
IdentifySettings strictly_causal(IdentifySettings settings) {
  settings.feedback = true;
  settings.hold = settings.hold.value_or(Hold::zoh);
  if (settings.order != 0U && settings.max_order != 0U) {
    settings.feedthrough = settings.feedthrough.value_or(false);
  }
  return settings;
}

Model checked_model(const Dataset& logged, const IdentifySettings& settings) {
  const std::optional<Decompressed> restored =
      settings.screen ? decompressed(logged) : std::nullopt;
  const Dataset& data = restored ? restored->data : logged;
  const Feedback feedback = feedback_in(data);
  IdentifySettings narrowed = feedback.present ? strictly_causal(settings) : settings;
  narrowed.screen =
      settings.screen && !restored;  // lines between kept values have no noise to judge by
  auto [model, used] = best_reading(data, narrowed);
  if (settings.method == Method::automatic) {
    model.origin.automatic = open_choices(settings);
  }
  if (restored) {
    add_warning(
        model, "compressed", "the log of ", restored->channels,
        " is made of straight lines between values that a dead band let through, and was read as "
        "such. Raw values would serve better");
  }
  settings.progress.report(0.97, "checking the model");
  diagnose(model, *used, feedback);
  return std::move(model);
}

Model identify_from_rest(const Dataset& data, IdentifySettings settings, const arma::vec& inputs) {
  settings.at_rest = settings.at_rest.value_or(true);
  const Dataset longer = with_row_before(data, inputs);
  Model model = checked_model(longer, settings);
  model.origin.samples = total_samples(data);
  std::erase_if(model.origin.bad_samples, [](const BadSamples& bad) { return bad.first == 0; });
  for (BadSamples& bad : model.origin.bad_samples) {
    --bad.first;
  }
  model.origin.input_before = inputs;  // `validate` uses it, and the summary has to agree
  measure_fit(model, edited(data, model.origin.bad_samples));
  return model;
}

}  // namespace

Model identify(const Dataset& data, const IdentifySettings& settings) {
  const ThreadTeam team(settings.threads);
  Model model = settings.input_before ? identify_from_rest(data, settings, *settings.input_before)
                                      : checked_model(data, settings);
  warn_of_bad_samples(model, data.records.size());
  settings.progress.report(1, "done");
  return model;
}

}  // namespace imrep

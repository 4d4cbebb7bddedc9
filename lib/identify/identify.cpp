#include "identify/identify.hpp"

#include "identify/checks/data_checks.hpp"
#include "identify/checks/diagnostics.hpp"
#include "identify/ladder/direct.hpp"
#include "identify/search/automatic.hpp"
#include "signal/record/steady_clock.hpp"

namespace imrep {
namespace {

// Reports its progress as the part from `first` to `last` of the whole.
Model diagnosed_model(const Dataset& data, IdentifySettings settings, double first, double last) {
  settings.progress.wants_to_cancel = [=, whole = settings.progress](double fraction,
                                                                     const char* stage) {
    whole.report(first + fraction * (last - first), stage);
    return false;
  };
  Model model = settings.method == Method::direct ? identify_direct(data, settings)
                                                  : identify_automatic(data, settings);
  model.input_names = data.input_names;
  model.output_names = data.output_names;
  settings.progress.report(0.97, "checking the model");
  diagnose(model, data);
  return model;
}

// The Bayesian information criterion, up to a constant.
double description_length(const Model& model) {
  const double samples = model.origin.samples;
  const StateSpace& system = model.system;
  return 2 * samples * arma::accu(arma::log(model.origin.noise)) +
         std::log(samples) * system.order() * (system.inputs() + system.outputs());
}

}  // namespace

Model identify(const Dataset& data, const IdentifySettings& settings) {
  check_identifiable(data, settings);
  settings.progress.report(0, "starting");
  std::optional<Model> on_grid;
  if (const std::optional<Dataset> steady = on_steady_clock(data)) {
    on_grid = diagnosed_model(*steady, settings, 0, 0.2);
  }
  Model model = diagnosed_model(data, settings, on_grid ? 0.2 : 0, 1);
  if (on_grid && description_length(*on_grid) < description_length(model)) {
    model = std::move(*on_grid);
    model.warnings.push_back(
        {"jittered_stamps",
         "the samples fit better as evenly spaced than at their stamps, so the jitter was taken "
         "for "
         "an error of the logger's clock. Give the sample time instead of the stamps to validate"});
  }
  settings.progress.report(1, "done");
  return model;
}

}  // namespace imrep

#include "identify/identify.hpp"

#include "identify/automatic.hpp"
#include "identify/data_checks.hpp"
#include "identify/diagnostics.hpp"
#include "identify/direct.hpp"

namespace imrep {

Model identify(const Dataset& data, const IdentifySettings& settings) {
  check_identifiable(data, settings);
  settings.progress.report(0, "starting");
  Model model = settings.method == Method::direct ? identify_direct(data, settings)
                                                  : identify_automatic(data, settings);
  model.input_names = data.input_names;
  model.output_names = data.output_names;
  settings.progress.report(0.97, "checking the model");
  diagnose(model, data);
  settings.progress.report(1, "done");
  return model;
}

}  // namespace imrep

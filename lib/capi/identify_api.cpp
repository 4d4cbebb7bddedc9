#include <array>
#include <thread>

#include "capi/arguments.hpp"
#include "capi/guard.hpp"
#include "capi/handles.hpp"
#include "capi/plant_options.hpp"
#include "identify/identify.hpp"

namespace imrep::capi {
namespace {

constexpr std::array<OptionSpec, 12> identify_table{{
    {"method", IMREP_OPTION_CHOICE, "auto|direct", "auto",
     "auto searches structures and refines them on the output error; direct goes from the Gramian "
     "straight to M(s)"},
    order_option,
    {"max_order", IMREP_OPTION_INTEGER, "[0, 64]", "auto", "The largest order to consider"},
    hold_option,
    {"delay", IMREP_OPTION_REALS, "[0, inf)", "auto",
     "The dead time of each input, or one for all, in the unit of time"},
    feedthrough_option,
    offset_option,
    stable_option,
    {"window", IMREP_OPTION_REAL, "(0, inf)", "auto",
     "The length of the differentiators' window, in the unit of time"},
    {"alpha", IMREP_OPTION_REAL, "[0, 1000]", "auto",
     "Both exponents of the differentiators' Jacobi kernel (method direct)"},
    lambda_option,
    {"threads", IMREP_OPTION_INTEGER, "[0, 1024]", "1",
     "Threads for the search, 0 for one per core; the model does not depend on it"},
}};

IdentifySettings identify_settings(const OptionSet& options, arma::uword inputs) {
  IdentifySettings settings;
  settings.method = options.choice("method") == "direct" ? Method::direct : Method::automatic;
  settings.order = options.integer("order");
  settings.max_order = options.integer("max_order");
  settings.hold = hold_named(options.choice("hold").value_or(""));
  if (std::optional<std::vector<double>> delay = options.reals("delay")) {
    delay->resize(delay->size() == 1 ? inputs : delay->size(), delay->front());
    settings.delay = arma::vec(*delay);
  }
  settings.feedthrough = options.enabled("feedthrough");
  settings.offset = options.enabled("offset") == true;
  settings.stable = options.enabled("stable") == true;
  settings.window = options.real("window");
  settings.alpha = options.real("alpha");
  settings.lambda = options.real("lambda").value_or(0);
  const auto threads = static_cast<unsigned>(options.integer("threads").value_or(1));
  settings.threads = threads > 0 ? threads : std::thread::hardware_concurrency();
  settings.progress = options.progress;
  return settings;
}

}  // namespace

OptionTable identify_options() {
  return identify_table;
}

}  // namespace imrep::capi

using namespace imrep;
using namespace imrep::capi;

int32_t imrep_identify(const imrep_data* data, const imrep_options* options, imrep_model** model) {
  return guarded(__func__, [&] {
    create(model, "model", [&] {
      const Dataset& dataset = required(data, "data").value;
      return identify(
          dataset, identify_settings(options_for(options, "identify"), dataset.input_names.size()));
    });
  });
}

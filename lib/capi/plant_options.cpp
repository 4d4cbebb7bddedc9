#include "capi/plant_options.hpp"

namespace imrep::capi {

void read_plant_options(const OptionSet& options, arma::uword inputs, IdentifySettings& settings) {
  const auto take = [&](const char* name, auto& setting, const auto& value) {
    if (options.given(name)) {
      setting = value;
    }
  };
  std::vector<double> delay = options.reals("delay").value_or(std::vector{0.0});
  if (delay.size() == 1) {
    delay = std::vector(inputs, delay.front());
  }
  take("order", settings.order, options.integer("order"));
  take("max_order", settings.max_order, options.integer("max_order"));
  take("hold", settings.hold, hold_named(options.choice("hold").value_or("")));
  take("delay", settings.delay, arma::vec(delay));
  take("feedthrough", settings.feedthrough, options.enabled("feedthrough"));
  take("offset", settings.offset, options.enabled("offset") == true);
  take("stable", settings.stable, options.enabled("stable") == true);
  take("lambda", settings.lambda, options.real("lambda").value_or(0));
  settings.progress = options.progress;
}

}  // namespace imrep::capi

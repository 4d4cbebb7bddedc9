#include <algorithm>
#include <array>
#include <thread>

#include "capi/arguments.hpp"
#include "capi/guard.hpp"
#include "capi/handles.hpp"
#include "capi/plant_options.hpp"
#include "identify/identify.hpp"
#include "identify/spectrum/identify_response.hpp"

namespace imrep::capi {
namespace {

constexpr std::array<OptionSpec, 21> identify_table{{
    {"method", IMREP_OPTION_CHOICE, "auto|direct", "auto",
     "auto finds the most likely plant and disturbance; direct goes from the Gramian straight to "
     "M(s)"},
    {"form", IMREP_OPTION_CHOICE, "free|fopdt|sopdt|integrating", "free",
     "A process model for each pair: one lag, two lags or an integrator, behind a dead time"},
    order_option,
    {"max_order", IMREP_OPTION_INTEGER, "[0, 64]", "auto", "The largest order to consider"},
    hold_option,
    {"delay", IMREP_OPTION_REALS, "[0, inf)", "auto",
     "The dead time of each input, or one for all, in the unit of time"},
    {"delay_min", IMREP_OPTION_REALS, "[0, inf)", "auto",
     "The least dead time: one for all, one for each input, or one for each pair, output by "
     "output"},
    {"delay_max", IMREP_OPTION_REALS, "[0, inf)", "auto", "The greatest dead time, likewise"},
    {"sign", IMREP_OPTION_REALS, "[-1, 1]", "auto",
     "The sign of each gain, likewise: 1, -1, or 0 where it is not known"},
    {"path", IMREP_OPTION_REALS, "[0, 1]", "auto",
     "Whether each input may act on each output, likewise: 1, or 0 where it cannot"},
    {"linear", IMREP_OPTION_SWITCH, "yes|no", "no",
     "Whether to do without a curve in front of each input, such as a dead zone"},
    feedthrough_option,
    offset_option,
    stable_option,
    {"initial", IMREP_OPTION_CHOICE, "rest|free", "auto",
     "Whether each record starts with the plant at rest, or in an unknown state"},
    {"input_before", IMREP_OPTION_REALS, "(-inf, inf)", "auto",
     "Where each input, or all, rested before a log that starts at its step"},
    {"bad_samples", IMREP_OPTION_CHOICE, "omit|keep", "omit",
     "Whether spikes, dropouts and the readings of a stuck sensor are left out"},
    {"window", IMREP_OPTION_REAL, "(0, inf)", "auto",
     "The length of the differentiators' window, in the unit of time"},
    {"alpha", IMREP_OPTION_REAL, "[0, 1000]", "auto",
     "Both exponents of the differentiators' Jacobi kernel (method direct)"},
    lambda_option,
    {"threads", IMREP_OPTION_INTEGER, "[0, 1024]", "1",
     "Threads for the search, 0 for one per core; the model does not depend on it"},
}};

std::optional<arma::vec> per_input(const OptionSet& options, const char* name, arma::uword inputs) {
  std::optional<std::vector<double>> values = options.reals(name);
  if (!values) {
    return std::nullopt;
  }
  values->resize(values->size() == 1 ? inputs : values->size(), values->front());
  return arma::vec(*values);
}

// p x m; empty for "auto".
arma::mat per_pair(const OptionSet& options, const char* name, const Dataset& data) {
  const arma::uword m = data.input_names.size();
  const arma::uword p = data.output_names.size();
  const arma::vec values(options.reals(name).value_or(std::vector<double>()));
  if (values.is_empty()) {
    return {};
  }
  require(values.n_elem == 1 || values.n_elem == m || values.n_elem == p * m,
          Status::invalid_option, "option ", name, " has ", values.n_elem,
          " values, but there are ", m, " inputs and ", p,
          " outputs; give one for all, for each input, or for each pair");
  return arma::reshape(arma::repmat(values, p * m / values.n_elem, 1), m, p).t();
}

PairKnowledge pair_knowledge(const OptionSet& options, const Dataset& data) {
  PairKnowledge pairs{per_pair(options, "sign", data), per_pair(options, "path", data),
                      per_pair(options, "delay_min", data), per_pair(options, "delay_max", data)};
  require(arma::accu(pairs.sign != arma::round(pairs.sign)) +
                  arma::accu(pairs.path != arma::round(pairs.path)) ==
              0,
          Status::invalid_option, "the options sign and path take whole numbers");
  require(pairs.path.is_empty() || arma::all(arma::any(pairs.path, 1)), Status::invalid_option,
          "option path leaves an output that no input acts on; leave that output out");
  require(pairs.least_delay.is_empty() || pairs.most_delay.is_empty() ||
              (pairs.most_delay - pairs.least_delay).min() >= 0,
          Status::invalid_option, "option delay_min is above delay_max");
  return pairs;
}

// An option that is set is honoured or refused.
void refuse_conflicts(const IdentifySettings& settings) {
  const bool named_form = settings.form != Form::free;
  require(settings.method == Method::automatic ||
              !(named_form || settings.at_rest || settings.input_before),
          Status::invalid_option,
          "the options form, initial and input_before apply only to the method auto");
  const PairKnowledge& pairs = settings.pairs;
  const bool bounded = !pairs.least_delay.is_empty() || !pairs.most_delay.is_empty();
  require(settings.method == Method::automatic ||
              (!bounded && pairs.sign.is_empty() && pairs.path.is_empty()),
          Status::invalid_option,
          "the options sign, path, delay_min and delay_max apply only to the method auto");
  require(!bounded || !settings.delay, Status::invalid_option,
          "option delay fixes the dead times; leave out delay_min and delay_max");
  require(!named_form || !(settings.order || settings.max_order || settings.feedthrough == true),
          Status::invalid_option,
          "option form sets the order and has no feedthrough; leave out order, max_order and "
          "feedthrough");
  require(settings.form != Form::integrating || !settings.stable, Status::invalid_option,
          "an integrating plant is not stable; leave out the option stable");
}

void refuse_options_of_records(const OptionSet& options) {
  constexpr std::array<std::string_view, 12> honoured{
      "method",      "form",   "order",       "max_order", "hold",   "delay",
      "feedthrough", "stable", "bad_samples", "linear",    "lambda", "threads"};
  for (const OptionSpec& option : options.table()) {
    require(!options.given(option.name) || std::ranges::count(honoured, option.name) > 0,
            Status::invalid_option, "option ", option.name,
            " applies to records in time, but the data are a frequency response");
  }
}

IdentifySettings identify_settings(const OptionSet& options, const Dataset& data) {
  const arma::uword inputs = data.input_names.size();
  IdentifySettings settings;
  settings.method = options.choice("method") == "direct" ? Method::direct : Method::automatic;
  for (const Form form : {Form::fopdt, Form::sopdt, Form::integrating}) {
    settings.form = options.choice("form") == name_of(form) ? form : settings.form;
  }
  settings.order = options.integer("order");
  settings.max_order = options.integer("max_order");
  settings.hold = hold_named(options.choice("hold").value_or(""));
  settings.delay = per_input(options, "delay", inputs);
  if (const auto initial = options.choice("initial")) {
    settings.at_rest = *initial == "rest";
  }
  settings.input_before = per_input(options, "input_before", inputs);
  settings.pairs = pair_knowledge(options, data);
  settings.linear = options.enabled("linear") == true;
  settings.screen = options.choice("bad_samples") == "omit";
  settings.feedthrough = options.enabled("feedthrough");
  settings.offset = options.enabled("offset") == true;
  settings.stable = options.enabled("stable") == true;
  settings.window = options.real("window");
  settings.alpha = options.real("alpha");
  settings.lambda = options.real("lambda").value_or(0);
  const auto threads = static_cast<unsigned>(options.integer("threads").value_or(1));
  settings.threads = threads > 0 ? threads : std::thread::hardware_concurrency();
  settings.progress = options.progress;
  refuse_conflicts(settings);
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
      const OptionSet chosen = options_for(options, "identify");
      if (!data->response.empty()) {
        refuse_options_of_records(chosen);
      }
      const IdentifySettings settings = identify_settings(chosen, dataset);
      Model found = data->response.empty() ? identify(dataset, settings)
                                           : identify_response(dataset, data->response, settings);
      found.units = data->units;
      return found;
    });
  });
}

#include "identify/spectrum/identify_response.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/limits.hpp"
#include "base/parallel.hpp"
#include "identify/checks/data_checks.hpp"
#include "identify/checks/model_warnings.hpp"
#include "identify/spectrum/phase_delay.hpp"
#include "identify/spectrum/response_search.hpp"
#include "identify/spectrum/response_verdict.hpp"
#include "model/file/model_file.hpp"
#include "model/image/joined_outputs.hpp"

namespace imrep {
namespace {

using arma::uword;

void check_response(const Dataset& channels, const MeasuredResponse& measured,
                    const IdentifySettings& settings) {
  const uword p = channels.output_names.size();
  check_settings(channels, settings);
  const uword least = std::max<uword>(settings.order.value_or(0) + 2, 5);
  arma::mat sizes(p, channels.input_names.size());
  for (uword i = 0; i < measured.size(); ++i) {
    const ResponsePoints& points = measured[i];
    const std::string pair = text("the response from ", channels.input_names[i / p], " to ",
                                  channels.output_names[i % p]);
    const uword count = arma::vec(arma::unique(points.frequencies)).n_elem;
    require(count >= least, Status::insufficient_data, "too few points: ", pair, " has ", count,
            " frequencies above zero, and needs at least ", least,
            count == 0 && measured.size() > 1 ? "; give zeros where there is no path" : "");
    const double lowest = points.frequencies.front();
    const double highest = points.frequencies.back();
    require(lowest > 1e-30 && highest < 1e30 && highest < 1e16 * lowest, Status::invalid_data, pair,
            " runs from ", lowest, " to ", highest,
            " radians per unit of time, which is over 16 decades or outside 1e-30 to 1e30");
    sizes[i] = arma::abs(points.values).max();
    require(sizes[i] == 0 || (sizes[i] > 1e-100 && sizes[i] < 1e100), Status::invalid_data, pair,
            " reaches ", sizes[i],
            ", outside 1e-100 to 1e100; rescale it, or mark invalid points as missing");
  }
  require(arma::max(sizes, 0).min() > 0 && arma::max(sizes, 1).min() > 0, Status::insufficient_data,
          "the response of a channel is zero throughout, so it tells nothing; leave it out");
}

// Whether the phases of some input's outputs drift apart by more than poles and zeros explain.
bool output_delays_differ(const MeasuredResponse& measured, uword p) {
  constexpr double radians = 4;
  std::vector<PhaseDelay> delays;
  std::ranges::transform(measured, std::back_inserter(delays), phase_delay);
  for (uword i = 0; i < delays.size(); ++i) {
    for (uword other = i - i % p; other < i; ++other) {
      if (!measured[i].values.is_zero() && !measured[other].values.is_zero() &&
          std::abs(delays[i].delay - delays[other].delay) *
                  std::min(delays[i].frequency, delays[other].frequency) >
              radians) {
        return true;
      }
    }
  }
  return false;
}

// A step of every input, as fast as the highest frequency and held for as long as the middle one
// asks. On it, the states that stand for dead times are counted.
Dataset with_step_in_band(Dataset channels, const arma::vec& grid) {
  const auto half = static_cast<uword>(std::min(std::sqrt(grid.back() / grid.front()), 1e4)) + 1;
  Record& record = channels.records.emplace_back();
  record.clock = Clock(2 * half, 1 / grid.back());
  record.inputs.zeros(2 * half, channels.input_names.size());
  record.inputs.tail_rows(half).ones();
  return channels;
}

// Each output alone; or nothing, as soon as they take more states than that.
std::vector<Model> output_models(const Dataset& channels, const MeasuredResponse& measured,
                                 const IdentifySettings& settings, uword most_states) {
  const uword p = channels.output_names.size();
  std::vector<Model> models;
  uword states = 0;
  for (uword output = 0; output < p; ++output) {
    MeasuredResponse own;
    for (uword pair = output; pair < measured.size(); pair += p) {
      own.push_back(measured[pair]);
    }
    IdentifySettings alone = settings;
    alone.progress = settings.progress.part(0.95, 0.95);
    models.push_back(
        search_response({channels.input_names, {channels.output_names[output]}, {}}, own, alone));
    states += models.back().system.order();
    if (states > most_states) {
      return {};
    }
  }
  return models;
}

Model joined_responses(const std::vector<Model>& outputs, const Dataset& channels,
                       const MeasuredResponse& measured, const IdentifySettings& settings) {
  const arma::vec grid = frequency_grid(measured);
  Model model = joined_outputs(outputs, with_step_in_band(channels, grid), settings.max_order,
                               settings.lambda);
  model.input_names = channels.input_names;
  model.output_names = channels.output_names;
  model.origin.method = outputs.front().origin.method;
  model.origin.automatic = outputs.front().origin.automatic;
  model.origin.samples = grid.n_elem;
  model.origin.frequency_range = {grid.front(), grid.back()};
  model.origin.fit = response_fit(model, measured).fit;
  for (const Model& output : outputs) {
    for (const Warning& warning : output.warnings) {
      add_warning(model, warning.code.c_str(), warning.message);
    }
    model.verdict = model.verdict.reliable() ? output.verdict : model.verdict;
  }
  return model;
}

// The reader refuses a finite model that strays from the outputs' own, as one of mere noise may.
bool is_storable(const Model& model) {
  try {
    model_from_json(json_of(model));
  } catch (const Error& error) {
    if (error.status() != Status::invalid_format) {
      throw;
    }
    return false;
  }
  return true;
}

}  // namespace

Model identify_response(const Dataset& channels, const MeasuredResponse& measured,
                        const IdentifySettings& settings) {
  check_response(channels, measured, settings);
  const ThreadTeam team(settings.threads);
  const uword p = channels.output_names.size();
  require(settings.form == Form::free || p == 1, Status::invalid_option,
          "option form describes one output of a frequency response, but the data have ", p,
          "; identify them one at a time");
  Model model = search_response(channels, measured, settings);
  if (settings.method == Method::automatic && !settings.order && !settings.delay &&
      output_delays_differ(measured, p)) {
    const uword most_states = model.verdict.reliable()
                                  ? std::max<uword>(model.system.order(), 1) - 1
                                  : settings.max_order.value_or(limits::identified_order);
    if (const std::vector<Model> outputs = output_models(channels, measured, settings, most_states);
        !outputs.empty()) {
      Model joined = joined_responses(outputs, channels, measured, settings);
      if (is_storable(joined)) {
        model = std::move(joined);
      }
    }
  }
  keep_determinant_sign(model);
  settings.progress.report(1, "done");
  return model;
}

}  // namespace imrep

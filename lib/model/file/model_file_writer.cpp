// Writing the model file.
#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>
#include <span>
#include <utility>

#include "base/error.hpp"
#include "base/files.hpp"
#include "base/json.hpp"
#include "base/limits.hpp"
#include "model/file/model_file.hpp"
#include "model/image/image_check.hpp"
#include "model/system/band.hpp"
#include "model/system/disturbance.hpp"
#include "model/system/input_curve.hpp"

namespace imrep {
namespace {

using JsonTexts = std::vector<std::string>;

// Each run's kind is an item to the reader, which has a limit for them.
constexpr std::size_t most_stored_bad_samples = json_item_limit / 2;

std::string json_line(const JsonTexts& parts, std::string_view brackets) {
  std::string line(1, brackets[0]);
  for (const std::string& part : parts) {
    line += line.size() > 1 ? ", " : "";
    line += part;
  }
  return line + brackets[1];
}

// A part a line, indented.
std::string json_block(const JsonTexts& parts, std::string_view brackets) {
  std::string block(1, brackets[0]);
  block.reserve(std::transform_reduce(parts.begin(), parts.end(), std::size_t{0}, std::plus(),
                                      [](const std::string& part) { return part.size() * 9 / 8; }));
  for (const std::string& part : parts) {
    block += block.size() > 1 ? ",\n  " : "\n  ";
    for (std::size_t first = 0; first < part.size();) {
      const std::size_t end = std::min(part.find('\n', first), part.size() - 1) + 1;
      block.append(part, first, end - first).append(part[end - 1] == '\n' ? "  " : "");
      first = end;
    }
  }
  return std::move(block) + (parts.empty() ? "" : "\n") + brackets[1];
}

std::string json_member(std::string_view key, std::string value) {
  return text("\"", key, "\": ") + std::move(value);
}

template <class Items, class Write>
JsonTexts json_each(const Items& items, Write write) {
  JsonTexts parts;
  for (const auto& item : items) {
    parts.push_back(write(item));
  }
  return parts;
}

std::string json_numbers(const arma::vec& values) {
  std::string line = "[";
  for (const double value : values) {
    append_json_number(line.size() > 1 ? line.append(", ") : line, value);
  }
  return line += ']';
}

std::string json_strings(const std::vector<std::string>& strings) {
  return json_line(json_each(strings, json_string), "[]");
}

std::string json_matrix(const arma::mat& matrix) {
  JsonTexts rows;
  for (arma::uword i = 0; i < matrix.n_rows; ++i) {
    rows.push_back(json_numbers(matrix.row(i).t()));
  }
  return json_block(rows, "[]");
}

std::string json_image(const arma::cube& image) {
  JsonTexts coefficients;
  for (arma::uword k = 0; k < image.n_slices; ++k) {
    coefficients.push_back(json_matrix({image.slice_memptr(k), image.n_rows, image.n_cols}));
  }
  return json_block(coefficients, "[]");
}

std::string json_state_space(const StateSpace& system) {
  return json_block(
      {json_member("A", json_matrix(system.a)), json_member("B", json_matrix(system.b)),
       json_member("C", json_matrix(system.c)), json_member("D", json_matrix(system.d))},
      "{}");
}

std::string json_warning(const Warning& warning) {
  return json_line({json_member("code", json_string(warning.code)),
                    json_member("message", json_string(warning.message))},
                   "{}");
}

std::string json_candidate(const Candidate& candidate, arma::uword m) {
  return json_line(
      {json_member("order", text(candidate.order)),
       json_member("hold", json_string(name_of(candidate.hold))),
       json_member("feedthrough", candidate.feedthrough ? "true" : "false"),
       json_member("input_delay", json_numbers(arma::resize(candidate.input_delay, m, 1))),
       json_member("window", json_number(candidate.window)),
       json_member("fit", json_number(candidate.fit)),
       json_member("score", json_number(candidate.score)),
       json_member("chosen", candidate.chosen ? "true" : "false")},
      "{}");
}

std::string json_bad_samples(std::span<const BadSamples> runs) {
  JsonTexts members;
  const auto add = [&](std::string_view key, auto write) {
    members.push_back(json_member(key, json_line(json_each(runs, write), "[]")));
  };
  const auto add_if_set = [&](std::string_view key, auto value_of) {
    if (std::ranges::any_of(runs, [&](const auto& bad) { return !std::isnan(value_of(bad)); })) {
      add(key, [&](const auto& bad) { return json_number(value_of(bad)); });
    }
  };
  const double unset = arma::datum::nan;
  add("kind", [](const auto& bad) { return json_string(bad.kind); });
  add("record", [](const auto& bad) { return text(bad.record); });
  add("channel", [](const auto& bad) { return text(bad.channel); });
  add("first", [](const auto& bad) { return text(bad.first); });
  add("count", [](const auto& bad) { return text(bad.count); });
  add("first_time", [](const auto& bad) { return json_number(bad.start); });
  add("last_time", [](const auto& bad) { return json_number(bad.end); });
  add("value", [](const auto& bad) { return json_number(bad.value); });
  add_if_set("shift", [&](const auto& bad) { return bad.shift != 0 ? bad.shift : unset; });
  add_if_set("period", [&](const auto& bad) { return bad.period > 0 ? bad.period : unset; });
  add_if_set("substitute", [&](const auto& bad) { return bad.substitute.value_or(unset); });
  return json_block(members, "{}");
}

std::string json_form(const FormCost& cost) {
  return json_line({json_member("name", json_string(cost.form)),
                    json_member("free_order", text(cost.free_order)),
                    json_member("free_fit", json_number(cost.free_fit)),
                    json_member("score", json_number(cost.score))},
                   "{}");
}

std::string json_origin(const Origin& origin, arma::uword m) {
  const JsonTexts candidates = json_each(
      origin.candidates, [&](const Candidate& candidate) { return json_candidate(candidate, m); });
  JsonTexts members{
      json_member("method", json_string(origin.method)),
      json_member("automatic", json_strings(origin.automatic)),
      json_member("sample_time", json_number(origin.sample_time)),
      json_member("samples", text(origin.samples)),
      json_member("window", json_number(origin.window)),
      json_member("fit", origin.fit.is_empty() ? "null" : json_numbers(origin.fit)),
      json_member("noise", origin.noise.is_empty() ? "null" : json_numbers(origin.noise)),
      json_member("candidates", json_block(candidates, "[]"))};
  if (!origin.at_rest.empty()) {
    const auto truth = [](bool at_rest) { return at_rest ? "true" : "false"; };
    members.push_back(json_member("at_rest", json_line(json_each(origin.at_rest, truth), "[]")));
  }
  if (!origin.frequency_range.is_empty()) {
    members.push_back(json_member("frequency_range", json_numbers(origin.frequency_range)));
  }
  if (!origin.input_before.is_empty()) {
    members.push_back(json_member("input_before", json_numbers(origin.input_before)));
  }
  if (const std::size_t runs = origin.bad_samples.size(); runs > 0) {
    members.push_back(json_member(
        "bad_samples",
        json_bad_samples({origin.bad_samples.data(), std::min(runs, most_stored_bad_samples)})));
  }
  if (!origin.form.form.empty()) {
    members.push_back(json_member("form", json_form(origin.form)));
  }
  return json_block(members, "{}");
}

std::string json_disturbance(const Disturbance& disturbance) {
  const arma::uword n = disturbance.a.n_rows;
  const arma::uword p = disturbance.covariance.n_rows;
  return json_block({json_member("sample_time", json_number(disturbance.sample_time)),
                     json_member("order", text(n)), json_member("A", json_matrix(disturbance.a)),
                     json_member("K", json_matrix(disturbance.k)),
                     json_member("C", json_matrix(arma::resize(disturbance.c, p, n))),
                     json_member("covariance", json_matrix(disturbance.covariance))},
                    "{}");
}

std::string json_uncertainty(const Uncertainty& uncertainty) {
  JsonTexts members{
      json_member("entries", json_numbers(arma::conv_to<arma::vec>::from(uncertainty.entries))),
      json_member("columns", text(uncertainty.factor.n_cols))};
  members.push_back(json_member("factor", json_matrix(uncertainty.factor)));  // too large to copy
  return json_block(members, "{}");
}

JsonTexts plant_members(const StateSpace& system, const arma::vec& delays) {
  return {json_member("order", text(system.order())),
          json_member("input_delay", json_numbers(delays)),
          json_member("state_space", json_state_space(system))};
}

std::string json_rival(const DelayedPlant& rival) {
  return json_block(plant_members(rival.system, rival.delays), "{}");
}

std::string json_curve(const InputCurve& curve) {
  return json_block({json_member("input", json_numbers(curve.input)),
                     json_member("effect", json_numbers(curve.effect))},
                    "{}");
}

std::string json_band(const Band& band) {
  JsonTexts members{json_member("rivals", json_block(json_each(band.rivals, json_rival), "[]"))};
  if (!band.frequencies.is_empty()) {
    const arma::cube& unseen = band.unseen;
    members.push_back(json_member("frequencies", json_numbers(band.frequencies)));
    members.push_back(json_member(
        "unseen", json_matrix(arma::mat(unseen.memptr(), unseen.n_elem_slice, unseen.n_slices))));
  }
  return json_block(members, "{}");
}

std::string json_units(UnitLabels units, std::size_t channels) {
  units.channels.resize(channels);
  return json_line({json_member("time", json_string(units.time)),
                    json_member("channels", json_strings(units.channels))},
                   "{}");
}

std::string json_verdict(const Verdict& verdict) {
  return json_block({json_member("code", json_string(verdict.code)),
                     json_member("reason", json_string(verdict.reason)),
                     json_member("advice", json_string(verdict.advice))},
                    "{}");
}

std::string json_running(const RunningController& law) {
  return json_line({json_member("kp", json_number(law.kp)), json_member("ki", json_number(law.ki))},
                   "{}");
}

// What the factors of a file may fill. One that the reader would refuse, for its size or its
// values, is left out.
class FactorRoom {
 public:
  bool admits(const Uncertainty& uncertainty) {
    constexpr std::size_t bytes_of_a_number = 26;
    constexpr std::size_t bytes_of_a_zero = 3;
    const arma::mat& factor = uncertainty.factor;
    const std::size_t zeros = std::ranges::count_if(
        factor, [](double value) { return value == 0 && !std::signbit(value); });
    const std::size_t bytes = (factor.n_elem - zeros) * bytes_of_a_number + zeros * bytes_of_a_zero;
    if (uncertainty.entries.is_empty() || !factor.is_finite() || factor.n_elem >= numbers_ ||
        bytes >= bytes_) {
      return false;
    }
    numbers_ -= factor.n_elem;
    bytes_ -= bytes;
    return true;
  }

 private:
  std::size_t numbers_ = json_number_limit * 3 / 4;
  std::size_t bytes_ = model_file_bytes * 3 / 4;
};

bool is_storable(const Band& band, const StateSpace& system) {
  return !(band.rivals.empty() && band.frequencies.is_empty()) && !fault_of_band(band, system);
}

std::string json_output_plant(const OutputPlant& plant, FactorRoom& room) {
  JsonTexts members = plant_members(plant.system, plant.delays);
  if (room.admits(plant.uncertainty)) {
    members.push_back(json_member("uncertainty", json_uncertainty(plant.uncertainty)));
  }
  if (is_storable(plant.band, plant.system)) {
    members.push_back(json_member("band", json_band(plant.band)));
  }
  return json_block(members, "{}");
}

bool is_storable(const Disturbance& disturbance) {
  return disturbance.a.n_rows <= limits::model_order && !fault_of_disturbance(disturbance);
}

Warnings warnings_to_store(const Model& model) {
  Warnings warnings = model.warnings;
  if (std::none_of(warnings.begin(), warnings.end(),
                   [](const Warning& warning) { return warning.code == inaccurate_image_code; }) &&
      image_mismatch(model.image, model.system) >= clear_image_mismatch / 2) {
    warnings.push_back({std::string(inaccurate_image_code),
                        "at this order the polynomials of the image cannot hold the model "
                        "accurately. Use its state space, or a lower order"});
  }
  if (model.disturbance.sample_time != 0 && !is_storable(model.disturbance)) {
    warnings.push_back({"not_stored",
                        "the model of the disturbance is unstable or too large, and was left out "
                        "of the file. The plant's model is whole"});
  }
  if (fault_of_band(model.band, model.system)) {
    warnings.push_back({"not_stored",
                        "the band holds impossible numbers, and was left out of the file. The "
                        "standard errors are too small without it"});
  }
  if (model.origin.bad_samples.size() > most_stored_bad_samples) {
    warnings.push_back(
        {"not_stored", text("the file lists only the first ", most_stored_bad_samples, " of ",
                            model.origin.bad_samples.size(), " runs of bad samples")});
  }
  return warnings;
}

void require_loadable(const Model& model) {
  std::set<std::string_view> taken;
  for (const auto* names : {&model.input_names, &model.output_names}) {
    for (const std::string& name : *names) {
      require(taken.insert(name).second, Status::invalid_data, "two channels are named ",
              json_string(name), ", which a model file cannot hold");
    }
  }
  const StateSpace& system = model.system;
  require(system.a.is_finite() && system.b.is_finite() && system.c.is_finite() &&
              system.d.is_finite() && model.image.is_finite() && model.input_offset.is_finite() &&
              model.output_offset.is_finite() && model.input_delay.is_finite(),
          Status::numerical_failure, "the model holds NaN or Inf");
  for (const InputCurve& curve : model.curves) {
    if (const std::optional<CurveFault> fault = fault_of_curve(curve)) {
      fail(Status::numerical_failure, "the ", fault->member, " of a curve ", fault->reason);
    }
  }
}

}  // namespace

std::string json_of(const Model& model) {
  require_loadable(model);
  JsonTexts fields{
      json_member("format", json_string(model_file_format)),
      json_member("version", text(model_file_version)),
      json_member("order", text(model.system.order())),
      json_member("inputs", json_strings(model.input_names)),
      json_member("outputs", json_strings(model.output_names)),
      json_member("input_offset", json_numbers(model.input_offset)),
      json_member("output_offset", json_numbers(model.output_offset)),
      json_member("input_delay", json_numbers(model.input_delay)),
      json_member("hold", json_string(name_of(model.hold))),
      json_member("warnings", json_block(json_each(warnings_to_store(model), json_warning), "[]")),
      json_member("image", json_image(model.image)),
      json_member("state_space", json_state_space(model.system))};
  if (!model.units.channels.empty() || !model.units.time.empty()) {
    fields.push_back(json_member("imrep_units", json_units(model.units, model.image.n_rows)));
  }
  if (!model.verdict.reliable()) {
    fields.push_back(json_member("imrep_verdict", json_verdict(model.verdict)));
  }
  if (model.running && std::isfinite(model.running->kp) && std::isfinite(model.running->ki)) {
    fields.push_back(json_member("imrep_running", json_running(*model.running)));
  }
  if (!model.origin.method.empty()) {
    fields.push_back(json_member("imrep_origin", json_origin(model.origin, model.system.inputs())));
  }
  if (has_curves(model)) {
    fields.push_back(
        json_member("imrep_curves", json_block(json_each(model.curves, json_curve), "[]")));
  }
  FactorRoom room;
  if (!model.output_plants.empty()) {
    const JsonTexts plants = json_each(
        model.output_plants, [&](const auto& plant) { return json_output_plant(plant, room); });
    fields.push_back(json_member("imrep_output_plants", json_block(plants, "[]")));
  }
  if (room.admits(model.uncertainty)) {
    fields.push_back(json_member("imrep_uncertainty", json_uncertainty(model.uncertainty)));
  }
  if (is_storable(model.band, model.system)) {
    fields.push_back(json_member("imrep_band", json_band(model.band)));
  }
  if (is_storable(model.disturbance)) {
    fields.push_back(json_member("imrep_disturbance", json_disturbance(model.disturbance)));
  }
  return json_block(fields, "{}") + "\n";
}

void save_model(const Model& model, const std::string& path) {
  replace_file(path, json_of(model));
}

}  // namespace imrep

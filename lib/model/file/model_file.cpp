// Reading the model file.
#include "model/file/model_file.hpp"

#include <algorithm>
#include <set>

#include "base/files.hpp"
#include "base/json_field.hpp"
#include "base/limits.hpp"
#include "model/image/image_check.hpp"
#include "model/system/band.hpp"
#include "model/system/disturbance.hpp"
#include "model/system/input_curve.hpp"
#include "model/system/output_plants.hpp"
#include "model/system/resolvent.hpp"

namespace imrep {
namespace {

using arma::uword;

void check_format_and_version(const JsonField& root) {
  const JsonField format = root["format"];
  format.expect(format.words() == model_file_format, "must be \"", model_file_format, "\"");
  const JsonField version = root["version"];
  version.expect(version.number() <= model_file_version, "is ", version.number(),
                 ": the file is of a later version, and needs a newer imrep");
  version.expect(version.number() == model_file_version, "must be ", model_file_version);
}

std::vector<std::string> names_in(const JsonField& list, std::set<std::string>& taken) {
  std::vector<std::string> names;
  const std::vector<JsonField> items = list.items();
  list.expect(!items.empty(), "is empty");
  list.expect(items.size() <= limits::channels, "has ", items.size(), " names, past the limit of ",
              limits::channels);
  for (const JsonField& item : items) {
    const std::string& name = item.words();
    item.expect(!name.empty(), "is empty");
    item.expect(name.size() <= limits::name_bytes, "is longer than the limit of ",
                limits::name_bytes, " bytes");
    item.expect(taken.insert(name).second, "repeats the name ", json_string(name));
    names.push_back(name);
  }
  return names;
}

std::string unit_in(const JsonField& field) {
  field.expect(field.words().size() <= limits::name_bytes, "is longer than the limit of ",
               limits::name_bytes, " bytes");
  return field.words();
}

UnitLabels units_in(const JsonField& field, uword channels) {
  UnitLabels units{{}, unit_in(field["time"])};
  for (const JsonField& item : field["channels"].items()) {
    units.channels.push_back(unit_in(item));
  }
  field["channels"].expect(units.channels.size() == channels, "has length ", units.channels.size(),
                           " but must have length ", channels);
  return units;
}

Hold hold_in(const JsonField& field) {
  const std::optional<Hold> hold = hold_named(field.words());
  field.expect(hold.has_value(), R"(must be "zoh", "foh" or "spline")");
  return hold.value_or(Hold::zoh);
}

arma::vec delays_in(const JsonField& field, uword m) {
  arma::vec delays = field.numbers(m);
  field.expect(delays.min() >= 0, "holds a negative dead time");
  return delays;
}

StateSpace state_space_in(const JsonField& root, uword m, uword p) {
  const uword n = root["order"].count(limits::model_order);
  const JsonField system = root["state_space"];
  try {
    return {system["A"].matrix(n, n), system["B"].matrix(n, m), system["C"].matrix(p, n),
            system["D"].matrix(p, m)};
  } catch (const Error& error) {
    fail(error.status(), error.what(), " (there are ", m, " 'inputs' and ", p,
         " 'outputs', and 'order' is ", n, ")");
  }
}

arma::cube image_in(const JsonField& field, uword m, uword p) {
  const std::vector<JsonField> coefficients = field.items();
  field.expect(!coefficients.empty(), "is empty");
  field.expect(coefficients.size() <= limits::model_order + 1, "has a degree past the limit of ",
               limits::model_order);
  arma::cube image(m + p, m, coefficients.size());
  for (uword k = 0; k < image.n_slices; ++k) {
    image.slice(k) = coefficients[k].matrix(m + p, m);
  }
  return image;
}

Warnings warnings_in(const JsonField& list) {
  Warnings warnings;
  for (const JsonField& item : list.items()) {
    warnings.push_back({item["code"].words(), item["message"].words()});
  }
  return warnings;
}

double number_or_nan(const JsonField& object, std::string_view key) {
  const std::optional<JsonField> field = object.find(key);
  return field ? field->number() : arma::datum::nan;
}

Candidate candidate_in(const JsonField& field, uword m) {
  return {field["order"].count(limits::model_order),
          hold_in(field["hold"]),
          field["feedthrough"].boolean(),
          field["input_delay"].numbers(m),
          field["window"].number(),
          number_or_nan(field, "fit"),
          number_or_nan(field, "score"),
          field["chosen"].boolean()};
}

arma::uvec indices_in(const JsonField& list, const arma::vec& values, double end) {
  list.expect(std::all_of(values.begin(), values.end(),
                          [&](double x) { return x >= 0 && x < end && x == std::floor(x); }),
              "must hold whole numbers below ", end);
  return arma::conv_to<arma::uvec>::from(values);
}

// A list for each member, since a long record can have very many runs.
std::vector<BadSamples> bad_samples_in(const JsonField& field, uword channels) {
  const std::vector<JsonField> kinds = field["kind"].items();
  const auto indices = [&](std::string_view key, double end) {
    return indices_in(field[key], field[key].numbers(kinds.size()), end);
  };
  const auto where_set = [&](std::string_view key) {
    const std::optional<JsonField> list = field.find(key);
    return list ? list->numbers(kinds.size(), JsonField::Nulls::as_nan)
                : arma::vec(kinds.size(), arma::fill::value(arma::datum::nan));
  };
  const arma::uvec record = indices("record", limits::samples);
  const arma::uvec channel = indices("channel", channels);
  const arma::uvec first = indices("first", limits::samples);
  const arma::uvec count = indices("count", limits::samples + 1);
  const arma::vec start = field["first_time"].numbers(kinds.size());
  const arma::vec end = field["last_time"].numbers(kinds.size());
  const arma::vec value = field["value"].numbers(kinds.size(), JsonField::Nulls::as_nan);
  const arma::vec shift = where_set("shift");
  const arma::vec period = where_set("period");
  const arma::vec substitute = where_set("substitute");
  std::vector<BadSamples> runs;
  for (uword k = 0; k < kinds.size(); ++k) {
    runs.push_back({kinds[k].words(), record[k], channel[k], first[k], count[k], start[k], end[k],
                    value[k], std::isnan(shift[k]) ? 0 : shift[k], std::fmax(period[k], 0),
                    std::isnan(substitute[k]) ? std::nullopt : std::optional(substitute[k])});
  }
  return runs;
}

FormCost form_in(const JsonField& field) {
  const JsonField name = field["name"];
  name.expect(!name.words().empty(), "is empty");
  return {name.words(), field["free_order"].count(limits::model_order),
          number_or_nan(field, "free_fit"), number_or_nan(field, "score")};
}

Origin origin_in(const JsonField& field, uword m, uword p) {
  Origin origin;
  origin.method = field["method"].words();
  for (const JsonField& option : field["automatic"].items()) {
    origin.automatic.push_back(option.words());
  }
  origin.sample_time = field["sample_time"].number();
  origin.samples = field["samples"].count(1e18);
  origin.window = field["window"].number();
  if (const std::optional<JsonField> fit = field.find("fit")) {
    origin.fit = fit->numbers(p, JsonField::Nulls::as_nan);
  }
  if (const std::optional<JsonField> noise = field.find("noise")) {
    origin.noise = noise->numbers(p, JsonField::Nulls::as_nan);
  }
  for (const JsonField& candidate : field["candidates"].items()) {
    origin.candidates.push_back(candidate_in(candidate, m));
  }
  if (const std::optional<JsonField> at_rest = field.find("at_rest")) {
    for (const JsonField& record : at_rest->items()) {
      origin.at_rest.push_back(record.boolean());
    }
  }
  if (const std::optional<JsonField> range = field.find("frequency_range")) {
    origin.frequency_range = range->numbers(2);
  }
  if (const std::optional<JsonField> before = field.find("input_before")) {
    origin.input_before = before->numbers(m);
  }
  if (const std::optional<JsonField> bad_samples = field.find("bad_samples")) {
    origin.bad_samples = bad_samples_in(*bad_samples, m + p);
  }
  if (const std::optional<JsonField> form = field.find("form")) {
    origin.form = form_in(*form);
  }
  return origin;
}

Disturbance disturbance_in(const JsonField& field, uword p) {
  const uword n = field["order"].count(limits::model_order);
  Disturbance disturbance{field["sample_time"].number(), field["A"].matrix(n, n),
                          field["K"].matrix(n, p), field["C"].matrix(p, n),
                          field["covariance"].matrix(p, p)};
  if (const std::optional<DisturbanceFault> fault = fault_of_disturbance(disturbance)) {
    field[fault->matrix].expect(false, fault->reason);
  }
  return disturbance;
}

Uncertainty uncertainty_in(const JsonField& field, const StateSpace& system) {
  const uword n = system.order();
  const double parameters = (n + system.outputs()) * (n + system.inputs()) + system.inputs();
  const JsonField list = field["entries"];
  const arma::uvec entries = indices_in(list, list.numbers(), parameters);
  return {entries,
          field["factor"].matrix(entries.n_elem, field["columns"].count(json_number_limit))};
}

Band band_in(const JsonField& field, const StateSpace& system) {
  const uword m = system.inputs();
  const uword p = system.outputs();
  Band band;
  if (const std::optional<JsonField> rivals = field.find("rivals")) {
    for (const JsonField& rival : rivals->items()) {
      band.rivals.push_back({state_space_in(rival, m, p), delays_in(rival["input_delay"], m)});
    }
  }
  if (field.find("frequencies") || field.find("unseen")) {
    band.frequencies = field["frequencies"].numbers();
    const arma::mat unseen = field["unseen"].matrix(p * m, band.frequencies.n_elem);
    band.unseen = arma::cube(unseen.memptr(), p, m, unseen.n_cols);
  }
  if (const std::optional<BandFault> fault = fault_of_band(band, system)) {
    field[fault->member].expect(false, fault->reason);
  }
  return band;
}

std::vector<JsonField> one_for_each(const JsonField& list, uword count, std::string_view channel) {
  std::vector<JsonField> items = list.items();
  list.expect(items.size() == count, "has length ", items.size(), " but must have length ", count,
              ", an item for each ", channel);
  return items;
}

InputCurve curve_in(const JsonField& field) {
  InputCurve curve{field["input"].numbers(), field["effect"].numbers()};
  field["input"].expect(curve.input.n_elem <= most_curve_knots, "has more knots than the limit of ",
                        most_curve_knots);
  if (const std::optional<CurveFault> fault = fault_of_curve(curve)) {
    field[fault->member].expect(false, fault->reason);
  }
  return curve;
}

OutputPlant output_plant_in(const JsonField& field, uword m) {
  OutputPlant plant{state_space_in(field, m, 1), delays_in(field["input_delay"], m), {}, {}};
  if (const std::optional<JsonField> uncertainty = field.find("uncertainty")) {
    plant.uncertainty = uncertainty_in(*uncertainty, plant.system);
  }
  if (const std::optional<JsonField> band = field.find("band")) {
    plant.band = band_in(*band, plant.system);
  }
  return plant;
}

std::vector<OutputPlant> output_plants_in(const JsonField& list, uword m, uword p) {
  std::vector<OutputPlant> plants;
  uword states = 0;
  for (const JsonField& item : one_for_each(list, p, "output")) {
    states += plants.emplace_back(output_plant_in(item, m)).system.order();
    list.expect(states <= limits::model_order, "has more states than the limit of ",
                limits::model_order);
  }
  return plants;
}

Verdict verdict_in(const JsonField& field) {
  const JsonField code = field["code"];
  code.expect(!code.words().empty(), "is empty");
  return {code.words(), field["reason"].words(), field["advice"].words()};
}

void check_image_against_state_space(const JsonField& root, const Model& model) {
  if (std::any_of(model.warnings.begin(), model.warnings.end(),
                  [](const Warning& warning) { return warning.code == inaccurate_image_code; })) {
    return;
  }
  double mismatch = 0;
  try {
    mismatch = image_mismatch(model.image, model.system);
  } catch (const Error& error) {
    root["state_space"].expect(false, "holds numbers too large to work with: ", error.what());
  }
  root["image"].expect(
      mismatch < clear_image_mismatch, "is not the behaviour of field 'state_space': ",
      std::isinf(mismatch) ? "its input rows are singular"
                           : text("their responses differ by ", to_text(100 * mismatch, 3), "%"));
}

// An edit of the finite model alone would otherwise be ignored. Far below the reciprocal of the
// dead times, the Padé states do nothing.
void check_plants_against_state_space(const JsonField& list, const Model& model) {
  const arma::mat delays = pair_delays(model);
  const uword p = delays.n_rows;
  for (uword j = 0; j < delays.n_cols; ++j) {
    double least = arma::datum::nan;
    for (uword i = 0; i < p; ++i) {
      least = has_path(model, i, j) ? std::fmin(least, delays(i, j)) : least;
    }
    list.expect(std::isnan(least) || least == model.input_delay[j], "gives ",
                json_string(model.input_names[j]), " a least dead time of ", least,
                ", but field 'input_delay' has ", model.input_delay[j]);
  }
  const std::complex<double> s = std::polar(delays.max() > 0 ? 1e-3 / delays.max() : 1, 1.0);
  arma::cx_mat exact;
  arma::cx_mat finite;
  try {
    exact = Resolvent(undelayed_system(model)).transfer_matrix(s);
    finite = Resolvent(model.system).transfer_matrix(s);
  } catch (const Error& error) {
    list.expect(false, "holds numbers too large to work with: ", error.what());
  }
  const arma::mat sizes = arma::abs(exact);
  for (uword k = 0; k < exact.n_elem; ++k) {
    const double rounding = 1e-6 * std::max(sizes.row(k % p).max(), sizes.col(k / p).max());
    list.expect(std::abs(finite[k] - exact[k]) <= 0.01 * sizes[k] + rounding,
                "and field 'state_space' differ in the response of ",
                json_string(model.output_names[k % p]), " to ",
                json_string(model.input_names[k / p]));
  }
}

}  // namespace

Model model_from_json(std::string_view bytes) {
  require(bytes.size() <= model_file_bytes, Status::limit_exceeded,
          "the model is larger than the limit of ", model_file_bytes, " bytes");
  require(!bytes.empty(), Status::invalid_format, "the model file is empty");
  const JsonValue tree = parse_json(bytes);
  require(tree.kind == JsonValue::Kind::object, Status::invalid_format,
          "a model is a JSON object with a field 'format'");
  const JsonField root(tree, "");
  check_format_and_version(root);

  Model model;
  std::set<std::string> names;
  model.input_names = names_in(root["inputs"], names);
  model.output_names = names_in(root["outputs"], names);
  const uword m = model.input_names.size();
  const uword p = model.output_names.size();
  model.system = state_space_in(root, m, p);
  model.image = image_in(root["image"], m, p);
  model.input_offset = root["input_offset"].numbers(m);
  model.output_offset = root["output_offset"].numbers(p);
  model.input_delay = delays_in(root["input_delay"], m);
  model.hold = hold_in(root["hold"]);
  if (const std::optional<JsonField> warnings = root.find("warnings")) {
    model.warnings = warnings_in(*warnings);
  }
  if (const std::optional<JsonField> units = root.find("imrep_units")) {
    model.units = units_in(*units, m + p);
  }
  if (const std::optional<JsonField> origin = root.find("imrep_origin")) {
    model.origin = origin_in(*origin, m, p);
  }
  if (const std::optional<JsonField> uncertainty = root.find("imrep_uncertainty")) {
    model.uncertainty = uncertainty_in(*uncertainty, model.system);
  }
  if (const std::optional<JsonField> band = root.find("imrep_band")) {
    model.band = band_in(*band, model.system);
  }
  if (const std::optional<JsonField> curves = root.find("imrep_curves")) {
    for (const JsonField& curve : one_for_each(*curves, m, "input")) {
      model.curves.push_back(curve_in(curve));
    }
  }
  if (const std::optional<JsonField> plants = root.find("imrep_output_plants")) {
    model.output_plants = output_plants_in(*plants, m, p);
  }
  if (const std::optional<JsonField> verdict = root.find("imrep_verdict")) {
    model.verdict = verdict_in(*verdict);
  }
  if (const std::optional<JsonField> running = root.find("imrep_running")) {
    model.running = RunningController{(*running)["kp"].number(), (*running)["ki"].number()};
  }
  if (const std::optional<JsonField> disturbance = root.find("imrep_disturbance")) {
    model.disturbance = disturbance_in(*disturbance, p);
  }
  check_image_against_state_space(root, model);
  if (!model.output_plants.empty()) {
    check_plants_against_state_space(root["imrep_output_plants"], model);
  }
  return model;
}

Model load_model(const std::string& path) {
  return model_from_json(read_file(path, model_file_bytes));
}

}  // namespace imrep

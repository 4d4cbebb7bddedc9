#include <cmath>

#include "base/json_text.hpp"
#include "commands.hpp"
#include "model_curves.hpp"
#include "model_facts.hpp"
#include "summary.hpp"

namespace imrep::cli {
namespace {

Json shown_rows(const Matrix& matrix) {
  std::vector<std::vector<double>> rows(matrix.rows);
  for (std::int64_t j = 0; j < matrix.columns; ++j) {
    for (std::int64_t i = 0; i < matrix.rows; ++i) {
      rows[i].push_back(matrix(i, j));
    }
  }
  return rows;
}

Json shown_roots(const std::vector<Root>& roots, bool errors = false) {
  std::vector<std::vector<double>> pairs;
  pairs.reserve(roots.size());
  for (const Root& root : roots) {
    pairs.push_back(errors ? std::vector{root.re_error, root.im_error}
                           : std::vector{root.value.real(), root.value.imag()});
  }
  return pairs;
}

Json shown_form(const ModelFacts& facts) {
  const char* name = nullptr;
  std::int64_t free_order = 0;
  double free_fit = 0;
  double score = 0;
  check(imrep_model_form(facts.handle, &name, &free_order, &free_fit, &score));
  if (*name == '\0') {
    return {};
  }
  std::vector<Json::Field> fields{
      {"name", name}, {"free_order", free_order}, {"free_fit", free_fit}, {"score", score}};
  for (const char* parameter :
       {"gain", "time_constant", "time_constant_2", "frequency", "damping", "delay"}) {
    Matrix values(facts.p, facts.m);
    Matrix errors(facts.p, facts.m);
    for (std::int64_t k = 0; k < facts.p * facts.m; ++k) {
      check(imrep_model_form_parameter(facts.handle, k % facts.p, k / facts.p, parameter,
                                       &values.values[k], &errors.values[k]));
    }
    fields.emplace_back(parameter, shown_rows(values));
    fields.emplace_back(text(parameter, "_error"), shown_rows(errors));
  }
  return Json::object(fields);
}

Json shown_disturbance(const ModelFacts& facts) {
  if (facts.disturbance_step == 0) {
    return {};
  }
  std::int64_t order = 0;
  Matrix covariance(facts.p, facts.p);
  check(imrep_model_disturbance_sizes(facts.handle, &order));
  check(imrep_model_disturbance(facts.handle, nullptr, nullptr, 0, nullptr, 0, nullptr, 0,
                                covariance.data(), covariance.ld()));
  return Json::object({{"order", order},
                       {"sample_time", facts.disturbance_step},
                       {"covariance", shown_rows(covariance)}});
}

Json shown_starts(const imrep_model* model) {
  std::int64_t count = 0;
  check(imrep_model_record_count(model, &count));
  std::vector<Json> records;
  for (std::int64_t k = 0; k < count; ++k) {
    std::int32_t at_rest = 0;
    check(imrep_model_at_rest(model, k, &at_rest));
    records.emplace_back(at_rest != 0);
  }
  return Json::array(records);
}

Json shown_bad_samples(const ModelFacts& facts) {
  std::int64_t runs = 0;
  check(imrep_model_bad_samples_count(facts.handle, &runs));
  std::vector<Json> all;
  for (std::int64_t k = 0; k < runs; ++k) {
    const char* kind = nullptr;
    std::int64_t record = 0;
    std::int64_t channel = 0;
    std::int64_t first = 0;
    std::int64_t count = 0;
    double first_time = 0;
    double last_time = 0;
    double value = 0;
    check(imrep_model_bad_samples(facts.handle, k, &kind, &record, &channel, &first, &count,
                                  &first_time, &last_time, &value));
    all.push_back(Json::object(
        {{"kind", kind},
         {"record", record},
         {"channel", channel < facts.m ? facts.inputs[channel] : facts.outputs[channel - facts.m]},
         {"first", first},
         {"count", count},
         {"first_time", first_time},
         {"last_time", last_time},
         {"value", value}}));
  }
  return Json::array(all);
}

Json shown_verdict(const imrep_model* model) {
  std::int32_t reliable = 0;
  const char* code = nullptr;
  const char* reason = nullptr;
  const char* advice = nullptr;
  check(imrep_model_verdict(model, &reliable, &code, &reason, &advice));
  return reliable != 0 ? Json()
                       : Json::object({{"code", code}, {"reason", reason}, {"advice", advice}});
}

Json shown_running(const imrep_model* model) {
  double kp = 0;
  double ki = 0;
  check(imrep_model_running_controller(model, &kp, &ki));
  return std::isnan(kp) ? Json() : Json::object({{"kp", kp}, {"ki", ki}});
}

Json shown_paths(const ModelFacts& facts) {
  std::vector<std::vector<Json>> rows(facts.p);
  for (std::int64_t k = 0; k < facts.p * facts.m; ++k) {
    rows[k % facts.p].emplace_back(facts.paths[k] != 0);
  }
  return rows;
}

Json shown_curves(const ModelFacts& facts) {
  std::vector<Json> all(facts.m);
  for (const CurveKnots& curve : curve_knots_of(facts.handle)) {
    all[curve.input] = Json::object({{"input", curve.levels}, {"effect", curve.effects}});
  }
  return Json::array(all);
}

Json shown_rivals(const ModelFacts& facts) {
  std::int64_t count = 0;
  check(imrep_model_rival_count(facts.handle, &count));
  std::vector<Json> all;
  for (std::int64_t k = 0; k < count; ++k) {
    Model model;
    check(imrep_model_rival(facts.handle, k, model.out()));
    const ModelFacts rival(model);
    all.push_back(Json::object({{"order", rival.n},
                                {"gain", shown_rows(rival.gain)},
                                {"poles", shown_roots(rival.poles)},
                                {"input_delay", rival.delay}}));
  }
  return Json::array(all);
}

Json shown_model(const ModelFacts& facts) {
  std::vector<Json> warnings;
  warnings.reserve(facts.warnings.size());
  for (const Warning& warning : facts.warnings) {
    warnings.push_back(Json::object({{"code", warning.code}, {"message", warning.message}}));
  }
  return Json::object({{"reliable", facts.reliable},
                       {"verdict", shown_verdict(facts.handle)},
                       {"gain", shown_rows(facts.gain)},
                       {"gain_error", shown_rows(facts.gain_error)},
                       {"delay", shown_rows(facts.pair_delay)},
                       {"delay_error", shown_rows(facts.pair_delay_error)},
                       {"path", shown_paths(facts)},
                       {"curves", shown_curves(facts)},
                       {"running", shown_running(facts.handle)},
                       {"order", facts.n},
                       {"inputs", facts.inputs},
                       {"outputs", facts.outputs},
                       {"units", facts.units},
                       {"time_unit", facts.time_unit},
                       {"poles", shown_roots(facts.poles)},
                       {"pole_errors", shown_roots(facts.poles, true)},
                       {"zeros", shown_roots(facts.zeros)},
                       {"input_delay", facts.delay},
                       {"input_delay_error", facts.delay_error},
                       {"input_offset", facts.input_offset},
                       {"output_offset", facts.output_offset},
                       {"hold", hold_name(facts.hold)},
                       {"fit", facts.fit},
                       {"rms_error", facts.noise},
                       {"rivals", shown_rivals(facts)},
                       {"form", shown_form(facts)},
                       {"disturbance", shown_disturbance(facts)},
                       {"at_rest", shown_starts(facts.handle)},
                       {"bad_samples", shown_bad_samples(facts)},
                       {"warnings", Json::array(warnings)}});
}

}  // namespace

void run_show(Arguments& arguments) {
  std::string path;
  bool verbose = false;
  bool json = false;
  arguments.input("MODEL", path, "A model file");
  arguments.flag("-v,--verbose", verbose,
                 "Print a long image too, and every candidate and bad sample");
  arguments.flag("--json", json, "Print the model's figures as JSON");
  arguments.parse();
  const Model model = load_model(path);
  if (json) {
    const ModelFacts facts(model);
    print(shown_model(facts).text());
    print_warnings(facts.warnings);
  } else {
    print_summary(model, verbose);
  }
}

}  // namespace imrep::cli

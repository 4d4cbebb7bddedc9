// Writing the model file.
#include <algorithm>
#include <set>
#include <utility>

#include "base/error.hpp"
#include "base/files.hpp"
#include "base/json.hpp"
#include "model/file/model_file.hpp"
#include "model/image/image_check.hpp"

namespace imrep {
namespace {

using JsonTexts = std::vector<std::string>;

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
  for (const std::string& part : parts) {
    block += block.size() > 1 ? ",\n  " : "\n  ";
    for (const char letter : part) {
      block += letter;
      block += letter == '\n' ? "  " : "";
    }
  }
  return block + (parts.empty() ? "" : "\n") + brackets[1];
}

std::string json_member(std::string_view key, const std::string& value) {
  return text("\"", key, "\": ", value);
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
  return json_line(json_each(values, json_number), "[]");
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

std::string json_origin(const Origin& origin, arma::uword m) {
  const JsonTexts candidates = json_each(
      origin.candidates, [&](const Candidate& candidate) { return json_candidate(candidate, m); });
  return json_block(
      {json_member("method", json_string(origin.method)),
       json_member("automatic", json_strings(origin.automatic)),
       json_member("sample_time", json_number(origin.sample_time)),
       json_member("samples", text(origin.samples)),
       json_member("window", json_number(origin.window)),
       json_member("fit", origin.fit.is_empty() ? "null" : json_numbers(origin.fit)),
       json_member("noise", origin.noise.is_empty() ? "null" : json_numbers(origin.noise)),
       json_member("candidates", json_block(candidates, "[]"))},
      "{}");
}

std::string json_uncertainty(const Uncertainty& uncertainty) {
  return json_block(
      {json_member("entries", json_numbers(arma::conv_to<arma::vec>::from(uncertainty.entries))),
       json_member("columns", text(uncertainty.factor.n_cols)),
       json_member("factor", json_matrix(uncertainty.factor))},
      "{}");
}

// A factor that the reader would refuse, for its size or its values, is left out.
bool is_storable(const Uncertainty& uncertainty) {
  constexpr std::size_t bytes_of_a_number = 26;
  return !uncertainty.entries.is_empty() && uncertainty.factor.is_finite() &&
         uncertainty.factor.n_elem * bytes_of_a_number < model_file_bytes * 3 / 4;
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
  if (!model.origin.method.empty()) {
    fields.push_back(json_member("imrep_origin", json_origin(model.origin, model.system.inputs())));
  }
  if (is_storable(model.uncertainty)) {
    fields.push_back(json_member("imrep_uncertainty", json_uncertainty(model.uncertainty)));
  }
  return json_block(fields, "{}") + "\n";
}

void save_model(const Model& model, const std::string& path) {
  replace_file(path, json_of(model));
}

}  // namespace imrep

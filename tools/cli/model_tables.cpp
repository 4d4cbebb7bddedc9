#include "model_tables.hpp"

#include <cmath>

#include "io/text/words.hpp"

namespace imrep::cli {
namespace {

// "u1 0.5, u2 0"; the name is left out where there is only one.
template <class Describe>
std::string per_channel(const std::vector<std::string>& names, const Describe& describe) {
  std::vector<std::string> parts;
  for (std::size_t k = 0; k < names.size(); ++k) {
    parts.push_back(text(names.size() > 1 ? names[k] + " " : "", describe(k)));
  }
  return join(parts);
}

std::string operating_point_text(const ModelFacts& facts) {
  std::vector<std::string> parts;
  for (std::int64_t k = 0; k < facts.m + facts.p; ++k) {
    const bool input = k < facts.m;
    const double level = input ? facts.input_offset[k] : facts.output_offset[k - facts.m];
    // A signal about a large level, such as 101300 Pa, lives in the last digits.
    parts.push_back(text(input ? facts.inputs[k] : facts.outputs[k - facts.m], " = ",
                         to_text(level, std::abs(level) < 1e3 ? 5 : 8)));
  }
  return join(parts);
}

std::string root_error_text(const Root& root) {
  if (!(root.re_error >= 0)) {
    return "-";
  }
  return error_text(root.re_error) +
         (root.value.imag() > 0 ? text(", ", error_text(root.im_error), "j") : "");
}

void add_root_rows(const std::vector<Root>& roots, bool poles, const Typography& style,
                   TextRows& rows) {
  for (const Root& root : roots) {
    if (root.value.imag() < 0) {
      continue;
    }
    const double rate = -root.value.real();
    rows.push_back({"  " + root_text(root.value, style), number_text(root.frequency()),
                    std::isnan(root.damping()) ? "-" : to_text(root.damping(), 3)});
    if (poles) {
      rows.back().push_back(rate > 0 ? number_text(1 / rate) : "-");
      rows.back().push_back(root_error_text(root));
    }
  }
}

}  // namespace

TextRows overview_rows(const ModelFacts& facts, const Typography& style) {
  TextRows rows{{"Order", text(facts.n)}};
  const auto add_known = [&](const char* title, const std::vector<double>& values, auto describe) {
    if (std::any_of(values.begin(), values.end(), [](double v) { return !std::isnan(v); })) {
      rows.push_back(
          {title, per_channel(facts.outputs, [&](auto k) { return describe(values[k]); })});
    }
  };
  add_known("Fit", facts.fit, percent_text);
  add_known("Residual (rms)", facts.noise, [](double rms) { return to_text(rms, 3); });
  if (facts.m * facts.p == 1) {
    rows.push_back({"Gain", estimate_text(facts.gain(0, 0), facts.gain_error(0, 0), style)});
  }
  rows.push_back({"Dead time", per_channel(facts.inputs, [&](auto k) {
                    return estimate_text(facts.delay[k], facts.delay_error[k], style);
                  })});
  rows.push_back({"Operating point", operating_point_text(facts)});
  rows.push_back({"Hold", hold_name(facts.hold)});
  if (!facts.method.empty()) {
    rows.push_back(
        {"Method", text(facts.method, ", on ", counted(facts.samples, "sample"), " ",
                        number_text(facts.sample_time), " apart",
                        facts.window > 0 ? ", window " + number_text(facts.window) : "")});
  }
  if (!facts.automatic.empty()) {
    rows.push_back({"Chosen automatically", replaced(facts.automatic, ",", ", ")});
  }
  return rows;
}

TextRows root_rows(const ModelFacts& facts, const Typography& style) {
  TextRows rows{{"Poles", "angular frequency", "damping", "time constant", "standard error"}};
  add_root_rows(facts.poles, true, style, rows);
  rows.push_back({facts.zeros.empty() ? "No finite zeros" : "Zeros"});
  add_root_rows(facts.zeros, false, style, rows);
  return rows;
}

TextRows gain_rows(const ModelFacts& facts, const Typography& style) {
  TextRows rows{{"Gain"}};
  rows[0].insert(rows[0].end(), facts.inputs.begin(), facts.inputs.end());
  for (std::int64_t i = 0; i < facts.p; ++i) {
    rows.push_back({"  " + facts.outputs[i]});
    for (std::int64_t j = 0; j < facts.m; ++j) {
      rows.back().push_back(estimate_text(facts.gain(i, j), facts.gain_error(i, j), style));
    }
  }
  return rows;
}

TextRows candidate_rows(const ModelFacts& facts, std::size_t count) {
  TextRows rows{{"order", "hold", "feedthrough", "dead time", "fit", "score", ""}};
  for (std::size_t k = 0; k < count; ++k) {
    const Candidate& candidate = facts.candidates[k];
    std::vector<std::string> delays;
    for (const double delay : candidate.delay) {
      delays.push_back(to_text(delay, 3));
    }
    rows.push_back({text(candidate.order), hold_name(candidate.hold),
                    candidate.feedthrough ? "yes" : "no", join(delays), percent_text(candidate.fit),
                    number_text(candidate.score), candidate.chosen ? "chosen" : ""});
  }
  return rows;
}

}  // namespace imrep::cli

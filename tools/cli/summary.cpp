#include "summary.hpp"

#include <cmath>

#include "formatting.hpp"
#include "io/words.hpp"
#include "model_facts.hpp"

namespace imrep::cli {
namespace {

constexpr std::size_t candidates_in_brief = 4;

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
    parts.push_back(
        text(input ? facts.inputs[k] : facts.outputs[k - facts.m], " = ",
             to_text(input ? facts.input_offset[k] : facts.output_offset[k - facts.m], 5)));
  }
  return join(parts);
}

std::string overview_section(const ModelFacts& facts) {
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
    rows.push_back({"Gain", estimate_text(facts.gain(0, 0), facts.gain_error(0, 0))});
  }
  rows.push_back({"Dead time", per_channel(facts.inputs, [&](auto k) {
                    return estimate_text(facts.delay[k], facts.delay_error[k]);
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
  return aligned(rows, "");
}

std::string image_section(const ModelFacts& facts) {
  TextRows rows;
  for (std::int64_t i = 0; i < facts.m + facts.p; ++i) {
    const std::string& name = i < facts.m ? facts.inputs[i] : facts.outputs[i - facts.m];
    const std::size_t start = rows.size();
    for (std::int64_t j = 0; j < facts.m; ++j) {
      const std::string polynomial = polynomial_text(facts.image_entry(i, j));
      const bool first = rows.size() == start;
      if (polynomial != "0" || (first && j + 1 == facts.m)) {
        rows.push_back({first ? name : "", text(first ? "= (" : "+ (", polynomial, ") l",
                                                facts.m > 1 ? text(j + 1) : "")});
      }
    }
  }
  return "\nImage w = M(s) l, about the operating point\n" + aligned(rows);
}

std::string root_error_text(const Root& root) {
  if (!(root.re_error >= 0)) {
    return "-";
  }
  return to_text(root.re_error, 2) +
         (root.value.imag() > 0 ? text(", ", to_text(root.im_error, 2), "j") : "");
}

void add_root_rows(const std::vector<Root>& roots, bool poles, TextRows& rows) {
  for (const Root& root : roots) {
    if (root.value.imag() < 0) {
      continue;
    }
    const double rate = -root.value.real();
    rows.push_back({"  " + root_text(root.value), number_text(root.frequency()),
                    std::isnan(root.damping()) ? "-" : to_text(root.damping(), 3)});
    if (poles) {
      rows.back().push_back(rate > 0 ? number_text(1 / rate) : "-");
      rows.back().push_back(root_error_text(root));
    }
  }
}

std::string roots_section(const ModelFacts& facts) {
  TextRows rows;
  if (!facts.poles.empty()) {
    rows.push_back({"Poles", "angular frequency", "damping", "time constant", "standard error"});
    add_root_rows(facts.poles, true, rows);
    rows.push_back({facts.zeros.empty() ? "No finite zeros" : "Zeros"});
    add_root_rows(facts.zeros, false, rows);
  }
  return rows.empty() ? "" : "\n" + aligned(rows, "");
}

std::string gain_section(const ModelFacts& facts) {
  TextRows rows{{"Gain"}};
  rows[0].insert(rows[0].end(), facts.inputs.begin(), facts.inputs.end());
  for (std::int64_t i = 0; i < facts.p; ++i) {
    rows.push_back({"  " + facts.outputs[i]});
    for (std::int64_t j = 0; j < facts.m; ++j) {
      rows.back().push_back(estimate_text(facts.gain(i, j), facts.gain_error(i, j)));
    }
  }
  return facts.m * facts.p == 1 ? "" : "\n" + aligned(rows, "");
}

std::string candidates_section(const ModelFacts& facts, bool verbose) {
  const std::size_t count = facts.candidates.size();
  const std::size_t shown = verbose ? count : std::min(count, candidates_in_brief);
  if (count < (verbose ? 1 : 2)) {
    return "";
  }
  TextRows rows{{"order", "hold", "feedthrough", "dead time", "fit", "score", ""}};
  for (std::size_t k = 0; k < shown; ++k) {
    const Candidate& candidate = facts.candidates[k];
    std::vector<std::string> delays;
    for (const double delay : candidate.delay) {
      delays.push_back(to_text(delay, 3));
    }
    rows.push_back({text(candidate.order), hold_name(candidate.hold),
                    candidate.feedthrough ? "yes" : "no", join(delays), percent_text(candidate.fit),
                    number_text(candidate.score), candidate.chosen ? "chosen" : ""});
  }
  return text("\nCandidates (a lower score is better",
              shown < count ? text("; --verbose lists all ", count) : "", ")\n", aligned(rows));
}

}  // namespace

void print_summary(const imrep_model* model, bool verbose, void (*say)(std::string_view)) {
  const ModelFacts facts(model);
  say(trimmed(overview_section(facts) + image_section(facts) + roots_section(facts) +
              gain_section(facts) + candidates_section(facts, verbose)));
  print_warnings(facts.warnings);
}

}  // namespace imrep::cli

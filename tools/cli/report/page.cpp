#include "report/page.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <span>

#include "io/text/words.hpp"
#include "report/html.hpp"
#include "report/sections.hpp"

namespace imrep::cli {
namespace {

// As many records are drawn as have this many channels together, and at least one.
constexpr std::int64_t most_drawn_channels = 32;
constexpr double poor_fit_percent = 50;

std::string file_name_in(const std::string& path) {
  return path == "-" ? "standard input" : path.substr(path.find_last_of('/') + 1);
}

std::vector<Comparison> compare_all(const imrep_model* model,
                                    const std::vector<NamedRecord>& records) {
  std::set<std::string> file_names;
  for (const NamedRecord& named : records) {
    file_names.insert(file_name_in(named.name));
  }
  std::vector<Comparison> comparisons;
  for (const NamedRecord& named : records) {
    comparisons.emplace_back(model, named);
    if (file_names.size() == records.size()) {
      comparisons.back().name = file_name_in(named.name);
    }
  }
  return comparisons;
}

std::vector<Warning> warnings_on_records(const ModelFacts& facts,
                                         const std::vector<Comparison>& comparisons) {
  std::vector<Warning> warnings;
  if (std::ranges::any_of(comparisons, &Comparison::predictor)) {
    warnings.push_back({"predictor",
                        "the model is unstable, so a free run would mean nothing. This page shows "
                        "the fit of a one-step predictor, which is easier to reach"});
  }
  const auto worst = std::ranges::min_element(comparisons, {}, &Comparison::lowest_fit);
  if (worst != comparisons.end() && worst->lowest_fit() < poor_fit_percent) {
    const auto output = std::ranges::find(worst->scores, worst->lowest_fit(), &OutputScore::fit);
    warnings.push_back(
        {"poor_fit", text("on ", worst->name, ", the model fits ",
                          facts.outputs[output - worst->scores.begin()], " to only ",
                          percent_text(worst->lowest_fit()),
                          facts.disturbance_step > 0
                              ? ". The residual tests tell a large disturbance from a wrong model"
                              : "")});
  }
  return warnings;
}

std::string fit_table(const ModelFacts& facts, const std::vector<Comparison>& comparisons) {
  const bool predictor = std::ranges::any_of(comparisons, &Comparison::predictor);
  TextRows rows{{"Record", "output", predictor ? "predictor's fit" : "fit", "blind fit",
                 "rms residual", "largest residual", "samples scored"}};
  for (const Comparison& comparison : comparisons) {
    const Record& record = *comparison.record;
    for (std::int64_t i = 0; i < facts.p; ++i) {
      const OutputScore& score = comparison.scores[i];
      const double largest =
          comparison.used_outputs()(score.worst, i) - comparison.estimate(score.worst, i);
      rows.push_back({i == 0 ? comparison.name : "", facts.outputs[i],
                      std::isnan(score.fit) ? "none: it never moves" : percent_text(score.fit),
                      percent_text(score.blind_fit), number_text(score.rms),
                      score.scored == 0 ? "-"
                                        : text(replaced(number_text(largest), "-", "−"),
                                               " at t = ", to_text(record.time(score.worst), 13)),
                      text(score.scored,
                           score.scored < record.samples() ? text(" of ", record.samples()) : "")});
    }
  }
  return table_of_words(rows, Headings::first_row) +
         guidance(
             "A fit of 100 % is perfect, and 0 % is no better than the output's mean. For the fit, "
             "the initial state is fitted to the whole record. For the blind fit only the first "
             "fifth sets it and the rest is scored, less a constant, so that spare slow poles gain "
             "nothing.");
}

std::string record_sections(const ModelFacts& facts, std::vector<Comparison> comparisons) {
  const auto room = std::max<std::int64_t>(1, most_drawn_channels / (facts.m + facts.p));
  std::string sections;
  if (comparisons.empty()) {
    return paragraph("No record is drawn. imrep report compares the model with one.");
  }
  if (std::ssize(comparisons) > room) {
    sections = paragraph(text("Of the ", comparisons.size(), " records, the charts show the ", room,
                              " with the lowest fit."));
    std::ranges::stable_sort(comparisons, {}, &Comparison::lowest_fit);
    comparisons.erase(comparisons.begin() + room, comparisons.end());
  }
  for (const Comparison& comparison : comparisons) {
    sections += record_section(facts, comparison);
  }
  return sections;
}

std::string table_if_any(const ModelFacts& facts, const char* name, Headings headings) {
  const TextRows rows = facts.table(name);
  return rows.empty() ? "" : table_of_words(rows, headings);
}

std::string plant_table(const ModelFacts& facts) {
  return table_if_any(facts, "plant",
                      facts.m * facts.p > 1 ? Headings::both : Headings::first_column) +
         table_if_any(facts, "curves", Headings::first_column);
}

std::string model_overview(const ModelFacts& facts) {
  return text(heading(2, "The model"),
              facts.method.empty()
                  ? ""
                  : guidance("Fit and residual here are on the data that the model came from."),
              table_of_words(facts.table("overview"), Headings::first_column),
              table_if_any(facts, "form", Headings::both),
              facts.m * facts.p > 1 ? table_of_words(facts.table("gain"), Headings::both) : "",
              table_if_any(facts, "delay", Headings::both),
              table_if_any(facts, "relative_gain", Headings::both));
}

std::string bad_samples_section(const ModelFacts& facts) {
  const TextRows rows = facts.table("bad_samples");
  return rows.empty()
             ? ""
             : text(heading(2, "Samples left out"),
                    guidance("Identification did not take these at face value. Where their record "
                             "is drawn above, they are marked and not scored. identify "
                             "--bad-samples keep uses every sample as it is."),
                    folded_table(rows, "runs of samples"));
}

// "s^12" gets its power raised.
std::string polynomial_markup(std::string polynomial) {
  for (std::size_t at = 0; (at = polynomial.find('^', at)) != std::string::npos;) {
    const std::size_t digits = polynomial.substr(at + 1).find(' ');
    const std::string power = polynomial.substr(at + 1, digits);
    polynomial.replace(at, 1 + power.size(), element("sup", power));
  }
  return polynomial;
}

std::string image_matrix(const ModelFacts& facts) {
  TextRows rows = facts.table("image");
  for (std::int64_t j = 1; j <= facts.m; ++j) {
    rows[0][j] = facts.m > 1 ? "ℓ" + element("sub", text(j)) : "ℓ";
  }
  for (auto& row : std::span(rows).subspan(1)) {
    row[0] = escaped(row[0]);
    std::transform(row.begin() + 1, row.end(), row.begin() + 1, polynomial_markup);
  }
  constexpr std::int64_t highest_open_order = 6;
  const std::string table = table_of_markup(rows, Headings::both);
  return text(
      heading(2, "Image representation"),
      guidance("Every trajectory of the model is w = M(d/dt) ℓ for some latent signal ℓ. "
               "Here w holds the inputs after any curve and dead time, and then the outputs, all "
               "as deviations from the operating point. The model file has every digit."),
      facts.n <= highest_open_order ? table
                                    : element("details", element("summary", "M(s)") + table));
}

}  // namespace

std::string report_page(const imrep_model* model, const std::string& model_path,
                        const Evidence& evidence) {
  const auto& [records, responses] = evidence;
  const ModelFacts facts(model);
  std::vector<Comparison> comparisons = compare_all(model, records);
  const std::string title = model_path == "-" ? "Model" : "Model " + file_name_in(model_path);
  std::string body = heading(1, title);
  body += verdict_box(facts.reliable, facts.table("verdict")[0][0]);
  body += paragraph(text("Order ", facts.n, " in continuous time, from ", join(facts.inputs),
                         " to ", join(facts.outputs), "."));
  body += warnings_box(facts.warnings, warnings_on_records(facts, comparisons));
  body += plant_table(facts);
  body += comparisons.empty() ? "" : fit_table(facts, comparisons);
  const std::string disturbance = disturbance_section(facts, comparisons);
  const std::string bode = bode_section(facts, records, responses);
  if (!responses.empty()) {
    body += text(response_table(facts, responses), bode, nyquist_section(facts, responses));
  }
  if (!records.empty() || responses.empty()) {
    body += record_sections(facts, std::move(comparisons));
  }
  body += text(bad_samples_section(facts), model_overview(facts), curve_section(facts),
               step_section(facts), responses.empty() ? bode : "", disturbance,
               pole_zero_section(facts), image_matrix(facts), order_section(facts));
  return document(title, body);
}

}  // namespace imrep::cli

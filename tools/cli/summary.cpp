#include "summary.hpp"

#include "io/text/words.hpp"
#include "model_tables.hpp"

namespace imrep::cli {
namespace {

constexpr std::size_t candidates_in_brief = 4;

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

std::string candidates_section(const ModelFacts& facts, bool verbose) {
  const std::size_t count = facts.candidates.size();
  const std::size_t shown = verbose ? count : std::min(count, candidates_in_brief);
  if (count < (verbose ? 1 : 2)) {
    return "";
  }
  return text("\nCandidates (a lower score is better",
              shown < count ? text("; --verbose lists all ", count) : "", ")\n",
              aligned(candidate_rows(facts, shown)));
}

}  // namespace

void print_summary(const imrep_model* model, bool verbose, void (*say)(std::string_view)) {
  const ModelFacts facts(model);
  std::string summary = aligned(overview_rows(facts), "") + image_section(facts);
  if (facts.n > 0) {
    summary += "\n" + aligned(root_rows(facts), "");
  }
  if (facts.m * facts.p > 1) {
    summary += "\n" + aligned(gain_rows(facts), "");
  }
  say(trimmed(summary + candidates_section(facts, verbose)));
  print_warnings(facts.warnings);
}

}  // namespace imrep::cli

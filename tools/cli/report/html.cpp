#include "report/html.hpp"

#include <algorithm>

#include "io/text/messages.hpp"

namespace imrep::cli {
namespace {

constexpr std::string_view style_sheet = R"(
body{font:15px/1.45 system-ui,sans-serif;color:#1d232a;background:#fff;max-width:1040px;
  margin:0 auto;padding:24px;overflow-wrap:break-word}
h1{font-size:26px;margin:0}
h2{font-size:19px;margin:34px 0 8px;padding-top:14px;border-top:1px solid #d5dae0}
h3{font-size:15px;margin:18px 0 4px}
h2,h3,h2+.guidance,h3+.guidance{break-after:avoid}
p{margin:6px 0 10px}
svg{max-width:100%;height:auto}
.guidance,footer{color:#56606b;font-size:14px}
footer{margin-top:34px}
.row{display:flex;flex-wrap:wrap;align-items:flex-start;break-inside:avoid}
.table{overflow-x:auto;max-width:100%;margin:8px 0}
.row .table{flex:1 1 420px;margin:18px 0 8px 12px}
.row td{white-space:nowrap}
table{border-collapse:collapse;font-size:14px;font-variant-numeric:tabular-nums}
th,td{text-align:left;vertical-align:top;padding:3px 18px 3px 0;border-bottom:1px solid #e8ebee}
th{font-weight:600}
sup,sub{line-height:0}
.verdict{background:#e9f6ec;border-left:4px solid #2b8a3e;padding:8px 16px;margin:14px 0;
  font-weight:600}
.unreliable{background:#fdecea;border-color:#c92a2a}
.warnings{background:#fff4e0;border-left:4px solid #d9830f;padding:6px 16px;margin:16px 0}
.warnings h2{border:0;margin:4px 0;padding:0;font-size:17px}
summary{cursor:pointer;color:#0b62c4}
@media print{body{zoom:.66}}
)";

}  // namespace

std::string escaped(std::string_view words) {
  std::string safe;
  for (const char c : printable(words)) {
    const bool special = std::string_view("&<>\"'").find(c) != std::string_view::npos;
    safe += special ? text("&#", static_cast<int>(c), ";") : std::string(1, c);
  }
  return safe;
}

std::string element(std::string_view opening, std::string_view markup) {
  return text("<", opening, ">", markup, "</", opening.substr(0, opening.find(' ')), ">");
}

std::string heading(int level, std::string_view words) {
  return element(text("h", level), escaped(words)) + "\n";
}

std::string paragraph(std::string_view words) {
  return element("p", escaped(words)) + "\n";
}

std::string guidance(std::string_view words) {
  return element(R"(p class="guidance")", escaped(words)) + "\n";
}

std::string side_by_side(std::string_view markup) {
  return element(R"(div class="row")", text("\n", markup)) + "\n";
}

std::string table_of_markup(const TextRows& markup, Headings headings) {
  std::string lines;
  for (std::size_t i = 0; i < markup.size(); ++i) {
    std::string cells;
    for (std::size_t j = 0; j < markup[i].size(); ++j) {
      const bool is_heading = (i == 0 && headings != Headings::first_column) ||
                              (j == 0 && headings != Headings::first_row);
      cells += element(is_heading ? "th" : "td", markup[i][j]);
    }
    lines += element("tr", cells) + "\n";
  }
  return element(R"(div class="table")", element("table", lines)) + "\n";
}

std::string table_of_words(TextRows words, Headings headings) {
  for (auto& row : words) {
    for (std::string& cell : row) {
      cell = escaped(cell);
    }
  }
  return table_of_markup(words, headings);
}

std::string folded_table(const TextRows& words, std::string_view plural_words) {
  constexpr std::ptrdiff_t rows_in_view = 6;
  constexpr std::ptrdiff_t most_rows = 200;
  const auto table = [&](std::ptrdiff_t count) {
    return table_of_words({words.begin(), words.begin() + 1 + count}, Headings::first_row);
  };
  const std::ptrdiff_t rows = std::ssize(words) - 1;
  if (rows <= rows_in_view) {
    return table(rows);
  }
  const std::string label = text(rows <= most_rows ? "All " : text("The first ", most_rows, " of "),
                                 rows, " ", escaped(plural_words));
  return table(rows_in_view) +
         element("details", element("summary", label) + table(std::min(rows, most_rows)));
}

std::string verdict_box(bool reliable, std::string_view words) {
  return element(reliable ? R"(p class="verdict")" : R"(p class="verdict unreliable")",
                 escaped(words)) +
         "\n";
}

std::string warnings_box(const std::vector<Warning>& of_model, const std::vector<Warning>& others) {
  std::string items;
  for (const auto& warnings : {of_model, others}) {
    for (const Warning& warning : warnings) {
      items += element(
          "p", text(element("b", escaped(warning.code)), ": ", escaped(warning.message), "\n"));
    }
  }
  return items.empty() ? paragraph("No warnings.")
                       : element(R"(div class="warnings")", heading(2, "Warnings") + items) + "\n";
}

// The policy has the browser refuse scripts and the network, whatever the page may hold.
std::string document(std::string_view title_words, std::string_view markup) {
  const std::string footer = element(
      "footer", text("Written by imrep ", imrep_version(), ". Units are those of the data."));
  return text(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8"/>
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'"/>
<meta name="viewport" content="width=device-width, initial-scale=1"/>
)",
              element("title", escaped(title_words)), "\n", element("style", style_sheet),
              "\n</head>\n", element("body", text("\n", markup, footer)), "\n</html>\n");
}

}  // namespace imrep::cli

#include "model/file/summary.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "base/error.hpp"
#include "model/file/curve_table.hpp"
#include "model/file/plant_table.hpp"
#include "model/file/summary_tables.hpp"

namespace imrep {
namespace {

constexpr std::size_t rows_in_brief = 4;

// The matrix M(s) as one sum a channel.
format::Table image_equations(const Model& model) {
  const format::Table matrix = summary::image(model, format::ascii);
  const std::size_t m = model.system.inputs();
  format::Table rows;
  for (std::size_t i = 1; i < matrix.size(); ++i) {
    const std::size_t start = rows.size();
    for (std::size_t j = 1; j <= m; ++j) {
      const bool first = rows.size() == start;
      if (matrix[i][j] != "0" || (first && j == m)) {
        rows.push_back({first ? matrix[i][0] : "",
                        text(first ? "= (" : "+ (", matrix[i][j], ") l", m > 1 ? text(j) : "")});
      }
    }
  }
  return rows;
}

std::string summary_block(const format::Table& table) {
  return table.empty() ? "" : '\n' + format::in_columns(table);
}

std::string image_block(const Model& model, bool verbose) {
  constexpr std::size_t most_lines = 8;
  constexpr std::size_t longest_line = 64;
  const format::Table equations = image_equations(model);
  const bool readable =
      equations.size() <= most_lines && std::ranges::all_of(equations, [](const format::Row& row) {
        return row.back().size() <= longest_line;
      });
  return verbose || readable
             ? "\nImage w = M(s) l, about the operating point\n" +
                   format::in_columns(equations, "  ")
             : text("\nImage of degree ", model.image.n_slices - 1, "; verbose prints it\n");
}

std::string summary_list(std::string_view title, format::Table table, bool verbose) {
  if (table.empty()) {
    return "";
  }
  const std::size_t count = table.size() - 1;
  const std::size_t shown = verbose ? count : std::min(count, rows_in_brief);
  table.resize(shown + 1);
  return text("\n", title,
              shown < count ? text(": ", shown, " of ", count, "; verbose lists all") : "", "\n",
              format::in_columns(table, "  "));
}

}  // namespace

std::string summary_of(const Model& model, bool verbose) {
  const format::Signs& signs = format::ascii;
  std::string words = format::in_columns(summary::verdict(model, signs));
  const format::Table plant = summary::plant(model, signs);
  format::Table overview = summary::overview(model, signs);
  std::erase_if(overview, [&](const format::Row& row) {
    return !plant.empty() && (row[0] == "Gain" || row[0] == "Dead time");
  });
  const format::Table curves = summary::curves(model, signs);
  if (model.system.d.n_elem == 1) {
    overview.insert(overview.begin(), {""});
    overview.insert(overview.begin(), curves.begin(), curves.end());
    overview.insert(overview.begin(), plant.begin(), plant.end());
  } else {
    words += plant.empty() ? summary_block(summary::gain(model, signs)) +
                                 summary_block(summary::delay(model, signs))
                           : summary_block(plant);
    words += summary_block(curves);
    words += summary_block(summary::relative_gain(model, signs));
  }
  words += summary_block(overview);
  words += summary_block(summary::form(model, signs));
  words += summary_block(summary::poles(model, signs));
  words += image_block(model, verbose);
  words += summary_list("Bad samples", summary::bad_samples(model, signs), verbose);
  if (verbose || model.origin.candidates.size() > 1) {
    words += summary_list("Candidates (a lower score is better)", summary::candidates(model, signs),
                          verbose);
  }
  return words;
}

std::string summary_table_of(const Model& model, std::string_view name) {
  using Tabulate = format::Table (*)(const Model&, const format::Signs&);
  constexpr std::array<std::pair<std::string_view, Tabulate>, 12> tables{
      {{"verdict", summary::verdict},
       {"plant", summary::plant},
       {"overview", summary::overview},
       {"form", summary::form},
       {"image", summary::image},
       {"poles", summary::poles},
       {"gain", summary::gain},
       {"delay", summary::delay},
       {"relative_gain", summary::relative_gain},
       {"curves", summary::curves},
       {"bad_samples", summary::bad_samples},
       {"candidates", summary::candidates}}};
  format::Row names;
  for (const auto& [known, tabulate] : tables) {
    if (known == name) {
      return format::tab_separated(tabulate(model, format::typeset));
    }
    names.emplace_back(known);
  }
  fail(Status::invalid_argument, "there is no table '", name, "'; there are ", format::list(names));
}

}  // namespace imrep

// Pieces of a page. Arguments named `words` are plain text, and are escaped here; those named
// `markup` are taken as they are.
#pragma once

#include <string>
#include <string_view>

#include "formatting.hpp"
#include "library.hpp"

namespace imrep::cli {

// Safe in an element and in a quoted attribute.
std::string escaped(std::string_view words);

// element("div class=\"row\"", markup)
std::string element(std::string_view opening, std::string_view markup);

std::string heading(int level, std::string_view words);
std::string paragraph(std::string_view words);

// A paragraph that says how to read what follows.
std::string guidance(std::string_view words);

// Charts or tables side by side, as far as the window allows.
std::string side_by_side(std::string_view markup);

enum class Headings { first_row, first_column, both };

std::string table_of_markup(const TextRows& markup, Headings headings);
std::string table_of_words(TextRows words, Headings headings);

// A long table under a row of headings: its first rows, and up to some hundreds behind a click.
std::string folded_table(const TextRows& words, std::string_view plural_words);

std::string verdict_box(bool reliable, std::string_view words);

// Those of the model, then those of what the page does with it.
std::string warnings_box(const std::vector<Warning>& of_model, const std::vector<Warning>& others);

std::string document(std::string_view title_words, std::string_view markup);

}  // namespace imrep::cli

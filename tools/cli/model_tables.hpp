// The tables that describe a model, for the terminal and for the report. All but the overview
// start with a row of headings.
#pragma once

#include "formatting.hpp"
#include "model_facts.hpp"

namespace imrep::cli {

TextRows overview_rows(const ModelFacts& facts, const Typography& style = {});

// The poles and then the zeros, a complex pair on one row. The model must have a state.
TextRows root_rows(const ModelFacts& facts, const Typography& style = {});

TextRows gain_rows(const ModelFacts& facts, const Typography& style = {});

// The best `count` candidates.
TextRows candidate_rows(const ModelFacts& facts, std::size_t count);

}  // namespace imrep::cli

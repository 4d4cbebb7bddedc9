// A model as people read it.
#pragma once

#include <string>
#include <string_view>

#include "model/system/model.hpp"

namespace imrep {

// `verbose` gives a long image too, and all candidates and bad samples rather than the first few.
std::string summary_of(const Model& model, bool verbose);

// One of its tables, with tabs between the cells; empty where the model has nothing for it. Throws
// invalid_argument for an unknown name.
std::string summary_table_of(const Model& model, std::string_view name);

}  // namespace imrep

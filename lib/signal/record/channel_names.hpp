#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace imrep {

// prefix1, prefix2, ...
std::vector<std::string> default_names(std::string_view prefix, std::size_t count);

// Throws invalid_data unless the name is UTF-8, not empty and within the limit: a model file must
// be able to hold it.
std::string checked_name(std::string_view name);

}  // namespace imrep

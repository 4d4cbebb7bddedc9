// The model file, as docs/model-file.md describes it.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "model/system/model.hpp"

namespace imrep {

inline constexpr std::string_view model_file_format = "imrep-model";
inline constexpr int model_file_version = 1;
inline constexpr std::size_t model_file_bytes = std::size_t{64} << 20;

std::string json_of(const Model& model);

// Throws invalid_format with the name of the field at fault, or limit_exceeded.
Model model_from_json(std::string_view bytes);

void save_model(const Model& model, const std::string& path);
Model load_model(const std::string& path);

}  // namespace imrep

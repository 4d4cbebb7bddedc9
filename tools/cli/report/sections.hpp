// The sections of the report, each as markup.
#pragma once

#include <string>

#include "model_facts.hpp"
#include "report/comparison.hpp"

namespace imrep::cli {

// Bands and bars reach this many standard errors to each side, which covers 95%.
inline constexpr double errors_in_a_band = 2;

// Measured against simulated outputs, the inputs, and the residuals.
std::string record_section(const ModelFacts& facts, const Comparison& comparison);

std::string bode_section(const imrep_model* model, const ModelFacts& facts);
std::string pole_zero_section(const ModelFacts& facts);
std::string order_section(const ModelFacts& facts);

}  // namespace imrep::cli

// The sections of the report, each as markup.
#pragma once

#include <string>
#include <vector>

#include "model_facts.hpp"
#include "report/comparison.hpp"

namespace imrep::cli {

// Measured against simulated outputs, the inputs, and the residuals.
std::string record_section(const ModelFacts& facts, const Comparison& comparison);

// The part of it that tests what the model leaves unexplained.
std::string residual_section(const ModelFacts& facts, const Comparison& comparison);

// With the residual of the first record beside the model's spectrum; empty if it has none.
std::string disturbance_section(const ModelFacts& facts,
                                const std::vector<Comparison>& comparisons);

// Empty for a linear model.
std::string curve_section(const ModelFacts& facts);

std::string step_section(const ModelFacts& facts);
std::string bode_section(const ModelFacts& facts);
std::string pole_zero_section(const ModelFacts& facts);
std::string order_section(const ModelFacts& facts);

}  // namespace imrep::cli

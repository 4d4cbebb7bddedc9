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

// With the points of the responses, or without any, with the records' own estimate.
std::string bode_section(const ModelFacts& facts, const std::vector<NamedRecord>& records,
                         const std::vector<Response>& responses);

// Of one or more measured responses.
std::string response_table(const ModelFacts& facts, const std::vector<Response>& responses);
std::string nyquist_section(const ModelFacts& facts, const std::vector<Response>& responses);

std::string step_section(const ModelFacts& facts);
std::string pole_zero_section(const ModelFacts& facts);
std::string order_section(const ModelFacts& facts);

}  // namespace imrep::cli

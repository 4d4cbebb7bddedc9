// The reports of tune and control, each as one HTML page.
#pragma once

#include <string>
#include <vector>

#include "formatting.hpp"
#include "library.hpp"
#include "loop_trial.hpp"

namespace imrep::cli {

// What stands above the charts. The model's own warnings are added.
struct LoopHeading {
  std::string title;
  const imrep_model* model;
  std::vector<Warning> warnings;
  TextRows facts;
};

std::string tuning_page(const LoopHeading& top, const imrep_tuning* tuning,
                        const std::string& input, const std::string& output);

std::string trial_page(const LoopHeading& top, const Trial& trial, const imrep_model* plant);

}  // namespace imrep::cli

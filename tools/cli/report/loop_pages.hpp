// The reports of tune and control, each as one HTML page.
#pragma once

#include <string>
#include <vector>

#include "formatting.hpp"
#include "library.hpp"
#include "loop/loop_trial.hpp"

namespace imrep::cli {

// What stands above the charts. The model's own warnings are added.
struct LoopHeading {
  std::string title;
  const imrep_model* model;
  std::vector<Warning> warnings;
  TextRows facts;
};

struct TunedLoop {
  const imrep_tuning* tuning;
  const imrep_tuning* current;  // or null
  TextRows forms;
  TextRows comparison;
  std::string input;
  std::string output;
  std::string time_unit;
};

std::string tuning_page(const LoopHeading& top, const TunedLoop& loop);

std::string trial_page(const LoopHeading& top, const Trial& trial, const imrep_model* plant);

}  // namespace imrep::cli

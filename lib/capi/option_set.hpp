// Options by name. One table per task feeds validation, the command's --help and the manual.
#pragma once

#include <armadillo>
#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/progress.hpp"
#include "imrep/imrep.h"

namespace imrep::capi {

// `range` is "[0, 64]" or "(0, inf)" for numbers and "zoh|foh|spline" for a choice; a switch takes
// "yes|no". A default of "auto" leaves the value to the library; "auto" can then also be set.
struct OptionSpec {
  const char* name;
  std::int32_t type;  // IMREP_OPTION_...
  const char* range;
  const char* default_value;
  const char* description;
};

using OptionTable = std::span<const OptionSpec>;

OptionTable identify_options();
OptionTable stream_options();
OptionTable pencil_options();
OptionTable differentiator_options();
OptionTable excite_options();
OptionTable plan_options();
OptionTable estimate_options();
OptionTable tune_options();
OptionTable control_options();
OptionTable code_options();

class OptionSet {
 public:
  explicit OptionSet(std::string_view task);

  std::string_view task() const { return task_; }
  OptionTable table() const { return table_; }

  void set_numbers(std::string_view name, std::vector<double> values);
  void set_text(std::string_view name, std::string_view words);

  // Whether the caller gave a value. Use it to refuse an option that would have no effect.
  bool given(std::string_view name) const;

  // The given value or else the default; empty for "auto".
  std::optional<std::int64_t> integer(std::string_view name) const;
  std::optional<double> real(std::string_view name) const;
  std::optional<std::vector<double>> reals(std::string_view name) const;
  std::optional<bool> enabled(std::string_view name) const;
  std::optional<std::string_view> choice(std::string_view name) const;

  Progress progress;

 private:
  const OptionSpec& spec(std::string_view name) const;

  std::string_view task_;
  OptionTable table_;
  std::map<std::string_view, std::vector<double>> given_;  // a choice is held as its index
};

// A value for each channel from one for all or one for each; empty for "auto".
arma::vec per_channel_option(const OptionSet& options, std::string_view name, arma::uword count);

// The caller's options, which must be for `task`; its defaults for NULL.
OptionSet options_for(const imrep_options* options, std::string_view task);

}  // namespace imrep::capi

struct imrep_options {
  imrep::capi::OptionSet value;
};

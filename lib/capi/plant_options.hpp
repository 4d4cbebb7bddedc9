// The options that the tasks "identify" and "stream" share.
#pragma once

#include "capi/option_set.hpp"
#include "identify/checks/settings.hpp"

namespace imrep::capi {

inline constexpr OptionSpec order_option{"order", IMREP_OPTION_INTEGER, "[0, 64]", "auto",
                                         "The number of states"};
inline constexpr OptionSpec hold_option{
    "hold", IMREP_OPTION_CHOICE, "zoh|foh|spline", "auto",
    "What the inputs do between samples: constant, linear or cubic"};
inline constexpr OptionSpec feedthrough_option{"feedthrough", IMREP_OPTION_SWITCH, "yes|no", "auto",
                                               "Whether inputs reach the outputs directly"};
inline constexpr OptionSpec offset_option{
    "offset", IMREP_OPTION_SWITCH, "yes|no", "yes",
    "Whether to fit an operating point; no means that zero inputs give zero outputs"};
inline constexpr OptionSpec stable_option{"stable", IMREP_OPTION_SWITCH, "yes|no", "no",
                                          "Whether every pole must be strictly stable"};
inline constexpr OptionSpec lambda_option{
    "lambda", IMREP_OPTION_REAL, "[0, 1]", "0",
    "The Tikhonov parameter of the inverse that yields M(s); dimensionless"};

// Takes those of the shared options that the caller gave, max_order and delay among them, and the
// progress callback. The other settings stay as they are.
void read_plant_options(const OptionSet& options, arma::uword inputs, IdentifySettings& settings);

}  // namespace imrep::capi

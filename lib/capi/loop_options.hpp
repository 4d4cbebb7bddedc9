// The options that the tasks "tune" and "control" share.
#pragma once

#include "capi/option_set.hpp"

namespace imrep::capi {

inline constexpr OptionSpec force_option{"force", IMREP_OPTION_SWITCH, "yes|no", "no",
                                         "Whether to go on with a model that is not reliable"};

}  // namespace imrep::capi

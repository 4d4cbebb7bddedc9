#include <array>

#include "capi/option_set.hpp"

namespace imrep::capi {

OptionTable excite_options() {
  static constexpr std::array table{
      OptionSpec{"seed", IMREP_OPTION_INTEGER, "[0, 9e15]", "1", "The seed of the random numbers"},
  };
  return table;
}

}  // namespace imrep::capi

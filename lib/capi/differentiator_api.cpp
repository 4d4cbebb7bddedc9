#include <array>

#include "capi/option_set.hpp"

namespace imrep::capi {

OptionTable differentiator_options() {
  static constexpr std::array table{
      OptionSpec{"derivatives", IMREP_OPTION_INTEGER, "[0, 20]", "1", "The highest derivative"},
  };
  return table;
}

}  // namespace imrep::capi

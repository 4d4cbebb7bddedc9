#include "io/text/record.hpp"

namespace imrep::cli {

std::vector<double> Record::times() const {
  std::vector<double> all(samples());
  for (std::int64_t k = 0; k < samples(); ++k) {
    all[k] = time(k);
  }
  return all;
}

}  // namespace imrep::cli

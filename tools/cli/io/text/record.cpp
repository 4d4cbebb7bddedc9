#include "io/text/record.hpp"

namespace imrep::cli {

std::vector<double> Record::times() const {
  std::vector<double> all(samples());
  for (std::int64_t k = 0; k < samples(); ++k) {
    all[k] = time(k);
  }
  return all;
}

std::vector<std::pair<std::int64_t, std::int64_t>> Record::runs() const {
  std::vector<std::pair<std::int64_t, std::int64_t>> all{{0, samples()}};
  for (const std::int64_t cut : cuts) {
    all.back().second = cut;
    all.emplace_back(cut, samples());
  }
  return all;
}

}  // namespace imrep::cli

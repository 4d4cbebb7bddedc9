#include "pencil/entry_list.hpp"

#include <cmath>

namespace imrep {

EntryList::EntryList(const Pencil& pencil) {
  const auto rows = static_cast<std::uint32_t>(pencil.rows());
  const auto columns = static_cast<std::uint32_t>(pencil.columns());
  std::uint32_t whole = rows + columns;
  for (const arma::mat* matrix : {&pencil.e, &pencil.a}) {
    for (std::uint32_t j = 0; j < columns; ++j) {
      for (std::uint32_t i = 0; i < rows; ++i) {
        if (const double size = std::abs(matrix->at(i, j)); size > 0) {
          entries.push_back({{i, rows + j, whole}, static_cast<float>(std::log2(size))});
        }
      }
    }
    ++whole;
  }
  counts.zeros(whole);
  counts = arma::clamp(totals([](const PencilEntry&) { return 1; }), 1, arma::datum::inf);
}

}  // namespace imrep

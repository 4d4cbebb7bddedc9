#include "signal/excitation_order.hpp"

#include <algorithm>

#include "signal/gramian_image.hpp"

namespace imrep {

using arma::uword;

uword highest_tested_order(uword inputs) {
  return std::clamp<uword>(256 / inputs, 4, 20);
}

uword excitation_order_of(const arma::mat& inputs) {
  constexpr uword longest_window = 1'000'000;
  constexpr uword jets_per_column = 20;
  const uword levels = highest_tested_order(inputs.n_cols);
  const uword longest = std::min(inputs.n_rows / 2, longest_window);
  uword order = 0;
  for (uword window = std::min(levels - 1, longest);
       window > 0 && window <= longest && order < levels; window *= 2) {
    JetDesign design = jet_design(window, levels);
    const uword jets = jets_per_column * design.levels * inputs.n_cols;
    design.stride = std::clamp<uword>((inputs.n_rows - window) / jets, 1, design.stride);
    const uword samples = std::min(inputs.n_rows, window + 10 * jets * design.stride);
    Gramian gramian(inputs.n_cols, 0, design);
    gramian.add(view_of(inputs, inputs.n_cols).rows(0, samples));
    order = std::max(order, excitation_order(gramian, 1e-8));
  }
  return order;
}

}  // namespace imrep

#include "experiment/excitation_order.hpp"

#include <algorithm>

#include "signal/gramian/gramian_image.hpp"

namespace imrep {
namespace {

using arma::uword;

uword excitation_order_at_window(const arma::mat& inputs, uword window) {
  JetDesign design = jet_design(window, highest_tested_order(inputs.n_cols));
  // Many more jets than the Gramian has columns, but not all those of a long record.
  const uword columns = design.levels * inputs.n_cols;
  design.stride = std::clamp<uword>((inputs.n_rows - window) / (20 * columns), 1, design.stride);
  const uword samples = std::min(inputs.n_rows, window + 200 * columns * design.stride);
  Gramian gramian(inputs.n_cols, 0, design);
  gramian.add(view_of(inputs, inputs.n_cols).rows(0, samples));
  return excitation_order(gramian, 1e-8);
}

}  // namespace

uword highest_tested_order(uword inputs) {
  return std::clamp<uword>(256 / inputs, 4, 20);
}

uword excitation_order_of(const arma::mat& inputs) {
  const uword levels = highest_tested_order(inputs.n_cols);
  const uword longest = std::min<uword>(inputs.n_rows / 2, 1'000'000);
  uword order = 0;
  for (uword window = levels - 1; window <= longest && order < levels; window *= 2) {
    order = std::max(order, excitation_order_at_window(inputs, window));
  }
  // Shorter windows have fewer levels, but see what lies near the Nyquist frequency.
  for (uword window = std::min(levels - 2, longest); window >= std::max<uword>(order, 1);
       --window) {
    order = std::max(order, excitation_order_at_window(inputs, window));
  }
  return order;
}

}  // namespace imrep

#include "identify/search/window_ladder.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/parallel.hpp"

namespace imrep {

using arma::uword;

WindowLadder::WindowLadder(const FitData& data, const Structure& structure,
                           std::optional<double> window, unsigned threads)
    : pieces_(uniform_pieces(data.dataset(), structure.hold, structure.delay)),
      delay_(structure.delay),
      outputs_(data.outputs()),
      offset_(structure.offset),
      threads_(threads) {
  const double longest = pieces_.pieces.empty() ? 0 : pieces_.longest();
  if (window) {
    windows_.push_back(static_cast<uword>(std::max(std::round(*window / pieces_.step), 1.0)));
  }
  constexpr double ratio = 2.4;
  for (double steps = std::min(12.0, 0.3 * longest); !window && steps >= 2 && steps < 0.5 * longest;
       steps *= ratio) {
    windows_.push_back(static_cast<uword>(steps));
  }
  rungs_.resize(windows_.size());
}

void WindowLadder::prepare(uword order) {
  const uword needed = (order + outputs_ - 1) / outputs_ + 1;
  if (needed < levels_) {
    return;
  }
  levels_ = needed + (outputs_ == 1 ? 7 : 4);
  run_tasks(rungs_.size(), threads_, [&](std::size_t index) {
    Rung& rung = rungs_[index];
    JetDesign design = jet_design(windows_[index], levels_);
    // Starting values need far fewer jets than a short window offers.
    design.stride = std::clamp<uword>(pieces_.longest() / 1200, design.stride, design.window);
    rung.gramian = gramian_of(pieces_, design);
    rung.subspace.emplace(*rung.gramian, pieces_.step, offset_);
  });
}

Modes WindowLadder::modes(std::size_t rung, uword order) {
  JetSubspace& subspace = *rungs_[rung].subspace;
  if (order > subspace.max_order()) {
    return {};
  }
  try {
    const JetDynamics dynamics = subspace.dynamics(order, /*spare_levels=*/2);
    return modes_of(subspace.state_matrix(dynamics), dynamics.c);
  } catch (const Error& error) {
    if (error.status() != Status::numerical_failure) {
      throw;
    }
    return {};
  }
}

}  // namespace imrep

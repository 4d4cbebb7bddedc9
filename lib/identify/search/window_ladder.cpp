#include "identify/search/window_ladder.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/parallel.hpp"
#include "identify/subspace/window_lengths.hpp"
#include "linalg/dense.hpp"

namespace imrep {

namespace {

using arma::uword;

// The work on a Gramian grows as the cube of its outputs, and a few dozen show every mode. Replaces
// any more by their principal components. Returns the matrix that takes those to the outputs.
arma::mat reduce_outputs(UniformPieces& data, uword outputs) {
  constexpr uword most_outputs = 32;
  if (outputs <= most_outputs) {
    return arma::eye(outputs, outputs);
  }
  arma::mat products(outputs, outputs, arma::fill::zeros);
  for (const Record& piece : data.pieces) {
    products += piece.outputs.t() * piece.outputs;
  }
  arma::mat axes = symmetric_eigen(products).vectors.tail_cols(most_outputs);
  for (Record& piece : data.pieces) {
    piece.outputs *= axes;
  }
  return axes;
}

}  // namespace

WindowLadder::WindowLadder(const FitData& data, const Structure& structure,
                           std::optional<double> window)
    : pieces_(uniform_pieces(data.dataset(), structure.hold, structure.delay)),
      structure_(structure),
      to_outputs_(reduce_outputs(pieces_, data.outputs())) {
  constexpr double shortest_window = 12;
  constexpr double longest_share = 0.35;  // of the longest piece
  const double longest = pieces_.pieces.empty() ? 0 : longest_share * pieces_.longest();
  if (window) {
    windows_.push_back(static_cast<uword>(std::max(std::round(*window / pieces_.step), 1.0)));
  } else if (longest >= 2) {
    windows_ = window_lengths(std::min(shortest_window, longest), longest, ratio);
  }
  rungs_.resize(windows_.size());
}

std::vector<std::pair<double, Modes>> WindowLadder::modes(uword order, double shortest,
                                                          double longest) {
  std::vector<std::pair<double, Modes>> found(rungs_.size());
  run_tasks(found.size(), [&](std::size_t rung) {
    if (const double window = windows_[rung] * pieces_.step;
        window >= shortest && window <= longest) {
      std::map<uword, Modes>& known = rungs_[rung].modes;
      if (!known.contains(order)) {
        known[order] = modes_at(rung, order);
      }
      found[rung] = {window, known[order]};
    }
  });
  std::erase_if(found, [](const auto& rung) { return rung.second.empty(); });
  return found;
}

void WindowLadder::prepare(std::size_t index, uword order) {
  constexpr uword enough_jets = 1200;  // for starting values; a short window offers far more
  Rung& rung = rungs_[index];
  const uword outputs = to_outputs_.n_cols;
  const uword needed = (order + outputs - 1) / outputs + 1;
  if (needed < rung.levels) {
    return;
  }
  rung.levels = needed + (outputs == 1 ? 7 : 4);  // to serve the next orders too
  JetDesign design = jet_design(windows_[index], rung.levels);
  design.stride = std::clamp<uword>(pieces_.longest() / enough_jets, design.stride, design.window);
  rung.gramian = gramian_of(pieces_, design);
  rung.gramian->close();
  rung.subspace.emplace(*rung.gramian, pieces_.step, structure_.offset);
}

Modes WindowLadder::modes_at(std::size_t rung, uword order) {
  constexpr uword most_levels = 16;  // higher derivatives give no start that residuals do not
  if (order > most_levels * to_outputs_.n_cols) {
    return {};
  }
  prepare(rung, order);
  JetSubspace& subspace = *rungs_[rung].subspace;
  if (order > subspace.max_order()) {
    return {};
  }
  try {
    const JetDynamics dynamics = subspace.dynamics(order, /*spare_levels=*/2);
    return modes_of(subspace.state_matrix(dynamics), to_outputs_ * dynamics.c);
  } catch (const Error& error) {
    if (error.status() != Status::numerical_failure) {
      throw;
    }
    return {};
  }
}

}  // namespace imrep

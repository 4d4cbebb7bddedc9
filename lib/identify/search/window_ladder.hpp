// Starting poles of any order, from the Gramians of jets at a ladder of windows.
#pragma once

#include <armadillo>
#include <deque>
#include <map>
#include <optional>
#include <vector>

#include "identify/modal/modal_plant.hpp"
#include "identify/subspace/jet_subspace.hpp"
#include "signal/gramian/uniform_pieces.hpp"

namespace imrep {

class WindowLadder {
 public:
  // The signals are shifted by the structure's dead times. A given window replaces the ladder.
  WindowLadder(const FitData& data, const Structure& structure, std::optional<double> window,
               unsigned threads);

  const Structure& structure() const { return structure_; }
  double window(std::size_t rung) const { return windows_[rung] * pieces_.step; }

  // For each rung; empty where its window is too short for the order.
  const std::vector<Modes>& modes(arma::uword order);

 private:
  // Computes Gramians with enough levels for that order, unless it has them.
  void prepare(arma::uword order);
  Modes modes_at(std::size_t rung, arma::uword order);

  struct Rung {
    std::optional<Gramian> gramian;
    std::optional<JetSubspace> subspace;
  };

  UniformPieces pieces_;
  Structure structure_;
  arma::uword outputs_;
  unsigned threads_;
  std::vector<std::size_t> windows_;
  std::deque<Rung> rungs_;
  arma::uword levels_ = 0;
  std::map<arma::uword, std::vector<Modes>> found_;  // by order
};

}  // namespace imrep

// Starting poles of any order, from the Gramians of jets at a ladder of windows.
#pragma once

#include <armadillo>
#include <deque>
#include <optional>
#include <vector>

#include "identify/modal/modal_plant.hpp"
#include "identify/subspace/jet_subspace.hpp"
#include "signal/gramian/uniform_pieces.hpp"

namespace imrep {

class WindowLadder {
 public:
  // The inputs are delayed by `structure.delay`. A given window replaces the ladder.
  WindowLadder(const FitData& data, const Structure& structure, std::optional<double> window,
               unsigned threads);

  const arma::vec& delay() const { return delay_; }
  std::size_t size() const { return windows_.size(); }
  double window(std::size_t rung) const { return windows_[rung] * pieces_.step; }

  // Computes Gramians with enough levels for that order, unless it has them.
  void prepare(arma::uword order);

  // Empty where the window is too short for the order. Different rungs may be asked at once.
  Modes modes(std::size_t rung, arma::uword order);

 private:
  struct Rung {
    std::optional<Gramian> gramian;
    std::optional<JetSubspace> subspace;
  };

  UniformPieces pieces_;
  arma::vec delay_;
  arma::uword outputs_;
  bool offset_;
  unsigned threads_;
  std::vector<arma::uword> windows_;
  std::deque<Rung> rungs_;
  arma::uword levels_ = 0;
};

}  // namespace imrep

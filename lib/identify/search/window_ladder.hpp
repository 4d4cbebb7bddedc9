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
  WindowLadder(const FitData& data, const Structure& structure, std::optional<double> window);

  const Structure& structure() const { return structure_; }

  static constexpr double ratio = 2.7;  // of neighbouring windows, at most

  // The poles that each window in that range gives, if it is long enough for the order.
  std::vector<std::pair<double, Modes>> modes(arma::uword order, double shortest, double longest);

 private:
  // Computes a Gramian with enough levels for that order, unless the rung has one.
  void prepare(std::size_t index, arma::uword order);
  Modes modes_at(std::size_t rung, arma::uword order);

  struct Rung {
    std::optional<Gramian> gramian;
    std::optional<JetSubspace> subspace;
    arma::uword levels = 0;
    std::map<arma::uword, Modes> modes;  // by order
  };

  UniformPieces pieces_;
  Structure structure_;
  arma::mat to_outputs_;  // from the pieces'
  std::vector<std::size_t> windows_;
  std::deque<Rung> rungs_;
};

}  // namespace imrep

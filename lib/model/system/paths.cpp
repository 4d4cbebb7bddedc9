#include "model/system/paths.hpp"

#include <vector>

namespace imrep {

using arma::uword;

arma::uvec states_reached(const arma::mat& a, const arma::vec& b) {
  std::vector<bool> known(b.n_elem);
  std::vector<uword> reached;
  const auto reach = [&](const double* links) {
    for (uword i = 0; i < b.n_elem; ++i) {
      if (links[i] != 0 && !known[i]) {
        known[i] = true;
        reached.push_back(i);
      }
    }
  };
  reach(b.memptr());
  for (uword followed = 0; followed < reached.size();) {
    reach(a.colptr(reached[followed++]));
  }
  return arma::sort(arma::conv_to<arma::uvec>::from(reached));
}

bool has_path(const StateSpace& system, uword output, uword input) {
  const arma::vec readout = system.c.row(output).t();
  return system.d(output, input) != 0 ||
         arma::any(readout(states_reached(system.a, system.b.col(input))) != 0);
}

}  // namespace imrep

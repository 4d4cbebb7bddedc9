#include "optimise/simplex.hpp"

#include <algorithm>
#include <vector>

namespace imrep {

arma::vec simplex_minimum(const std::function<double(const arma::vec&)>& cost,
                          const arma::vec& start, double size, double tolerance) {
  constexpr arma::uword most_steps_an_unknown = 60;
  struct Vertex {
    arma::vec place;
    double cost;
  };
  const auto at = [&](const arma::vec& place) { return Vertex{place, cost(place)}; };
  const arma::uword n = start.n_elem;
  std::vector<Vertex> simplex{at(start)};
  for (arma::uword i = 0; i < n; ++i) {
    arma::vec place = start;
    place[i] += size;
    simplex.push_back(at(place));
  }
  for (arma::uword step = 0;; ++step) {
    std::ranges::sort(simplex, {}, &Vertex::cost);
    arma::vec centre(n);
    double width = 0;
    for (arma::uword i = 0; i < n; ++i) {
      centre += simplex[i].place / n;
      width = std::max(width, arma::abs(simplex[i + 1].place - simplex[0].place).max());
    }
    if (width < tolerance || step == most_steps_an_unknown * n) {
      return simplex[0].place;
    }
    const auto beyond = [&](double by) { return at(centre + by * (centre - simplex[n].place)); };
    const Vertex mirrored = beyond(1);
    if (mirrored.cost < simplex[0].cost) {
      const Vertex further = beyond(2);
      simplex[n] = further.cost < mirrored.cost ? further : mirrored;
    } else if (mirrored.cost < simplex[n - 1].cost) {
      simplex[n] = mirrored;
    } else if (const Vertex nearer = beyond(mirrored.cost < simplex[n].cost ? 0.5 : -0.5);
               nearer.cost < std::min(mirrored.cost, simplex[n].cost)) {
      simplex[n] = nearer;
    } else {
      for (arma::uword i = 1; i <= n; ++i) {
        simplex[i] = at((simplex[0].place + simplex[i].place) / 2);
      }
    }
  }
}

}  // namespace imrep

#include "identify/modal/modal_plant.hpp"

#include <algorithm>

#include "linalg/dense.hpp"

namespace imrep {
namespace {

// The derivative by delta is a difference quotient, so the poles of a pair keep this relative
// distance. The response changes by its square.
constexpr double least_separation = 1e-4;

double separation_floor(double sigma, const FitData& data) {
  return least_separation * std::max(std::abs(sigma), 1 / data.longest());
}

void confine(Mode& mode, const Structure& structure, const FitData& data) {
  constexpr double fastest_growth = 2;
  const double right = structure.may_be_unstable || mode.pinned ? fastest_growth / data.step()
                                                                : 0.0 - structure.least_decay;
  const double real = std::clamp(mode.pole.real(), -fastest_decay / data.step(), right);
  const double imaginary = mode.states() == 1
                               ? 0
                               : std::clamp(mode.pole.imag(), separation_floor(real, data),
                                            highest_frequency / data.output_step());
  mode.pole = {real, imaginary};
  const double length = arma::norm(mode.direction);
  if (length > 0 && std::isfinite(length)) {
    mode.direction /= length;
  } else {
    mode.direction.fill(1 / std::sqrt(mode.direction.n_elem));
  }
}

// The relative distance of two real poles that may merge; infinite where they may not. Poles merge
// only as their directions do, and a section is simulated in one direction of time.
double merging_distance(const Mode& left, const Mode& right, const FitData& data) {
  const double low = left.pole.real();
  const double high = right.pole.real();
  const double distance = (high - low) / (std::abs(low) + std::abs(high) + 4 / data.longest());
  const bool parallel = std::abs(arma::cdot(left.direction, right.direction)) > 0.9;
  const bool free = !left.pinned && !right.pinned && high != 0;
  const bool coincide = high - low < separation_floor(low, data);
  return left.states() + right.states() == 2 && left.only_input == right.only_input && parallel &&
                 (free || coincide) && distance < 0.3
             ? distance
             : arma::datum::inf;
}

// partner[i] is the mode that shares a section with mode i, or i itself. Closest pairs go first.
std::vector<uword> partners_of(const Modes& modes, const FitData& data) {
  std::vector<std::tuple<double, uword, uword>> pairs;
  std::vector<uword> partner(modes.size());
  for (uword i = 0; i < modes.size(); ++i) {
    partner[i] = i;
    for (uword j = i + 1; j < modes.size(); ++j) {
      pairs.emplace_back(merging_distance(modes[i], modes[j], data), i, j);
    }
  }
  std::sort(pairs.begin(), pairs.end());
  for (const auto& [distance, i, j] : pairs) {
    if (std::isfinite(distance) && partner[i] == i && partner[j] == j) {
      std::swap(partner[i], partner[j]);
    }
  }
  return partner;
}

// The eigenvector of a pair for the pole sigma + r is (r, 1), so its direction is c0 r + c1.
void add_section(ModalPlant& plant, const Mode& low, const Mode& high, const FitData& data) {
  Section section;
  section.first =
      plant.sections.empty() ? 0 : plant.sections.back().first + plant.sections.back().size;
  section.size = &low == &high ? low.states() : 2;
  section.sigma = (low.pole.real() + high.pole.real()) / 2;
  section.pivot = arma::vec(arma::abs(low.direction % high.direction)).index_max();
  section.pinned = low.pinned && high.pinned;
  section.only_input = low.only_input;
  section.slow = std::min(std::abs(low.pole), std::abs(high.pole)) * data.longest() < 1;
  const arma::cx_vec below = low.direction / low.direction[section.pivot];
  const arma::cx_vec above = high.direction / high.direction[section.pivot];
  plant.c.col(section.first + section.size - 1) = arma::real(above + below) / 2;
  if (low.states() == 2) {
    section.delta = -low.pole.imag() * low.pole.imag();
    plant.c.col(section.first) = arma::imag(above) / low.pole.imag();
  } else if (section.size == 2) {
    const double floor = separation_floor(section.sigma, data);
    const double radius = std::max((high.pole.real() - low.pole.real()) / 2, floor);
    section.delta = radius > floor ? radius * radius : -floor * floor;
    plant.c.col(section.first) = arma::real(above - below) / (2 * radius);
  }
  plant.sections.push_back(section);
}

// An input without a path has no dead time to fit.
void confine_delays(ModalPlant& plant) {
  Structure& structure = plant.structure;
  const arma::uvec states = driven_states(plant);
  for (uword j = 0; j < states.n_elem; ++j) {
    if (states[j] == 0 && plant.order() > 0 && !structure.feedthrough) {
      structure.delay[j] = 0;
      structure.delay_is_free[j] = false;
    }
    structure.delay[j] =
        std::clamp(structure.delay[j], structure.least_delay[j], structure.most_delay[j]);
  }
}

}  // namespace

uword order_of(const Modes& modes) {
  uword order = 0;
  for (const Mode& mode : modes) {
    order += mode.states();
  }
  return order;
}

Modes modes_of(const ModalPlant& plant) {
  Modes modes;
  for (const Section& section : plant.sections) {
    const auto add = [&](std::complex<double> r) {
      const arma::vec c0 = plant.c.col(section.first);
      const arma::vec c1 = plant.c.col(section.first + section.size - 1);
      modes.push_back({section.sigma + r, arma::cx_vec(r.real() * c0 + c1, r.imag() * c0),
                       section.pinned, section.only_input});
    };
    const double radius = std::sqrt(std::abs(section.delta));
    if (section.size == 1) {
      add(0);
    } else if (section.delta < 0) {
      add({0, radius});
    } else {
      add(-radius);
      add(radius);
    }
  }
  return modes;
}

Modes modes_of(const arma::mat& a, const arma::mat& c) {
  const Eigen decomposition = eigen(a);
  const arma::cx_mat directions(c * arma::real(decomposition.vectors),
                                c * arma::imag(decomposition.vectors));
  Modes modes;
  for (uword i = 0; i < a.n_rows; ++i) {
    if (decomposition.values[i].imag() >= 0) {
      modes.push_back({decomposition.values[i], directions.col(i)});
    }
  }
  return modes;
}

arma::mat dynamics_of(const ModalPlant& plant) {
  arma::mat a(plant.order(), plant.order(), arma::fill::zeros);
  for (const Section& section : plant.sections) {
    const uword i = section.first;
    a(i, i) = section.sigma;
    if (section.size == 2) {
      a(i, i + 1) = section.delta;
      a(i + 1, i) = 1;
      a(i + 1, i + 1) = section.sigma;
    }
  }
  return a;
}

bool is_unstable(const Modes& modes) {
  return std::any_of(modes.begin(), modes.end(),
                     [](const Mode& mode) { return mode.pole.real() > 0; });
}

bool has_own_paths(const Modes& modes) {
  return !modes.empty() &&
         std::ranges::all_of(modes, [](const Mode& mode) { return mode.only_input.has_value(); });
}

arma::uvec driven_states(const ModalPlant& plant) {
  arma::uvec states(plant.d.n_cols, arma::fill::zeros);
  for (const Section& section : plant.sections) {
    for (uword j = 0; j < states.n_elem; ++j) {
      states[j] += section.driven_by(j) ? section.size : 0;
    }
  }
  return states;
}

Structure plainest_structure(const FitData& data) {
  Structure structure;
  structure.delay.zeros(data.inputs());
  structure.delay_is_free.assign(data.inputs(), false);
  structure.least_delay.zeros(data.inputs());
  structure.most_delay = structure.least_delay + data.longest();
  structure.at_rest.assign(data.segments().size(), false);
  structure.disturbance.resize(data.outputs());
  return structure;
}

ModalPlant plant_with(Modes modes, const Structure& structure, const FitData& data) {
  for (Mode& mode : modes) {
    confine(mode, structure, data);
  }
  std::stable_sort(modes.begin(), modes.end(), [](const Mode& x, const Mode& y) {
    return std::pair(x.pole.imag(), x.pole.real()) < std::pair(y.pole.imag(), y.pole.real());
  });
  const uword n = order_of(modes);
  ModalPlant plant;
  plant.structure = structure;
  plant.c.zeros(data.outputs(), n);
  plant.b.zeros(n, data.inputs());
  plant.drift.zeros(n);
  plant.d.zeros(data.outputs(), data.inputs());
  plant.offset.zeros(data.outputs());
  plant.starts.zeros(n, data.segments().size());
  plant.levels.zeros(data.outputs(), data.segments().size());
  const std::vector<uword> partner = partners_of(modes, data);
  for (uword i = 0; i < modes.size(); ++i) {
    if (partner[i] >= i) {
      add_section(plant, modes[i], modes[partner[i]], data);
    }
  }
  confine_delays(plant);
  return plant;
}

}  // namespace imrep

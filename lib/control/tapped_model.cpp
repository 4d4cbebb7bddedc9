#include "control/tapped_model.hpp"

#include <algorithm>
#include <limits>
#include <vector>

#include "linalg/dense.hpp"
#include "model/system/input_curve.hpp"
#include "model/system/output_plants.hpp"

namespace imrep {
namespace {

constexpr uword no_tap = std::numeric_limits<uword>::max();

bool may_have_path(const OutputPlant& plant, uword input) {
  return has_path(plant.system, 0, input) ||
         std::ranges::any_of(plant.band.rivals, [&](const DelayedPlant& rival) {
           return has_path(rival.system, 0, input);
         });
}

// The tap of each pair, p x m, numbered input by input.
arma::umat taps_of_pairs(const Model& model, arma::uvec& sources) {
  arma::umat taps(arma::size(model.system.d), arma::fill::value(no_tap));
  std::vector<uword> list;
  for (uword j = 0; j < taps.n_cols; ++j) {
    for (uword i = 0; i < taps.n_rows; ++i) {
      const bool last_chance = i + 1 == taps.n_rows && (list.empty() || list.back() != j);
      if (last_chance || may_have_path(model.output_plants[i], j)) {
        taps(i, j) = list.size();
        list.push_back(j);
      }
    }
  }
  sources = list;
  return taps;
}

DelayedPlant side_by_side(const std::vector<DelayedPlant>& plants, const arma::umat& taps,
                          uword count) {
  uword n = 0;
  for (const DelayedPlant& plant : plants) {
    n += plant.system.order();
  }
  const uword p = plants.size();
  DelayedPlant whole{{arma::mat(n, n), arma::mat(n, count), arma::mat(p, n), arma::mat(p, count)},
                     arma::vec(count)};
  for (uword i = 0, first = 0; i < p; first += plants[i++].system.order()) {
    const StateSpace& own = plants[i].system;
    if (own.order() > 0) {
      whole.system.a.submat(first, first, arma::size(own.a)) = own.a;
      whole.system.c.submat(i, first, arma::size(own.c)) = own.c;
    }
    for (uword j = 0; j < taps.n_cols; ++j) {
      if (const uword tap = taps(i, j); tap != no_tap) {
        std::copy(own.b.begin_col(j), own.b.end_col(j), whole.system.b.begin_col(tap) + first);
        whole.system.d(i, tap) = own.d(0, j);
        whole.delays[tap] = plants[i].delays[j];
      }
    }
  }
  return whole;
}

// The outputs' errors are independent, so each has its own columns of the factor.
Uncertainty uncertainty_of_taps(const Model& model, const StateSpace& whole,
                                const arma::umat& taps) {
  const uword n = whole.order();
  const uword rows = n + whole.outputs();
  arma::uvec entries;
  arma::mat factor;
  for (uword i = 0, first = 0; i < whole.outputs();
       first += model.output_plants[i++].system.order()) {
    const OutputPlant& plant = model.output_plants[i];
    const uword order = plant.system.order();
    const uword matrix_entries = (order + 1) * (order + taps.n_cols);
    const auto place_of = [&](uword entry) {
      if (entry >= matrix_entries) {
        const uword tap = taps(i, entry - matrix_entries);
        return tap == no_tap ? no_tap : rows * (n + whole.inputs()) + tap;
      }
      const uword row = entry % (order + 1) < order ? first + entry % (order + 1) : n + i;
      const uword column = entry / (order + 1);
      if (column < order) {
        return row + rows * (first + column);
      }
      const uword tap = taps(i, column - order);
      return tap == no_tap ? no_tap : row + rows * (n + tap);
    };
    arma::uvec places = plant.uncertainty.entries;
    places.transform(place_of);
    const arma::uvec kept = arma::find(places != no_tap);
    const arma::mat own = plant.uncertainty.factor.rows(kept);
    if (!own.is_empty()) {
      entries.insert_rows(entries.n_elem, arma::uvec(places(kept)));
      factor.resize(arma::size(factor) + arma::size(own));
      factor.submat(factor.n_rows - own.n_rows, factor.n_cols - own.n_cols, arma::size(own)) = own;
    }
  }
  return {entries, factor};
}

void put_plants_on_taps(const Model& model, TappedModel& result) {
  const arma::umat taps = taps_of_pairs(model, result.sources);
  std::size_t rivals = 0;
  for (const OutputPlant& plant : model.output_plants) {
    rivals = std::max(rivals, plant.band.rivals.size());
  }
  // The plants themselves are those past the last rival.
  const auto with_rivals = [&](std::size_t k) {
    std::vector<DelayedPlant> plants;
    for (const OutputPlant& plant : model.output_plants) {
      plants.push_back(k < plant.band.rivals.size() ? plant.band.rivals[k]
                                                    : DelayedPlant{plant.system, plant.delays});
    }
    return side_by_side(plants, taps, result.sources.n_elem);
  };
  Model& exact = result.model;
  const DelayedPlant whole = with_rivals(rivals);
  exact.system = whole.system;
  exact.input_delay = whole.delays;
  exact.uncertainty = uncertainty_of_taps(model, whole.system, taps);
  exact.band = {};
  for (std::size_t k = 0; k < rivals; ++k) {
    exact.band.rivals.push_back(with_rivals(k));
  }
  exact.image.reset();
}

uword lasting_modes_of(const StateSpace& system) {
  constexpr double rounding = 1e-7;  // of the fastest rate
  const arma::cx_vec poles = eigenvalues(system.a);
  return poles.is_empty() ? 0 : arma::accu(arma::real(poles) >= -rounding * arma::abs(poles).max());
}

}  // namespace

TappedModel tapped(const Model& model) {
  TappedModel result{finite_part_of(model),
                     arma::regspace<arma::uvec>(0, model.system.inputs() - 1)};
  if (!model.output_plants.empty()) {
    put_plants_on_taps(model, result);
  }
  Model& exact = result.model;
  exact.curves.clear();
  exact.origin.bad_samples.clear();  // which go by the plant's channels
  exact.input_offset = model.input_offset(result.sources);
  exact.input_names.clear();
  for (uword tap = 0; !model.input_names.empty() && tap < result.sources.n_elem; ++tap) {
    exact.input_names.push_back(model.input_names[result.sources[tap]]);
  }
  if (const arma::vec& before = model.origin.input_before; !before.is_empty()) {
    exact.origin.input_before = through_curves(model.curves, before.t()).cols(result.sources).t();
  }
  return result;
}

Model finite_part_of(Model model) {
  model.output_plants.clear();
  return model;
}

bool output_plants_are_stabilisable(const Model& model) {
  return lasting_modes_of(undelayed_system(model)) <= lasting_modes_of(model.system);
}

arma::cx_mat tap_matrix(const arma::uvec& lags, const arma::uvec& sources, const arma::uvec& inputs,
                        double angle) {
  arma::cx_mat matrix(lags.n_elem, inputs.n_elem);
  for (uword k = 0; k < inputs.n_elem; ++k) {
    for (uword tap = 0; tap < lags.n_elem; ++tap) {
      if (sources[tap] == inputs[k]) {
        matrix(tap, k) = std::polar(1.0, -angle * lags[tap]);
      }
    }
  }
  return matrix;
}

arma::mat summed_by_source(const arma::mat& of_taps, const arma::uvec& sources) {
  arma::mat sums(of_taps.n_rows, sources.max() + 1);
  for (uword tap = 0; tap < sources.n_elem; ++tap) {
    sums.col(sources[tap]) += of_taps.col(tap);
  }
  return sums;
}

}  // namespace imrep

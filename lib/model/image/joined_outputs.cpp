#include "model/image/joined_outputs.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/limits.hpp"
#include "linalg/dense.hpp"
#include "model/image/delay_states.hpp"
#include "model/image/realisation.hpp"
#include "model/system/band.hpp"
#include "model/system/output_plants.hpp"
#include "model/system/steady_state.hpp"

namespace imrep {
namespace {

// An error of this share of the misfit adds 1% to it.
double tolerance_beside_misfit(const Origin& origin) {
  constexpr double share = 0.15;
  constexpr double least = 0.002;
  constexpr double most = 0.01;
  const bool known = !origin.fit.is_empty() && std::isfinite(origin.fit[0]);
  return known ? std::clamp(share * (1 - origin.fit[0] / 100), least, most) : most / 2;
}

// A telegraph signal has mean (u[k+1] - u[k])^2 = 2 variance step / memory.
DelayDemands demands_of(const std::vector<Model>& outputs, const Dataset& data,
                        std::optional<uword> highest_order) {
  constexpr uword states_per_input = 8;  // where the usual limit would starve many inputs
  const uword m = outputs.front().system.inputs();
  const Record& record = *std::ranges::max_element(
      data.records, {}, [](const Record& one) { return one.clock.size(); });
  DelayDemands demands{record.clock.step(), arma::zeros(m), arma::zeros(m),
                       arma::vec(outputs.size())};
  for (uword j = 0; j < m; ++j) {
    double samples = 0;
    double moves = 0;
    for (const Record& one : data.records) {
      const arma::vec logged = one.inputs.col(j);
      const arma::vec known = logged(arma::find_finite(logged));
      if (known.n_elem > 1) {
        samples += known.n_elem;
        demands.variances[j] += known.n_elem * arma::var(known, 1);
        moves += arma::accu(arma::square(arma::diff(known)));
      }
    }
    if (moves > 0) {
      demands.memories[j] = 2 * demands.sample_time * demands.variances[j] / moves;
      demands.variances[j] /= samples;
    }
  }
  uword own_states = 0;
  for (uword i = 0; i < outputs.size(); ++i) {
    demands.tolerances[i] = tolerance_beside_misfit(outputs[i].origin);
    own_states += outputs[i].system.order();
  }
  demands.highest_order = highest_order.value_or(std::clamp<uword>(
      own_states + states_per_input * m, limits::identified_order, limits::model_order));
  return demands;
}

// The inputs nearest to the mean of the outputs' own offsets that hold every integrator still. Each
// output's offset then moves by its steady answer to the change.
void join_offsets(const std::vector<Model>& outputs, const arma::vec& variances, Model& model) {
  const arma::vec sizes = arma::sqrt(variances).eval().replace(0, 1);
  const arma::vec& first = outputs.front().input_offset;
  arma::vec shift(first.n_elem, arma::fill::zeros);
  for (const Model& output : outputs) {
    shift += (output.input_offset - first) / outputs.size();
  }
  model.input_offset = first + shift;
  std::vector<ResponseAtRest> rests;
  arma::mat drifts(0, sizes.n_elem);
  arma::vec wanted;
  for (const Model& output : outputs) {
    arma::mat drift = rests.emplace_back(response_at_rest(output.system)).drift;
    if (!drift.is_empty()) {
      drift = arma::normalise(arma::mat(drift.each_row() % sizes.t()), 2, 1);
      drifts = arma::join_cols(drifts, drift);
      wanted = arma::join_cols(
          wanted, arma::vec(drift * ((output.input_offset - model.input_offset) / sizes)));
    }
  }
  if (!wanted.is_empty()) {
    model.input_offset += sizes % least_squares(drifts, wanted);
  }
  model.output_offset.set_size(outputs.size());
  for (uword i = 0; i < outputs.size(); ++i) {
    const StateSpace& system = outputs[i].system;
    const arma::mat gain = system.d + arma::mat(system.c * rests[i].inverse_times_b);
    model.output_offset[i] =
        outputs[i].output_offset[0] + arma::dot(gain, model.input_offset - outputs[i].input_offset);
  }
}

// The theta of Uncertainty.
arma::vec theta_of(const DelayedPlant& plant) {
  const auto& [a, b, c, d] = plant.system;
  arma::vec theta;
  theta =
      arma::join_cols(arma::join_cols(a, c).as_col(), arma::join_cols(b, d).as_col(), plant.delays);
  return theta;
}

DelayedPlant plant_with_theta(const StateSpace& like, const arma::vec& theta) {
  const uword n = like.order();
  const uword m = like.inputs();
  const arma::mat matrix(theta.memptr(), n + like.outputs(), n + m);
  const arma::mat top = matrix.head_rows(n);
  const arma::mat bottom = matrix.tail_rows(like.outputs());
  return {{top.head_cols(n), top.tail_cols(m), bottom.head_cols(n), bottom.tail_cols(m)},
          theta.tail(m)};
}

// By central differences along each axis of each output's scatter, over a small part of a standard
// error. The outputs scatter independently.
Uncertainty joined_uncertainty(const std::vector<Model>& outputs, std::vector<DelayedPlant> plants,
                               const DelayLayout& layout) {
  constexpr double reach = 1e-4;
  std::vector<std::pair<arma::uvec, arma::vec>> axes;
  arma::uvec touched;
  for (uword i = 0; i < outputs.size(); ++i) {
    const Uncertainty& own = outputs[i].uncertainty;
    const arma::vec theta = theta_of(plants[i]);
    const auto joined_after = [&](const arma::vec& change) {
      arma::vec moved = theta;
      moved(own.entries) += change;
      plants[i] = plant_with_theta(outputs[i].system, moved);
      return theta_of(with_delay_states(plants, layout));
    };
    for (uword axis = 0; axis < own.factor.n_cols && !own.entries.is_empty(); ++axis) {
      const arma::vec change = reach * own.factor.col(axis);
      const arma::vec slope = (joined_after(change) - joined_after(-change)) / (2 * reach);
      const arma::uvec entries = arma::find(slope != 0);
      axes.emplace_back(entries, slope(entries));
      touched.resize(slope.n_elem);
      touched(entries).ones();
    }
    plants[i] = {outputs[i].system, outputs[i].input_delay};
  }
  Uncertainty joined{arma::find(touched), {}};
  joined.factor.zeros(joined.entries.n_elem, axes.size());
  const arma::uvec rank = arma::cumsum(touched);
  for (uword axis = 0; axis < axes.size(); ++axis) {
    const auto& [entries, slopes] = axes[axis];
    for (uword k = 0; k < entries.n_elem; ++k) {
      joined.factor(rank[entries[k]] - 1, axis) = slopes[k];
    }
  }
  return joined;
}

// Rival k is made of the k-th rival of each output that has so many.
Band joined_band(const std::vector<Model>& outputs, const std::vector<DelayedPlant>& plants,
                 const DelayDemands& demands) {
  Band band;
  std::size_t rivals = 0;
  for (const Model& output : outputs) {
    rivals = std::max(rivals, output.band.rivals.size());
    band.frequencies = arma::unique(arma::join_cols(band.frequencies, output.band.frequencies));
  }
  for (std::size_t k = 0; k < rivals; ++k) {
    std::vector<DelayedPlant> others = plants;
    for (uword i = 0; i < outputs.size(); ++i) {
      if (k < outputs[i].band.rivals.size()) {
        others[i] = outputs[i].band.rivals[k];
      }
    }
    band.rivals.push_back(with_delay_states(others, delay_layouts_of(others, demands).front()));
  }
  if (!band.frequencies.is_empty()) {
    band.unseen.set_size(outputs.size(), demands.variances.n_elem, band.frequencies.n_elem);
    for (uword i = 0; i < band.unseen.n_rows; ++i) {
      for (uword j = 0; j < band.unseen.n_cols; ++j) {
        band.unseen.tube(i, j) = unseen_response(outputs[i].band, 0, j, band.frequencies);
      }
    }
  }
  return band;
}

// None unless every output has one, at the same step.
Disturbance joined_disturbance(const std::vector<Model>& outputs) {
  const uword p = outputs.size();
  const double step = outputs.front().disturbance.sample_time;
  std::vector<StateSpace> filters;
  arma::vec variances(p);
  for (uword i = 0; i < p; ++i) {
    const Disturbance& own = outputs[i].disturbance;
    if (step == 0 || std::abs(own.sample_time - step) > 1e-9 * step) {
      return {};
    }
    const uword n = own.a.n_rows;
    filters.push_back({own.a, arma::zeros(n, p), arma::resize(own.c, 1, n), arma::zeros(1, p)});
    filters.back().b.col(i) = arma::resize(own.k, n, 1);
    variances[i] = own.covariance[0];
  }
  const StateSpace filter = stacked_outputs(filters);
  return {step, filter.a, filter.b, filter.c, arma::diagmat(variances)};
}

}  // namespace

Model joined_outputs(const std::vector<Model>& outputs, const Dataset& data,
                     std::optional<uword> highest_order, double lambda) {
  Model model;
  std::vector<DelayedPlant> plants;
  for (const Model& output : outputs) {
    plants.push_back({output.system, output.input_delay});
    model.output_plants.push_back(
        {output.system, output.input_delay, output.uncertainty, output.band});
  }
  const DelayDemands demands = demands_of(outputs, data, highest_order);
  // Where inputs with approximants of their own share an output's, the columns of a minimal image
  // can cancel by many digits. A few more states then keep the inputs apart.
  for (const DelayLayout& layout : delay_layouts_of(plants, demands)) {
    const DelayedPlant finite = with_delay_states(plants, layout);
    model.system = minimal_realisation(finite.system).system;
    model.input_delay = finite.delays;
    // States that merged have other coordinates. The exact plants keep their uncertainty.
    model.uncertainty = model.system.order() == finite.system.order()
                            ? joined_uncertainty(outputs, plants, layout)
                            : Uncertainty{};
    model.warnings.clear();
    model.image = image_of(model.system, lambda, &model.warnings);
    if (model.warnings.empty()) {
      break;
    }
  }
  model.hold = outputs.front().hold;
  join_offsets(outputs, demands.variances, model);
  model.band = joined_band(outputs, plants, demands);
  model.disturbance = joined_disturbance(outputs);
  return model;
}

}  // namespace imrep

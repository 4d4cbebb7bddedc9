#include "model/system/output_plants.hpp"

#include "model/system/disturbance.hpp"

namespace imrep {
namespace {

using arma::uword;

StateSpace output_row_of(const StateSpace& system, uword output) {
  return {system.a, system.b, system.c.row(output), system.d.row(output)};
}

Uncertainty output_row_of(const Uncertainty& whole, const StateSpace& system, uword output) {
  const uword n = system.order();
  const uword rows = n + system.outputs();
  const uword columns = n + system.inputs();
  std::vector<uword> kept;
  std::vector<uword> entries;
  for (uword k = 0; k < whole.entries.n_elem; ++k) {
    const uword row = whole.entries[k] % rows;
    const uword column = whole.entries[k] / rows;
    if (column >= columns) {
      entries.push_back(whole.entries[k] - rows * columns + (n + 1) * columns);
    } else if (row < n || row == n + output) {
      entries.push_back(std::min(row, n) + (n + 1) * column);
    } else {
      continue;
    }
    kept.push_back(k);
  }
  return {entries, whole.factor.rows(arma::uvec(kept))};
}

OutputPlant exact_plant_of(const Model& model, uword output) {
  if (!model.output_plants.empty()) {
    return model.output_plants[output];
  }
  OutputPlant plant{output_row_of(model.system, output), model.input_delay,
                    output_row_of(model.uncertainty, model.system, output), model.band};
  for (DelayedPlant& rival : plant.band.rivals) {
    rival.system = output_row_of(rival.system, output);
  }
  if (!plant.band.frequencies.is_empty()) {
    plant.band.unseen = model.band.unseen.row(output);
  }
  return plant;
}

}  // namespace

Model output_of(const Model& model, uword output) {
  const uword m = model.system.inputs();
  OutputPlant plant = exact_plant_of(model, output);
  Model part;
  part.system = std::move(plant.system);
  part.input_delay = std::move(plant.delays);
  part.uncertainty = std::move(plant.uncertainty);
  part.band = std::move(plant.band);
  part.input_names = model.input_names;
  if (output < model.output_names.size()) {
    part.output_names = {model.output_names[output]};
  }
  part.units = model.units;
  if (!model.units.channels.empty()) {
    part.units.channels.resize(m);
    part.units.channels.push_back(model.units.of(m + output));
  }
  const auto own = [&](const arma::vec& values) {
    return values.is_empty() ? values : arma::vec{values[output]};
  };
  part.input_offset = model.input_offset;
  part.output_offset = own(model.output_offset);
  part.hold = model.hold;
  part.curves = model.curves;
  part.verdict = model.verdict;
  if (model.disturbance.sample_time != 0) {
    std::vector<Disturbance> parts = separate_parts_of(model.disturbance);
    if (parts.size() == model.system.outputs()) {
      part.disturbance = std::move(parts[output]);
    }
  }
  const Origin& whole = model.origin;
  Origin& origin = part.origin;
  origin.method = whole.method;
  origin.automatic = whole.automatic;
  origin.sample_time = whole.sample_time;
  origin.samples = whole.samples;
  origin.window = whole.window;
  origin.fit = own(whole.fit);
  origin.noise = own(whole.noise);
  origin.at_rest = whole.at_rest;
  origin.input_before = whole.input_before;
  origin.form = whole.form;
  origin.frequency_range = whole.frequency_range;
  return part;
}

bool has_path(const Model& model, uword output, uword input) {
  return model.output_plants.empty() ? has_path(model.system, output, input)
                                     : has_path(model.output_plants[output].system, 0, input);
}

arma::mat pair_delays(const Model& model) {
  arma::mat delays = arma::repmat(model.input_delay.t(), model.system.outputs(), 1);
  for (uword i = 0; i < model.output_plants.size(); ++i) {
    delays.row(i) = model.output_plants[i].delays.t();
  }
  return delays;
}

bool has_pair_delays(const Model& model) {
  for (const OutputPlant& plant : model.output_plants) {
    for (uword j = 0; j < plant.delays.n_elem; ++j) {
      if (plant.delays[j] != model.input_delay[j] && has_path(plant.system, 0, j)) {
        return true;
      }
    }
  }
  return false;
}

StateSpace stacked_outputs(const std::vector<StateSpace>& systems) {
  const uword m = systems.front().inputs();
  const uword p = systems.size();
  uword n = 0;
  for (const StateSpace& own : systems) {
    n += own.order();
  }
  StateSpace whole{arma::zeros(n, n), arma::zeros(n, m), arma::zeros(p, n), arma::zeros(p, m)};
  for (uword i = 0, first = 0; i < p; ++i) {
    const StateSpace& own = systems[i];
    whole.d.row(i) = own.d;
    if (own.order() > 0) {
      whole.a.submat(first, first, arma::size(own.a)) = own.a;
      whole.b.submat(first, 0, arma::size(own.b)) = own.b;
      whole.c.submat(i, first, arma::size(own.c)) = own.c;
      first += own.order();
    }
  }
  return whole;
}

StateSpace undelayed_system(const Model& model) {
  std::vector<StateSpace> systems;
  systems.reserve(model.output_plants.size());
  for (const OutputPlant& plant : model.output_plants) {
    systems.push_back(plant.system);
  }
  return systems.empty() ? model.system : stacked_outputs(systems);
}

}  // namespace imrep

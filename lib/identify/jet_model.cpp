#include "identify/jet_model.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/error.hpp"
#include "identify/jet_space.hpp"
#include "linalg/dense.hpp"
#include "model/realisation.hpp"
#include "pencil/embedding.hpp"
#include "signal/channel_names.hpp"
#include "signal/gramian_image.hpp"

namespace imrep {
namespace {

arma::cx_mat response_at(const StateSpace& system, arma::cx_double s) {
  const arma::cx_mat pencil = s * arma::eye<arma::cx_mat>(arma::size(system.a)) - system.a;
  const arma::cx_mat b(system.b, arma::zeros(arma::size(system.b)));
  return system.c * imrep::solve(pencil, b) + system.d;
}

// Off both axes, where poles are rare.
arma::cx_double probe_at(double frequency) {
  return std::polar(frequency, 1.1);
}

// The units in which the poles are spread about 1, and the response there is of size 1.
struct JetUnits {
  double frequency = 1;
  arma::vec probes;    // frequencies, in that unit
  arma::vec channels;  // inputs first
  StateSpace system;

  explicit JetUnits(const StateSpace& plant) : probes(arma::abs(eigenvalues(plant.a))) {
    if (probes.max() > 0) {
      probes = arma::clamp(probes, 1e-2 * probes.max(), probes.max());
      frequency = std::exp(arma::mean(arma::log(probes)));
    }
    probes = arma::join_cols(probes / frequency + 1e-2, arma::ones(1));
    const arma::mat gains = arma::abs(response_at(plant, probe_at(frequency)));
    arma::vec outputs = arma::max(gains, 1);
    outputs.replace(0, 1);
    arma::vec inputs = arma::max(gains.each_col() / outputs, 0).t();
    inputs = 1 / inputs.replace(0, 1);
    channels = arma::join_cols(inputs, outputs);
    system = {plant.a / frequency, plant.b * arma::diagmat(inputs / frequency),
              arma::diagmat(1 / outputs) * plant.c,
              arma::diagmat(1 / outputs) * plant.d * arma::diagmat(inputs)};
  }

  arma::cube in_plant_units(arma::cube image) const {
    for (uword k = 0; k < image.n_slices; ++k) {
      image.slice(k).each_col() %= channels * std::pow(frequency, -static_cast<double>(k));
    }
    return image;
  }
};

// The least number of levels whose outputs determine the state.
uword observability_index(const StateSpace& system) {
  uword levels = (system.order() + system.outputs() - 1) / system.outputs();
  for (; levels < system.order(); ++levels) {
    const arma::vec values =
        singular_values(arma::normalise(observability_matrix(system.a, system.c, levels)));
    if (values.back() > 1e-6 * values.front()) {
      break;
    }
  }
  return levels;
}

class JetPencil {
 public:
  explicit JetPencil(const StateSpace& system)
      : shifts_(observability_index(system)), inputs_(system.inputs()) {
    const uword levels = shifts_ + 1;
    const uword free = levels * inputs_;
    const arma::mat basis =
        thin_qr(arma::join_cols(arma::eye(free, free + system.order()),
                                arma::join_rows(markov_toeplitz(system, levels),
                                                observability_matrix(system.a, system.c, levels))))
            .q;
    const auto levels_of = [&](uword first, uword count) -> arma::mat {
      return arma::join_cols(basis.rows(first * inputs_, (first + count) * inputs_ - 1),
                             basis.rows(free + first * system.outputs(),
                                        free + (first + count) * system.outputs() - 1));
    };
    signals_ = levels_of(0, 1);
    // With several outputs some rows repeat others; n + (L - 1) m of them are independent.
    const arma::mat e = levels_of(0, shifts_);
    const arma::mat a = levels_of(1, shifts_);
    const arma::mat rows =
        thin_svd(arma::join_rows(e, a)).u.head_cols(system.order() + shifts_ * inputs_).t();
    structure_ = kronecker_structure({rows * e, rows * a}, {{}, false, {}});
  }

  // A null vector carries L - 1 derivatives of its column of M, and the columns' degrees sum to n.
  bool describes(uword order) const {
    const Indices& indices = structure_.right_indices;
    return indices.size() == inputs_ && indices.front() >= shifts_ &&
           std::reduce(indices.begin(), indices.end()) == order + shifts_ * inputs_;
  }

  arma::cube image(double lambda) const {
    const arma::cube null = null_basis(structure_, lambda);
    const Indices& indices = structure_.right_indices;
    arma::cube result(signals_.n_rows, inputs_, indices.back() - shifts_ + 1);
    for (uword j = 0; j < inputs_; ++j) {
      for (uword k = 0; k + shifts_ <= indices[j]; ++k) {
        result.slice(k).col(j) = signals_ * null.slice(k).col(j);
      }
    }
    return result;
  }

 private:
  uword shifts_;  // L - 1
  uword inputs_;
  arma::mat signals_;
  KroneckerStructure structure_;
};

// Y(s) U(s)^-1 = G(s) at the frequency of every pole, relative to each output's response there.
bool image_gives(const arma::cube& image, const StateSpace& system, const arma::vec& frequencies) {
  return std::ranges::all_of(frequencies, [&](double frequency) {
    const arma::cx_double s = probe_at(frequency);
    arma::cx_mat value(image.n_rows, image.n_cols);
    for (uword k = image.n_slices; k-- > 0;) {
      value = s * value + image.slice(k);
    }
    const arma::cx_mat transposed =
        imrep::solve(arma::cx_mat(value.head_rows(system.inputs()).st()),
                     arma::cx_mat(value.tail_rows(system.outputs()).st()));
    const arma::cx_mat expected = response_at(system, s).st();
    return arma::all(arma::max(arma::abs(transposed - expected), 0) <=
                     1e-10 * arma::max(arma::abs(expected), 0));
  });
}

}  // namespace

std::optional<arma::cube> image_from_jet_pencil(const StateSpace& system, double lambda) {
  if (system.order() == 0) {
    return std::nullopt;
  }
  std::optional<arma::cube> image;
  unless_singular([&] {
    const JetUnits units(system);
    const JetPencil pencil(units.system);
    if (pencil.describes(system.order()) &&
        image_gives(pencil.image(0), units.system, units.probes)) {
      image = normalised_image(units.in_plant_units(pencil.image(lambda)));
    }
  });
  return image;
}

Model jet_model(const OffsetSystem& plant, Hold hold, double lambda, std::optional<uword> order) {
  Model model;
  model.system = minimal_realisation(plant.system).system;
  require(model.system.order() == order.value_or(model.system.order()), Status::no_solution,
          "order ", order.value_or(0), " was asked for, but in these data the inputs drive only ",
          model.system.order(), " states; ask for that order, or for none");
  // [sI - A, -B] is the jet pencil with its shift rows eliminated, and far better conditioned.
  const std::optional<arma::cube> image = image_from_jet_pencil(model.system, lambda);
  model.image = image ? *image : image_of(model.system, lambda);
  if (lambda > 0) {
    // Regularisation moves the behaviour, and the state space must follow it.
    model.system = state_space_of(model.image);
  }
  model.input_names = default_names("u", model.system.inputs());
  model.output_names = default_names("y", model.system.outputs());
  model.input_offset = plant.input_offset;
  model.output_offset = plant.output_offset;
  model.input_delay.zeros(model.system.inputs());
  model.hold = hold;
  return model;
}

void warn_if_unstable(Model& model) {
  const arma::vec growth = arma::real(eigenvalues(model.system.a));
  if (arma::any(growth > 0)) {
    model.warnings.push_back(
        {"unstable", text("a pole has the real part ", to_text(growth.max(), 3),
                          ". If the plant is stable, try a lower order or more data")});
  }
}

Model gramian_model(const Gramian& gramian, double step, uword order, bool feedthrough) {
  require_excitation(gramian);
  JetSubspace subspace(gramian, step);
  const Hold hold = gramian.design().hold.value_or(Hold::zoh);
  const JetDynamics dynamics = subspace.dynamics(order, gramian.design().levels);
  Model model = jet_model(subspace.system(dynamics, hold, feedthrough), hold, 0, order);
  model.origin.method = "direct";
  model.origin.sample_time = step;
  model.origin.samples = static_cast<uword>(std::round(gramian.weight() * gramian.design().stride));
  model.origin.window = gramian.design().window * step;
  warn_if_unstable(model);
  return model;
}

Model chosen_model(const std::vector<JetCandidate>& candidates, const arma::vec& scores,
                   const IdentifySettings& settings) {
  const uword best = scores.index_min();
  Model model =
      jet_model(candidates[best].plant, candidates[best].hold, settings.lambda, settings.order);
  require(!settings.stable || arma::all(arma::real(eigenvalues(model.system.a)) < 0),
          Status::no_solution, "lambda makes the model unstable; lower it, or leave out stable");
  model.input_delay = settings.delay.value_or(model.input_delay);
  model.origin.window = candidates[best].window;
  for (const auto& [name, given] : {std::pair{"order", settings.order.has_value()},
                                    {"window", settings.window.has_value()},
                                    {"hold", settings.hold.has_value()},
                                    {"feedthrough", settings.feedthrough.has_value()}}) {
    if (!given) {
      model.origin.automatic.emplace_back(name);
    }
  }
  for (uword i = 0; i < candidates.size(); ++i) {
    const JetCandidate& candidate = candidates[i];
    if (std::isfinite(scores[i])) {
      model.origin.candidates.push_back({candidate.plant.system.order(), candidate.hold,
                                         candidate.feedthrough, model.input_delay, candidate.window,
                                         candidate.fit, scores[i], i == best});
    }
  }
  return model;
}

}  // namespace imrep

#include "identify/ladder/jet_model.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/error.hpp"
#include "identify/checks/model_warnings.hpp"
#include "identify/subspace/jet_space.hpp"
#include "linalg/dense.hpp"
#include "linalg/polynomial.hpp"
#include "model/image/image_check.hpp"
#include "model/image/realisation.hpp"
#include "pencil/embedding.hpp"
#include "signal/gramian/gramian_image.hpp"
#include "signal/record/channel_names.hpp"

namespace imrep {
namespace {

// The paper's lag: the least number of levels whose outputs determine the state.
uword observability_index(const StateSpace& system) {
  uword levels = (system.order() + system.outputs() - 1) / system.outputs();
  for (; levels < system.order(); ++levels) {
    const arma::vec values =
        singular_values(arma::normalise(observability_matrix(system.a, system.c, levels)));
    constexpr double least_visible = 1e-6;  // a fainter state would cost the pencil half its digits
    if (values.back() > least_visible * values.front()) {
      break;
    }
  }
  return levels;
}

// s E0 - A0 of equation (8) of the paper, from an orthonormal basis of the jets (11).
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

  // Equations (16) and (18) of the paper.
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

// At each column's degree, Y = D U. Neither rounding nor lambda may invent a feedthrough.
void keep_feedthrough(const arma::mat& d, arma::cube& image) {
  const arma::uvec degrees = column_degrees(image);
  for (uword j = 0; j < image.n_cols; ++j) {
    arma::mat& leading = image.slice(degrees[j]);
    leading.col(j).tail(d.n_rows) = d * leading.col(j).head(d.n_cols);
  }
}

}  // namespace

std::optional<arma::cube> image_from_jet_pencil(const StateSpace& system, double lambda) {
  if (system.order() == 0) {
    return std::nullopt;
  }
  std::optional<arma::cube> image;
  unless_singular([&] {
    const ScaledSystem scaled = scale_system(system);
    // Powers of A stay closest together where the poles lie on both sides of 1.
    constexpr double least_pole = 1e-2;  // what an integrator counts as
    const double rate =
        std::exp(arma::mean(arma::log(arma::abs(eigenvalues(scaled.system.a)) + least_pole)));
    const JetPencil pencil(
        {scaled.system.a / rate, scaled.system.b / rate, scaled.system.c, scaled.system.d});
    constexpr double largest_gap = 1e-11;
    if (pencil.describes(system.order()) &&
        ResponseCheck(scaled).gap(with_scaled_variable(pencil.image(0), 1 / rate)) <= largest_gap) {
      const arma::mat units = arma::diagmat(arma::join_cols(scaled.inputs, scaled.outputs));
      arma::cube found = normalised_image(with_scaled_variable(
          polynomial_product(units, pencil.image(lambda)), 1 / (rate * scaled.rate)));
      if (found.is_finite() && arma::accu(column_degrees(found)) == system.order()) {
        image = std::move(found);
      }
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
  // Regularisation moves the behaviour, and the state space then follows it.
  model.image =
      image ? *image : image_of(model.system, lambda, lambda > 0 ? nullptr : &model.warnings);
  keep_feedthrough(model.system.d, model.image);
  if (lambda > 0) {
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
  warn_of_poles(model, arma::datum::inf);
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
  std::ranges::copy(candidates[best].warnings, std::back_inserter(model.warnings));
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
    // Of the candidates of one structure, the best speaks for all.
    const auto outdoes = [&](const JetCandidate& other) {
      const uword j = &other - candidates.data();
      return other.plant.system.order() == candidate.plant.system.order() &&
             other.hold == candidate.hold && other.feedthrough == candidate.feedthrough &&
             std::pair(scores[j], j) < std::pair(scores[i], i);
    };
    if (std::isfinite(scores[i]) && std::ranges::none_of(candidates, outdoes)) {
      model.origin.candidates.push_back({candidate.plant.system.order(), candidate.hold,
                                         candidate.feedthrough, model.input_delay, candidate.window,
                                         candidate.fit, scores[i], i == best});
    }
  }
  return model;
}

}  // namespace imrep

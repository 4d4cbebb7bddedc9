#include "identify/subspace/jet_subspace.hpp"

#include <algorithm>
#include <functional>

#include "base/error.hpp"
#include "identify/subspace/jet_space.hpp"
#include "linalg/dense.hpp"
#include "signal/gramian/gramian_image.hpp"

namespace imrep {
namespace {

// Functions of a real matrix. Each is given as its departure from a simple one, so that the
// condition of the eigenvectors, poor at a multiple pole, multiplies only that small part.
class SpectralFunctions {
 public:
  explicit SpectralFunctions(const arma::mat& a)
      : eigen_(eigen(a)),
        inverse_(imrep::solve(eigen_.vectors, arma::eye<arma::cx_mat>(arma::size(a)))) {}

  arma::mat of(const std::function<arma::cx_double(arma::cx_double)>& function) const {
    arma::cx_mat scaled = eigen_.vectors;
    for (uword i = 0; i < scaled.n_cols; ++i) {
      scaled.col(i) *= function(eigen_.values[i]);
    }
    return arma::real(scaled * inverse_);
  }

 private:
  Eigen eigen_;
  arma::cx_mat inverse_;
};

// The plant with A and C fixed, as the jets see it: B becomes gain B, and D becomes D + direct B.
struct SeenByJets {
  arma::mat a;
  arma::mat c;
  arma::mat gain;
  arma::mat direct;

  StateSpace with(const arma::mat& b, const arma::mat& d) const {
    return {a, gain * b, c, d + direct * b};
  }
};

SeenByJets seen_by_jets(const arma::mat& a, const arma::mat& c, const JetOperator& jets,
                        Hold hold) {
  const SpectralFunctions functions(a);
  const JetMode slow = jets.mode(0, hold);
  const arma::mat identity = arma::eye(arma::size(a));
  const double unit = jets.half_window();
  return {
      a * unit + functions.of([&](auto pole) { return jets.mode(pole, hold).pole - pole * unit; }),
      c, slow.gain.real() * identity + functions.of([&](auto pole) {
        return jets.mode(pole, hold).gain - slow.gain;
      }),
      c * (slow.direct.real() * identity +
           functions.of([&](auto pole) { return jets.mode(pole, hold).direct - slow.direct; }))};
}

// Equations in the jets that no state can satisfy for the model: annihilator (y - T u) = 0.
struct JetEquations {
  uword levels;
  bool offset;
  arma::mat annihilator;
  arma::mat inputs;  // factors of the jets, a column per direction in which the inputs move
  arma::mat outputs;
};

JetEquations jet_equations(const Gramian& gramian, const SeenByJets& seen, uword levels,
                           const arma::vec& output_scales, bool offset) {
  const arma::mat white = whitening(gramian, levels, output_scales);
  const arma::mat range = full_svd(white * observability_matrix(seen.a, seen.c, levels)).u;
  const arma::span rows(offset ? 1 : 0, levels * gramian.inputs());
  const arma::mat& r = gramian.factor();
  return {
      levels, offset, range.tail_cols(range.n_cols - seen.a.n_rows).t() * white,
      r(rows, arma::span(1, rows.b)).t(),
      r(rows, arma::span(gramian.output_column(0, 0), gramian.output_column(levels, 0) - 1)).t()};
}

// [B; D], or B alone. Each column of theirs acts on one input, and all act alike.
arma::mat input_matrices(const JetEquations& equations, const SeenByJets& seen, bool feedthrough) {
  const uword order = seen.a.n_rows;
  const uword outputs = seen.c.n_rows;
  const uword inputs = equations.inputs.n_rows / equations.levels;
  const uword unknowns = order + (feedthrough ? outputs : 0);
  const arma::vec target = arma::vectorise(equations.annihilator * equations.outputs);
  constexpr uword most_entries = 50'000'000;
  require(target.n_elem * unknowns * inputs <= most_entries, Status::limit_exceeded, "order ",
          order, " with ", inputs, " inputs and ", outputs,
          " outputs is too large for this method");
  arma::mat regressors(target.n_elem, unknowns * inputs);
  const arma::mat units = arma::eye(order + outputs, unknowns);
  const arma::uvec levels = arma::regspace<arma::uvec>(0, equations.levels - 1);
  for (uword i = 0; i < unknowns; ++i) {
    const arma::vec unit = units.col(i);
    const arma::mat effect =
        equations.annihilator *
        markov_toeplitz(seen.with(unit.head(order), unit.tail(outputs)), equations.levels);
    for (uword j = 0; j < inputs; ++j) {
      regressors.col(i + j * unknowns) =
          arma::vectorise(effect * equations.inputs.rows(j + inputs * levels));
    }
  }
  return units * arma::reshape(scaled_least_squares(regressors, target), unknowns, inputs);
}

// The means of the jets, less those of a constant operating point, obey the model. That point is
// the mean input with the output that it gives, unless an integrator makes the input move too.
OffsetSystem at_operating_point(const Gramian& gramian, const JetEquations& equations,
                                const SeenByJets& seen, const StateSpace& system) {
  const uword inputs = gramian.inputs();
  const uword outputs = gramian.outputs();
  if (!equations.offset) {
    return {system, arma::zeros(inputs), arma::zeros(outputs)};
  }
  const uword levels = equations.levels;
  const arma::vec means = gramian.factor().row(0).t() / gramian.factor()(0, 0);
  const arma::mat ones = gramian.constant_jets().head_cols(levels).t();
  const arma::mat by_input =
      -equations.annihilator * markov_toeplitz(seen.with(system.b, system.d), levels);
  const arma::mat by_level =
      arma::join_rows(by_input * arma::kron(ones.col(0), arma::eye(inputs, inputs)),
                      equations.annihilator * arma::kron(ones.col(1), arma::eye(outputs, outputs)));
  const arma::vec input_jets = means.subvec(1, levels * inputs);
  const arma::vec output_jets =
      means.subvec(gramian.output_column(0, 0), gramian.output_column(levels, 0) - 1);
  arma::vec point = arma::join_cols(input_jets.head(inputs), output_jets.head(outputs));
  const arma::vec misfit =
      by_input * input_jets + equations.annihilator * output_jets - by_level * point;
  constexpr double input_reluctance = 1e-3;
  arma::vec freedom = channel_scales(gramian);
  freedom.head(inputs) *= input_reluctance;
  // Steady states form a space of dimension m, which leaves p equations.
  const Svd svd = thin_svd(by_level * arma::diagmat(freedom));
  constexpr double rounding = 1e-13;
  for (uword i = 0; i < std::min<uword>(outputs, svd.s.n_elem) && svd.s[i] > rounding * svd.s[0];
       ++i) {
    point += freedom % svd.v.col(i) * (arma::dot(svd.u.col(i), misfit) / svd.s[i]);
  }
  return {system, point.head(inputs), point.tail(outputs)};
}

}  // namespace

JetSubspace::JetSubspace(const Gramian& gramian, double step, bool offset)
    : gramian_(&gramian),
      operator_(gramian.design(), step),
      offset_(offset),
      output_scales_(output_noise_scales(gramian, offset)) {}

// Each level needs jets for its inputs and for the states that it adds.
uword JetSubspace::usable_levels() const {
  const uword channels = gramian_->inputs() + gramian_->outputs();
  return std::min(gramian_->design().levels, gramian_->jets() / channels);
}

uword JetSubspace::max_order() const {
  return (std::max<uword>(usable_levels(), 1) - 1) * gramian_->outputs();
}

const arma::mat& JetSubspace::directions(uword levels) {
  auto known = directions_.find(levels);
  if (known == directions_.end()) {
    const arma::mat white = whitening(*gramian_, levels, output_scales_) *
                            unexplained_outputs(*gramian_, levels, offset_);
    known = directions_.emplace(levels, thin_svd(white).u).first;
  }
  return known->second;
}

JetDynamics JetSubspace::dynamics(uword order, uword spare_levels) {
  require(order <= max_order() && usable_levels() > 0, Status::insufficient_data, "order ", order,
          " needs more jets or more levels than this window gives");
  const uword outputs = gramian_->outputs();
  const uword levels =
      std::min(usable_levels(), (order + outputs - 1) / outputs + 1 + spare_levels);
  if (order == 0) {
    return {{}, arma::mat(outputs, 0), levels};
  }
  // O = (N' x scales) U. Whitening both sides of its shift equation by the leading levels leaves
  // U's leading rows on the left, and on the right U times the matrix of the operator itself.
  const arma::mat u = directions(levels).head_cols(order);
  const arma::mat& noise = gramian_->noise_factor();
  const arma::mat shift = whitening(*gramian_, levels - 1, arma::ones(1)) *
                          noise.submat(0, 1, levels - 1, levels - 1).t();
  const arma::mat a = least_squares(u.head_rows((levels - 1) * outputs),
                                    arma::kron(shift, arma::eye(outputs, outputs)) * u);
  return {a, arma::diagmat(output_scales_) * u.head_rows(outputs), levels};
}

arma::mat JetSubspace::state_matrix(const JetDynamics& dynamics) const {
  const double unit = operator_.half_window();
  return dynamics.a / unit + SpectralFunctions(dynamics.a).of([&](arma::cx_double pole) {
    return operator_.plant_pole(pole) - pole / unit;
  });
}

arma::cx_vec JetSubspace::poles(const JetDynamics& dynamics) const {
  arma::cx_vec values = eigenvalues(dynamics.a);
  values.transform([&](arma::cx_double pole) { return operator_.plant_pole(pole); });
  return values;
}

JetDynamics JetSubspace::stabilised(JetDynamics dynamics) {
  constexpr double least_damping = 1e-6;  // per half-window
  dynamics.a += SpectralFunctions(dynamics.a).of([](arma::cx_double pole) {
    return std::min(-std::abs(pole.real()), -least_damping) - pole.real();
  });
  return dynamics;
}

OffsetSystem JetSubspace::system(const JetDynamics& dynamics, Hold hold, bool feedthrough) const {
  const arma::mat a = state_matrix(dynamics);
  const SeenByJets seen = seen_by_jets(a, dynamics.c, operator_, hold);
  const JetEquations equations =
      jet_equations(*gramian_, seen, dynamics.levels, output_scales_, offset_);
  const arma::mat both = input_matrices(equations, seen, feedthrough);
  return at_operating_point(
      *gramian_, equations, seen,
      {a, both.head_rows(a.n_rows), dynamics.c, both.tail_rows(dynamics.c.n_rows)});
}

OffsetSystem JetSubspace::with_operating_point(const StateSpace& system, Hold hold) const {
  const SeenByJets seen = seen_by_jets(system.a, system.c, operator_, hold);
  const uword levels = std::min(gramian_->design().levels, system.order() + 1);
  return at_operating_point(
      *gramian_, jet_equations(*gramian_, seen, levels, output_scales_, offset_), seen, system);
}

}  // namespace imrep

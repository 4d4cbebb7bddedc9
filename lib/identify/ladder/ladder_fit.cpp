#include "identify/ladder/ladder_fit.hpp"

#include <cmath>

#include "identify/subspace/jet_subspace.hpp"
#include "linalg/semidefinite.hpp"
#include "optimise/trust_region.hpp"

namespace imrep {
namespace {

using arma::uword;

constexpr double least_useful_evidence = 1;  // what a parameter gains by chance
constexpr int most_ladder_steps = 30;
constexpr int most_linear_steps = 2;  // only the octaves' weights change between them

// Of the unknowns scaled to unit curvature. Starts are good, so the first step is almost undamped.
constexpr double first_damping = 1e-6;
constexpr double largest_damping = 10;
constexpr double damping_rise = 30;
constexpr double damping_fall = 10;

// Marquardt's scaling. An entry that is held, or has no effect, gets a scale of zero and stays.
arma::vec unit_curvature_scales(const arma::mat& normal, const arma::uvec& held) {
  arma::vec scales = unit_scales(arma::vec(normal.diag()).head(normal.n_rows - 1));
  scales(held).zeros();
  return scales;
}

}  // namespace

// False for a pole of which samples say nothing: past the Nyquist frequency, or long over.
bool LadderFit::move(PoleTerms& model, const arma::vec& change) const {
  const std::vector<double*> entries = model.entries(feedthrough_);
  for (uword i = 0; i < entries.size(); ++i) {
    *entries[i] += change[i];
  }
  constexpr double barely = 1e-3;  // a pole that crossed the axis comes back just inside it
  for (PoleTerms::Term& term : model.terms) {
    if (freedom_ == Freedom::stable_poles && !term.decay_held && term.pole.real() >= 0) {
      term.pole.real(-barely * (1 / misfit_->longest_window() + term.pole.real()));
    }
    const arma::cx_double x = term.pole * misfit_->step();
    if (!(std::abs(x.imag()) < arma::datum::pi && std::abs(x.real()) <= fastest_sampled_pole)) {
      return false;
    }
  }
  return true;
}

double LadderFit::improve(PoleTerms& model) const {
  LadderMisfit::SquaredErrors errors = misfit_->squared_errors(model, hold_);
  const Misfit initial = misfit_->by_octave(errors, Weighting::to_fit);
  Misfit current = initial;
  const auto try_change = [&](const arma::vec& change) {
    bool taken = false;
    unless_singular([&] {
      if (PoleTerms trial = model; move(trial, change)) {
        LadderMisfit::SquaredErrors found = misfit_->squared_errors(trial, hold_);
        const Misfit reached = misfit_->by_octave(found, Weighting::to_fit);
        taken = reached.value < current.value;
        if (taken) {
          model = std::move(trial);
          errors = std::move(found);
          current = reached;
        }
      }
    });
    return taken;
  };
  const uword size = model.entries(feedthrough_).size();
  const arma::uvec held = model.held_entries(freedom_ == Freedom::inputs);
  const int most_steps = freedom_ == Freedom::inputs ? most_linear_steps : most_ladder_steps;
  double damping = first_damping;
  double gained = arma::datum::inf;
  for (int step = 0; step < most_steps && size > 0 && gained > least_useful_evidence; ++step) {
    const arma::mat normal = misfit_->normal_equations(model, errors, hold_, feedthrough_);
    const arma::vec scales = unit_curvature_scales(normal, held);
    const QuadraticModel quadratic(normal(0, 0, arma::size(size, size)) % (scales * scales.t()),
                                   scales % normal.col(size).head(size));
    const Misfit before = current;
    while (damping < largest_damping && !try_change(scales % quadratic.damped_step(damping))) {
      damping *= damping_rise;
    }
    damping /= damping_fall;
    gained = current.evidence_against(before);
  }
  return current.evidence_against(initial);
}

StateSpace LadderFit::refined(const StateSpace& system) const {
  PoleTerms model(system);
  return improve(model) < least_useful_evidence ? system : model.system();
}

}  // namespace imrep

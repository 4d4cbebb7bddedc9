#include "identify/ladder/rung_equations.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "linalg/dense.hpp"
#include "signal/gramian/gramian_image.hpp"

namespace imrep {
namespace {

// Relative to the signal: rounding, aliases, and the distance of derivatives from differences.
double differentiator_error(const Gramian& rung) {
  const JetDesign& design = rung.design();
  const double band_edge = 2 * design.alpha / rung.design().span();  // radians per sample
  constexpr double of_differences = 1e-6;  // which are exact but for rounding
  constexpr double of_aliases = 1e-5;
  return design.stencil == Stencil::differences ? of_differences
                                                : of_aliases + std::pow(band_edge, 4) / 12;
}

// Jets of x with w x = pole x + drive, from a value at one end. The recurrence starts from the end
// at which it does not grow: the highest level for a fast pole, and otherwise level 0.
void run_mode_jets(arma::cx_double pole, bool fast, arma::cx_double start,
                   const arma::cx_double* drive, arma::cx_double* jets, uword levels) {
  if (fast) {
    const arma::cx_double inverse = std::conj(pole) / std::norm(pole);
    jets[levels - 1] = start;
    for (uword k = levels - 1; k-- > 0;) {
      jets[k] = (jets[k + 1] - drive[k]) * inverse;
    }
  } else {
    jets[0] = start;
    for (uword k = 1; k < levels; ++k) {
      jets[k] = pole * jets[k - 1] + drive[k - 1];
    }
  }
}

std::vector<double*> entries_of_term(PoleTerms::Term& term) {
  std::vector<double*> entries;
  const auto add = [&](arma::cx_double& value) {
    auto* parts = reinterpret_cast<double*>(&value);
    entries.push_back(parts);
    if (term.pair) {
      entries.push_back(parts + 1);
    }
  };
  add(term.pole);
  term.b.for_each(add);
  // One output's c is a mere scale of b.
  if (term.c.n_elem > 1) {
    term.c.for_each(add);
  }
  return entries;
}

}  // namespace

PoleTerms::PoleTerms(const StateSpace& system) : d(system.d) {
  const Eigen basis = eigen(system.a);
  const arma::cx_mat b =
      imrep::solve(basis.vectors, arma::cx_mat(system.b, arma::zeros(arma::size(system.b))));
  const arma::cx_mat c = system.c * basis.vectors;
  for (uword i = 0; i < system.order(); ++i) {
    const double side = basis.values[i].imag();
    if (side >= 0) {
      terms.push_back({basis.values[i], b.row(i), c.col(i) * (side > 0 ? 2.0 : 1.0), side > 0});
    }
    if (side == 0) {
      terms.back().b.set_imag(arma::zeros<arma::rowvec>(b.n_cols));
    }
  }
}

StateSpace PoleTerms::system() const {
  StateSpace result{{}, arma::mat(0, d.n_cols), arma::mat(d.n_rows, 0), d};
  for (const Term& term : terms) {
    const uword i = result.order();
    const uword size = i + (term.pair ? 2 : 1);
    result.a.resize(size, size);
    result.a(i, i) = result.a(size - 1, size - 1) = term.pole.real();
    result.b.insert_rows(i, arma::real(term.b));
    result.c.insert_cols(i, arma::real(term.c));
    if (term.pair) {
      result.a(i + 1, i) = term.pole.imag();
      result.a(i, i + 1) = -term.pole.imag();
      result.b.insert_rows(i + 1, arma::imag(term.b));
      result.c.insert_cols(i + 1, -arma::imag(term.c));
    }
  }
  return result;
}

std::vector<double*> PoleTerms::entries(bool with_d) {
  std::vector<double*> all;
  for (Term& term : terms) {
    std::ranges::copy(entries_of_term(term), std::back_inserter(all));
  }
  if (with_d) {
    d.for_each([&](double& value) { all.push_back(&value); });
  }
  return all;
}

arma::uvec PoleTerms::held_entries(bool dynamics) {
  std::vector<uword> places;
  uword place = 0;
  for (Term& term : terms) {
    const uword parts = term.pair ? 2 : 1;
    for (uword i = 0, count = entries_of_term(term).size(); i < count; ++i, ++place) {
      const bool of_b = i >= parts && i < parts * (1 + term.b.n_elem);
      if (of_b ? !term.driven : dynamics || (i == 0 && term.decay_held)) {
        places.push_back(place);
      }
    }
  }
  return places;
}

RungEquations::RungEquations(const Gramian& rung, double step, bool offset)
    : rung_(&rung), jets_(rung.design(), step), scales_(output_noise_scales(rung, offset)) {
  const uword levels = rung.design().levels;
  const arma::mat r = rung.factor().t() / rung.factor()(0, 0);
  const uword first = offset ? 1 : 0;
  const uword last_input = levels * rung.inputs();
  white_ = whitening(rung, levels, scales_);
  inputs_ = r.submat(1, first, last_input, last_input);
  inputs_.reshape(rung.inputs(), inputs_.n_elem / rung.inputs());
  outputs_ = white_ * r.submat(last_input + 1, first, r.n_rows - 1, r.n_cols - 1);
  floor_ = std::pow(differentiator_error(rung), 2) / levels *
           summed_over_levels(arma::sum(arma::square(outputs_), 1), rung.outputs());
}

bool RungEquations::is_fast(const PoleTerms::Term& term, Hold hold) const {
  return std::abs(jets_.mode(term.pole, hold).pole) > rung_->design().alpha / 2;
}

RungEquations::Response RungEquations::response(const PoleTerms::Term& term, Hold hold,
                                                bool fast) const {
  const uword levels = rung_->design().levels;
  const JetMode mode = jets_.mode(term.pole, hold);
  const arma::cx_rowvec drive(arma::real(term.b) * inputs_, arma::imag(term.b) * inputs_);
  arma::cx_rowvec state(drive.n_elem);
  for (uword first = 0; first < drive.n_elem; first += levels) {
    run_mode_jets(mode.pole, fast, 0, drive.memptr() + first, state.memptr() + first, levels);
  }
  state = mode.gain * state + mode.direct * drive;
  Response result;
  result.forced = arma::real(term.c) * arma::real(state) - arma::imag(term.c) * arma::imag(state);
  result.forced.reshape(white_.n_rows, drive.n_elem / levels);
  const arma::cx_vec none(levels);
  arma::cx_vec free(levels);
  run_mode_jets(mode.pole, fast, 1, none.memptr(), free.memptr(), levels);
  free = arma::kron(free, term.c);
  result.free = arma::real(free);
  if (term.pair) {
    result.free.insert_cols(1, arma::imag(free));
  }
  return result;
}

RungEquations::Response RungEquations::unfitted(const PoleTerms& model, Hold hold) const {
  Response sum{model.d * inputs_, arma::mat(white_.n_rows, 0)};
  sum.forced.reshape(white_.n_rows, sum.forced.n_elem / white_.n_rows);
  for (const PoleTerms::Term& term : model.terms) {
    const Response part = response(term, hold, is_fast(term, hold));
    sum.forced += part.forced;
    sum.free.insert_cols(sum.free.n_cols, part.free);
  }
  arma::mat errors = outputs_;
  errors.head_cols(sum.forced.n_cols) -= white_ * sum.forced;
  return {errors, white_ * sum.free};
}

arma::vec RungEquations::squared_errors(const PoleTerms& model, Hold hold) const {
  auto [errors, free] = unfitted(model, hold);
  const arma::mat states = thin_qr(free).q;
  errors -= arma::mat(states * (states.t() * errors));  // in place, BLAS refuses order 0
  const uword outputs = scales_.n_elem;
  return summed_over_levels(arma::sum(arma::square(errors), 1), outputs) * outputs /
         (free.n_rows - free.n_cols);
}

// The best states are held fixed and then projected out, which is Kaufman's form of variable
// projection. Only one term changes with each entry, so differences are cheap.
arma::mat RungEquations::linearised(PoleTerms model, Hold hold, bool with_d) const {
  const auto [errors, free] = unfitted(model, hold);
  constexpr double not_zero = 1e-100;
  const arma::rowvec sizes = arma::sqrt(arma::sum(arma::square(free))) + not_zero;
  const Svd svd = full_svd(free.each_row() / sizes);
  const uword directions = free.n_rows - free.n_cols;
  const arma::mat rest = svd.u.tail_cols(directions).t() / std::sqrt(directions);
  const arma::mat annihilator = rest * white_;
  // Modes that this window cannot tell apart would get huge states that cancel.
  constexpr double ridge = 1e-12;
  arma::mat states = svd.v * arma::diagmat(svd.s / (arma::square(svd.s) + ridge)) *
                     svd.u.head_cols(free.n_cols).t() * errors;
  states.each_col() /= sizes.t();

  arma::mat result(directions * errors.n_cols, model.entries(with_d).size() + 1);
  uword column = 0;
  uword state = 0;
  for (PoleTerms::Term& term : model.terms) {
    const bool fast = is_fast(term, hold);
    const Response base = response(term, hold, fast);
    const arma::mat own_states = states.rows(state, state + base.free.n_cols - 1);
    state += base.free.n_cols;
    const std::vector<double*> entries = entries_of_term(term);
    for (uword i = 0; i < entries.size(); ++i) {
      // The response is linear in b and in c, where any step will do.
      const bool of_pole = i < base.free.n_cols;
      const bool of_b = i < base.free.n_cols * (1 + term.b.n_elem);
      constexpr double relative_step = 1e-6;
      const double change = of_pole
                                ? relative_step * (std::abs(term.pole) + 1 / jets_.half_window())
                                : (of_b ? arma::norm(term.b) : arma::norm(term.c)) + not_zero;
      const double value = std::exchange(*entries[i], *entries[i] + change);
      const Response moved = response(term, hold, fast);
      *entries[i] = value;
      arma::mat slope = annihilator * (moved.free - base.free) * own_states;
      slope.head_cols(base.forced.n_cols) += annihilator * (moved.forced - base.forced);
      result.col(column++) = slope.as_col() / change;
    }
  }
  for (uword i = 0; with_d && i < model.d.n_elem; ++i) {
    arma::mat unit(arma::size(model.d));
    unit[i] = 1;
    const arma::mat slope =
        annihilator *
        arma::reshape(unit * inputs_, white_.n_rows, unit.n_rows * inputs_.n_cols / white_.n_rows);
    result.col(column++).head(slope.n_elem) = slope.as_col();
  }
  result.col(column) = arma::vectorise(rest * errors);
  return result;
}

}  // namespace imrep

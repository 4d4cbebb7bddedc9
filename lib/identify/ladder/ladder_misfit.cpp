#include "identify/ladder/ladder_misfit.hpp"

#include <algorithm>
#include <cmath>

#include "identify/subspace/jet_subspace.hpp"
#include "linalg/dense.hpp"

namespace imrep {
namespace {

// The length of the data, in windows.
double windows_in(const Gramian& rung) {
  const JetDesign& design = rung.design();
  return rung.weight() * design.stride / design.window;
}

// The share of the record's frequencies that a rung sees.
double band_of(const Gramian& rung) {
  return std::min(1.0, rung.design().levels / rung.design().span());
}

// Half of a rung's band belongs to the rungs below it. Short windows are many, and chance in their
// noise alone would outvote every slower octave. So past 100 windows the weight grows only by the
// power `growth`: 0 to compare orders, and 1/2 to fit one.
double octave_weight(const Gramian& rung, double growth) {
  constexpr double plenty = 100;
  const double share = windows_in(rung) / plenty;
  return rung.design().levels * rung.outputs() / 2.0 * plenty *
         std::min(share, std::pow(share, growth));
}

Misfit octave_misfit(const std::vector<RungEquations>& rungs,
                     const std::vector<arma::vec>& squared_errors, double growth) {
  double sum = 0;
  double evidence = 0;
  for (uword r = 0; r < rungs.size(); ++r) {
    const double weight = octave_weight(rungs[r].rung(), growth);
    sum += weight * std::log(arma::mean(squared_errors[r]));
    evidence += weight;
  }
  return std::isfinite(sum) ? Misfit{sum / evidence, evidence} : Misfit{};
}

// The Gauss-Newton step for any damping, from [J e]' [J e]. An entry with a zero column stays.
class DampedSteps {
 public:
  explicit DampedSteps(const arma::mat& normal) {
    const uword size = normal.n_rows - 1;
    scales_ = arma::vec(normal.diag()).head(size);
    scales_.transform([](double square) { return square > 1e-200 ? 1 / std::sqrt(square) : 0; });
    curvature_ = symmetric_eigen(normal.submat(0, 0, size - 1, size - 1) % (scales_ * scales_.t()));
    gradient_ = curvature_.vectors.t() * (scales_ % normal.col(size).head(size));
  }

  arma::vec operator()(double damping) const {
    return scales_ %
           (curvature_.vectors * (gradient_ / (arma::abs(curvature_.values) + damping + 1e-14)));
  }

 private:
  arma::vec scales_;
  SymmetricEigen curvature_;
  arma::vec gradient_;
};

}  // namespace

LadderMisfit::LadderMisfit(std::span<const Gramian> rungs, double step, bool offset) : step_(step) {
  for (const Gramian& rung : rungs) {
    rungs_.emplace_back(rung, step, offset);
  }
}

std::vector<arma::vec> LadderMisfit::squared_errors(const PoleTerms& model, Hold hold) const {
  std::vector<arma::vec> all;
  all.reserve(rungs_.size());
  for (const RungEquations& rung : rungs_) {
    all.emplace_back(rung.squared_errors(model, hold) + rung.floor() + 1e-200);
  }
  return all;
}

LadderErrors LadderMisfit::operator()(const StateSpace& system, Hold hold) const {
  const uword outputs = system.outputs();
  if (rungs_.front().rung().design().levels * outputs <= system.order()) {
    return {};
  }
  const std::vector<arma::vec> errors = squared_errors(PoleTerms(system), hold);
  LadderErrors result{octave_misfit(rungs_, errors, 0), {}, arma::zeros(outputs), {}, {}};
  arma::vec total(outputs);
  arma::vec scatter(outputs);  // the variance of `total`, halved
  arma::vec least(outputs, arma::fill::value(arma::datum::inf));
  arma::vec most(outputs);
  for (uword r = 0; r < rungs_.size(); ++r) {
    const Gramian& rung = rungs_[r].rung();
    // The variance per sample of white noise that would leave as much.
    const arma::vec unit = arma::square(rungs_[r].scales()) * rung.design().decimation;
    const arma::vec density = unit % errors[r];
    const arma::vec certain = density - 2 * unit % rungs_[r].floor();
    if (r == 0) {
      result.white_noise = density;
    }
    const double band =
        (r == 0 ? 1 : band_of(rung)) - (r + 1 < rungs_.size() ? band_of(rungs_[r + 1].rung()) : 0);
    total += band * density;
    scatter += arma::square(band * density) / (windows_in(rung) * rung.design().levels / 2);
    result.variance = arma::max(
        result.variance, result.white_noise + band_of(rung) * (certain - result.white_noise));
    if (windows_in(rung) >= 8 || r == 0) {
      least = arma::min(least, density);
      most = arma::max(most, certain);
      ++result.octaves;
    }
  }
  result.colour = most / least;
  // Which directions the states take from the noise is chance, worth the root of the count.
  const double count = arma::accu(arma::square(total) / scatter);
  if (std::isfinite(result.by_octave.value) && std::isfinite(count)) {
    result.in_total = {arma::mean(arma::log(total)), std::min(count, 30 * std::sqrt(count))};
  }
  return result;
}

std::optional<StateSpace> LadderMisfit::without_undriven_modes(const StateSpace& system,
                                                               Hold hold) const {
  PoleTerms model(system);
  const Misfit driven = octave_misfit(rungs_, squared_errors(model, hold), 0);
  const double penalty = 2 * std::log(driven.evidence) * (system.inputs() + system.outputs());
  for (PoleTerms::Term& term : model.terms) {
    const arma::cx_rowvec b = term.b;
    term.b.zeros();
    const double loss = octave_misfit(rungs_, squared_errors(model, hold), 0).value - driven.value;
    if (!(loss * driven.evidence < penalty)) {
      term.b = b;
    }
  }
  if (std::erase_if(model.terms, [](const PoleTerms::Term& term) { return term.b.is_zero(); }) ==
      0) {
    return std::nullopt;
  }
  return model.system();
}

// Empty for a pole of which samples say nothing: past the Nyquist frequency, or long over.
std::optional<PoleTerms> LadderMisfit::moved(PoleTerms model, const arma::vec& change, bool with_d,
                                             bool stable) const {
  const std::vector<double*> entries = model.entries(with_d);
  for (uword i = 0; i < entries.size(); ++i) {
    *entries[i] += change[i];
  }
  for (PoleTerms::Term& term : model.terms) {
    if (stable && term.pole.real() >= 0) {
      term.pole.real(-1e-3 / (rungs_.back().rung().design().span() * step_) -
                     1e-3 * term.pole.real());
    }
    const arma::cx_double x = term.pole * step_;
    if (!(std::abs(x.imag()) < arma::datum::pi && std::abs(x.real()) <= fastest_sampled_pole)) {
      return std::nullopt;
    }
  }
  return model;
}

StateSpace LadderMisfit::refined(const StateSpace& system, Hold hold, bool feedthrough,
                                 Freedom freedom) const {
  const int most_steps = freedom == Freedom::inputs ? 2 : 30;
  constexpr double growth = 0.5;
  PoleTerms model(system);
  const uword size = model.entries(feedthrough).size();
  std::vector<arma::vec> errors = squared_errors(model, hold);
  const Misfit initial = octave_misfit(rungs_, errors, growth);
  double misfit = initial.value;
  const auto improves = [&](const std::optional<PoleTerms>& trial) {
    const double before = misfit;
    unless_singular([&] {
      std::vector<arma::vec> found = trial ? squared_errors(*trial, hold) : errors;
      if (const double value = octave_misfit(rungs_, found, growth).value;
          trial && value < misfit) {
        model = *trial;
        errors = std::move(found);
        misfit = value;
      }
    });
    return misfit < before;
  };
  double damping = 1e-6;
  double gain = arma::datum::inf;
  for (int step = 0; step < most_steps && size > 0 && gain * initial.evidence > 1; ++step) {
    arma::mat normal(size + 1, size + 1);
    for (uword r = 0; r < rungs_.size(); ++r) {
      const arma::mat rows = rungs_[r].linearised(model, hold, feedthrough);
      normal += octave_weight(rungs_[r].rung(), growth) / arma::mean(errors[r]) * (rows.t() * rows);
    }
    if (freedom == Freedom::inputs) {
      const arma::uvec fixed = model.dynamic_entries();
      normal.rows(fixed).zeros();
      normal.cols(fixed).zeros();
    }
    const DampedSteps steps(normal);
    const double before = misfit;
    while (damping < 10 &&
           !improves(moved(model, steps(damping), feedthrough, freedom == Freedom::stable_poles))) {
      damping *= 30;
    }
    damping /= 10;
    gain = before - misfit;
  }
  // Its own coordinates suit a multiple pole better than separate terms do.
  return (initial.value - misfit) * initial.evidence < 1 ? system : model.system();
}

}  // namespace imrep

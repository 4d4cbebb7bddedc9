#include "identify/ladder/mode_evidence.hpp"

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "identify/checks/model_warnings.hpp"
#include "identify/ladder/ladder_fit.hpp"
#include "linalg/dense.hpp"

namespace imrep {
namespace {

// The longest kernel is about a tenth of the record wide, and sees a slower decay only as a trend.
constexpr double lasting_decays_per_record = 10;

// Two standard errors, squared.
constexpr double significant_evidence = 4;

bool lasts(arma::cx_double pole, double duration) {
  return -pole.real() * duration < lasting_decays_per_record;
}

struct FittedTerms {
  PoleTerms model;
  Misfit misfit;
};

class ModeTrial {
 public:
  ModeTrial(const LadderMisfit& misfit, const JetCandidate& candidate, double duration,
            const IdentifySettings& settings)
      : misfit_(misfit),
        fit_(misfit, candidate.hold, candidate.feedthrough,
             settings.stable ? Freedom::stable_poles : Freedom::all),
        hold_(candidate.hold),
        duration_(duration),
        settings_(settings),
        best_(measured(PoleTerms(candidate.plant.system))) {
    const uword modes = best_.model.terms.size();
    for (uword i = 0; i < modes && !settings.order; ++i) {
      if (FittedTerms rival = measured(undriven(i));
          !lasts(term(i).pole, duration) && !shows_drive(i, rival)) {
        adopt(std::move(rival));
      }
    }
    if (!has_lasting_mode(best_.model.system(), duration)) {
      return;
    }
    // Rivals are fitted anew, so the model has to be at its own best too.
    const PoleTerms given = best_.model;
    best_ = fitted(given);
    for (uword i = 0; i < modes; ++i) {
      if (term(i).driven &&
          (lasts(term(i).pole, duration) || lasts(given.terms[i].pole, duration))) {
        test_drive(i);
      }
    }
    for (uword i = 0; i < modes; ++i) {
      if (term(i).driven && lasts(term(i).pole, duration)) {
        test_decay(i);
      }
      changed_ = changed_ || (given.terms[i].pole.real() > 0 && term(i).pole.real() <= 0);
    }
  }

  bool changed() const { return changed_; }
  const Warnings& warnings() const { return warnings_; }

  StateSpace plant() const {
    PoleTerms model = best_.model;
    std::erase_if(model.terms, [](const PoleTerms::Term& each) { return !each.driven; });
    return model.system();
  }

 private:
  const PoleTerms::Term& term(uword i) const { return best_.model.terms[i]; }

  FittedTerms measured(PoleTerms model) const {
    Misfit misfit;
    unless_singular([&] {
      misfit = misfit_.by_octave(misfit_.squared_errors(model, hold_), Weighting::to_compare);
    });
    return {std::move(model), misfit};
  }

  FittedTerms fitted(PoleTerms model) const {
    unless_singular([&] { fit_.improve(model); });
    return measured(std::move(model));
  }

  PoleTerms undriven(uword i) const {
    PoleTerms rival = best_.model;
    rival.terms[i].b.zeros();
    rival.terms[i].driven = false;
    return rival;
  }

  FittedTerms with_decay(uword i, double decay) const {
    PoleTerms rival = best_.model;
    rival.terms[i].pole.real(0 - decay);  // never -0
    rival.terms[i].decay_held = true;
    return fitted(std::move(rival));
  }

  double evidence_against(const FittedTerms& rival) const {
    return best_.misfit.evidence_against(rival.misfit);
  }

  void adopt(FittedTerms rival) {
    best_ = std::move(rival);
    changed_ = true;
  }

  template <class... Parts>
  void warn(const char* code, const Parts&... parts) {
    if (std::ranges::count(warnings_, code, &Warning::code) == 0) {
      warnings_.push_back({code, text(parts...)});
    }
  }

  double penalty() const { return parameter_penalty(best_.misfit.count); }

  // Whether the mode's peak gain within the record is a good part of some channel's.
  bool matters(uword i) const {
    const auto peak = [&](const PoleTerms::Term& each) -> arma::mat {
      return arma::abs(each.c) * arma::abs(each.b) / std::max(-each.pole.real(), 1 / duration_);
    };
    arma::mat whole = arma::abs(best_.model.d);
    for (const PoleTerms::Term& each : best_.model.terms) {
      whole += peak(each);
    }
    constexpr double good_part = 0.2;
    return arma::any(arma::vectorise(peak(term(i)) > good_part * whole));
  }

  bool shows_drive(uword i, const FittedTerms& rival) const {
    return !(evidence_against(rival) < (term(i).b.n_elem + term(i).c.n_elem) * penalty());
  }

  // A mode that clearly dies away is no drift or hum. It may answer a step so early in the record
  // that few windows hold it, and so it stays if the plant would be another without it.
  void test_drive(uword i) {
    FittedTerms rival = fitted(undriven(i));
    if (shows_drive(i, rival)) {
      return;
    }
    const bool in_doubt = matters(i);
    const bool dies_away = in_doubt && -term(i).pole.real() * duration_ >= 1 &&
                           evidence_against(with_decay(i, 0)) >= penalty();
    if (settings_.order) {
      warn("uncertain_pole",
           "nothing shows that the inputs drive the slowest or least damped mode, so it may be a "
           "drift or a hum. Lower the order, or leave it out");
    } else if (in_doubt) {
      warn(term(i).pair ? "uncertain_pole" : "uncertain_gain",
           "the data cannot tell whether the inputs drive a slow or lightly damped mode, which ",
           dies_away ? "the model keeps" : "was left out as a disturbance",
           ". Start the record well before the inputs move, and move them more often or further");
    }
    if (!settings_.order && !dies_away) {
      adopt(std::move(rival));
    }
  }

  // Between a mode that grows, one that neither grows nor decays, and one whose time constant is
  // the record's length.
  void test_decay(uword i) {
    const bool grows = term(i).pole.real() >= 0;
    FittedTerms marginal = with_decay(i, 0);
    if (!(evidence_against(marginal) < (grows ? penalty() : significant_evidence))) {
      return;
    }
    if (-term(i).pole.real() * duration_ < 1) {
      FittedTerms damped = with_decay(i, 1 / duration_);
      if (!(marginal.misfit.evidence_against(damped.misfit) < penalty())) {
        if (!settings_.stable) {
          adopt(std::move(marginal));
        }
        return;
      }
      // The least change that stops the growth, but for a real pole one that keeps the gain finite.
      // It is no reason to give up a model that was stable before it was fitted again.
      if (grows) {
        best_ = std::move(term(i).pair ? marginal : damped);
      }
    }
    if (term(i).pair) {
      warn("uncertain_pole", "the data cannot tell the pair at ",
           to_text(std::abs(term(i).pole.imag()), 3),
           " radians per unit of time from an undamped one, so its damping is a guess. Record "
           "for longer, and let it ring down");
    } else {
      warn("uncertain_gain",
           "the data cannot tell the slowest lag from an integrator, so they do not fix the steady "
           "gain. Hold the inputs until the outputs settle");
    }
  }

  const LadderMisfit& misfit_;
  LadderFit fit_;
  Hold hold_;
  double duration_;
  const IdentifySettings& settings_;
  FittedTerms best_;
  bool changed_ = false;
  Warnings warnings_;
};

}  // namespace

bool has_lasting_mode(const StateSpace& system, double duration) {
  return std::ranges::any_of(eigenvalues(system.a),
                             [&](arma::cx_double pole) { return lasts(pole, duration); });
}

bool keep_earned_modes(std::span<const Gramian> rungs, double step, double duration,
                       const IdentifySettings& settings, JetCandidate& candidate) {
  bool changed = false;
  unless_singular([&] {
    const LadderMisfit misfit(rungs, step, settings.offset);
    const ModeTrial trial(misfit, candidate, duration, settings);
    candidate.warnings = trial.warnings();
    if (!trial.changed()) {
      return;
    }
    const Gramian& source = *std::ranges::min_element(rungs, {}, [&](const Gramian& rung) {
      return std::abs(rung.design().span() * step - candidate.window);
    });
    const StateSpace system = trial.plant();
    LadderErrors errors = misfit(system, candidate.hold);
    candidate.plant =
        JetSubspace(source, step, settings.offset).with_operating_point(system, candidate.hold);
    candidate.errors = std::move(errors);
    changed = true;
  });
  return changed;
}

}  // namespace imrep

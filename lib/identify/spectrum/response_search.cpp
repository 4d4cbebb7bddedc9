#include "identify/spectrum/response_search.hpp"

#include <algorithm>

#include "identify/fit/physical_model.hpp"
#include "identify/ladder/jet_model.hpp"
#include "identify/search/automatic.hpp"
#include "identify/search/local_search.hpp"
#include "identify/search/order_sweep.hpp"
#include "identify/search/process_forms.hpp"
#include "identify/search/rivals.hpp"
#include "identify/spectrum/response_verdict.hpp"

namespace imrep {
namespace {

using arma::uword;

// A point is a steady state, so nothing is known or asked of a hold, a start or an offset.
IdentifySettings for_steady_states(IdentifySettings settings, const Units& units) {
  settings.hold = Hold::spline;  // under which a dead time may take any value
  settings.offset = false;
  if (settings.delay) {
    *settings.delay /= units.time;
  }
  return settings;
}

bool spares_many(uword order, uword other) {
  return 3 * order <= 2 * other && order + 3 <= other;
}

// The search on a response. It fixes the weights, and so the criterion, by a first sweep.
class ResponseSearch {
 public:
  ResponseSearch(const Dataset& channels, const MeasuredResponse& measured,
                 const IdentifySettings& settings, bool may_be_unstable)
      : settings_(settings),
        may_be_unstable_(may_be_unstable),
        evaluator_(measured, channels.output_names.size(), settings, may_be_unstable),
        unbiased_(evaluator_),
        data_(channels, evaluator_, evaluator_.counts(), duration_for(settings)),
        problem_(data_, for_steady_states(settings, evaluator_.units()), {true}) {
    best_ = settings.method == Method::direct ? by_jets() : by_likelihood();
  }

  const Fit& fit() const { return best_.fit; }

  // Whether unstable poles from the jets did better than the first sweep, or as well with far
  // fewer.
  bool suggests_instability() const { return suggests_instability_; }

  // An unstable pole also follows what is not causal in a measurement. So it must lie among the
  // points, and either explain far more than the stable plant or spare many of its states.
  bool insists_against(const ModalPlant& stable) const {
    constexpr double far_more = 3;
    constexpr double as_much = 0.8;
    const double ratio = arma::max(evaluator_.error_sizes(stable).variance /
                                   (evaluator_.error_sizes(fit().plant).variance + variance_floor));
    return std::ranges::any_of(modes_of(fit().plant),
                               [&](const Mode& mode) {
                                 return mode.pole.real() > 0 &&
                                        std::abs(mode.pole) < evaluator_.highest();
                               }) &&
           ratio > (spares_many(best_.order(), stable.order()) ? as_much : far_more);
  }

  Model model(const MeasuredResponse& measured) {
    const bool direct = settings_.method == Method::direct;
    const Entry chosen = settings_.form == Form::free ? best_ : best_of_form(problem_, best_);
    Model model = direct ? direct_model() : likeliest_model(chosen, measured);
    model.input_names = data_.dataset().input_names;
    model.output_names = data_.dataset().output_names;
    model.hold = settings_.hold.value_or(Hold::zoh);
    judge_response_model(model, chosen.fit.plant, evaluator_, measured,
                         unbiased_.error_sizes(chosen.fit.plant).misfit);
    for (Candidate& candidate : model.origin.candidates) {
      candidate.hold = model.hold;
    }
    for (const auto& [name, open] : {std::pair{"order", !settings_.order},
                                     {"delay", !settings_.delay && !direct},
                                     {"feedthrough", !settings_.feedthrough.has_value()}}) {
      if (open) {
        model.origin.automatic.emplace_back(name);
      }
    }
    return model;
  }

 private:
  // No dead time is longer than the record.
  double duration_for(const IdentifySettings& settings) const {
    return std::max(evaluator_.duration(),
                    settings.delay ? settings.delay->max() / evaluator_.units().time : 0);
  }

  Proposals jet_proposals(uword order, Structure structure, bool unstable) const {
    structure.vanishing_markov.reset();
    open_delays(structure, settings_);
    Proposals proposals;
    for (auto& [modes, variant] : evaluator_.jet_starts(order, structure, unstable)) {
      proposals.push_back({std::move(modes), std::move(variant)});
    }
    return proposals;
  }

  bool unstable_jets_beat(const Entry& leader) const {
    const uword highest = std::min(std::max<uword>(leader.order(), 4), problem_.highest_order());
    for (uword order = settings_.order.value_or(1); order <= highest && !settings_.stable;
         ++order) {
      if (order <= Budget::thorough_order ||
          (order == highest && evaluator_.leaves_much(leader.fit))) {
        Proposals proposals = jet_proposals(order, leader.structure(), true);
        std::erase_if(proposals, [](const Proposal& start) { return !is_unstable(start.modes); });
        const Entries found = pool_->shortlist(proposals, 1);
        if (!found.empty() && arma::max(leader.fit.variance / found[0].fit.variance) >
                                  (spares_many(order, leader.order()) ? 0.5 : 1.5)) {
          return true;
        }
      }
    }
    return false;
  }

  // The best few fits so far, in a new pool under the weights that the leader's errors give.
  double reweigh(const Entry& leader) {
    constexpr std::size_t refined = 3;
    const double change = evaluator_.reweigh(leader.fit.plant);
    Proposals proposals;
    std::ranges::transform(pool_->entries(), std::back_inserter(proposals), &Entry::proposal);
    for (Proposal& proposal : proposals) {
      proposal.structure.vanishing_markov.reset();
    }
    pool_.emplace(problem_);
    Entries entries = pool_->shortlist(proposals, proposals.size());
    for (Entry& entry : entries) {
      pool_->enter(entry);
    }
    entries.resize(std::min(entries.size(), refined));
    // Other weights give the jets other poles too.
    for (uword order = leader.order();
         order <=
         std::min({leader.order() + 2, problem_.highest_order(), 3 * Budget::thorough_order});
         ++order) {
      std::ranges::move(
          pool_->shortlist(jet_proposals(order, leader.structure(), may_be_unstable_), 1),
          std::back_inserter(entries));
    }
    pool_->refine(std::move(entries));
    return change;
  }

  Entry by_likelihood() {
    pool_.emplace(problem_);
    sweep_orders(*pool_);
    // The sweep's static gain has no dead time.
    pool_->refine(pool_->shortlist(jet_proposals(0, problem_.plain_structure(), false), 1));
    suggests_instability_ = !may_be_unstable_ && unstable_jets_beat(leader_of(*pool_));
    constexpr double slight = 0.3;
    if (reweigh(leader_of(*pool_)) > slight) {
      reweigh(settle(*pool_, Restrictions::left_out));
    }
    Entry best = settle(*pool_);
    // Fewer zeros may earn a near rival of lower order more than they have earned the leader.
    if (const std::optional<Entry> lower =
            best.order() > 1 && best.order() <= Budget::thorough_order && !settings_.order
                ? pool_->leader(best.order() - 1)
                : std::nullopt;
        lower && lower->score < best.score + 2 * Criterion::significant) {
      CandidatePool own(problem_);
      own.refine({*lower});
      Entry settled = settle(own);
      pool_->enter(settled);
      best = leader_of(*pool_);
    }
    converge(problem_, best);
    return best;
  }

  // The jets' poles as they are, of the order that the criterion prefers.
  Entry by_jets() {
    constexpr uword lookahead = 4;
    const auto sweep = [&] {
      pool_.emplace(problem_);
      for (uword order = settings_.order.value_or(0);
           order <= problem_.highest_order() &&
           (!pool_->leader() || order <= pool_->leader()->order() + lookahead);
           order += order < 2 * Budget::thorough_order ? 1 : 2) {
        for (Entry& entry : pool_->shortlist(
                 jet_proposals(order, problem_.plain_structure(), may_be_unstable_), 1)) {
          pool_->enter(entry);
        }
      }
      return leader_of(*pool_);
    };
    const Entry first = sweep();
    suggests_instability_ = !may_be_unstable_ && unstable_jets_beat(first);
    evaluator_.reweigh(first.fit.plant);
    return sweep();
  }

  Model direct_model() const {
    const DelayedPlant plant = physical_plant(best_.fit.plant, evaluator_.units());
    Model model =
        jet_model({plant.system, arma::zeros(data_.inputs()), arma::zeros(data_.outputs())},
                  Hold::zoh, settings_.lambda, settings_.order);
    model.input_delay = settings_.delay.value_or(model.input_delay);
    model.origin.method = "direct";
    return model;
  }

  // A high relative degree can cancel all digits of the information. Without it, errors are larger.
  Covariance scatter_of(Fit fit) const {
    std::optional<Covariance> covariance;
    unless_singular([&] { covariance = covariance_of(data_, fit); });
    fit.plant.structure.vanishing_markov.reset();
    return covariance ? *covariance : covariance_of(data_, fit);
  }

  Model likeliest_model(const Entry& chosen, const MeasuredResponse& measured) {
    const Units& units = evaluator_.units();
    const Covariance covariance = scatter_of(chosen.fit);
    Model model = physical_model(data_, chosen.fit, units, &covariance);
    for (const ModalPlant& rival : rivals_of(*pool_, best_).plants) {
      model.band.rivals.push_back(physical_plant(rival, units));
    }
    if (settings_.form != Form::free) {
      const Model free = physical_model(data_, best_.fit, units);
      model.band.rivals.push_back({free.system, free.input_delay});
      model.origin.form = {std::string(name_of(settings_.form)), best_.order(),
                           response_fit(free, measured).fit[0], chosen.score - best_.score};
    }
    complete(model, data_.dataset(), settings_, *pool_, chosen, units);
    return model;
  }

  const IdentifySettings& settings_;
  bool may_be_unstable_;
  bool suggests_instability_ = false;
  ResponseEvaluator evaluator_;
  const ResponseEvaluator unbiased_;  // whose weights know no model, and so hide no misfit
  FitData data_;
  SearchProblem problem_;
  std::optional<CandidatePool> pool_;
  Entry best_;
};

}  // namespace

Model search_response(const Dataset& channels, const MeasuredResponse& measured,
                      const IdentifySettings& settings) {
  ResponseSearch stable(channels, measured, settings, false);
  if (stable.suggests_instability()) {
    if (ResponseSearch free(channels, measured, settings, true);
        free.insists_against(stable.fit().plant)) {
      return free.model(measured);
    }
  }
  return stable.model(measured);
}

}  // namespace imrep

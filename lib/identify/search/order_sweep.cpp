#include "identify/search/order_sweep.hpp"

#include <algorithm>
#include <list>

#include "base/parallel.hpp"
#include "identify/search/input_clues.hpp"
#include "identify/search/local_search.hpp"
#include "identify/search/window_ladder.hpp"

namespace imrep {
namespace {

using arma::uword;

bool delays_differ(const arma::vec& x, const arma::vec& y, double step) {
  return arma::any(arma::abs(x - y) > 1.5 * step + 0.1 * (x + y));
}

class OrderSweep {
 public:
  explicit OrderSweep(Contest& contest)
      : contest_(contest), data_(contest.data()), settings_(contest.settings()) {
    const Structure plain = contest.plain_structure();
    add_ladder(plain);
    if (!settings_.delay) {
      Structure delayed = plain;
      delayed.delay = response_onsets(data_);
      add_ladder(delayed);
    }
  }

  void fit_static_gain() {
    Proposals proposals;
    for (const WindowLadder& ladder : ladders_) {
      Structure structure = contest_.plain_structure();
      structure.feedthrough = true;
      structure.delay_is_free.assign(data_.inputs(), false);
      // A feedthrough answers in the very sample in which its input arrives.
      for (const double later : {0, 1}) {
        structure.delay = ladder.delay() + (settings_.delay ? 0 : later * data_.step());
        proposals.push_back({{}, structure});
      }
    }
    contest_.race(contest_.shortlist(proposals, 1));
  }

  void fit_order(uword order) {
    const std::optional<Entry> below = order > 1 ? contest_.leader(order - 1) : std::nullopt;
    Structure structure = below ? below->fit.plant.structure : contest_.plain_structure();
    if (below && order > 2) {
      add_ladder(structure);
    }
    Entries starts = contest_.shortlist(jet_proposals(order, structure), 2);
    const auto add = [&](const Proposals& proposals) {
      for (Entry& entry : contest_.shortlist(reopened(proposals, settings_), 1)) {
        starts.push_back(std::move(entry));
      }
    };
    const auto grow = [&](uword states, Proposals (*more)(const FitData&, const Fit&)) {
      if (order == states) {
        const Entries empty = contest_.shortlist({{{}, structure}}, 1);
        add(empty.empty() ? Proposals{} : more(data_, empty.front().fit));
      } else if (const auto base =
                     order > states ? contest_.leader(order - states) : std::nullopt) {
        add(more(data_, base->fit));
      }
    };
    grow(1, with_real_pole);
    grow(2, with_pole_pair);
    // Even an order that loses must be fitted well enough to grow the next ones from.
    const std::optional<Entry> rival = contest_.leader();
    const double slack = 2 * contest_.criterion().state_penalty();
    const std::optional<Entry> best =
        contest_.race(std::move(starts), rival && !contest_.criterion().coloured()
                                             ? contest_.score(*rival) + slack
                                             : arma::datum::inf);
    const std::optional<Entry> overall = contest_.leader();
    if (best && (!overall || contest_.score(*best) <= contest_.score(*overall))) {
      vary_structure(contest_, *best, Effort::quick);
    }
  }

 private:
  // The first ladder has no dead time to get wrong; the second follows the latest estimate.
  void add_ladder(const Structure& structure) {
    constexpr int most_builds = 4;
    if (builds_ < most_builds &&
        std::all_of(ladders_.begin(), ladders_.end(), [&](const WindowLadder& ladder) {
          return delays_differ(ladder.delay(), structure.delay, data_.step());
        })) {
      if (ladders_.size() > 1) {
        ladders_.pop_back();
      }
      ladders_.emplace_back(data_, structure, settings_.window, settings_.threads);
      ++builds_;
    }
  }

  Proposals jet_proposals(uword order, Structure structure) {
    // Once a model leaves white noise, the orders above it take turns with the windows.
    const bool explained = order > 2 && !contest_.criterion().coloured();
    const bool try_unstable = !settings_.stable && (!explained || structure.may_be_unstable);
    Proposals proposals;
    for (WindowLadder& ladder : ladders_) {
      ladder.prepare(order);
      std::vector<Modes> found(ladder.size());
      run_tasks(ladder.size(), settings_.threads, [&](std::size_t rung) {
        found[rung] = explained && (rung + order) % 2 == 1 ? Modes{} : ladder.modes(rung, order);
      });
      structure.delay = ladder.delay();
      for (std::size_t rung = 0; rung < found.size(); ++rung) {
        if (found[rung].empty()) {
          continue;
        }
        structure.may_be_unstable = false;
        proposals.push_back({mirrored(found[rung]), structure, ladder.window(rung)});
        if (try_unstable && is_unstable(found[rung])) {
          structure.may_be_unstable = true;
          proposals.push_back({found[rung], structure, ladder.window(rung)});
        }
      }
    }
    return reopened(proposals, settings_);
  }

  Contest& contest_;
  const FitData& data_;
  const IdentifySettings& settings_;
  std::list<WindowLadder> ladders_;
  int builds_ = 0;
};

}  // namespace

void sweep_orders(Contest& contest) {
  const IdentifySettings& settings = contest.settings();
  const uword highest = highest_order(contest.data(), settings);
  OrderSweep sweep(contest);
  if (settings.feedthrough.value_or(true)) {
    sweep.fit_static_gain();
  }
  for (uword order = 1; order <= highest; ++order) {
    contest.set_stage(0.7 * order / (order + 4.0), "searching orders");
    sweep.fit_order(order);
    if (order >= 2) {
      contest.skip_unknown_past();
    }
    const std::optional<Entry> best = contest.leader();
    // A white residual hides nothing that the next pole pair would not show.
    const uword patience = contest.criterion().coloured() ? 3 : 2;
    if (!best || order < best->fit.plant.order() + patience) {
      continue;
    }
    // Several missing modes of like size hide one another: go on while the residual falls fast.
    const std::optional<Entry> last = contest.leader(order);
    const std::optional<Entry> earlier = contest.leader(order - patience);
    if (!last || !earlier || order >= best->fit.plant.order() + 3 * patience ||
        arma::mean(arma::log(earlier->fit.variance / last->fit.variance)) < 0.4) {
      break;
    }
  }
}

}  // namespace imrep

#include "identify/search/long_record.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "identify/fit/misfit.hpp"
#include "identify/search/local_search.hpp"
#include "identify/search/order_sweep.hpp"

namespace imrep {
namespace {

using arma::uword;

// Every `factor`-th sample of the rows first to first + count - 1. Inputs and outputs pass the same
// low-pass filter, so they still obey the plant's equations.
Record decimated(const Record& segment, uword first, uword count, uword factor) {
  const uword half = factor > 1 ? 5 * factor : 0;
  const uword rows = count > 2 * half ? (count - 2 * half - 1) / factor + 1 : 0;
  const arma::vec position = arma::linspace(-1, 1, 2 * half + 3);
  const arma::vec kernel = arma::pow(1 - arma::square(position.subvec(1, 2 * half + 1)), 4);
  const auto filter = [&](const arma::mat& signals) {
    arma::mat result(rows, signals.n_cols);
    for (uword j = 0; j < signals.n_cols; ++j) {
      for (uword k = 0; k < rows; ++k) {
        const double* values = signals.colptr(j) + first + k * factor;
        double sum = 0;
        double weight = 0;
        for (uword i = 0; i < kernel.n_elem; ++i) {
          sum += std::isnan(values[i]) ? 0 : kernel[i] * values[i];
          weight += std::isnan(values[i]) ? 0 : kernel[i];
        }
        result.at(k, j) = weight > 0.6 * half ? sum / weight : arma::datum::nan;
      }
    }
    return result;
  };
  arma::vec stamps(rows);
  for (uword k = 0; k < rows; ++k) {
    stamps[k] = segment.clock[first + half + k * factor];
  }
  return {Clock::from_stamps(stamps.memptr(), rows), filter(segment.inputs),
          filter(segment.outputs)};
}

// The excerpts in which the inputs move most, decimated, up to the size of a view.
Dataset bounded_view(const FitData& data, uword view_samples, uword factor) {
  const uword excerpt_samples = view_samples / 2;
  struct Excerpt {
    double activity;
    const Record* segment;
    uword first;
    uword count;
  };
  std::vector<Excerpt> excerpts;
  for (const Record& segment : data.segments()) {
    const uword size = segment.clock.size();
    const uword parts =
        data.samples() <= view_samples * factor ? 1 : size / (excerpt_samples * factor) + 1;
    for (uword part = 0; part < parts; ++part) {
      const uword first = part * size / parts;
      const uword count = (part + 1) * size / parts - first;
      double activity = 0;
      for (uword j = 0; j < data.inputs(); ++j) {
        activity +=
            std::log(arma::var(segment.inputs.col(j).subvec(first, first + count - 1)) + 1e-6);
      }
      excerpts.push_back({activity + std::log(count), &segment, first, count});
    }
  }
  std::stable_sort(excerpts.begin(), excerpts.end(),
                   [](const Excerpt& x, const Excerpt& y) { return x.activity > y.activity; });
  Dataset view{data.dataset().input_names, data.dataset().output_names, {}};
  uword samples = 0;
  for (auto excerpt = excerpts.begin(); excerpt != excerpts.end() && samples < 0.75 * view_samples;
       ++excerpt) {
    Record record = decimated(*excerpt->segment, excerpt->first, excerpt->count, factor);
    if (record.clock.size() >= (factor > 1 ? 50 : 3)) {
      samples += record.clock.size();
      view.records.push_back(std::move(record));
    }
  }
  return view;
}

Proposal winner_of_part(SearchProblem& whole, Dataset segments, uword factor, double fraction) {
  FitData view(std::move(segments));
  IdentifySettings settings = whole.settings();
  settings.progress =
      whole.settings().progress.part(fraction, fraction, "searching parts of the record");
  if (factor > 1) {
    settings.hold = Hold::spline;
    settings.window.reset();
  }
  SearchProblem problem(view, settings, {}, whole.budget().effort());
  CandidatePool pool(problem);
  sweep_orders(pool);
  const Entry best = settle(pool, Restrictions::left_out);
  const Structure& found = best.structure();
  Proposal proposal{modes_of(best.fit.plant), whole.plain_structure(), best.window};
  proposal.structure.feedthrough = found.feedthrough;
  proposal.structure.may_be_unstable = found.may_be_unstable;
  proposal.structure.delay = found.delay;
  if (factor == 1) {
    proposal.structure.hold = found.hold;
    proposal.structure.disturbance = found.disturbance;
  }
  return proposal;
}

}  // namespace

void sweep_views(CandidatePool& pool) {
  const FitData& data = pool.data();
  constexpr double longest_window = 3200;
  const double window = pool.settings().window.value_or(0) / data.step();
  require(window <= longest_window, Status::no_solution,
          "on a record this long, the method auto searches excerpts and takes a window of at most ",
          longest_window, " steps; leave the window open, or use the method direct");
  const uword view_samples = std::max<uword>(pool.budget().view_samples(), 5 * window);
  const double coarsest = std::ceil(static_cast<double>(data.samples()) / view_samples);
  constexpr double largest_ratio = 30;
  const int steps = static_cast<int>(std::ceil(std::log(coarsest) / std::log(largest_ratio)));
  Proposals proposals;
  Proposal merged;
  for (int level = 0; level <= steps; ++level) {
    const auto factor = static_cast<uword>(std::round(std::pow(coarsest, 1.0 * level / steps)));
    Dataset view = bounded_view(data, view_samples, factor);
    if (view.records.empty()) {
      break;
    }
    proposals.push_back(
        winner_of_part(pool.problem(), std::move(view), factor, 0.6 * level / (steps + 1)));
    // Each view adds the poles that it resolves to the faster ones of the finer views.
    const auto resolved = [&](const Mode& mode) {
      return std::abs(mode.pole) * factor * data.step() < 0.3;
    };
    if (level == 0) {
      merged = proposals.back();
    } else {
      std::erase_if(merged.modes, resolved);
      std::copy_if(proposals.back().modes.begin(), proposals.back().modes.end(),
                   std::back_inserter(merged.modes), resolved);
      proposals.back().structure.disturbance = merged.structure.disturbance;
      merged.structure.may_be_unstable |= proposals.back().structure.may_be_unstable;
    }
  }
  if (!merged.modes.empty()) {
    proposals.push_back(merged);
  }
  pool.problem().set_stage(0.6, "fitting the whole record");
  const IdentifySettings& settings = pool.settings();
  std::erase_if(proposals, [&](const Proposal& proposal) {
    const uword order = order_of(proposal.modes);
    return order != settings.order.value_or(order) || order > settings.max_order.value_or(order);
  });
  CandidatePool pilots(pool.problem(), Purpose::starts);
  const std::optional<Entry> pilot =
      pilots.refine(pilots.shortlist(reopened(proposals, settings), 2));
  if (pilot) {
    pool.problem().set_misfit(misfit_spectra(octaves_of(data, pilot->fit.plant)));
    pool.refine(pool.shortlist({pilot->proposal()}, 1));
  }
}

}  // namespace imrep

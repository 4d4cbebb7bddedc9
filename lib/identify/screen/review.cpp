#include "identify/screen/review.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>

#include "identify/screen/glitches.hpp"
#include "identify/screen/pulse_answers.hpp"
#include "identify/screen/residuals.hpp"
#include "model/system/output_plants.hpp"

namespace imrep {
namespace {

using arma::uword;

template <class Keeps>
Edits those_of(const Edits& edits, Keeps keeps) {
  Edits kept;
  std::ranges::copy_if(edits, std::back_inserter(kept), keeps);
  return kept;
}

// The runs whose readings stray from the estimate, once that is tied to the reading before them. A
// sensor has its limit everywhere or nowhere.
Edits contradicted(const Edits& runs, const Channel& channel, const double* estimate,
                   const Trace& readings, const Trace& residual) {
  const double tolerance =
      2 * residual.roughness() + 2 * readings.quantum + 0.005 * readings.span();
  const auto strays = [&](const BadSamples& run) {
    const double tie = residual.values[std::max<uword>(residual.reading_from(run.first), 1) - 1];
    double largest = arma::datum::nan;
    for (uword k = run.first; k < run.first + run.count; ++k) {
      largest = std::fmax(largest, std::abs(channel.column()[k] - estimate[k] - tie));
    }
    return !(largest <= tolerance);
  };
  const bool clips = std::ranges::any_of(
      runs, [&](const BadSamples& run) { return run.kind == "clipped" && strays(run); });
  return those_of(
      runs, [&](const BadSamples& run) { return run.kind == "clipped" ? clips : strays(run); });
}

Edits reviewed_output(const Channel& channel, const Edits& stuck, const Record& used,
                      const double* estimate, const arma::vec& delays, bool final) {
  const uword rows = used.clock.size();
  arma::uvec lags(delays.n_elem);
  std::ranges::transform(delays, lags.begin(),
                         [&](double delay) { return used.clock.sample_at(delay); });
  const auto residual_without = [&](const Edits& runs) {
    arma::vec values = arma::vec(channel.column(), rows) - arma::vec(estimate, rows);
    for (const BadSamples& run : runs) {
      values.subvec(run.first, run.first + run.count - 1).fill(arma::datum::nan);
    }
    return Trace(values.memptr(), rows);
  };
  const Trace readings(Channel{used, channel.record_index, channel.index}.trace());
  const Edits runs = those_of(stuck, [&](const BadSamples& run) { return channel.holds(run); });
  Trace residual = residual_without(runs);
  if (residual.size() < fewest_screened || !(residual.span() < 1e100)) {
    return {};
  }
  Edits edits = contradicted(runs, channel, estimate, readings, residual);
  GlitchSieve sieve(channel,
                    edits.size() == runs.size() ? std::move(residual) : residual_without(edits),
                    used.inputs, lags, &readings);
  if (final) {
    const arma::vec response(estimate, rows);
    sieve.omit_bursts(arma::stddev(response(arma::find_finite(response))), edits);
  }
  sieve.omit_excursions(edits);
  sieve.add_shifts(edits);
  return edits;
}

}  // namespace

Edits reviewed(const Dataset& log, const Suspects& suspects, const Edits& present,
               const Model& model, bool final) {
  const uword m = log.input_names.size();
  const auto of_inputs = [&](const BadSamples& bad) { return bad.channel < m; };
  const std::optional<Dataset> own =
      present.empty() ? std::nullopt : std::optional(edited(log, present));
  const Dataset& used = own ? *own : log;
  // False pulses spoil the estimates so much that those are no judge of the outputs.
  Edits edits = unanswered_pulses(suspects.pulses, log, used, model);
  if (!same_edits(edits, those_of(present, of_inputs), {}, m)) {
    return joined(edits, those_of(present, std::not_fn(of_inputs)));
  }
  const Estimates estimates = estimates_of(model, used);
  // Where the inputs are unknown, the model has no word.
  edits = joined(std::move(edits), those_of(present, [&](const BadSamples& bad) {
                   return !of_inputs(bad) && bad.shift == 0 &&
                          std::isnan(estimates[bad.record](bad.first, bad.channel - m)) &&
                          std::ranges::none_of(suspects.stuck, [&](const BadSamples& run) {
                            return same_edits({run}, {bad}, {}, m);
                          });
                 }));
  for (uword r = 0; r < log.records.size(); ++r) {
    for (uword i = 0; i < log.output_names.size(); ++i) {
      edits = joined(std::move(edits),
                     reviewed_output({log.records[r], r, m + i}, suspects.stuck, used.records[r],
                                     estimates[r].colptr(i), pair_delays(model).row(i).t(), final));
    }
  }
  return edits;
}

// What is left of a shift may well buy a slow pole.
bool same_edits(const Edits& x, const Edits& y, const arma::vec& deviations, uword inputs) {
  return std::ranges::equal(x, y, [&](const BadSamples& a, const BadSamples& b) {
    return std::tie(a.record, a.channel, a.first, a.count) ==
               std::tie(b.record, b.channel, b.first, b.count) &&
           (a.shift == b.shift ||
            std::abs(a.shift - b.shift) < 0.05 * deviations[a.channel - inputs]);
  });
}

double price_of(const Edits& edits, const Dataset& log, const arma::vec& deviations,
                const arma::vec& spreads) {
  const uword m = log.input_names.size();
  double price = 0;
  for (const BadSamples& bad : edits) {
    const double values =
        bad.kind == "spike" || bad.kind == "dropout" || bad.kind == "burst" ? bad.count : 1;
    const uword output = bad.channel - m;
    // A logger's first and last rows are the likeliest to be off.
    const bool at_an_end =
        bad.shift == 0 &&
        (bad.first == 0 || bad.first + bad.count == log.records[bad.record].clock.size());
    price +=
        (at_an_end ? 0 : 2 * std::log(total_samples(log))) +
        (bad.channel < m ? 0 : 2 * values * std::log(1 + spreads[output] / deviations[output]));
  }
  return price;
}

}  // namespace imrep

#include "identify/screen/review.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "identify/screen/input_steps.hpp"
#include "identify/screen/jumps.hpp"
#include "identify/screen/pulse_answers.hpp"

namespace imrep {
namespace {

using arma::uword;

void overturn(Suspect& suspect) {
  suspect.omitted = !suspect.omitted;
  suspect.settled = true;
}

struct Shift {
  double size = 0;
  double error = arma::datum::inf;
};

// The step in the mean of a residual at reading i. Long windows average noise away, short ones
// keep drift out: the length is that whose result scatters least elsewhere in the residual.
Shift shift_at(const Trace& residual, uword i) {
  constexpr uword places = 64;
  std::vector<double> sums(residual.size() + 1);
  std::partial_sum(residual.values.begin(), residual.values.end(), sums.begin() + 1);
  Shift best{residual.increment(i)};
  for (uword length = 1; length <= std::min({i, residual.size() - i, residual.size() / 8});
       length *= 2) {
    const auto step_at = [&](uword k) {
      return (sums[k + length] - 2 * sums[k] + sums[k - length]) / length;
    };
    std::vector<double> elsewhere(places);
    for (uword k = 0; k < places; ++k) {
      elsewhere[k] = std::abs(step_at(length + k * (residual.size() - 2 * length) / places));
    }
    if (const double error = 1.48 * median_of(std::move(elsewhere)); error < best.error) {
      best = {step_at(i), error};
    }
  }
  return best;
}

// One output of one record.
class OutputReview {
 public:
  OutputReview(const Channel& logged, const Record& used, const double* estimate, double dead_time)
      : logged_(logged),
        used_(used),
        estimate_(estimate),
        readings_(Channel{used, logged.record_index, logged.index}.column(), used.clock.size()),
        residual_(residual_from(used.clock.sample_at(dead_time) + 1)) {}

  bool revise(Suspects& suspects) const {
    if (residual_.size() < fewest_screened || !(residual_.span() < 1e100)) {
      return false;
    }
    std::vector<Suspect*> own;
    for (Suspect& suspect : suspects) {
      if (suspect.samples.record == logged_.record_index &&
          suspect.samples.channel == logged_.index) {
        own.push_back(&suspect);
      }
    }
    return revise_verdicts(own) || add_jumps(suspects);
  }

 private:
  // The outputs of the first dead time may answer inputs from before the record.
  Trace residual_from(uword first_row) const {
    const double* readings = Channel{used_, logged_.record_index, logged_.index}.column();
    return {used_.clock.size(),
            [&](uword k) { return k < first_row ? arma::datum::nan : readings[k] - estimate_[k]; }};
  }

  uword reading_from(uword row) const {
    return std::ranges::lower_bound(residual_.rows, row) - residual_.rows.begin();
  }

  // How far the readings stray from the estimate, once that is tied to the reading before them.
  // NaN if the model cannot say.
  double contradiction(const BadSamples& bad) const {
    const uword next = reading_from(bad.first);
    const double tie = residual_.values[next > 0 ? next - 1 : 0];
    double largest = arma::datum::nan;
    for (uword k = bad.first; k < bad.first + bad.count; ++k) {
      largest = std::fmax(largest, std::abs(logged_.column()[k] - estimate_[k] - tie));
    }
    return largest;
  }

  // Whether the model, too, hardly moves from one repeated reading to the next.
  bool predicts_repeats() const {
    const double* readings = logged_.column();
    double within = 0;
    double in_all = 0;
    for (uword k = 1; k < used_.clock.size(); ++k) {
      const double change = std::fmax(std::abs(estimate_[k] - estimate_[k - 1]), 0);
      within += readings[k] == readings[k - 1] ? change : 0;
      in_all += change;
    }
    return within < 0.1 * in_all;
  }

  bool revise_verdicts(const std::vector<Suspect*>& own) const {
    const double tolerance =
        2 * residual_.roughness() + 2 * readings_.quantum + 0.005 * readings_.span();
    const auto is_predicted = [&](const Suspect* suspect) {
      return contradiction(suspect->samples) <= tolerance;
    };
    // Restoring costs another fit, which is worth it only where the suspicion was wrong as a whole.
    bool changed = false;
    for (const std::string_view kind : {"spike", "dropout", "frozen", "clipped"}) {
      std::vector<Suspect*> open;
      std::ranges::copy_if(own, std::back_inserter(open), [&](const Suspect* suspect) {
        return !suspect->settled && suspect->samples.kind == kind;
      });
      const auto predicted = static_cast<uword>(std::ranges::count_if(open, is_predicted));
      if (kind == "clipped" ? predicted == open.size() : 2 * predicted > open.size()) {
        for (Suspect* suspect : open) {
          if (is_predicted(suspect)) {
            overturn(*suspect);
            changed = true;
          }
        }
      }
    }
    for (Suspect* suspect : own) {
      BadSamples& bad = suspect->samples;
      if (bad.period > 0 && !suspect->settled && suspect->omitted == predicts_repeats()) {
        overturn(*suspect);
        changed = true;
      } else if (const uword i = reading_from(bad.first + bad.count);
                 bad.shift != 0 && i > 0 && i < residual_.size()) {
        // The model that showed the shift was itself bent by it.
        if (const Shift left = shift_at(residual_, i);
            std::abs(left.size) > std::max(3 * left.error, 1e-6 * std::abs(bad.shift))) {
          bad.shift -= left.size;
          changed = true;
        }
      }
    }
    return changed;
  }

  // A residual also jumps where the model turns a corner that the plant rounds. The readings are
  // then smooth; only where they are too busy to show the jump does the residual alone decide.
  bool is_in_readings(uword i) const {
    const double jump = std::abs(residual_.increment(i));
    const uword reading =
        std::ranges::lower_bound(readings_.rows, residual_.rows[i]) - readings_.rows.begin();
    const auto [left, right] = readings_.roughness_beside({reading, reading});
    return std::min(left, right) > jump / 4 || std::abs(excess_at(readings_, reading)) > jump / 2;
  }

  // Whether the residual stays where it jumped to, and no gap gave it the time to drift there.
  bool stays(uword i) const {
    constexpr uword reach = 5;
    if (i < reach || i + reach > residual_.size()) {
      return false;
    }
    const auto time_of = [&](uword k) { return used_.clock[residual_.rows[k]]; };
    const auto level = [&](uword first) {
      const auto values = residual_.values.begin() + first;
      return median_of({values, values + reach});
    };
    const double jump = residual_.increment(i);
    return time_of(i) - time_of(i - 1) <= time_of(i - 1) - time_of(i - reach) &&
           std::abs(level(i) - level(i - reach) - jump) < 0.4 * std::abs(jump);
  }

  // A signal that keeps jumping is disturbed, not re-zeroed: shifts are few, and stand out.
  std::vector<uword> shifts_among(std::vector<uword> jumps,
                                  const std::vector<Readings>& excursions) const {
    constexpr uword most_shifts = 4;
    std::vector<double> sizes(residual_.size());
    for (uword i = 1; i < sizes.size(); ++i) {
      sizes[i] = std::abs(residual_.increment(i));
    }
    for (const Readings part : excursions) {
      std::fill_n(sizes.begin() + part.first, part.size() + 1, 0);
    }
    std::array<double, most_shifts + 1> largest{};
    std::ranges::partial_sort_copy(sizes, largest, std::greater());
    const double least = std::max(1.8 * largest.back(), 0.05 * readings_.span());
    std::erase_if(jumps, [&](uword i) { return sizes[i] < least || !stays(i); });
    return jumps;
  }

  bool add_jumps(Suspects& suspects) const {
    std::vector<uword> jumps = suspicious_jumps(residual_, least_jump(readings_), used_.inputs);
    // The first readings may also ring from what went before the record.

    std::erase_if(jumps, [&](uword i) { return i < ringing_rows || !is_in_readings(i); });
    if (jumps.empty()) {
      return false;
    }
    const uword known = suspects.size();
    const std::vector<Readings> excursions = excursions_of(residual_, jumps);
    if (disturb_the_fit(residual_, excursions)) {
      for (const Readings part : excursions) {
        suspects.push_back({logged_.excursion(residual_, part), true, true});
      }
    }
    // The model is to hold for the zero that the sensor has now, so the past is moved to meet it.
    for (const uword i : shifts_among(jumps, excursions)) {
      const Trace before(logged_.column(), residual_.rows[i]);
      suspects.push_back({logged_.entry("shift", before, {0, before.size()}), true, true});
      suspects.back().samples.shift = -shift_at(residual_, i).size;
    }
    return suspects.size() > known;
  }

  Channel logged_;
  const Record& used_;
  const double* estimate_;
  Trace readings_;
  Trace residual_;
};

}  // namespace

bool review(Suspects& suspects, const Dataset& logged, const Dataset& used, const Model& model,
            const Estimates& estimates) {
  // False inputs spoil the model so much that it is no judge of the outputs.
  if (const std::vector<Suspect*> unanswered = unanswered_pulses(suspects, used, model, estimates);
      !unanswered.empty()) {
    for (Suspect* pulse : unanswered) {
      overturn(*pulse);
    }
    return true;
  }
  bool changed = false;
  for (uword r = 0; r < used.records.size(); ++r) {
    for (uword i = 0; i < used.output_names.size(); ++i) {
      const OutputReview output({logged.records[r], r, used.input_names.size() + i},
                                used.records[r], estimates.outputs[r].colptr(i),
                                model.input_delay.max());
      changed = output.revise(suspects) || changed;
    }
  }
  return changed;
}

}  // namespace imrep

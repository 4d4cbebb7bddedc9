#include "identify/screen/review.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>

#include "identify/screen/input_steps.hpp"
#include "identify/screen/jumps.hpp"
#include "identify/screen/shifts.hpp"

namespace imrep {
namespace {

using arma::uword;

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
            suspect->overturn();
            changed = true;
          }
        }
      }
    }
    for (Suspect* suspect : own) {
      BadSamples& bad = suspect->samples;
      if (bad.period > 0 && !suspect->settled && suspect->omitted == predicts_repeats()) {
        suspect->overturn();
        changed = true;
      } else if (const uword i = reading_from(bad.first + bad.count);
                 bad.shift != 0 && i > 0 && i < residual_.size()) {
        // The first estimate had no model, or one that the shift had bent. What is left of it may
        // well buy a slow pole, so even a correction within its error is worth a search.
        if (const Shift left = shift_at(residual_, i);
            std::abs(left.size) > std::max(left.error / 2, 1e-6 * std::abs(bad.shift))) {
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
    for (const uword i : shifts_among(residual_, used_.clock, jumps, 0.05 * readings_.span())) {
      suspects.push_back(
          {logged_.shift(residual_.rows[i], shift_at(residual_, i).size), true, true});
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

bool review_outputs(Suspects& suspects, const Dataset& logged, const Dataset& used,
                    const Model& model, const Estimates& estimates) {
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

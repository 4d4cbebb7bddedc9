#include "identify/readings.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "identify/checks/data_checks.hpp"
#include "identify/checks/model_warnings.hpp"
#include "identify/ladder/direct.hpp"
#include "identify/screen/input_noise.hpp"
#include "identify/screen/review.hpp"
#include "identify/shape/curves.hpp"
#include "signal/record/steady_clock.hpp"

namespace imrep {
namespace {

using arma::uword;
using SharedData = std::shared_ptr<const Dataset>;

SharedData shared_edit(const SharedData& log, const Edits& edits) {
  return edits.empty() ? log : std::make_shared<Dataset>(edited(*log, edits));
}

// A short record is quickly fitted at its stamps, and is moved only where no row has to go.
std::optional<Dataset> evenly_spaced(const Dataset& data) {
  constexpr uword many_samples = 4000;
  std::optional<Dataset> steady = on_steady_clock(data);
  const bool uneven = !std::ranges::all_of(data.records, &Clock::uniform, &Record::clock);
  return steady || !uneven || total_samples(data) < many_samples ? std::move(steady)
                                                                 : resampled_evenly(data);
}

class Reader {
 public:
  Reader(const Dataset& logged, const IdentifySettings& settings)
      : settings_(settings), log_(SharedData(), &logged) {
    if (settings.screen) {
      impossible_ = sentinels_in(logged);
      // The Gramian needs every row; the repeats of a slow sensor serve it better than gaps.
      if (settings.method != Method::direct) {
        impossible_ = joined(impossible_, repeats_in(*shared_edit(log_, impossible_)));
      }
      log_ = shared_edit(log_, impossible_);
    }
    check_identifiable(*log_, settings);
    at_stamps_ = stamps_show_in_signals(*log_);
    if (settings.screen) {
      suspects_ = suspects_in(*log_);
    }
  }

  ChosenReading run() {
    const Edits first = first_edits();
    if (settings_.method == Method::direct) {
      Reading direct{first, {}};
      direct.finding.model = identify_direct(*used(first), reporting(0.9));
      return chosen(std::move(direct));
    }
    Reading reading = fitted(first, Depth::whole, nullptr);
    try_stamps(reading);
    if (settings_.screen) {
      improve(reading, Depth::whole);
      try_quiet_inputs(reading);
    }
    return chosen(std::move(reading));
  }

 private:
  struct Reading {
    Edits edits;
    Finding finding;
  };

  // A steady clock is far quicker, and so is taken until the stamps prove better.
  SharedData used(const Edits& edits) const {
    SharedData data = shared_edit(log_, edits);
    check_identifiable(*data, settings_);
    std::optional<Dataset> steady = at_stamps_ ? std::nullopt : evenly_spaced(*data);
    return steady ? std::make_shared<Dataset>(std::move(*steady)) : data;
  }

  // Each fit reports as that share of what is left.
  IdentifySettings reporting(double share) {
    constexpr double end = 0.97;
    const double first = std::exchange(progress_, std::lerp(progress_, end, share));
    IdentifySettings settings = settings_;
    settings.progress = settings_.progress.part(first, progress_);
    return settings;
  }

  Finding search(const Dataset& data, Depth depth, const Finding* earlier) {
    const bool main = depth == Depth::whole && earlier == nullptr;
    const IdentifySettings settings = reporting(main ? 0.9 : depth == Depth::whole ? 0.5 : 0.05);
    settings.progress.report(0, main ? "starting" : "judging samples");
    return search_with_curves(data, settings, depth, earlier);
  }

  Reading fitted(Edits edits, Depth depth, const Finding* earlier) {
    Finding finding = search(*used(edits), depth, earlier);
    return {std::move(edits), std::move(finding)};
  }

  // Of the whole log, in which a sample that is left out counts as a usual one.
  double cost_of(const Finding& finding) const { return finding.cost_on(*log_); }

  double score_of(const Reading& reading) const {
    const Finding& finding = reading.finding;
    return cost_of(finding) + finding.penalty +
           price_of(reading.edits, *log_, finding.deviations, finding.units.output_scale.t());
  }

  bool same(const Edits& edits, const Reading& reading) const {
    return same_edits(edits, reading.edits, reading.finding.deviations, log_->input_names.size());
  }

  // Follows the model's word on the samples, as long as the score agrees or, at first, it restores
  // some. It stops at edits that are `known` to lead nowhere new.
  void improve(Reading& reading, Depth depth, const Reading* known = nullptr) {
    constexpr int most_rounds = 4;
    for (int round = 0; round < most_rounds; ++round) {
      Edits edits =
          reviewed(*log_, suspects_, reading.edits, reading.finding.model, depth == Depth::whole);
      if (same(edits, reading) || (known != nullptr && same(edits, *known))) {
        return;
      }
      Reading next = fitted(std::move(edits), depth, &reading.finding);
      const bool restores = round == 0 && next.edits.size() < reading.edits.size();
      if (!restores && !(score_of(next) < score_of(reading))) {
        return;
      }
      reading = std::move(next);
    }
  }

  // Huge glitches leave a model that cannot expose them, and without real samples a model cannot
  // learn that they were real. So a plant of low order starts from either side.
  Edits first_edits() {
    if (suspects_.likely.empty()) {
      return {};
    }
    Reading without = fitted(suspects_.likely, Depth::pilot, nullptr);
    improve(without, Depth::pilot);
    constexpr double slight = 0.05;  // a plant that leaves so little has nothing more to learn
    // Not so where an input is left out: the start after that cut can take the answer.
    const bool of_outputs = std::ranges::all_of(without.edits, [&](const BadSamples& bad) {
      return bad.channel >= log_->input_names.size();
    });
    if (without.edits.empty() || (of_outputs && without.finding.unexplained < slight)) {
      return without.edits;
    }
    Reading with = fitted({}, Depth::pilot, nullptr);
    improve(with, Depth::pilot, &without);
    return score_of(without) < score_of(with) ? without.edits : with.edits;
  }

  // Jitter adds noise but no bias, and a tenth more variance widens the standard errors by 5%.
  void try_stamps(Reading& reading) {
    const double noticeable = std::log(1.1);
    const SharedData data = shared_edit(log_, reading.edits);
    constexpr double slow = 0.01;  // radians per step; a step's error then changes nothing
    const Model& model = reading.finding.model;
    if (at_stamps_ ||
        (model.system.d.is_zero() &&
         arma::norm(model.system.a, 1) * data->records[0].clock.step() < slow) ||
        !evenly_spaced(*data)) {
      return;
    }
    const Finding stamped = search(*data, Depth::refit, &reading.finding);
    const double change = arma::mean(stamped.costs - reading.finding.costs);
    stamps_mislead_ = change > noticeable && on_steady_clock(*data);
    at_stamps_ = change < -noticeable;
    if (at_stamps_) {
      reading.finding = search(*data, Depth::whole, &stamped);
    }
  }

  // Noise on an input does bias the model, so any significant gain counts.
  void try_quiet_inputs(Reading& reading) {
    constexpr double significant = 16;  // four standard deviations
    const SharedData data = used(reading.edits);
    std::optional<Dataset> quiet;
    Finding best = reading.finding;
    std::string names;
    for (uword j = 0; j < data->input_names.size(); ++j) {
      std::optional<Dataset> quieter = without_input_noise(quiet ? *quiet : *data, j);
      if (quieter && !noise_reached_plant(*data, *quieter, best.model)) {
        Finding rival = search(*quieter, Depth::refit, &best);
        if (cost_of(rival) < cost_of(best) - significant) {
          names += text(quiet ? ", " : "", data->input_names[j]);
          quiet = std::move(quieter);
          best = std::move(rival);
        }
      }
    }
    if (quiet) {
      reading.finding = search(*quiet, Depth::whole, &best);
      add_warning(reading.finding.model, "noisy_input", "the outputs do not answer the noise on ",
                  names,
                  ", so it was taken for the sensor's and smoothed away. The commanded input would "
                  "serve better than the measured one");
    }
  }

  ChosenReading chosen(Reading reading) const {
    Model& model = reading.finding.model;
    model.input_names = log_->input_names;
    model.output_names = log_->output_names;
    model.origin.bad_samples = joined(impossible_, reading.edits);
    if (stamps_mislead_) {
      add_warning(model, "jittered_stamps",
                  "the samples fit better as evenly spaced than at their stamps, so the jitter was "
                  "taken for an error of the logger's clock. Give the sample time instead of the "
                  "stamps to validate");
    }
    return {std::move(model),
            stamps_mislead_ ? used(reading.edits) : shared_edit(log_, reading.edits)};
  }

  const IdentifySettings& settings_;
  SharedData log_;  // without what is impossible
  Edits impossible_;
  Suspects suspects_;
  bool at_stamps_ = false;
  bool stamps_mislead_ = false;
  double progress_ = 0;
};

}  // namespace

ChosenReading best_reading(const Dataset& log, const IdentifySettings& settings) {
  return Reader(log, settings).run();
}

}  // namespace imrep

#include "identify/identify.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/parallel.hpp"
#include "identify/checks/data_checks.hpp"
#include "identify/checks/diagnostics.hpp"
#include "identify/checks/model_warnings.hpp"
#include "identify/ladder/direct.hpp"
#include "identify/screen/input_noise.hpp"
#include "identify/screen/omissions.hpp"
#include "identify/screen/pulse_answers.hpp"
#include "identify/screen/review.hpp"
#include "identify/screen/stamps.hpp"
#include "identify/search/automatic.hpp"
#include "model/simulate/validation.hpp"
#include "signal/record/steady_clock.hpp"

namespace imrep {
namespace {

using arma::uword;

// Each record gains a first row that holds the inputs from before it, and no outputs.
Dataset with_row_before(Dataset data, const arma::vec& inputs) {
  require(inputs.n_elem == data.input_names.size(), Status::invalid_option,
          "option input_before has ", inputs.n_elem, " values, but there are ",
          data.input_names.size(), " inputs; give one for each, or one for all");
  for (Record& record : data.records) {
    record = with_row_before(std::move(record), inputs);
  }
  return data;
}

// A log can be read in several ways: with or without its suspects, at its stamps or on a steady
// clock, with or without the noise of an input. A search is dear and a simulation cheap, so the
// likeliest reading is searched, and another only if the model found speaks for it.
class Identification {
 public:
  Identification(const Dataset& logged, const IdentifySettings& settings)
      : logged_(logged), settings_(settings) {
    if (settings.screen) {
      suspects_ = suspects_in(logged);
    }
    // The Gramian needs every row; the repeats of a slow sensor serve it better than gaps.
    if (settings.method == Method::direct) {
      std::erase_if(suspects_, [](const Suspect& suspect) { return suspect.samples.period > 0; });
    }
  }

  Model run() {
    constexpr int most_searches = 5;
    do {
      read_the_log();
      model_ = searched(used());
      if (settings_.screen || steady_) {
        estimates_ = estimates_of(model_, used());
      }
    } while (searches_ < most_searches && (prefers_stamps() || (settings_.screen && revises())));
    if (settings_.screen) {
      try_quiet_inputs();
    }
    estimates_ = {};
    return diagnosed();
  }

 private:
  const Dataset& screened() const { return screened_ ? *screened_ : logged_; }
  const Dataset& used() const { return steady_ ? *steady_ : screened(); }

  void read_the_log() {
    screened_.reset();
    if (const std::vector<BadSamples> omitted = omitted_among(suspects_); !omitted.empty()) {
      screened_ = logged_;
      for (uword r = 0; r < logged_.records.size(); ++r) {
        remove_bad_samples(screened_->records[r], r, omitted);
      }
    }
    check_identifiable(screened(), settings_);
    steady_ = stamps_matter_ ? std::nullopt : on_steady_clock(screened());
    if (steady_ && is_smoother_at_stamps(screened())) {
      steady_.reset();
    }
  }

  // The first search reports as most of the whole, and each later one as half of what is left.
  Model searched(const Dataset& data) {
    estimates_ = {};
    const double first = progress_;
    progress_ = ++searches_ == 1 ? 0.9 : std::midpoint(progress_, searching_share);
    IdentifySettings settings = settings_;
    settings.progress.wants_to_cancel = [&](double fraction, const char* stage) {
      settings_.progress.report(std::lerp(first, progress_, fraction), stage);
      return false;
    };
    settings.progress.report(0, "starting");
    Model model = settings.method == Method::direct
                      ? identify_direct(data, settings)
                      : identify_automatic(data, settings, searches_ > 1 ? &model_ : nullptr);
    model.input_names = data.input_names;
    model.output_names = data.output_names;
    return model;
  }

  // Jitter adds noise but no bias, and a tenth more variance widens the standard errors by 5%.
  bool prefers_stamps() {
    constexpr double noticeable = 1.1;
    const double ratio =
        steady_ ? innovation_ratio(used(), estimates_of(model_, screened()), estimates_) : 1;
    stamps_mislead_ = ratio > noticeable;
    const bool preferred = ratio < 1 / noticeable;
    stamps_matter_ = stamps_matter_ || preferred;
    return preferred;
  }

  // True if a verdict on a suspect has changed since the model was fitted. The inputs come first,
  // because false ones spoil the model so much that it is no judge of the outputs.
  bool revises() {
    const std::vector<Suspect*> unanswered =
        unanswered_pulses(suspects_, used(), model_, estimates_);
    if (!unanswered.empty()) {
      std::ranges::for_each(unanswered, &Suspect::overturn);
      return true;
    }
    for (uword j = 0; j < logged_.input_names.size(); ++j) {
      try_without(dispensable_pulses(suspects_, used(), j));
    }
    return review_outputs(suspects_, logged_, used(), model_, estimates_);
  }

  // Spare states and a free start can pose as the answer to a huge false pulse. So the model meets
  // a rival that was fitted without the pulses, and Schwarz's criterion decides.
  void try_without(const std::vector<Suspect*>& pulses) {
    if (pulses.empty()) {
      return;
    }
    Estimates held = std::move(estimates_);
    std::ranges::for_each(pulses, &Suspect::overturn);
    read_the_log();
    Model rival = searched(used());
    estimates_ = estimates_of(rival, used());
    const double more_states =
        static_cast<double>(rival.system.order()) - static_cast<double>(model_.system.order());
    const double state_penalty =
        std::log(total_samples(logged_)) * (rival.system.inputs() + rival.system.outputs());
    if (likelihood_gain(estimates_, held) > more_states * state_penalty) {
      model_ = std::move(rival);
    } else {
      std::ranges::for_each(pulses, &Suspect::overturn);
      read_the_log();
      estimates_ = std::move(held);
    }
  }

  // Twice the logarithm of the likelihood ratio.
  double likelihood_gain(const Estimates& rival, const Estimates& held) const {
    return -std::log(innovation_ratio(used(), rival, held)) * total_samples(logged_) *
           logged_.output_names.size();
  }

  // Noise on an input does bias the model, so any significant gain is worth another search.
  void try_quiet_inputs() {
    constexpr double significant = 16;  // four standard deviations
    std::optional<Dataset> quiet;
    Estimates best;
    std::string names;
    for (uword j = 0; j < logged_.input_names.size(); ++j) {
      if (std::optional<Dataset> quieter = without_input_noise(quiet ? *quiet : used(), j)) {
        Estimates rival = estimates_of(model_, *quieter);
        if (likelihood_gain(rival, quiet ? best : estimates_) > significant) {
          names += text(quiet ? ", " : "", logged_.input_names[j]);
          quiet = std::move(quieter);
          best = std::move(rival);
        }
      }
    }
    if (!quiet) {
      return;
    }
    if (Model model = searched(*quiet); !noise_reached_plant(used(), *quiet, model)) {
      model_ = std::move(model);
      add_warning(model_, "noisy_input", "the outputs do not answer the noise on ", names,
                  ", so it was taken for the sensor's and smoothed away. The commanded input would "
                  "serve better than the measured one");
    }
  }

  // On the records as `validate` will see them, unless their stamps are wrong.
  Model diagnosed() {
    settings_.progress.report(searching_share, "checking the model");
    diagnose(model_, stamps_mislead_ ? used() : screened());
    model_.origin.bad_samples = omitted_among(suspects_);
    if (stamps_mislead_) {
      add_warning(model_, "jittered_stamps",
                  "the samples fit better as evenly spaced than at their stamps, so the jitter was "
                  "taken for an error of the logger's clock. Give the sample time instead of the "
                  "stamps to validate");
    }
    return std::move(model_);
  }

  static constexpr double searching_share = 0.97;

  const Dataset& logged_;
  const IdentifySettings& settings_;
  Suspects suspects_;
  bool stamps_matter_ = false;
  bool stamps_mislead_ = false;
  std::optional<Dataset> screened_;  // empty where it would be the same as logged_
  std::optional<Dataset> steady_;    // screened, on a steady clock; empty where stamps are used
  Model model_;
  Estimates estimates_;
  int searches_ = 0;
  double progress_ = 0;
};

Model identify_from_rest(const Dataset& data, IdentifySettings settings, const arma::vec& inputs) {
  settings.at_rest = settings.at_rest.value_or(true);
  const Dataset longer = with_row_before(data, inputs);
  Model model = Identification(longer, settings).run();
  model.origin.samples = total_samples(data);
  std::erase_if(model.origin.bad_samples, [](const BadSamples& bad) { return bad.first == 0; });
  for (BadSamples& bad : model.origin.bad_samples) {
    --bad.first;
  }
  model.origin.input_before = inputs;  // `validate` uses it, and the summary has to agree
  Dataset screened = data;
  for (uword r = 0; r < data.records.size(); ++r) {
    remove_bad_samples(screened.records[r], r, model.origin.bad_samples);
  }
  measure_fit(model, screened);
  return model;
}

}  // namespace

Model identify(const Dataset& data, const IdentifySettings& settings) {
  const ThreadTeam team(settings.threads);
  Model model = settings.input_before ? identify_from_rest(data, settings, *settings.input_before)
                                      : Identification(data, settings).run();
  warn_of_bad_samples(model, data.records.size());
  settings.progress.report(1, "done");
  return model;
}

}  // namespace imrep

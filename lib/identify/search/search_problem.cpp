#include "identify/search/search_problem.hpp"

#include <algorithm>

#include "base/limits.hpp"
#include "identify/fit/mode_evidence.hpp"
#include "identify/fit/signal_moments.hpp"
#include "identify/search/input_clues.hpp"
#include "identify/search/proposals.hpp"

namespace imrep {

using arma::uword;

SearchProblem::SearchProblem(const FitData& data, const IdentifySettings& settings,
                             KnownStarts starts)
    : data_(data),
      settings_(settings),
      starts_(std::move(starts)),
      likely_hold_(settings.hold ? *settings.hold : likely_hold(data)),
      criterion_(data, likely_hold_) {
  starts_.resize(data.segments().size());
}

Structure SearchProblem::plain_structure() const {
  Structure structure = plainest_structure(data_);
  structure.hold = likely_hold_;
  structure.feedthrough = settings_.feedthrough.value_or(false);
  structure.offset = settings_.offset;
  constexpr double least_decays_per_record = 0.01;
  structure.least_decay = settings_.stable ? least_decays_per_record / data_.longest() : 0;
  if (settings_.delay) {
    structure.delay = *settings_.delay;
  } else {
    open_delays(structure);
  }
  std::transform(starts_.begin(), starts_.end(), structure.at_rest.begin(),
                 [](std::optional<bool> known) { return known.value_or(false); });
  structure.blind_time = blind_time_for(data_, structure);
  return structure;
}

uword SearchProblem::highest_order(uword beyond) const {
  const uword values_per_state =
      4 * (data_.inputs() + data_.outputs()) + 3 * data_.segments().size() / 2;
  const auto values = static_cast<uword>(arma::accu(data_.present()));
  const uword affordable =
      std::clamp<uword>(values / values_per_state, 1, limits::identified_order);
  return settings_.order.value_or(
      std::min(affordable, settings_.max_order.value_or(affordable) + beyond));
}

uword SearchProblem::highest_disturbance_order() const {
  constexpr double samples_per_order = 20;
  constexpr uword costly_order = 4;  // its filter's work grows as the cube of the order
  return std::min(static_cast<uword>(data_.present().min() / samples_per_order),
                  is_costly() && data_.outputs() > 1 ? costly_order : highest_arma_order);
}

bool SearchProblem::is_costly() const {
  constexpr double many_values = 16000;
  return arma::accu(data_.present()) * data_.inputs() > many_values;
}

bool SearchProblem::is_thorough(uword order) const {
  constexpr double quick_work = 3e5;
  return order <= thorough_order ||
         arma::accu(data_.present()) * data_.inputs() * order * order < quick_work;
}

double SearchProblem::tolerance() const {
  return (criterion_.state_penalty() + criterion_.misfit()) / 40;
}

bool SearchProblem::exploits_feedback(const Fit& fit) const {
  const Structure& structure = fit.plant.structure;
  // Below this variance, innovations are the error of a hold and no noise.
  constexpr double least_noise = 1e-8;
  // A feedthrough by which the inputs' moves shift an output by more than its innovation is no
  // trick on the noise.
  const bool slight_feedthrough =
      structure.feedthrough && !settings_.feedthrough && structure.delay.min() < data_.step() &&
      !arma::any(arma::square(fit.plant.d) * mean_square_moves(data_) > fit.variance);
  const bool smoothed = structure.hold != Hold::zoh && structure.hold != likely_hold_;
  return (slight_feedthrough || smoothed) && fit.variance.min() > least_noise &&
         inputs_answer_to(data_, innovations_of(data_, fit.plant));
}

bool SearchProblem::is_spurious(const Fit& fit) const {
  const Structure& structure = fit.plant.structure;
  if (exploits_feedback(fit)) {
    return true;
  }
  const uword least_states = fit.plant.order() + arma::accu(structure.output_lag > 0);
  if (least_states > fit.plant.order() && (settings_.order || least_states > highest_order())) {
    return true;
  }
  // From rest, a mode that is not driven does nothing, and the penalty alone removes it.
  if (settings_.order || fit.plant.order() == 0 ||
      std::ranges::count(structure.at_rest, false) == 0) {
    return false;
  }
  const arma::vec statistics = drive_statistics(data_, fit);
  return !std::equal(statistics.begin(), statistics.end(), fit.plant.sections.begin(),
                     [&](double statistic, const Section& section) {
                       return statistic >= criterion_.drive_threshold(section);
                     });
}

void SearchProblem::set_stage(double fraction, const char* name) {
  fraction_ = std::max(fraction_, fraction);
  stage_ = name;
  report_progress();
}

}  // namespace imrep

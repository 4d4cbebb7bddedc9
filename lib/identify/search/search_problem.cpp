#include "identify/search/search_problem.hpp"

#include <algorithm>

#include "base/limits.hpp"
#include "identify/search/input_clues.hpp"

namespace imrep {

using arma::uword;

double blind_time_for(const FitData& data, const Structure& structure) {
  constexpr double longest_share = 0.6;  // of the record
  const double delay = structure.delay.max();
  const bool unknown_past = delay > 0 && std::ranges::count(structure.at_rest, false) > 0;
  return unknown_past ? std::min(delay + data.step(), longest_share * data.longest()) : 0;
}

void open_delays(Structure& structure, const IdentifySettings& settings) {
  structure.delay_is_free.assign(
      structure.delay.n_elem,
      !settings.delay && (!structure.feedthrough || structure.hold != Hold::zoh));
}

SearchProblem::SearchProblem(FitData& data, const IdentifySettings& settings, KnownStarts starts,
                             Effort effort)
    : data_(data),
      settings_(settings),
      starts_(std::move(starts)),
      likely_hold_(settings.hold ? *settings.hold : likely_hold(data)),
      criterion_(data, likely_hold_, settings),
      budget_(data, effort) {
  starts_.resize(data.segments().size());
}

Structure SearchProblem::plain_structure() const {
  Structure structure = plainest_structure(data_);
  structure.hold = likely_hold_;
  structure.feedthrough = settings_.feedthrough.value_or(false);
  structure.offset = settings_.offset;
  constexpr double least_decays_per_record = 0.01;
  const bool damped = settings_.stable || data_.evaluator() != nullptr;
  structure.least_decay = damped ? least_decays_per_record / data_.longest() : 0;
  const auto bound = [&](const arma::mat& given, const arma::vec& otherwise) {
    return settings_.delay.value_or(given.is_empty() ? otherwise : arma::vec(given.row(0).t()));
  };
  structure.delay = structure.least_delay =
      bound(settings_.pairs.least_delay, structure.least_delay);
  structure.most_delay =
      arma::min(bound(settings_.pairs.most_delay, structure.most_delay), structure.most_delay);
  structure.most_delay = arma::max(structure.most_delay, structure.least_delay);
  open_delays(structure, settings_);
  std::transform(starts_.begin(), starts_.end(), structure.at_rest.begin(),
                 [](std::optional<bool> known) { return known.value_or(false); });
  structure.blind_time = blind_time_for(data_, structure);
  return structure;
}

uword SearchProblem::highest_order(bool beyond) const {
  const uword values_per_state =
      data_.evaluator() != nullptr
          ? 3 * (data_.inputs() + data_.outputs()) / 2
          : 4 * (data_.inputs() + data_.outputs()) + 3 * data_.segments().size() / 2;
  const auto values = static_cast<uword>(arma::accu(data_.present()));
  const uword affordable =
      std::clamp<uword>(values / values_per_state, 1, limits::identified_order);
  const uword more = beyond && !budget_.is_hasty() ? 2 : 0;
  return settings_.order.value_or(
      std::min(affordable, settings_.max_order.value_or(affordable) + more));
}

uword SearchProblem::highest_disturbance_order() const {
  constexpr double samples_per_order = 20;
  constexpr uword costly_order = 4;  // its filter's work grows as the cube of the order
  const bool sparse = 2 * data_.present().min() < data_.samples();  // it then never settles
  return std::min(static_cast<uword>(data_.present().min() / samples_per_order),
                  budget_.is_long() || sparse || (budget_.is_costly() && data_.outputs() > 1)
                      ? costly_order
                      : highest_arma_order);
}

void SearchProblem::set_stage(double fraction, const char* name) {
  fraction_ = std::max(fraction_, fraction);
  stage_ = name;
  report_progress();
}

}  // namespace imrep

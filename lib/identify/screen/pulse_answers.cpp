#include "identify/screen/pulse_answers.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "model/simulate/simulation.hpp"
#include "model/simulate/validation.hpp"

namespace imrep {
namespace {

using arma::uword;

// A matched filter: the least-squares share of its predicted response that a pulse was given.
struct Answer {
  double information = 0;  // the inverse of the share's variance
  double excess = 0;       // (share - 1) * information

  double share() const { return information > 0 ? 1 + excess / information : 0; }
  bool is_present() const { return share() > 0.5 && share() * std::sqrt(information) > 5; }
  bool is_absent() const { return share() < 0.4 && (1 - share()) * std::sqrt(information) > 6; }
};

// A residual, and the first-order filter that takes out most of its colour.
struct FilteredResidual {
  explicit FilteredResidual(const arma::vec& residual) : trace(residual.memptr(), residual.n_elem) {
    if (trace.size() > 1) {
      const arma::vec values(trace.values);
      const arma::vec earlier = values.head(values.n_elem - 1);
      const arma::vec later = values.tail(values.n_elem - 1);
      pole = arma::dot(earlier, later) / arma::dot(values, values);
      variance = arma::mean(arma::square(later - pole * earlier));
    }
  }

  // `response` starts at that row.
  void match(const arma::vec& response, uword first_row, Answer& answer) const {
    uword i = std::ranges::lower_bound(trace.rows, first_row) - trace.rows.begin();
    double before = 0;
    for (; variance > 0 && i < trace.size() && trace.rows[i] - first_row < response.n_elem; ++i) {
      const double now = response[trace.rows[i] - first_row];
      const double filtered = now - pole * std::exchange(before, now);
      if (i > 0) {
        answer.information += filtered * filtered / variance;
        answer.excess += filtered * (trace.values[i] - pole * trace.values[i - 1]) / variance;
      }
    }
  }

  Trace trace;
  double pole = 0;
  double variance = 0;
};

// The outputs' response to a unit pulse of one input, from the pulse's row on.
arma::mat pulse_response(const Model& model, const Clock& clock, uword input) {
  constexpr uword lead = 4;  // rows at rest, since a spline starts to bend early
  constexpr uword judged_rows = 200;
  const uword rows =
      std::min(clock.sample_at(model.input_delay[input]) + judged_rows, clock.size());
  arma::mat inputs = arma::repmat(model.input_offset.t(), lead + rows, 1);
  inputs(lead, input) += 1;
  arma::mat response = simulate(model, Clock(lead + rows, clock.step()), inputs).outputs;
  response.each_row() -= model.output_offset.t();
  return response.tail_rows(rows);
}

std::vector<Answer> answers_to(const std::vector<Suspect*>& pulses, const Record& record,
                               const Model& model, const arma::mat& estimate) {
  const uword input = pulses.front()->samples.channel;
  const Trace trace(record.inputs.colptr(input), record.clock.size());
  const arma::mat unit_response = pulse_response(model, record.clock, input);
  std::vector<Answer> answers(pulses.size());
  for (uword i = 0; i < estimate.n_cols; ++i) {
    const FilteredResidual residual(record.outputs.col(i) - estimate.col(i));
    for (uword k = 0; k < pulses.size(); ++k) {
      const BadSamples& pulse = pulses[k]->samples;
      const double base =
          *(trace.values.begin() - 1 +
            (std::ranges::lower_bound(trace.rows, pulse.first) - trace.rows.begin()));
      arma::vec response(unit_response.n_rows, arma::fill::zeros);
      for (uword row = 0; row < std::min(pulse.count, response.n_elem); ++row) {
        if (const double height = record.inputs(pulse.first + row, input) - base;
            !std::isnan(height)) {
          response.tail(response.n_elem - row) +=
              height * unit_response.col(i).head(response.n_elem - row);
        }
      }
      residual.match(response, pulse.first, answers[k]);
    }
  }
  return answers;
}

// The pulses of one input in one record.
void add_unanswered(const std::vector<Suspect*>& pulses, const Record& record, const Model& model,
                    const arma::mat& estimate, bool predictor, std::vector<Suspect*>& unanswered) {
  const std::vector<Answer> answers =
      predictor ? std::vector<Answer>(pulses.size()) : answers_to(pulses, record, model, estimate);
  arma::vec rest = record.inputs.col(pulses.front()->samples.channel);
  Answer far_out;
  for (uword k = 0; k < pulses.size(); ++k) {
    if (const BadSamples& pulse = pulses[k]->samples; pulses[k]->far_out) {
      rest.subvec(pulse.first, pulse.first + pulse.count - 1).fill(arma::datum::nan);
      far_out.information += answers[k].information;
      far_out.excess += answers[k].excess;
    }
  }
  // Large false pulses leave a model with next to no response, which cannot contradict them. So
  // they have to prove themselves, unless the input did nothing else.
  const bool disproved =
      !predictor && !far_out.is_present() && Trace(rest.memptr(), rest.n_elem).span() > 0;
  const bool poor = !(fit_of(record.outputs, estimate).max() > 50);
  for (uword k = 0; k < pulses.size(); ++k) {
    if (pulses[k]->far_out ? disproved || answers[k].is_absent()
                           : !poor && answers[k].is_absent()) {
      unanswered.push_back(pulses[k]);
    }
  }
}

}  // namespace

std::vector<Suspect*> unanswered_pulses(Suspects& suspects, const Dataset& used, const Model& model,
                                        const Estimates& estimates) {
  std::map<std::pair<uword, uword>, std::vector<Suspect*>> by_channel;
  for (Suspect& suspect : suspects) {
    if (!suspect.settled && suspect.samples.channel < used.input_names.size()) {
      by_channel[{suspect.samples.record, suspect.samples.channel}].push_back(&suspect);
    }
  }
  std::vector<Suspect*> unanswered;
  for (const auto& [place, pulses] : by_channel) {
    add_unanswered(pulses, used.records[place.first], model, estimates.outputs[place.first],
                   estimates.predictor, unanswered);
  }
  return unanswered;
}

std::vector<Suspect*> dispensable_pulses(Suspects& suspects, const Dataset& used, uword input) {
  std::vector<Suspect*> pulses;
  bool moves_without = false;
  for (uword r = 0; r < used.records.size(); ++r) {
    arma::vec rest = used.records[r].inputs.col(input);
    for (Suspect& suspect : suspects) {
      const BadSamples& pulse = suspect.samples;
      if (suspect.far_out && !suspect.settled && pulse.record == r && pulse.channel == input) {
        rest.subvec(pulse.first, pulse.first + pulse.count - 1).fill(arma::datum::nan);
        pulses.push_back(&suspect);
      }
    }
    moves_without = moves_without || (!pulses.empty() && Trace(rest.memptr(), rest.n_elem).moves());
  }
  return moves_without ? pulses : std::vector<Suspect*>();
}

}  // namespace imrep

#include "identify/screen/pulse_answers.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>

#include "identify/screen/residuals.hpp"
#include "model/simulate/simulation.hpp"

namespace imrep {
namespace {

using arma::uword;

// A matched filter: the least-squares share of a predicted response that a residual holds.
struct Answer {
  double information = 0;  // the inverse of the share's variance
  double excess = 0;       // share * information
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
    uword i = trace.reading_from(first_row);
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
  const Clock own(lead + rows, clock.step());
  return respond(model.system, own, delayed_inputs(model, own, inputs),
                 arma::zeros(model.system.order()), States::dropped)
      .outputs.tail_rows(rows);
}

// The reading before a pulse, from which its height counts.
double base_of(const BadSamples& pulse, const Record& logged) {
  uword row = pulse.first - 1;
  while (row > 0 && std::isnan(logged.inputs(row, pulse.channel))) {
    --row;
  }
  return logged.inputs(row, pulse.channel);
}

// The pulses of one record.
void add_unanswered(const Edits& pulses, const Record& logged, Record used, const Model& model,
                    Edits& unanswered) {
  // A cut would let the next stretch's start take the answer.
  std::vector<double> simulated;
  for (const BadSamples& pulse : pulses) {
    auto rows = used.inputs.col(pulse.channel).subvec(pulse.first, pulse.first + pulse.count - 1);
    simulated.push_back(rows[0] == pulse.value ? 1 : 0);
    if (simulated.back() == 0) {
      rows.fill(base_of(pulse, logged));
    }
  }
  const arma::mat residuals = used.outputs - estimate_of(model, used);
  std::vector<arma::mat> unit_responses(used.inputs.n_cols);
  std::vector<Answer> answers(pulses.size());
  for (uword i = 0; i < residuals.n_cols; ++i) {
    const FilteredResidual residual(residuals.col(i));
    for (uword k = 0; k < pulses.size(); ++k) {
      const BadSamples& pulse = pulses[k];
      arma::mat& unit = unit_responses[pulse.channel];
      if (unit.is_empty()) {
        unit = pulse_response(model, used.clock, pulse.channel);
      }
      arma::vec heights =
          logged.inputs.col(pulse.channel).subvec(pulse.first, pulse.first + pulse.count - 1) -
          base_of(pulse, logged);
      const arma::vec response = arma::conv(unit.col(i), heights.replace(arma::datum::nan, 0));
      residual.match(response.head(unit.n_rows), pulse.first, answers[k]);
    }
  }
  for (uword k = 0; k < pulses.size(); ++k) {
    const double share = simulated[k] + answers[k].excess / answers[k].information;
    if (share < 0.25 && (1 - share) * std::sqrt(answers[k].information) > 6) {
      unanswered.push_back(pulses[k]);
    }
  }
}

}  // namespace

Edits unanswered_pulses(const Edits& pulses, const Dataset& log, const Dataset& used,
                        const Model& model) {
  Edits unanswered;
  for (uword r = 0; r < log.records.size(); ++r) {
    Edits own;
    std::ranges::copy_if(pulses, std::back_inserter(own),
                         [&](const BadSamples& pulse) { return pulse.record == r; });
    if (!own.empty()) {
      add_unanswered(own, log.records[r], used.records[r], model, unanswered);
    }
  }
  return unanswered;
}

}  // namespace imrep

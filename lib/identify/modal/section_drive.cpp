#include "identify/modal/section_drive.hpp"

#include <algorithm>

#include "linalg/column_combination.hpp"

namespace imrep {
namespace {

using arma::uword;

void put_pair(arma::mat& target, uword row, const Section& section, PairNumber value) {
  target.at(row, section.first) = value.even;
  if (section.size == 2) {
    target.at(row, section.first + 1) = value.odd;
  }
}

// A state and its derivative by lambda, carried over successive pieces of the input.
struct DrivenState {
  PairNumber value;
  PairNumber slope;

  // From zero.
  static DrivenState after(const StepIntegrals& step, const HeldSignal::Jet& jet, unsigned terms) {
    DrivenState state;
    for (unsigned r = 0; r < terms; ++r) {
      state.value = state.value + jet[r] * step.forced[r];
      state.slope = state.slope + jet[r] * step.forced_slope(r);
    }
    return state;
  }

  void pass(const StepIntegrals& step, const HeldSignal::Jet& jet, unsigned terms, double delta) {
    const DrivenState forced = after(step, jet, terms);
    slope = product(step.transition, slope + step.h * value, delta) + forced.slope;
    value = product(step.transition, value, delta) + forced.value;
  }
};

}  // namespace

SectionDrive::SectionDrive(const FitData& data, uword segment, const ModalPlant& plant, bool slopes)
    : data_(data),
      segment_(segment),
      clock_(data.segments()[segment].clock),
      plant_(plant),
      slopes_(slopes),
      terms_(terms_of(plant.structure.hold)),
      steps_(plant.sections.size()) {
  if (!clock_.uniform()) {
    return;
  }
  for (uword i = 0; i < steps_.size(); ++i) {
    const Section& section = plant.sections[i];
    steps_[i] = {step_integrals(section.lambda(), section.delta, clock_.step(), terms_)};
  }
  for (uword j = 0; j < data.inputs(); ++j) {
    taps_.push_back(taps_for(j));
  }
}

SectionDrive::Taps SectionDrive::taps_for(uword j) const {
  const double h = clock_.step();
  const double delay = plant_.structure.delay[j] / h;
  Taps taps;
  taps.whole = static_cast<arma::sword>(std::ceil(delay - 1e-9));
  taps.part = taps.whole - delay > 1e-9 ? taps.whole - delay : 0;
  taps.drive.set_size(taps.part > 0 ? 2 * terms_ : terms_, plant_.order());
  taps.slope.set_size(arma::size(taps.drive));
  for (const Section& section : plant_.sections) {
    const double delta = section.delta;
    const StepIntegrals early =
        step_integrals(section.lambda(), delta, (1 - taps.part) * h, terms_);
    const StepIntegrals late = step_integrals(section.lambda(), delta, taps.part * h, terms_);
    for (uword row = 0; row < taps.drive.n_rows; ++row) {
      std::array<HeldSignal::Jet, 2> unit{};
      unit[row / terms_][row % terms_] = 1;
      DrivenState state;
      state.pass(early, unit[0], terms_, delta);
      state.pass(late, unit[1], terms_, delta);
      put_pair(taps.drive, row, section, state.value);
      put_pair(taps.slope, row, section,
               product(section.entry(plant_.b.colptr(j)), state.slope, delta));
    }
  }
  return taps;
}

double SectionDrive::width(uword k) const {
  return k + 1 < clock_.size() ? clock_[k + 1] - clock_[k] : clock_.step();
}

double SectionDrive::origin(uword j) const {
  return plant_.structure.at_rest[segment_] ? data_.segments()[segment_].inputs.at(0, j) : 0;
}

void SectionDrive::seek(uword first, uword rows) {
  first_ = first;
  rows_ = rows;
  if (clock_.uniform()) {
    return;
  }
  std::vector<double> widths(rows);
  for (uword k = 0; k < rows; ++k) {
    widths[k] = width(first + k);
  }
  for (uword i = 0; i < steps_.size(); ++i) {
    const Section& section = plant_.sections[i];
    steps_[i].resize(rows);
    step_integrals(section.lambda(), section.delta, widths, terms_, steps_[i].data());
  }
}

void SectionDrive::load_input(uword j, arma::mat& drive) {
  if (clock_.uniform()) {
    load_uniform(j);
    combine_columns(rows_, nullptr, jets_.memptr(), taps_[j].drive, drive.memptr());
  } else {
    load_irregular(j, drive);
  }
}

void SectionDrive::load_uniform(uword j) {
  const Taps& taps = taps_[j];
  const arma::sword start = static_cast<arma::sword>(first_) - taps.whole;
  jets_.set_size(rows_, taps.drive.n_rows);
  const HeldSignal& input = data_.input(segment_, j, plant_.structure.hold);
  input.uniform_pieces(start, rows_, jets_.colptr(0));
  jets_.col(0) -= origin(j);
  if (taps.part == 0) {
    return;
  }
  HeldSignal::Jet last = input.piece(start + static_cast<arma::sword>(rows_));
  last[0] -= origin(j);
  for (unsigned r = 0; r < terms_; ++r) {
    std::copy_n(jets_.colptr(r) + 1, rows_ - 1, jets_.colptr(terms_ + r));
    jets_.at(rows_ - 1, terms_ + r) = last[r];
  }
  // Taylor shift to the instant of the sample.
  const double elapsed = taps.part * clock_.step();
  const arma::vec::fixed<3> powers{elapsed, elapsed * elapsed / 2, elapsed * elapsed * elapsed / 6};
  for (unsigned r = 0; r + 1 < terms_; ++r) {
    combine_columns(rows_, jets_.colptr(r), jets_.colptr(r + 1), powers.head(terms_ - r - 1),
                    jets_.colptr(r));
  }
}

void SectionDrive::load_irregular(uword j, arma::mat& drive) {
  const HeldSignal& input = data_.input(segment_, j, plant_.structure.hold);
  const double delay = plant_.structure.delay[j];
  const double zero = origin(j);
  const double rounding = 1e-9 * clock_.step();
  jets_.set_size(rows_, terms_);
  irregular_slope_.set_size(rows_, plant_.order());
  std::vector<DrivenState> states(steps_.size());
  uword next =
      clock_[first_] - delay < -rounding ? 0 : clock_.sample_at(clock_[first_] - delay) + 1;
  for (uword k = 0; k < rows_; ++k) {
    const double start = clock_[first_ + k] - delay;
    const double end = start + width(first_ + k);
    for (double time = start; time < end;) {
      while (next < clock_.size() && clock_[next] <= time + rounding) {
        ++next;
      }
      HeldSignal::Jet jet =
          next == 0 ? input.piece(-1)
                    : HeldSignal::advance(input.piece(static_cast<arma::sword>(next) - 1),
                                          time - clock_[next - 1]);
      // An input that stands still across a sample needs no new piece there.
      const bool still = jet[1] == 0 && jet[2] == 0 && jet[3] == 0;
      const auto within = [&] { return next < clock_.size() && clock_[next] < end - rounding; };
      while (still && within() && input.piece(static_cast<arma::sword>(next)) == jet) {
        ++next;
      }
      const double until = within() ? clock_[next] : end;
      jet[0] -= zero;
      for (unsigned r = 0; time == start && r < terms_; ++r) {
        jets_.at(k, r) = jet[r];
      }
      for (uword i = 0; i < states.size(); ++i) {
        const Section& section = plant_.sections[i];
        if (time == start) {
          states[i] = until == end ? DrivenState::after(steps_[i][k], jet, terms_) : DrivenState{};
        }
        if (time != start || until != end) {
          states[i].pass(step_integrals(section.lambda(), section.delta, until - time, terms_), jet,
                         terms_, section.delta);
        }
      }
      time = until;
    }
    for (uword i = 0; i < states.size(); ++i) {
      const Section& section = plant_.sections[i];
      put_pair(drive, k, section, states[i].value);
      if (slopes_) {
        put_pair(irregular_slope_, k, section,
                 product(section.entry(plant_.b.colptr(j)), states[i].slope, section.delta));
      }
    }
  }
}

void SectionDrive::add_slope(uword j, arma::mat& sum) const {
  if (clock_.uniform()) {
    combine_columns(rows_, sum.memptr(), jets_.memptr(), taps_[j].slope, sum.memptr());
  } else {
    sum += irregular_slope_;
  }
}

void SectionDrive::values_before(uword j, double* values) const {
  const HeldSignal& input = data_.input(segment_, j, plant_.structure.hold);
  if (clock_.uniform()) {
    const arma::sword back = taps_[j].whole + (taps_[j].part == 0 ? 1 : 0);
    input.uniform_pieces(static_cast<arma::sword>(first_) - back, rows_, values);
  }
  for (uword k = 0; !clock_.uniform() && k < rows_; ++k) {
    values[k] = input.at(clock_[first_ + k] - plant_.structure.delay[j] - 1e-6 * clock_.step())[0];
  }
  arma::vec(values, rows_, false, true) -= origin(j);
}

}  // namespace imrep

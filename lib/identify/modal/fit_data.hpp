// Records made dimensionless for fitting: channels centred and scaled, time counted in steps.
#pragma once

#include <armadillo>
#include <array>
#include <cstdint>
#include <mutex>
#include <optional>
#include <vector>

#include "identify/modal/misfit_floor.hpp"
#include "model/system/input_curve.hpp"
#include "signal/record/held_signal.hpp"
#include "signal/record/record.hpp"

namespace imrep {

// value = centre + scale * dimensionless value, for an input behind its curve
struct Units {
  double time = 1;
  arma::rowvec input_centre;
  arma::rowvec input_scale;
  arma::rowvec output_centre;
  arma::rowvec output_scale;
  std::vector<InputCurve> curves;  // none, or one per input
};

class Evaluator;

// Stretches with known inputs, each of which gets its own initial state.
class FitData {
 public:
  explicit FitData(Dataset segments);

  // Data that the evaluator holds: `values` real numbers for each output, which resolve rates from
  // 1 / longest up to 1. They count as one segment without samples.
  FitData(Dataset channels, const Evaluator& evaluator, arma::vec values, double longest);

  FitData(const FitData&) = delete;  // the held signals point into the segments
  FitData& operator=(const FitData&) = delete;

  const Evaluator* evaluator() const { return evaluator_; }  // null for records
  const Dataset& dataset() const { return dataset_; }
  const std::vector<Record>& segments() const { return dataset_.records; }
  arma::uword inputs() const { return dataset_.input_names.size(); }
  arma::uword outputs() const { return dataset_.output_names.size(); }
  arma::uword samples() const { return samples_; }
  double longest() const { return longest_; }  // duration of a segment
  arma::uword longest_segment() const { return longest_segment_; }
  double step() const { return step_; }  // the shortest of the segments' steps
  arma::uword first_row(arma::uword segment) const { return first_rows_[segment]; }  // end to end
  bool complete(arma::uword segment) const { return complete_[segment]; }
  double output_step() const { return output_step_; }    // the usual one of the densest output
  const arma::vec& present() const { return present_; }  // samples of each output

  // A disturbance runs on a uniform grid, with the step of the segment that has most samples.
  double grid_step() const { return grid_step_; }

  // For each sample from `first` on, the steps of that grid since the one before; null if all
  // are 1.
  const std::uint8_t* grid_steps(arma::uword segment, arma::uword first) const {
    return grid_steps_[segment].empty() ? nullptr : grid_steps_[segment].data() + first;
  }

  const HeldSignal& input(arma::uword segment, arma::uword channel, Hold hold) const;

  // It is part of every cost, so fits from before a change do not compare with those after it.
  const MisfitFloor& misfit() const { return misfit_; }
  void set_misfit(MisfitFloor floor) { misfit_ = std::move(floor); }

 private:
  const Evaluator* evaluator_ = nullptr;
  MisfitFloor misfit_;
  Dataset dataset_;
  mutable std::array<std::vector<HeldSignal>, 3> held_;  // for each hold, once it is asked for
  mutable std::array<std::once_flag, 3> made_;
  std::vector<bool> complete_;
  arma::vec present_;
  double output_step_ = arma::datum::inf;
  double grid_step_ = 1;
  std::vector<std::vector<std::uint8_t>> grid_steps_;
  std::vector<arma::uword> first_rows_;
  arma::uword samples_ = 0;
  double longest_ = 0;
  arma::uword longest_segment_ = 0;
  double step_ = arma::datum::inf;
};

// The mean and spread of every channel. Without `centred`, the centres are zero.
Units units_of(const Dataset& data, bool centred);

// The stretches of all records that are long enough to tell anything, in those units. `openings`
// receives for each record the stretch that holds its first sample, if there is one.
Dataset dimensionless_segments(const Dataset& data, const Units& units,
                               std::vector<std::optional<arma::uword>>* openings = nullptr);

}  // namespace imrep

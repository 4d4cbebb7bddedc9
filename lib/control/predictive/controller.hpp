// Constrained predictive control, a sample at a time.
#pragma once

#include <armadillo>
#include <cstdint>
#include <vector>

#include "base/warning.hpp"
#include "control/predictive/horizon.hpp"
#include "control/predictive/robust_design.hpp"
#include "optimise/least_distance.hpp"

namespace imrep {

// The numbers are those of imrep.h.
namespace step_flag {
inline constexpr std::int32_t input_limited = 1;
inline constexpr std::int32_t output_limit_unmet = 2;
inline constexpr std::int32_t measurement_missing = 4;
inline constexpr std::int32_t setpoint_missing = 8;
inline constexpr std::int32_t unfinished = 16;
inline constexpr std::int32_t restarted = 32;
}  // namespace step_flag

// Instruments send 9.9e37 and the like where they have no reading.
inline constexpr double largest_reading = 1e30;

// Signals are in the units of the data. Only the constructor allocates.
class Controller {
 public:
  Controller(const Model& model, ControlRequest request);

  const ControlRequest& request() const { return request_; }
  const LoopPlant& plant() const { return plant_; }
  const RobustDesign& design() const { return design_; }
  const Horizon& horizon() const { return horizon_; }
  const Warnings& warnings() const { return warnings_; }

  // How far the plan looks, in the data's time.
  double reach() const { return (ahead_.lead() + horizon_.knots.back()) * request_.step; }

  void reset();

  // The set-points of the `count` steps after the next one, a row each. The last of them lasts.
  void preview(arma::uword count, const double* setpoints, arma::uword ld);

  // `present` holds the inputs as they stand, or is null. Returns the flags.
  std::int32_t step(const double* setpoints, const double* outputs, const double* present);
  const arma::vec& inputs() const { return inputs_; }

  // The last step's programme: lower <= rows w <= upper, soft where the softness is not 0.
  const arma::vec& lower() const { return lower_; }
  const arma::vec& upper() const { return upper_; }
  const arma::vec& softness() const { return softness_; }
  const LeastDistance& solver() const { return solver_; }

 private:
  double scaled_input(arma::uword j, double value) const;
  double scaled_output(arma::uword i, double value) const;
  double within_limits(arma::uword j, double value) const;
  void set_limits();
  void warn_of_design(const Model& model);

  std::int32_t take_outputs(const double* outputs);
  std::int32_t take_setpoints(const double* setpoints);
  void start(const double* present);
  std::int32_t track(const double* present);
  bool predict();
  std::int32_t optimise();
  bool misses_output_limit();

  ControlRequest request_;
  arma::vec input_offset_;
  arma::vec output_offset_;
  LoopPlant plant_;
  LookAhead ahead_;
  RobustDesign design_;
  Horizon horizon_;
  Warnings warnings_;
  LoadFilter filter_;
  InputHistory history_;
  arma::vec least_;  // the limits of the horizon's quantities
  arma::vec most_;
  arma::vec softness_;
  LeastDistance solver_;

  struct Sensor {
    double noise = 0;  // 0 where it is not known
    double last_surprise = 0;
    bool jumping = false;
    double lowest = 0;  // of the estimates and set-points so far
    double highest = 0;
  };
  std::vector<Sensor> sensors_;
  std::vector<bool> is_moved_;

  bool started_ = false;
  arma::vec inputs_;
  arma::vec outputs_;    // scaled, as are the set-points
  arma::vec setpoints_;  // NaN until one is given
  arma::mat coming_;     // a column per step
  arma::uword coming_count_ = 0;
  arma::vec changes_;
  arma::vec signals_;
  arma::vec state_;
  arma::vec unlimited_;  // the quantities under the regulator alone
  arma::vec lower_;
  arma::vec upper_;
};

}  // namespace imrep

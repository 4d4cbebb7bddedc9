// A predictive controller's design, as the tables on which its step runs.
#pragma once

#include "control/device/device.hpp"
#include "control/predictive/horizon.hpp"
#include "control/predictive/robust_design.hpp"

namespace imrep {

struct LoopDesign {
  LoopDesign(const Model& model, ControlRequest given);

  ControlRequest request;
  LoopPlant plant;
  LookAhead ahead;
  RobustDesign weights;
  Horizon horizon;
};

// The result points into `list`.
device::LoopTables loop_tables(const Model& model, const LoopDesign& design, DeviceTables& list);

}  // namespace imrep

// Constrained predictive control: a design, and the device's own step running on it.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "base/warning.hpp"
#include "control/predictive/loop_tables.hpp"

namespace imrep {

// Signals are in the units of the data. Only the constructor allocates.
class Controller {
 public:
  Controller(const Model& model, const ControlRequest& request);

  const LoopDesign& design() const { return design_; }
  const Warnings& warnings() const { return warnings_; }
  const std::vector<std::string>& input_names() const { return input_names_; }
  const std::vector<std::string>& output_names() const { return output_names_; }

  // How far the plan looks, in the data's time.
  double reach() const {
    return (design_.ahead.lead() + design_.horizon.span) * design_.request.step;
  }

  // For the functions of device/predictive.h.
  device::Loop* loop() { return &running_->loop; }

  const DeviceTables& tables() const { return running_->list; }
  const DeviceMemory& memory() const { return running_->memory; }

 private:
  // Its members point to each other, so it never moves.
  struct Running {
    DeviceTables list;
    device::LoopTables tables;
    DeviceMemory memory;
    std::vector<device::Sensor> sensors;
    device::Loop loop;
  };

  void warn_of_design();

  Warnings warnings_;
  LoopDesign design_;
  std::vector<std::string> input_names_;
  std::vector<std::string> output_names_;
  std::unique_ptr<Running> running_;
};

}  // namespace imrep

// The controller's solver by itself, with its tables and its memory.
#pragma once

#include <algorithm>

#include "control/device/device.hpp"

namespace imrep::test {

struct OwnedSolver {
  OwnedSolver(const arma::mat& rows, const arma::vec& softness) {
    set_programme(tables, programme, rows, softness);
    memory.allocate([&](device::Pool* pool) { solver_lay_out(&state, &programme, pool); });
    solver_forget(&state);
  }
  OwnedSolver(const OwnedSolver&) = delete;

  device::SolverOutcome solve(const double* lower, const double* upper, device::Index changes) {
    std::copy_n(lower, programme.rows, state.lower);
    std::copy_n(upper, programme.rows, state.upper);
    return solver_solve(&state, changes);
  }

  DeviceTables tables;
  DeviceMemory memory;
  device::Programme programme{};
  device::Solver state{};
};

}  // namespace imrep::test

"""What closes a loop: the estimator, PID gains and the predictive controller.

The methods estimator, tune and controller of a Model make them.
"""

import enum
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _abi
from ._runtime import Input, Reals
from ._support import issue_warnings


class StateEstimate(NamedTuple):
    """The state after a sample, and the outputs that were expected before it."""

    x: Reals
    x_error: Reals
    yhat: Reals
    yhat_error: Reals


class Estimator:
    """A Kalman filter of the plant and its disturbance."""

    def __init__(self, handle: _abi.EstimatorHandle) -> None:
        self._handle = handle

    def step(self, u: ArrayLike, y: Input = None) -> StateEstimate:
        """Takes the next row of a record. NaN, or None for all outputs, is a missing value."""
        return StateEstimate(*_abi.estimator_step(self._handle, u, y))

    def reset(self) -> None:
        _abi.estimator_reset(self._handle)


class LoopResponses(NamedTuple):
    """Column 0 follows a unit step of the set-point, and column 1 a unit load."""

    t: Reals
    u: Reals
    y: Reals


class Sensitivity(NamedTuple):
    frequency: Reals
    sensitivity: Reals
    worst_sensitivity: Reals
    complementary: Reals


class Tuning:
    """The controller kp + ki/s + kd s/(tf s + 1), or kp (1 + 1/(ti s) + td s/(tf s + 1)).

    imrep.h defines the margins under the same names; phase_margin is in radians.
    """

    def __init__(self, handle: _abi.TuningHandle) -> None:
        self.kp, self.ki, self.kd, self.tf, self.setpoint_weight, self.dt = _abi.tuning_gains(
            handle)
        self.ti, self.td = self.kp / self.ki, abs(self.kd / self.kp)
        (self.ms, self.worst_ms, self.gain_margin, self.lower_gain_margin, self.phase_margin,
         self.crossover, self.delay_margin, self.load_error) = _abi.tuning_summary(handle)
        self.responses = LoopResponses(*_abi.tuning_responses(handle))
        self.sensitivity = Sensitivity(*_abi.tuning_sensitivity(handle))
        self.warnings = issue_warnings(handle, _abi.tuning_warning_count, _abi.tuning_warning)

    def __repr__(self) -> str:
        names = "kp", "ki", "kd", "tf", "setpoint_weight", "ms"
        return f"<imrep.Tuning {', '.join(f'{n}={getattr(self, n):.4g}' for n in names)}>"


class StepFlags(enum.IntFlag):
    """What happened in a controller's step."""

    INPUT_LIMITED = _abi.STEP_INPUT_LIMITED
    OUTPUT_LIMIT_UNMET = _abi.STEP_OUTPUT_LIMIT_UNMET
    MEASUREMENT_MISSING = _abi.STEP_MEASUREMENT_MISSING
    SETPOINT_MISSING = _abi.STEP_SETPOINT_MISSING
    UNFINISHED = _abi.STEP_UNFINISHED
    RESTARTED = _abi.STEP_RESTARTED


class Controller:
    """A constrained predictive controller. `flags` are those of its last step."""

    def __init__(self, handle: _abi.ControllerHandle) -> None:
        self._handle = handle
        self.ms, self.worst_ms, self.horizon = _abi.controller_summary(handle)
        self.flags = StepFlags(0)
        self.warnings = issue_warnings(handle, _abi.controller_warning_count,
                                       _abi.controller_warning)

    def step(self, setpoint: Input, y: Input, u_now: Input = None, *,
             preview: Input = None) -> Reals:
        """The inputs to hold until the next step. NaN or None is a missing value.

        u_now has all inputs as they stand: those that were really applied, and those that are
        measured. preview has a row of set-points for each of the steps that follow.
        """
        if preview is not None and np.size(preview) > 0:
            _abi.controller_preview(self._handle, preview)
        try:
            u, flags = _abi.controller_step(self._handle, setpoint, y, u_now)
        except Exception:  # an array of the wrong shape; its preview must not reach a later step
            _abi.controller_preview(self._handle, None)
            raise
        self.flags = StepFlags(flags)
        return u

    def reset(self) -> None:
        _abi.controller_reset(self._handle)

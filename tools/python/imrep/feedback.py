"""What closes a loop: the estimator, PID gains and the predictive controller.

The methods estimator, tune and controller of a Model make them.
"""

import contextlib
import enum
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _abi
from ._runtime import Input, Reals
from ._support import issue_warnings
from .errors import InvalidArgumentError, NoSolutionError
from .options import OptionValue, make_options


class StepFlags(enum.IntFlag):
    """What happened in a step."""

    INPUT_LIMITED = _abi.STEP_INPUT_LIMITED
    OUTPUT_LIMIT_UNMET = _abi.STEP_OUTPUT_LIMIT_UNMET
    MEASUREMENT_MISSING = _abi.STEP_MEASUREMENT_MISSING
    SETPOINT_MISSING = _abi.STEP_SETPOINT_MISSING
    UNFINISHED = _abi.STEP_UNFINISHED
    RESTARTED = _abi.STEP_RESTARTED
    SETPOINT_HELD_BACK = _abi.STEP_SETPOINT_HELD_BACK


class Code(NamedTuple):
    """The texts of name.c and name.h; or that of name.st, and nothing."""

    source: str
    header: str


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

    @property
    def flags(self) -> StepFlags:
        """MEASUREMENT_MISSING if the last step lacked a value, or passed over one."""
        return StepFlags(_abi.estimator_flags(self._handle))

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


class PidForm(NamedTuple):
    """The gains as a device takes them; imrep.h has the formulas at imrep_tuning_form."""

    gain: float
    integral: float
    derivative: float
    filter: float
    span_gain: float
    band: float


_FORMS = {"parallel": _abi.PID_PARALLEL, "standard": _abi.PID_STANDARD, "series": _abi.PID_SERIES}


class Tuning:
    """The controller kp + ki/s + kd s/(tf s + 1), or kp (1 + 1/(ti s) + td s/(tf s + 1)).

    imrep.h defines the margins under the same names; phase_margin is in radians. `current` is
    the Tuning of the present gains, or None. Where the input has a curve, the gains hold for the
    inputs within `levels`, at which the loop meets the least and the steepest of its `slopes`;
    `inverse` says whether they act through its inverse.
    """

    def __init__(self, handle: _abi.TuningHandle) -> None:
        self._handle = handle
        self.kp, self.ki, self.kd, self.tf, self.setpoint_weight, self.dt = _abi.tuning_gains(
            handle)
        _, self.ti, self.td, *_ = self.form("standard")
        self.action = "reverse" if self.kp + self.ki > 0 else "direct"
        self.load_travel, self.noise_travel = _abi.tuning_travel(handle)
        lowest, highest, least, steepest, inverse = _abi.tuning_range(handle)
        self.levels, self.slopes, self.inverse = (lowest, highest), (least, steepest), bool(inverse)
        (self.ms, self.worst_ms, self.gain_margin, self.lower_gain_margin, self.phase_margin,
         self.crossover, self.delay_margin, self.load_error) = _abi.tuning_summary(handle)
        self.responses = LoopResponses(*_abi.tuning_responses(handle))
        self.sensitivity = Sensitivity(*_abi.tuning_sensitivity(handle))
        self.warnings = issue_warnings(handle, _abi.tuning_warning_count, _abi.tuning_warning)
        self.current: Tuning | None = None
        with contextlib.suppress(NoSolutionError):
            self.current = Tuning(_abi.tuning_current(handle))

    def form(self, name: str, unit: float = 1) -> PidForm:
        """In "parallel", "standard" or "series" form, with times in multiples of the unit."""
        if name not in _FORMS:
            raise InvalidArgumentError(f"the form is {name!r}, not one of {', '.join(_FORMS)}")
        return PidForm(*_abi.tuning_form(self._handle, _FORMS[name], unit))

    def code(self, name: str, **options: OptionValue) -> Code:
        """Source for a device, with the options of the task "code"."""
        return Code(*_abi.code_text(
            _abi.tuning_code(self._handle, make_options("code", options), name)))

    def __repr__(self) -> str:
        names = "kp", "ki", "kd", "tf", "setpoint_weight", "ms"
        return f"<imrep.Tuning {', '.join(f'{n}={getattr(self, n):.4g}' for n in names)}>"


class Controller:
    """A constrained predictive controller. `flags` are those of its last step."""

    def __init__(self, handle: _abi.ControllerHandle) -> None:
        self._handle = handle
        self.ms, self.worst_ms, self.horizon = _abi.controller_summary(handle)
        self.flags = StepFlags(0)
        self.warnings = issue_warnings(handle, _abi.controller_warning_count,
                                       _abi.controller_warning)

    def step(self, setpoint: Input, y: Input, u_now: Input = None, *,
             preview: Input = None, feedforward: Input = None) -> Reals:
        """The inputs to hold until the next step. NaN or None is a missing value.

        u_now has all inputs as they stand: those that were really applied, and those that are
        measured. preview has a row of set-points for each of the steps that follow. feedforward
        has the inputs that, with the set-points, continue a planned trajectory.
        """
        try:
            if preview is not None and np.size(preview) > 0:
                _abi.controller_preview(self._handle, preview)
            if feedforward is not None:
                _abi.controller_feedforward(self._handle, feedforward)
            u, flags = _abi.controller_step(self._handle, setpoint, y, u_now)
        except Exception:  # an array of the wrong shape; the others must not reach a later step
            _abi.controller_feedforward(self._handle, None)
            _abi.controller_preview(self._handle, None)
            raise
        self.flags = StepFlags(flags)
        return u

    def code(self, name: str, **options: OptionValue) -> Code:
        """Source for a device, with the options of the task "code"."""
        return Code(*_abi.code_text(
            _abi.controller_code(self._handle, make_options("code", options), name)))

    def reset(self) -> None:
        _abi.controller_reset(self._handle)

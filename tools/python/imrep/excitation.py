"""The inputs of an experiment."""

from . import _abi
from ._support import issue_warnings
from ._times import Duration, seconds
from .model import Model
from .options import OptionValue, make_options


class Excitation:
    """The inputs u at the times 0, dt, ..., duration, and their order of persistent excitation."""

    def __init__(self, handle: _abi.ExcitationHandle) -> None:
        self.u = _abi.excitation_inputs(handle)
        self.description, self.order, self.tested_order, self.predicted_error = (
            _abi.excitation_summary(handle))
        self.warnings = issue_warnings(handle, _abi.excitation_warning_count,
                                       _abi.excitation_warning)


def excite(m: int = 1, *, duration: Duration, dt: Duration, **options: OptionValue) -> Excitation:
    """Splines, multisines or binary sequences for m inputs, with options of the task "excite"."""
    return Excitation(
        _abi.excitation_create(make_options("excite", options), m, seconds(duration), seconds(dt)))


def design_input(model: Model, *, duration: Duration, dt: Duration,
                 **options: OptionValue) -> Excitation:
    """The inputs that leave the smallest predicted error, if the plant is like the model."""
    return Excitation(_abi.excitation_design(model._handle, make_options("excite", options),
                                             seconds(duration), seconds(dt)))

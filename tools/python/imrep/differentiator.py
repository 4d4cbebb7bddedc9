"""Derivatives of a sampled signal."""

from typing import NamedTuple

from numpy.typing import ArrayLike

from . import _abi
from ._runtime import Complexes, Input, Reals
from ._support import complexes, issue_warnings
from ._times import Duration, Times, from_first, sampling, seconds
from .errors import InvalidArgumentError
from .options import OptionValue, make_options


class Kernel(NamedTuple):
    alpha: float
    beta: float
    degree: int
    theta: float
    window: float
    delay: float
    cutoff: float
    exactness: int


class Differentiator:
    """An algebraic differentiator, with options of the task "differentiator".

    Give it a window or a cutoff, or the signal x from which to choose the window. Its results
    have a column for each derivative, from the 0th.
    """

    def __init__(self, x: Input = None, *, dt: Duration | None = None, t: Times | None = None,
                 **options: OptionValue) -> None:
        settings = make_options("differentiator", options)
        if x is not None:
            handle = _abi.differentiator_create_for(settings, *sampling(t, dt), x)
        elif dt is not None and t is None:
            handle = _abi.differentiator_create(settings, seconds(dt))
        else:
            raise InvalidArgumentError("without a signal, give the step dt and no stamps")
        self._handle = handle
        self.kernel = Kernel(*_abi.differentiator_kernel(handle))
        self.taps, self.dt, self.lag = _abi.differentiator_taps(handle)
        self.noise_gain, self.noise = _abi.differentiator_noise(handle)
        self.warnings = issue_warnings(handle, _abi.differentiator_warning_count,
                                       _abi.differentiator_warning)

    def apply(self, x: ArrayLike, t: Times | None = None) -> Reals:
        """The jets of x, which is sampled at the stamps t or else at the differentiator's step."""
        return _abi.differentiator_apply(self._handle, from_first(t)[0],
                                         self.dt if t is None else 0, x)

    def step(self, sample: float) -> Reals:
        """Takes the next sample, and gives the jet at `lag` before it."""
        return _abi.differentiator_step(self._handle, sample)

    def reset(self) -> None:
        _abi.differentiator_reset(self._handle)

    def time_response(self, time: Times) -> tuple[Reals, Reals]:
        """The responses to an impulse, and that of the smoothed value to a step."""
        return _abi.differentiator_time_response(self._handle, seconds(time))

    def frequency_response(self, frequency: ArrayLike) -> Complexes:
        return complexes(*_abi.differentiator_frequency_response(self._handle, frequency))


def differentiate(x: ArrayLike, *, dt: Duration | None = None, t: Times | None = None,
                  **options: OptionValue) -> Reals:
    """The jets of x: a row per sample, and a column for each derivative from the 0th."""
    return Differentiator(x, dt=dt, t=t, **options).apply(x, t)

"""What the wrappers of several handles share."""

import inspect
import warnings
from collections.abc import Callable, Sequence
from typing import Literal, TypeVar, get_args

import numpy as np
from numpy.typing import ArrayLike

from ._runtime import Bytes, Complexes, Handle, Reals
from .errors import ImrepWarning, InvalidArgumentError

Hold = Literal["zoh", "foh", "spline"]
HOLDS: tuple[Hold, ...] = get_args(Hold)  # in the order of the IMREP_HOLD_ numbers
AnyHandle = TypeVar("AnyHandle", bound=Handle)


def hold_number(hold: Hold) -> int:
    if hold not in HOLDS:
        raise InvalidArgumentError(f"hold is {hold!r} but must be one of {', '.join(HOLDS)}")
    return HOLDS.index(hold)


def columns(signal: ArrayLike) -> int:
    shape = np.shape(signal)
    return shape[1] if len(shape) > 1 else 1


def complexes(real: Reals, imaginary: Reals) -> Complexes:
    values = real.astype(np.complex128)
    values.imag = imaginary
    return values


def coefficients(side_by_side: Reals, count: int) -> Reals:
    """[M0 M1 ...] as an array whose first index picks the block."""
    return np.stack(np.hsplit(side_by_side, count))


def name_channels(handle: AnyHandle, set_name: Callable[[AnyHandle, int, str], None],
                  *groups: tuple[int, Sequence[str] | None]) -> None:
    first = 0
    for count, names in groups:
        if isinstance(names, str) or (names is not None and len(names) != count):
            raise InvalidArgumentError(f"{names!r} is not a list of {count} names")
        for channel, name in enumerate(() if names is None else names, first):
            set_name(handle, channel, name)
        first += count


def serialised(handle: AnyHandle,
               serialise: Callable[[AnyHandle, int], tuple[Bytes, int]]) -> bytes:
    size = serialise(handle, 0)[1]
    return serialise(handle, size)[0].tobytes()


def issue_warnings(handle: AnyHandle, count: Callable[[AnyHandle], int],
                   read: Callable[[AnyHandle, int], tuple[str, str]]) -> tuple[ImrepWarning, ...]:
    """Returns the handle's warnings, and issues them at the line that called the package."""
    found = tuple(ImrepWarning(*read(handle, index)) for index in range(count(handle)))
    level, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    for warning in found:
        warnings.warn(warning, stacklevel=level)
    return found

"""Dates and durations as seconds, from whichever library they come.

None of those libraries is imported here, so the package works without them.
"""

import datetime
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._runtime import Input, is_missing
from .errors import InvalidArgumentError

Duration = float | datetime.timedelta | np.timedelta64
"""A number in the unit of time, or a duration, which becomes seconds."""
Times = ArrayLike | list[datetime.datetime] | list[datetime.timedelta]

_SECOND = np.timedelta64(1, "s")


def _tick(item: Any) -> np.datetime64 | np.timedelta64 | None:
    """One date or duration as NumPy holds it, in UTC if it has a zone; None for anything else."""
    item = item.as_py() if hasattr(item, "as_py") else item  # Arrow
    item = item.to_timestamp() if hasattr(item, "qyear") else item  # a period of pandas
    if isinstance(item, (datetime.date, datetime.timedelta)) and hasattr(item, "to_numpy"):
        item = item.to_numpy()  # pandas has nanoseconds
    if isinstance(item, (np.datetime64, np.timedelta64)):
        return item
    if isinstance(item, datetime.datetime):
        return np.datetime64(item.replace(tzinfo=None) - (item.utcoffset() or datetime.timedelta()))
    if isinstance(item, datetime.date):
        return np.datetime64(item)
    if isinstance(item, datetime.time):
        item = datetime.datetime.combine(datetime.date.min, item, None) - datetime.datetime.min
    if isinstance(item, datetime.timedelta):
        return np.timedelta64(item)
    return np.timedelta64(item.nanos, "ns") if hasattr(item, "nanos") else None  # index.freq


def ticks(values: Any) -> NDArray[Any] | None:
    """An array of datetime64 or timedelta64, or None where the values are no dates or durations."""
    if isinstance(values, (float, str)) or values is None:
        return None
    # pandas gives the stamps of a zone in UTC as its `values`, and else as slow objects.
    array = np.asarray(values.values if hasattr(values, "isna") else values)
    if array.dtype == object:
        first = next((item for item in array.flat if not is_missing(item)), None)
        if (sample := _tick(first)) is None:
            return None
        items = [type(sample)("NaT") if is_missing(item) else _tick(item) for item in array.flat]
        if any(type(item) is not type(sample) for item in items):
            raise InvalidArgumentError("the times mix dates, durations and other values")
        array = np.array(items).reshape(array.shape)
    if array.dtype.kind == "M":  # a month has no length, but it has a first second
        return array.astype(np.promote_types(array.dtype, "M8[s]"))
    return array if array.dtype.kind == "m" else None


def seconds(values: Any, origin: Any = None) -> Any:
    """Durations in seconds, and dates in seconds from the first of `origin`, or else their own.

    Seconds from 1970 would lose digits. Anything else, such as numbers, passes as it is.
    """
    clock = ticks(values)
    if clock is None:
        return values
    if clock.dtype.kind == "M" and clock.size > 0:
        if clock.ndim == 0 and origin is None:
            raise InvalidArgumentError(f"{values} is a date, but a duration is needed")
        start = clock if origin is None else ticks(origin)
        if start is None or start.dtype.kind != "M" or start.size == 0:
            raise InvalidArgumentError("dates cannot be compared with times that are no dates")
        clock = np.asarray(clock - start.flat[0])
    try:
        return clock / _SECOND if clock.size > 0 else np.zeros(clock.shape)
    except TypeError:
        raise InvalidArgumentError("months and years have no length in seconds") from None


def from_first(values: Any) -> tuple[Input, float | None]:
    """Stamps, and for dates or durations the seconds at the first, from which they then count."""
    clock = ticks(values)
    if clock is None or clock.size == 0:
        return seconds(values), None
    first = clock.flat[0]
    return seconds(clock - first), float(seconds(first - np.zeros((), clock.dtype)))


def sampling(t: Times | None, dt: Duration | None) -> tuple[Input, float]:
    """The pair (t, dt) as the library takes it."""
    if (t is None) == (dt is None):
        raise InvalidArgumentError("give either the stamps t or the step dt")
    return from_first(t)[0], 0.0 if dt is None else seconds(dt)

"""Signals that bring their names and their time: pandas' DataFrame and Series.

pandas is never imported here, so the package works without it.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ._runtime import Input, Reals, as_array
from ._support import step
from .errors import InvalidArgumentError, InvalidDataError

Setpoint = Input | Sequence[str | None]


class Record(NamedTuple):
    """In the order in which the library's functions take them."""

    t: Input
    dt: float
    u: Input
    y: Input


def _is_labelled(signal: object) -> bool:
    return hasattr(signal, "iloc")


def _is_frame(signal: Any) -> bool:
    return _is_labelled(signal) and signal.ndim == 2


def names_of(u: Any, y: Any) -> tuple[list[str] | None, list[str] | None]:
    """The labels of the inputs and of the outputs, where they can serve as names."""
    labels = [[] if not _is_labelled(signal) else list(signal.columns)
              if signal.ndim == 2 else [signal.name] for signal in (u, y)]
    both = labels[0] + labels[1]
    inputs, outputs = (
        names if names and all(isinstance(name, str) and name and both.count(name) == 1
                               for name in names) else None for names in labels)
    return inputs, outputs


def picked(signal: Any, names: Sequence[str] | None, required: bool = False) -> Any:
    """The columns of those names, if the signal is a DataFrame that has them all."""
    if not _is_frame(signal) or not names or isinstance(names, str):
        if required:
            raise InvalidArgumentError("give y, or else a DataFrame and the names of its inputs "
                                       "and outputs")
        return signal
    lacking = [name for name in names if name not in signal.columns]
    if lacking and required:
        raise InvalidArgumentError(f"the DataFrame has no column {lacking[0]!r}; it has "
                                   f"{list(signal.columns)}")
    return signal if lacking else signal[list(names)]


def _numbers(signal: Any) -> Input:
    """pandas' own mark of a missing value becomes NaN."""
    if not _is_labelled(signal) or np.iscomplexobj(signal):
        return signal  # type: ignore[no-any-return]
    try:
        return np.asarray(signal.astype(float))
    except (TypeError, ValueError) as error:
        raise InvalidArgumentError(f"a signal holds more than numbers: {error}") from None


def _own_times(signals: list[Any]) -> Any:
    """The index, or where that only counts the rows, a column called t or time."""
    index = signals[0].index
    if not all(signal.index.equals(index) for signal in signals):
        raise InvalidArgumentError("u and y have different indices; join them first")
    times = index.to_timestamp() if hasattr(index, "qyear") else index
    kind = getattr(times.dtype, "kind", "O")
    if kind in "Mmf" or (kind in "iu" and times.name is not None):
        return times
    for label in getattr(signals[0], "columns", []):
        if str(label).lower() in ("t", "time") and signals[0][label].dtype.kind in "Mmfiu":
            return signals[0][label]
    raise InvalidArgumentError("the index is not a time: give the step dt or the stamps t, or make "
                               "the time the index, as read_csv's index_col and parse_dates do")


def stamps(t: Input, dt: float | None, *signals: Any) -> tuple[Input, float]:
    """The stamps, or without t and dt the signals' own, and the user's time at stamp 0.

    Dates and durations become seconds from the first, since seconds from 1970 would lose digits.
    """
    labelled = [signal for signal in signals if _is_labelled(signal)]
    times: Any = _own_times(labelled) if t is None and dt is None and labelled else t
    if getattr(getattr(times, "dtype", None), "kind", "") not in ("M", "m") or len(times) == 0:
        return times, 0.0
    clock = np.asarray(getattr(times, "values", times))
    second = np.timedelta64(1, "s")
    return (clock - clock[0]) / second, float((clock[0] - np.zeros((), clock.dtype)) / second)


def record_of(u: Any, y: Any, t: Input, dt: float | None, inputs: Sequence[str] | None = None,
              outputs: Sequence[str] | None = None) -> Record:
    """Without y, the DataFrame u holds the outputs too, if any are named."""
    whole = y is None and outputs is not None
    t = stamps(t, dt, u, y)[0]
    u, y = picked(u, inputs, whole), picked(u if whole else y, outputs, whole)
    return Record(t, step(t, dt), _numbers(u), _numbers(y))


def _setpoint_column(u: Any, y: Any, inputs: Sequence[str] | None,
                     outputs: Sequence[str] | None) -> Any:
    """The one column of numbers called sp or setpoint that is no input or output, or None."""
    channels = [*(inputs or []), *(outputs or [])]
    spare = {label: frame[label] for frame, names in ((u, inputs), (y, outputs))
             if _is_frame(frame) and picked(frame, names) is not frame
             for label in frame.columns
             if str(label).lower() in ("sp", "setpoint") and label not in channels}
    found = [column for column in spare.values()
             if column.ndim == 1 and column.dtype.kind in "fiu"]
    return found[0] if len(found) == 1 else None


def setpoints_of(given: Any, u: Any, y: Any, inputs: Sequence[str] | None,
                 outputs: Sequence[str] | None, shape: tuple[int, ...]) -> Reals | None:
    """The set-points as a matrix, for outputs of that shape; None where there are none."""
    rows, p = (*shape, 1, 1)[:2]
    if given is None and p == 1:
        given = _setpoint_column(u, y, inputs, outputs)
    if given is None or given is False:
        return None
    names = [given] if isinstance(given, str) else given
    if isinstance(names, (list, tuple)) and any(isinstance(name, str) for name in names):
        known = {label: frame[label] for frame in (u, y) if _is_frame(frame) for label in frame}
        if lacking := [name for name in names if name is not None and name not in known]:
            raise InvalidArgumentError(f"there is no column {lacking[0]!r} for the set-point; "
                                       f"there are {list(known)}")
        given = np.column_stack([np.full(rows, np.nan) if name is None
                                 else np.asarray(_numbers(known[name])) for name in names])
    values = np.asarray(as_array(_numbers(given), np.float64, 2))
    if values.shape != (rows, p):
        raise InvalidArgumentError(f"the set-points have the shape {values.shape}, but the outputs "
                                   f"have {(rows, p)}")
    if np.isinf(values).any():
        raise InvalidDataError("the set-points hold Inf")
    return values

"""Signals that bring their names and their time: pandas' DataFrame and Series.

pandas is never imported here, so the package works without it.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ._runtime import Input, Reals, as_array
from ._times import Duration, Times, from_first, sampling, ticks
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


def labelled_columns(*signals: Any) -> dict[Any, Any]:
    return {label: column for frame in signals if _is_frame(frame)
            for label, column in frame.items()}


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
        if signal.isna().to_numpy().any():
            signal = signal.astype(object).where(signal.notna(), np.nan)
        return np.asarray(signal.astype(float))
    except (TypeError, ValueError) as error:
        raise InvalidArgumentError(f"a signal holds more than numbers: {error}") from None


def _is_numeric(column: Any) -> bool:
    return getattr(column.dtype, "kind", "O") in "fiu"


def _steps(column: Any) -> Reals:
    return np.diff(np.asarray(from_first(column)[0], float))


def _says_time(label: object) -> bool:
    """A capital T is as likely a temperature."""
    return label == "t" or str(label).lower() == "time"


def _own_times(signals: list[Any]) -> Any:
    """The index or the column that most surely is the time."""
    index = signals[0].index
    if not all(signal.index.equals(index) for signal in signals):
        raise InvalidArgumentError("u and y have different indices; join them first")
    if ticks(index) is not None:
        return index
    real = getattr(index.dtype, "kind", "O") == "f"
    if _is_numeric(index) and (_says_time(index.name) or (real and np.any(_steps(index) != 1))):
        return index
    columns = labelled_columns(*signals).items()
    named = [column for label, column in columns if str(label).lower() == "time"]
    named += [column for label, column in columns if label == "t"]
    for column in named:
        if _is_numeric(column) or ticks(column) is not None:
            return column
    for _, column in columns:
        if not _is_numeric(column) and ticks(column) is not None and np.all(_steps(column) > 0):
            return column
    # Beside a time that was left as text, an index that counts by one counts the rows.
    if (_is_numeric(index) and (real or index.name is not None)
            and not (named and np.all(_steps(index) == 1))):
        return index
    for label, column in columns:
        if label == "T" and not named and _is_numeric(column) and len(column) > 1:
            steps = _steps(column)
            if 0 < steps.max() < 1.5 * steps.min():
                return column
    raise InvalidArgumentError("the index is not a time: give the step dt or the stamps t, or make "
                               "the time the index, as read_csv's index_col and parse_dates do")


def times_of(t: Times | None, dt: Duration | None, *signals: Any) -> Any:
    """The stamps as they were given, or without t and dt the signals' own."""
    labelled = [signal for signal in signals if _is_labelled(signal)]
    return _own_times(labelled) if t is None and dt is None and labelled else t


def record_of(u: Any, y: Any, t: Times | None, dt: Duration | None,
              inputs: Sequence[str] | None = None, outputs: Sequence[str] | None = None) -> Record:
    """Without y, the DataFrame u holds the outputs too, if any are named."""
    whole = y is None and outputs is not None
    clock = sampling(times_of(t, dt, u, y), dt)
    u, y = picked(u, inputs, whole), picked(u if whole else y, outputs, whole)
    return Record(*clock, _numbers(u), _numbers(y))


def _setpoint_column(u: Any, y: Any, inputs: Sequence[str] | None,
                     outputs: Sequence[str] | None) -> Any:
    """The one column of numbers called sp or setpoint that is no input or output, or None."""
    channels = [*(inputs or []), *(outputs or [])]
    spare = {label: frame[label] for frame, names in ((u, inputs), (y, outputs))
             if _is_frame(frame) and picked(frame, names) is not frame
             for label in frame.columns
             if str(label).lower() in ("sp", "setpoint") and label not in channels}
    found = [column for column in spare.values()
             if column.ndim == 1 and _is_numeric(column)]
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
        known = labelled_columns(u, y)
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

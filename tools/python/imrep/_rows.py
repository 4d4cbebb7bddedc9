"""The choice of a record's rows."""

import datetime
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._frames import labelled_columns
from ._runtime import Codes, Input
from ._times import seconds
from .errors import InvalidArgumentError

Spans = Sequence[Any]
"""Pairs of a start and an end, or one such pair."""
Conditions = Mapping[str, object]
Mask = NDArray[np.bool_]


def _moment(end: Any, times: Any, closing: bool) -> float:
    """The end of a span, on the axis of seconds(times)."""
    if end is None:
        return np.inf if closing else -np.inf
    if isinstance(end, str):
        try:
            end = (datetime.date.fromisoformat(end) if len(end) <= len("2024-03-04")
                   else datetime.datetime.fromisoformat(end))
        except ValueError:
            raise InvalidArgumentError(f"{end!r} is not like '2024-03-04 06:00'") from None
    if isinstance(end, datetime.time):
        raise InvalidArgumentError("a span needs whole dates; for times of day, give keep")
    if type(end) is datetime.date:
        end = datetime.datetime.combine(end, datetime.time.max if closing else datetime.time.min)
    if isinstance(end, datetime.datetime) and end.tzinfo is None:
        end = end.replace(tzinfo=getattr(next(iter(times)), "tzinfo", None))
    return float(seconds(end, times))


def _rows_during(spans: Spans, times: Any) -> Mask:
    axis = np.asarray(seconds(times), float)
    margin = 1e-9 * np.ptp(axis) / len(axis)  # for the rounding of k dt
    kept = np.zeros(len(axis), bool)
    for span in spans if any(isinstance(span, (list, tuple)) for span in spans) else [spans]:
        if not isinstance(span, (list, tuple)) or len(span) != 2:
            raise InvalidArgumentError(f"during takes pairs of a start and an end, not {span!r}")
        kept |= ((axis >= _moment(span[0], times, False) - margin)
                 & (axis <= _moment(span[1], times, True) + margin))
    return kept


def _rows_where(name: str, wanted: object, columns: Mapping[Any, Any]) -> Mask:
    if name not in columns:
        raise InvalidArgumentError(f"there is no column {name!r}; there are {list(columns)}")

    def key(value: object) -> object:
        return value.casefold() if isinstance(value, str) else value

    present = list(columns[name].dropna().unique())
    chosen = []
    for value in wanted if isinstance(wanted, (list, tuple, set)) else [wanted]:
        matches = [known for known in present if key(known) == key(value)]
        if not matches:
            raise InvalidArgumentError(f"{name} is never {value!r}; it has {present[:10]}")
        chosen += matches
    return np.asarray(columns[name].isin(chosen), bool)


def chosen_rows(samples: int, times: Any, signals: Sequence[Any], keep: Input, during: Spans | None,
                where: Conditions | None) -> Codes:
    """The rows that meet all three. What the library would refuse of them is refused here."""
    mask = np.ones(samples, bool) if keep is None else np.asarray(keep)
    if mask.shape != (samples,) or not np.isin(mask, (0, 1)).all():
        raise InvalidArgumentError(f"keep must be true or false for each of the {samples} samples")
    mask = mask.astype(bool)
    if during is not None:
        mask &= _rows_during(during, times)
    for name, wanted in (where or {}).items():
        mask &= _rows_where(name, wanted, labelled_columns(*signals))
    if not (mask[1:] & mask[:-1]).any():
        raise InvalidArgumentError("keep, during and where leave no two samples in succession")
    return mask.astype(np.int32)

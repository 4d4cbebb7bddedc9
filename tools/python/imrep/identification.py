"""From records to a model."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from . import _abi
from ._frames import Setpoint, names_of, picked, record_of, setpoints_of, stamps
from ._runtime import Input
from ._support import columns, name_channels
from .model import Model
from .options import OptionValue, Progress, watched_options


def checked_mask(keep: ArrayLike, samples: int) -> ArrayLike:
    """Checked before the record is added, so that a refusal leaves the data as they were."""
    mask = np.asarray(keep)
    if mask.shape != (samples,) or not np.isin(mask, (0, 1)).all():
        raise ValueError(f"keep must be true or false for each of the {samples} samples")
    if not np.logical_and(mask[1:], mask[:-1]).any():
        raise ValueError("keep leaves no two samples in succession")
    return mask.astype(np.int32)


class Data:
    """Separate experiments on one plant with m inputs and p outputs."""

    def __init__(self, m: int, p: int, *, inputs: Sequence[str] | None = None,
                 outputs: Sequence[str] | None = None) -> None:
        self._handle = _abi.data_create(m, p)
        name_channels(self._handle, _abi.data_set_name, (m, inputs), (p, outputs))
        self._names = inputs, outputs

    def __len__(self) -> int:
        return _abi.data_sizes(self._handle)[2]

    def add(self, u: ArrayLike, y: Input = None, *, dt: float | None = None, t: Input = None,
            setpoint: Setpoint = None, keep: Input = None) -> None:
        """Copies in one experiment, or one DataFrame with all channels. NaN marks a lost value.

        `setpoint` and `keep` are as in `identify`.
        """
        inputs, outputs = self._names
        record = record_of(u, y, t, dt, inputs, outputs or [])
        setpoints = setpoints_of(setpoint, u, y, inputs, outputs, np.shape(np.asarray(record.y)))
        mask = None if keep is None else checked_mask(keep, len(np.asarray(record.y)))
        _abi.data_add(self._handle, *record)
        if start := stamps(t, dt, u, y)[1]:
            _abi.data_set_start(self._handle, len(self) - 1, start)
        if setpoints is not None:
            _abi.data_set_setpoints(self._handle, len(self) - 1, setpoints)
        if mask is not None:
            _abi.data_keep(self._handle, len(self) - 1, mask)

    def identify(self, *, progress: Progress | None = None, **options: OptionValue) -> Model:
        """The options are those of the task "identify"."""
        with watched_options("identify", options, progress) as handle:
            return Model(_abi.identify(self._handle, handle))


def identify(u: ArrayLike, y: Input = None, *, dt: float | None = None, t: Input = None,
             inputs: Sequence[str] | None = None, outputs: Sequence[str] | None = None,
             setpoint: Setpoint = None, keep: Input = None, progress: Progress | None = None,
             **options: OptionValue) -> Model:
    """A model from one record, with a row per sample and either the step dt or the stamps t.

    A DataFrame or Series gives the names, and without dt and t its index gives the time. One
    DataFrame may hold it all: identify(log, inputs=["valve"], outputs=["level"]).

    `setpoint` is that of a loop in automatic: a signal shaped like y, or a column's name for each
    output, with None for one that had no controller. For one output, a column called sp or
    setpoint is taken by itself; False prevents that.

    `keep` has a truth value for each sample, as log["MODE"] == "AUTO". The record is cut where it
    is false, and nothing is simulated across the gap.

    The options are those of the task "identify", as in identify(u, y, dt=0.1, order=3).
    """
    whole = y is None
    cause, effect = picked(u, inputs, whole), picked(u if whole else y, outputs, whole)
    input_labels, output_labels = names_of(cause, effect)
    data = Data(columns(cause), columns(effect), inputs=input_labels if inputs is None else inputs,
                outputs=output_labels if outputs is None else outputs)
    data.add(u, y, dt=dt, t=t, setpoint=setpoint, keep=keep)
    return data.identify(progress=progress, **options)

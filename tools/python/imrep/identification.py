"""From records or a frequency response to a model."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from . import _abi
from ._frames import Setpoint, names_of, picked, record_of, setpoints_of, times_of
from ._responses import Band, add_points, by_pair
from ._rows import Conditions, Spans, chosen_rows
from ._runtime import Input
from ._support import Hold, columns, complexes, hold_number, name_channels
from ._times import Duration, Times, from_first, ticks
from .errors import InvalidArgumentError
from .model import Model
from .options import OptionValue, Progress, watched_options
from .results import EstimatedResponse


class Data:
    """Separate experiments on one plant with m inputs and p outputs.

    `units`, by channel name, and `time_unit` are labels for the summary, and convert nothing.
    """

    def __init__(self, m: int, p: int, *, inputs: Sequence[str] | None = None,
                 outputs: Sequence[str] | None = None, units: Mapping[str, str] | None = None,
                 time_unit: str = "") -> None:
        self._handle = _abi.data_create(m, p)
        name_channels(self._handle, _abi.data_set_name, (m, inputs), (p, outputs))
        self._names = inputs, outputs
        self._time_unit = time_unit
        _abi.data_set_time_unit(self._handle, time_unit)
        names = [name for letter, count, given in (("u", m, inputs), ("y", p, outputs)) for name in
                 ([f"{letter}{k + 1}" for k in range(count)] if given is None else given)]
        for name, unit in (units or {}).items():
            if name not in names:
                raise InvalidArgumentError(f"{name!r} has a unit, but the channels are {names}")
            _abi.data_set_unit(self._handle, names.index(name), unit)

    def __len__(self) -> int:
        return _abi.data_sizes(self._handle)[2]

    def add(self, u: ArrayLike, y: Input = None, *, dt: Duration | None = None,
            t: Times | None = None, setpoint: Setpoint = None, keep: Input = None,
            during: Spans | None = None, where: Conditions | None = None) -> None:
        """Copies in one experiment, or one DataFrame with all channels. NaN marks a lost value.

        The set-point and the choice of rows are as in `identify`.
        """
        inputs, outputs = self._names
        times = times_of(t, dt, u, y)
        start = from_first(times)[1]
        in_seconds = start is not None or ticks(dt) is not None
        if in_seconds and self._time_unit not in ("", "s"):
            raise InvalidArgumentError("dates and durations become seconds, but time_unit is "
                                       f"{self._time_unit!r}")
        record = record_of(u, y, times, dt, inputs, outputs or [])
        shape = np.shape(np.asarray(record.y))
        setpoints = setpoints_of(setpoint, u, y, inputs, outputs, shape)
        mask = None
        if keep is not None or during is not None or where is not None:
            axis = record.dt * np.arange(shape[0]) if times is None else times
            mask = chosen_rows(shape[0], axis, (u, y), keep, during, where)
        _abi.data_add(self._handle, *record)
        if in_seconds:
            _abi.data_set_time_unit(self._handle, "s")
        if start:
            _abi.data_set_start(self._handle, len(self) - 1, start)
        if setpoints is not None:
            _abi.data_set_setpoints(self._handle, len(self) - 1, setpoints)
        if mask is not None:
            _abi.data_keep(self._handle, len(self) - 1, mask)

    def add_response(self, frequency: ArrayLike, response: ArrayLike, *, weight: Input = None,
                     coherence: Input = None, band: Band | None = None) -> None:
        """Copies in points of a frequency response, in place of records, as identify_response."""
        add_points(self._handle, frequency, response, weight, coherence, band)

    def estimate_response(self, frequency: ArrayLike, hold: Hold = "zoh") -> EstimatedResponse:
        """What the records show at those angular frequencies without a model; NaN where nothing."""
        m, p, _ = _abi.data_sizes(self._handle)
        re, im, error = (
            part.reshape(-1, m, p).transpose(0, 2, 1)
            for part in _abi.data_estimate_response(self._handle, hold_number(hold), frequency))
        return EstimatedResponse(complexes(re, im), error)

    def identify(self, *, progress: Progress | None = None, **options: OptionValue) -> Model:
        """The options are those of the task "identify"."""
        with watched_options("identify", options, progress) as handle:
            return Model(_abi.identify(self._handle, handle))


def identify(u: ArrayLike, y: Input = None, *, dt: Duration | None = None, t: Times | None = None,
             inputs: Sequence[str] | None = None, outputs: Sequence[str] | None = None,
             setpoint: Setpoint = None, keep: Input = None, during: Spans | None = None,
             where: Conditions | None = None, units: Mapping[str, str] | None = None,
             time_unit: str = "", progress: Progress | None = None,
             **options: OptionValue) -> Model:
    """A model from one record, with a row per sample and either the step dt or the stamps t.

    A DataFrame or Series gives the names, and without dt and t its index gives the time. One
    DataFrame may hold it all: identify(log, inputs=["valve"], outputs=["level"]).

    `setpoint` is that of a loop in automatic: a signal shaped like y, or a column's name for each
    output, with None for one that had no controller. For one output, a column called sp or
    setpoint is taken by itself; False prevents that.

    The rows are chosen by `during`, pairs of a start and an end as [(0, 600), (900, None)] or
    dates; by `where`, as {"MODE": "AUTO"}; and by `keep`, a truth value for each sample. The record
    is cut at the other rows, and nothing is simulated across the gap.

    `units`, as {"valve": "%"}, and `time_unit` label the summary. Dates and durations give "s".

    The options are those of the task "identify", as in identify(u, y, dt=0.1, order=3).
    """
    whole = y is None
    cause, effect = picked(u, inputs, whole), picked(u if whole else y, outputs, whole)
    input_labels, output_labels = names_of(cause, effect)
    data = Data(columns(cause), columns(effect), inputs=input_labels if inputs is None else inputs,
                outputs=output_labels if outputs is None else outputs, units=units,
                time_unit=time_unit)
    data.add(u, y, dt=dt, t=t, setpoint=setpoint, keep=keep, during=during, where=where)
    return data.identify(progress=progress, **options)


def identify_response(frequency: ArrayLike, response: ArrayLike, *, weight: Input = None,
                      coherence: Input = None, band: Band | None = None,
                      inputs: Sequence[str] | None = None, outputs: Sequence[str] | None = None,
                      units: Mapping[str, str] | None = None, time_unit: str = "",
                      progress: Progress | None = None, **options: OptionValue) -> Model:
    """A model from a measured frequency response.

    The frequencies are in radians per unit of time: give 2 * pi * f for hertz. The response is
    complex, and indexed by frequency, output and input; the last two indices may be left out. NaN
    marks a lost point. A `weight`, inverse to the variance, or a `coherence` has the same shape, or
    one value per frequency. `band`, as (10, 2000) or (None, 2000), keeps those frequencies.

    The other arguments are those of `identify`.
    """
    _, p, m = by_pair("response", response).shape
    data = Data(m, p, inputs=inputs, outputs=outputs, units=units, time_unit=time_unit)
    data.add_response(frequency, response, weight=weight, coherence=coherence, band=band)
    return data.identify(progress=progress, **options)

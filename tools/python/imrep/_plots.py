"""A model's charts, drawn by matplotlib. Bands reach two standard errors to each side."""

from collections.abc import Iterator
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from ._runtime import Complexes, Input, Reals
from .results import Curve, FrequencyResponse, Origin, StepResponse

_POINTS = 600
_TIME_CONSTANTS = 6  # after which a lag is within 0.25% of its end
_CYCLES = 20  # of a resonance that outlasts them


class Plant(Protocol):
    """What the charts need of a model."""

    inputs: list[str]
    outputs: list[str]

    @property
    def delay(self) -> Reals: ...

    @property
    def poles(self) -> Complexes: ...

    @property
    def zeros(self) -> Complexes: ...

    @property
    def origin(self) -> Origin: ...

    def step_response(self, time: ArrayLike, output: int, input: int) -> StepResponse: ...

    def frequency_response(self, frequency: ArrayLike, output: int,
                           input: int) -> FrequencyResponse: ...


def _panels(rows: int, columns: int, axes: Any, sharex: bool = True) -> Any:
    if axes is not None:
        return np.reshape(axes, (rows, columns))
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError("imrep draws with matplotlib, which is not installed") from error
    return pyplot.subplots(rows, columns, sharex=sharex, squeeze=False, constrained_layout=True,
                           figsize=(3.5 + 3 * columns, 1.5 + 2 * rows))[1]


def _pairs(model: Plant) -> Iterator[tuple[int, int, str]]:
    for i, output in enumerate(model.outputs):
        for j, input in enumerate(model.inputs):
            yield i, j, f"{input} → {output}"


def _banded(panel: Any, x: Reals, y: Reals, low: Reals, high: Reals) -> None:
    (line,) = panel.plot(x, y)
    if not np.isnan(low).all():
        panel.fill_between(x, low, high, color=line.get_color(), alpha=0.2, linewidth=0)
    panel.grid(True, alpha=0.3)


def _corners(model: Plant, roots: Any) -> Reals:
    """Their sizes, without those that only rounding keeps from 0."""
    sizes: Reals = np.abs(roots)
    sizes = sizes[sizes > 1e-9 * np.abs(model.poles).max(initial=0)]
    return sizes


def _settling_time(model: Plant) -> float:
    origin, poles = model.origin, model.poles
    poles = poles[np.isin(np.abs(poles), _corners(model, poles))]
    rates = np.maximum(np.where(poles.real > 0, 2 * poles.real, -poles.real) / _TIME_CONSTANTS,
                       np.abs(poles.imag) / (2 * np.pi * _CYCLES))
    delay = float(model.delay.max())
    span = 1 / rates.min() if rates.size else max(4 * delay, 50 * origin.sample_time) or 1.0
    return delay + float(min(span, 2 * origin.samples * origin.sample_time or np.inf))


def step(model: Plant, time: Input, axes: Any) -> Any:
    times = np.linspace(0, _settling_time(model), _POINTS) if time is None else np.asarray(time)
    panels = _panels(len(model.outputs), len(model.inputs), axes)
    for i, j, title in _pairs(model):
        response, error = model.step_response(times, i, j)
        _banded(panels[i, j], times, response, response - 2 * error, response + 2 * error)
        panels[i, j].set_title(title, parse_math=False)
        panels[-1, j].set_xlabel("time")
    return panels[0, 0].figure


def _frequencies(model: Plant) -> Reals:
    corners = _corners(model, np.concatenate([model.poles, model.zeros]))
    low, high = (corners.min() / 10, corners.max() * 10) if corners.size else (0.01, 100)
    if model.origin.sample_time > 0:
        high = min(high, np.pi / model.origin.sample_time)
    low = min(low, high / 100)
    peaks = model.poles.imag * (1 + 1e-6)  # beside an undamped pole rather than on it
    return np.union1d(np.geomspace(low, high, _POINTS), peaks[(low < peaks) & (peaks < high)])


def bode(model: Plant, frequency: Input, axes: Any) -> Any:
    w = _frequencies(model) if frequency is None else np.asarray(frequency)
    panels = _panels(2 * len(model.outputs), len(model.inputs), axes)
    delay = model.delay
    for i, j, title in _pairs(model):
        size, phase, size_error, phase_error = model.frequency_response(w, i, j)
        above, below = panels[2 * i:2 * i + 2, j]
        with np.errstate(divide="ignore"):
            _banded(above, w, *20 * np.log10(
                [size, np.maximum(size - 2 * size_error, size / 10), size + 2 * size_error]))
        margin = np.minimum(2 * phase_error, np.pi)
        _banded(below, w, *np.degrees([phase, phase - margin, phase + margin]))
        # Dead time turns the phase without end, and would flatten all else.
        lowest = np.degrees(np.nanmin(phase + w * delay[i, j])) - 360
        if below.get_ylim()[0] < lowest:
            below.set_ylim(lowest, np.degrees(np.nanmax(phase)) + 20)
        above.set_title(title, parse_math=False)
        above.set(xscale="log", ylabel="magnitude, dB")
        below.set(xscale="log", ylabel="phase, degrees")
        panels[-1, j].set_xlabel("frequency, rad per unit of time")
    return panels[0, 0].figure


def curves(inputs: list[str], known: dict[str, Curve], axes: Any) -> Any:
    panels = _panels(1, len(inputs), axes, sharex=False)[0]
    for name, panel in zip(inputs, panels):
        if name in known:
            values, effect = known[name]
            panel.plot(values, values, color="0.6")
            panel.plot(values, effect, ".-")
        panel.set_title(f"effect of {name}" if name in known else f"{name} has no curve",
                        parse_math=False)
        panel.set_xlabel(name, parse_math=False)
        panel.grid(True, alpha=0.3)
    return panels[0].figure


def fit(model: Plant, times: ArrayLike, measured: Reals, modelled: Reals, fits: Reals,
        label: str, axes: Any) -> Any:
    panels = _panels(len(model.outputs), 1, axes)[:, 0]
    for i, (name, panel) in enumerate(zip(model.outputs, panels)):
        panel.plot(times, measured[:, i], ".", color="0.6", markersize=3, label="measured")
        panel.plot(times, modelled[:, i], label=label)
        panel.set_title(name if np.isnan(fits[i]) else f"{name}, fit {fits[i]:.1f} %",
                        parse_math=False)
        panel.grid(True, alpha=0.3)
    panels[0].legend(loc="upper right")
    panels[-1].set_xlabel("time")
    return panels[0].figure

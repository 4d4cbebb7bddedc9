"""The points of a measured frequency response, from arrays to a data handle."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _abi
from ._runtime import Input
from .errors import InvalidArgumentError, InvalidDataError

Band = tuple[float | None, float | None]
LEAST_NOISE = 1e-3  # what the rounding of a coherence hides


def by_pair(name: str, values: ArrayLike) -> NDArray[Any]:
    """With the three indices frequency, output and input."""
    array = np.asarray(values)
    if not 1 <= array.ndim <= 3:
        raise InvalidArgumentError(f"{name} has {array.ndim} indices, but needs that of the "
                                   "frequency, and at most an output's and an input's")
    return array.reshape(array.shape + (1,) * (3 - array.ndim))


def weights_of(weight: Input, coherence: Input, shape: tuple[int, ...]) -> NDArray[Any]:
    if weight is not None and coherence is not None:
        raise InvalidArgumentError("give weight or coherence, not both")
    name, given = ("weight", weight) if coherence is None else ("coherence", coherence)
    weights = np.ones(shape) if given is None else by_pair(name, given).astype(float)
    if weights.shape not in (shape, (shape[0], 1, 1)):
        raise InvalidArgumentError(f"{name} has the shape {weights.shape}, but needs {shape}, or "
                                   "one value per frequency")
    if coherence is not None:
        if np.any((weights < 0) | (weights > 1.01)):
            raise InvalidDataError("a coherence must lie between 0 and 1")
        weights = weights / (np.maximum(1 - weights, 0) + LEAST_NOISE)
    return np.broadcast_to(weights, shape)


def add_points(data: _abi.DataHandle, frequency: ArrayLike, response: ArrayLike,
               weight: Input = None, coherence: Input = None, band: Band | None = None) -> None:
    m, p, _ = _abi.data_sizes(data)
    frequencies = np.asarray(frequency, dtype=float)
    values = by_pair("response", response)
    if not np.iscomplexobj(values):
        raise InvalidDataError("the response is real, so it has no phase; give "
                               "gain * exp(1j * phase), with the phase in radians")
    if values.shape != (*frequencies.shape, p, m):
        raise InvalidArgumentError(f"the response has the shape {values.shape}, but needs "
                                   f"{(frequencies.size, p, m)}: frequencies, outputs and inputs")
    weights = weights_of(weight, coherence, values.shape)
    # The library refuses these too, but only after it has taken the pairs before.
    if np.any(np.isinf(values)) or np.any(np.isinf(weights) | (weights < 0)):
        raise InvalidDataError("the response or a weight is infinite, or a weight is negative")
    low, high = band or (None, None)
    kept = ~((frequencies < (-np.inf if low is None else low)) |
             (frequencies > (np.inf if high is None else high)))
    if band is not None and not kept.any():
        raise InvalidArgumentError(f"no frequency lies in the band {band}")
    for output, input in np.ndindex(p, m):
        points = values[kept, output, input]
        _abi.data_add_response(data, output, input, frequencies[kept], points.real, points.imag,
                               weights[kept, output, input])

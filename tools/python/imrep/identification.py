"""From records to a model."""

from collections.abc import Sequence

from numpy.typing import ArrayLike

from . import _abi
from ._runtime import Input
from ._support import columns, name_channels, step
from .model import Model
from .options import OptionValue, Progress, watched_options


class Data:
    """Separate experiments on one plant with m inputs and p outputs."""

    def __init__(self, m: int, p: int, *, inputs: Sequence[str] | None = None,
                 outputs: Sequence[str] | None = None) -> None:
        self._handle = _abi.data_create(m, p)
        name_channels(self._handle, _abi.data_set_name, (m, inputs), (p, outputs))

    def __len__(self) -> int:
        return _abi.data_sizes(self._handle)[2]

    def add(self, u: ArrayLike, y: ArrayLike, *, dt: float | None = None, t: Input = None) -> None:
        """Copies in one experiment. NaN marks a missing value."""
        _abi.data_add(self._handle, t, step(t, dt), u, y)

    def identify(self, *, progress: Progress | None = None, **options: OptionValue) -> Model:
        """The options are those of the task "identify"."""
        with watched_options("identify", options, progress) as handle:
            return Model(_abi.identify(self._handle, handle))


def identify(u: ArrayLike, y: ArrayLike, *, dt: float | None = None, t: Input = None,
             inputs: Sequence[str] | None = None, outputs: Sequence[str] | None = None,
             progress: Progress | None = None, **options: OptionValue) -> Model:
    """A model from one record, with a row per sample and either the step dt or the stamps t.

    The options are those of the task "identify", as in identify(u, y, dt=0.1, order=3).
    """
    data = Data(columns(u), columns(y), inputs=inputs, outputs=outputs)
    data.add(u, y, dt=dt, t=t)
    return data.identify(progress=progress, **options)

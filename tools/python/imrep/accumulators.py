"""Gramians and streams, which take samples in chunks and keep none of them."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from . import _abi
from ._runtime import Reals
from ._support import Hold, hold_number, name_channels, serialised
from ._times import Duration, seconds
from .model import Model
from .options import OptionValue, make_options


class Gramian:
    """The Gramian of the jets (u, u', ..., y, y', ...) with `levels` derivatives from the 0th."""

    def __init__(self, m: int, p: int, levels: int, *, dt: Duration, window: Duration,
                 alpha: float = 0, hold: Hold = "spline", stride: int = 0) -> None:
        self._handle = _abi.gramian_create(m, p, levels, seconds(dt), seconds(window), alpha,
                                           hold_number(hold), stride)

    @property
    def jets(self) -> int:
        """How many it has taken."""
        return _abi.gramian_sizes(self._handle)[3]

    def add(self, u: ArrayLike, y: ArrayLike) -> None:
        _abi.gramian_add(self._handle, u, y)

    def add_jets(self, jets: ArrayLike) -> None:
        _abi.gramian_add_jets(self._handle, jets)

    def cut(self) -> None:
        """Ends an experiment."""
        _abi.gramian_cut(self._handle)

    def matrix(self, centred: bool = False) -> Reals:
        return _abi.gramian_matrix(self._handle, centred)

    def spectrum(self) -> tuple[Reals, int]:
        """The noise-weighted singular values, and the input's order of persistent excitation."""
        return _abi.gramian_spectrum(self._handle)

    def image(self, order: int) -> Reals:
        return _abi.gramian_image(self._handle, order)

    def model(self, order: int, feedthrough: bool = False) -> Model:
        return Model(_abi.gramian_model(self._handle, order, feedthrough))


class Stream:
    """Identification in constant memory, with options of the task "stream". It can be pickled."""

    def __init__(self, m: int, p: int, *, dt: Duration, inputs: Sequence[str] | None = None,
                 outputs: Sequence[str] | None = None, **options: OptionValue) -> None:
        self._handle = _abi.stream_create(make_options("stream", options), m, p, seconds(dt))
        name_channels(self._handle, _abi.stream_set_name, (m, inputs), (p, outputs))

    def __reduce__(self) -> tuple[object, tuple[bytes]]:
        return Stream.from_bytes, (self.to_bytes(),)

    @staticmethod
    def from_bytes(content: bytes) -> "Stream":
        stream = Stream.__new__(Stream)
        stream._handle = _abi.stream_deserialise(np.frombuffer(content, np.uint8))
        return stream

    def to_bytes(self) -> bytes:
        return serialised(self._handle, _abi.stream_serialise)

    @property
    def samples(self) -> int:
        """How many it has taken."""
        return _abi.stream_sizes(self._handle)[2]

    def add(self, u: ArrayLike, y: ArrayLike) -> None:
        _abi.stream_add(self._handle, u, y)

    def cut(self) -> None:
        """Ends an experiment."""
        _abi.stream_cut(self._handle)

    def merge(self, other: "Stream") -> None:
        _abi.stream_merge(self._handle, other._handle)

    def model(self, **options: OptionValue) -> Model:
        """A model of the samples so far. These options override those given at creation."""
        return Model(_abi.stream_model(self._handle, make_options("stream", options)))

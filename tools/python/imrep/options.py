"""Keyword arguments as options of the library."""

import numbers
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _abi
from ._runtime import decoded
from ._times import Duration, seconds

OptionValue = ArrayLike | Duration | None
Progress = Callable[[float, str], bool | None]
"""Takes the fraction done and the name of the stage. True, or an exception, cancels the work."""

_TYPES = {_abi.OPTION_INTEGER: "integer", _abi.OPTION_REAL: "real", _abi.OPTION_REALS: "reals",
          _abi.OPTION_SWITCH: "switch", _abi.OPTION_CHOICE: "choice"}


class Option(NamedTuple):
    name: str
    type: str
    range: str
    default: str
    description: str


def describe_options(task: str) -> list[Option]:
    """The options of a task, such as "identify"."""
    handle = _abi.options_create(task)
    rows = (_abi.options_describe(handle, index) for index in range(_abi.options_count(handle)))
    return [Option(name, _TYPES[kind], *texts) for name, kind, *texts in rows]


def make_options(task: str, values: Mapping[str, OptionValue]) -> _abi.OptionsHandle:
    """None leaves a default. A trailing underscore is dropped, for names such as lambda."""
    handle = _abi.options_create(task)
    for keyword, given in values.items():
        name, value = keyword.removesuffix("_"), seconds(given)
        if isinstance(value, (bool, np.bool_)):
            _abi.options_set_text(handle, name, "yes" if value else "no")
        elif isinstance(value, str):
            _abi.options_set_text(handle, name, value)
        elif isinstance(value, numbers.Integral):
            _abi.options_set_integer(handle, name, int(value))
        elif isinstance(value, numbers.Real):
            _abi.options_set_real(handle, name, float(value))
        elif value is not None:
            _abi.options_set_reals(handle, name, value)
    return handle


@contextmanager
def watched_options(task: str, values: Mapping[str, OptionValue],
                    progress: Progress | None) -> Iterator[_abi.OptionsHandle]:
    """Options that report progress until the block ends."""
    raised: list[BaseException] = []

    def report(_context: int | None, fraction: float, stage: bytes) -> bool:
        try:
            return progress is not None and bool(progress(fraction, decoded(stage)))
        except BaseException as error:  # it cannot cross the library, so it is raised afterwards
            raised.append(error)
            return True

    handle = make_options(task, values)
    callback = None if progress is None else _abi.ProgressCallback(report)
    _abi.options_set_progress(handle, callback, None)
    try:
        yield handle
    finally:
        if raised:
            raise raised[0] from None

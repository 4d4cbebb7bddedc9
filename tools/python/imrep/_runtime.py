"""Loads the library, and passes arrays, strings and handles across its boundary."""

import ctypes as ct
import operator
import os
from ctypes.util import find_library
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import InvalidArgumentError, error_for

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Integers = NDArray[np.int64]
Codes = NDArray[np.int32]
Bytes = NDArray[np.uint8]
Input = ArrayLike | None
_Array = NDArray[Any] | None
_SONAME = "libimrep.so.1"


def _default_library() -> str:
    if os.name == "nt":  # Python loads no DLL from PATH by its bare name
        return find_library("imrep") or "imrep.dll"
    carried = Path(__file__).with_name(_SONAME)
    return str(carried) if carried.exists() else _SONAME


def _load() -> ct.CDLL:
    try:
        return ct.CDLL(os.environ.get("IMREP_LIBRARY") or _default_library())
    except OSError as error:
        remedy, name = (("put the bin folder of imrep's zip on PATH", "imrep.dll")
                        if os.name == "nt" else ("install the wheel", "libimrep.so"))
        raise ImportError(f"{error}; {remedy}, or set IMREP_LIBRARY to the path of "
                          f"{name}") from error


library = _load()


def declare(name: str, result: Any, *arguments: Any) -> None:
    function = getattr(library, name, None)
    if function is None:
        raise ImportError(f"the library is older than this package: it lacks {name}")
    function.restype = result
    function.argtypes = arguments


class Handle:
    """Owns an object of the library. ctypes passes it as the pointer."""

    destroy: Any

    def __init__(self) -> None:
        self._as_parameter_ = ct.c_void_p()

    def __del__(self) -> None:
        self.destroy(self)

    def receiver(self) -> object:
        return ct.byref(self._as_parameter_)


def check(status: int) -> None:
    if status != 0:
        raise error_for(status, decoded(library.imrep_last_error()))


def decoded(text: bytes | None) -> str:
    return (text or b"").decode(errors="replace")


def encoded(text: str) -> bytes:
    if "\0" in text:
        raise InvalidArgumentError(f"{text!r} holds a null character")
    return text.encode(errors="surrogateescape")


def integer(value: int, c_type: Any) -> int:
    """Refuses what ctypes would silently wrap around."""
    if c_type(operator.index(value)).value != value:
        raise InvalidArgumentError(f"the integer {value} is out of range")
    return int(value)


def is_missing(item: object) -> bool:
    """None, or one of pandas' marks, which are known by name since pandas may be absent."""
    return item is None or type(item).__name__ in ("NAType", "NaTType")


def as_array(values: Input, c_type: Any, axes: int) -> _Array:
    """Column-major, with missing axes added: a vector is one column. Masked values are NaN."""
    if values is None:
        return None
    if np.iscomplexobj(values):
        raise InvalidArgumentError("complex values were given where real ones are needed")
    if isinstance(values, np.ma.MaskedArray):
        values = np.where(values.mask, np.nan, values.data)
    array: NDArray[Any] = np.asarray(values)
    if array.dtype.kind in "Mm":
        raise InvalidArgumentError("dates or durations were given where numbers are needed")
    if array.dtype == object:
        array = np.where(np.vectorize(is_missing, [bool])(array), np.nan, array)
    array = np.require(array, c_type, ["F", "A", "E"])
    return array.reshape(array.shape + (1,) * (axes - array.ndim), order="F")


def extent(*carriers: tuple[_Array, int]) -> int:
    """The length of the first array that is given, along its axis."""
    return next((array.shape[axis] for array, axis in carriers if array is not None), 0)


def check_shape(name: str, array: _Array, *shape: int) -> None:
    if array is not None and array.shape != shape:
        raise InvalidArgumentError(f"{name} has the shape {array.shape} but must have {shape}")


def allocate(c_type: Any, *shape: int) -> NDArray[Any]:
    # A negative size is left for the library to refuse, by its name.
    return np.zeros([max(size, 0) for size in shape], c_type, order="F")


def address(array: _Array) -> int | None:
    return None if array is None or array.size == 0 else array.ctypes.data


def leading(matrix: _Array) -> int:
    return 1 if matrix is None else max(1, matrix.shape[0])

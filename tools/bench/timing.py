"""The builds that a speed benchmark times in one run: this one, and an earlier release."""

import argparse
import ctypes
import math
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np


class Build:
    """A build folder or an installation. Two libraries can be loaded side by side."""

    def __init__(self, name: str, folder: Path) -> None:
        self.name = name
        self.command = (folder / "bin" / "imrep").resolve()
        self._library = ctypes.CDLL(str((folder / "lib" / "libimrep.so").resolve()))

    def call(self, name: str, *arguments: Any) -> None:
        """Calls imrep_NAME. An int stands for an int64_t, and an array for its address."""
        def converted(x: Any) -> Any:
            if isinstance(x, np.ndarray):
                return ctypes.c_void_p(x.ctypes.data)
            return {int: ctypes.c_int64, float: ctypes.c_double}.get(type(x), lambda same: same)(x)

        status = getattr(self._library, f"imrep_{name}")(*map(converted, arguments))
        if status != 0 and not name.endswith("_destroy"):
            raise RuntimeError(f"imrep_{name} of the {self.name} ended with status {status}")


def add_build_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--build", type=Path, default=Path(__file__).parents[2] / "build",
                        help="the build folder to time")
    parser.add_argument("--release", type=Path, help="an installed release to time beside it")


def builds_of(arguments: argparse.Namespace) -> list[Build]:
    folders = {"imrep": arguments.build, "release": arguments.release}
    return [Build(name, folder) for name, folder in folders.items() if folder]


def least_times(calls: Sequence[Callable[[], Any]], repeats: int) -> list[float]:
    """The least CPU time of each call. They take turns, so that a busy spell hits all alike."""
    times = [math.inf] * len(calls)
    for _ in range(repeats):
        for k, call in enumerate(calls):
            start = time.process_time()
            call()
            times[k] = min(times[k], time.process_time() - start)
    return times


def print_row(*cells: object, head: bool = False) -> None:
    print("\n" * head + "| " + " | ".join(map(str, cells)) + " |", flush=True)
    if head:
        print_row(*["---"] * len(cells))

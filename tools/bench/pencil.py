#!/usr/bin/python3
"""Times the Kronecker structure of a random n x (n + 2) pencil beside SLICOT's AG08BD."""

import argparse
import ctypes
import ctypes.util
import math
import os
import sys
import time
from collections.abc import Callable

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np  # noqa: E402
from numpy.typing import NDArray  # noqa: E402

from imrep import _abi  # noqa: E402

Matrix = NDArray[np.float64]


def slicot_indices(slicot: ctypes.CDLL, e: Matrix, a: Matrix) -> list[int]:
    """The right indices by AG08BD, as a system without inputs or outputs, and with no scaling."""
    rows, columns = a.shape
    e, a = e.copy(order="F"), a.copy(order="F")
    unused = np.zeros(1)
    counts = np.zeros((7, 1), np.int32)  # NFZ, NRANK, NIZ, DINFZ, NKROR, NINFE, NKROL
    lists = np.zeros((5, columns + 2), np.int32)  # INFZ, KRONR, INFE, KRONL, IWORK
    work = np.empty(columns * (columns + 128))
    info = np.zeros(1, np.int32)
    arguments = [rows, columns, 0, 0, a, rows, e, rows, unused, rows, unused, 1, unused, 1,
                 *counts, *lists[:4], np.zeros(1), lists[4], work, work.size, info]
    slicot.ag08bd_(b"N", *(ctypes.byref(ctypes.c_int(x)) if isinstance(x, int)
                           else ctypes.c_void_p(np.asarray(x).ctypes.data) for x in arguments),
                   ctypes.c_size_t(1))
    if info[0] != 0:
        sys.exit(f"AG08BD failed with INFO = {info[0]}")
    return sorted(lists[1, :counts[4, 0]].tolist())


def our_indices(e: Matrix, a: Matrix) -> list[int]:
    return [int(index) for index in _abi.pencil_structure(_abi.pencil_create(None, e, a))[0]]


def least_times(calls: list[Callable[[], list[int]]], repeats: int) -> list[float]:
    """The least CPU time of each call. They take turns, and must agree."""
    times = [math.inf] * len(calls)
    for _ in range(repeats):
        answers = []
        for k, call in enumerate(calls):
            start = time.process_time()
            answers.append(call())
            times[k] = min(times[k], time.process_time() - start)
        if any(answer != answers[0] for answer in answers):
            sys.exit(f"the right indices differ: {answers}")
    return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="small sizes only")
    sizes = [100, 200] if parser.parse_args().quick else [100, 200, 400, 800, 1600]
    path = ctypes.util.find_library("slicot")
    if path is None:
        sys.exit("SLICOT is not installed; on Debian it is libslicot-dev")
    slicot = ctypes.CDLL(path)
    random = np.random.default_rng(1)
    print("| n | imrep (ms) | AG08BD (ms) | times faster | imrep grows as n to the power |")
    print("| --- | --- | --- | --- | --- |")
    previous = 0.0
    for n in sizes:
        e, a = (np.asfortranarray(random.normal(size=(n, n + 2))) for _ in range(2))
        ours, peer = least_times([lambda: our_indices(e, a), lambda: slicot_indices(slicot, e, a)],
                                 max(2, 4_000_000 // n**2))
        growth = f"{math.log2(ours / previous):.1f}" if previous else ""
        print(f"| {n} | {1e3 * ours:.3g} | {1e3 * peer:.3g} | {peer / ours:.1f} | {growth} |")
        previous = ours


if __name__ == "__main__":
    main()

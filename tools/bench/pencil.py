#!/usr/bin/python3
"""Times the Kronecker structure of a random n x (n + 2) pencil beside SLICOT's AG08BD."""

import argparse
import ctypes
import ctypes.util
import os
import sys
from functools import partial

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np  # noqa: E402
from numpy.typing import NDArray  # noqa: E402

from timing import Build, add_build_arguments, builds_of, least_times, print_row  # noqa: E402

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


def our_indices(build: Build, e: Matrix, a: Matrix) -> list[int]:
    rows, columns = a.shape
    pencil, indices = ctypes.c_void_p(), np.full(columns, -1)
    build.call("pencil_create", None, rows, columns, e, rows, a, rows, ctypes.byref(pencil))
    build.call("pencil_structure", pencil, indices, None, None)
    build.call("pencil_destroy", pencil)
    return list(indices[indices >= 0].tolist())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", nargs="*", type=int, default=[100, 200, 400, 800, 1600])
    parser.add_argument("--quick", action="store_true", help="the first two sizes only")
    add_build_arguments(parser)
    arguments = parser.parse_args()
    builds = builds_of(arguments)
    path = ctypes.util.find_library("slicot")
    if path is None:
        sys.exit("SLICOT is not installed; on Debian it is libslicot-dev")
    slicot = ctypes.CDLL(path)
    random = np.random.default_rng(1)
    print_row("n", "AG08BD (ms)", *(f"{build.name} (ms), times faster" for build in builds),
              head=True)
    for n in arguments.sizes[:2 if arguments.quick else None]:
        e, a = (np.asfortranarray(random.normal(size=(n, n + 2))) for _ in range(2))
        calls = [partial(slicot_indices, slicot, e, a),
                 *(partial(our_indices, build, e, a) for build in builds)]
        answers = [call() for call in calls]
        if any(answer != answers[0] for answer in answers):
            sys.exit(f"the right indices differ: {answers}")
        peer, *ours = least_times(calls, max(2, 2_000_000 // n**2))
        print_row(n, f"{1e3 * peer:.3g}", *(f"{1e3 * t:.3g}, {peer / t:.1f}" for t in ours))


if __name__ == "__main__":
    main()

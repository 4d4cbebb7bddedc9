"""The Gramian of 2 channels with 4 levels, beside a peer that forms the same jets and then W W'.

For a jet at every sample the peer is SciPy's oaconvolve. At imrep's own stride it is NumPy's
product of the strided windows with the taps.
"""

import argparse
import ctypes
import os
import warnings
from functools import partial

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np  # noqa: E402
from numpy.lib.stride_tricks import sliding_window_view  # noqa: E402
from numpy.polynomial import Polynomial  # noqa: E402
from scipy import linalg, signal  # noqa: E402

from plants import Array, response  # noqa: E402
from timing import Build, add_build_arguments, builds_of, least_times, print_row  # noqa: E402

WINDOWS = (84, 3000)
LEVELS = 4
ALPHA = 8
SPLINE_HOLD = ctypes.c_int32(2)
POLES = np.array([-2, -1 + 4j, -1 - 4j])  # per half-window


def experiment(samples: int, window: int, seed: int) -> tuple[Array, Array]:
    """A third-order plant that suits the window, with a smooth input and 40 dB of noise."""
    random = np.random.default_rng(seed)
    rate = 2 / window
    u = signal.sosfilt(signal.butter(4, 8 * rate / np.pi, output="sos"),
                       random.standard_normal(samples))
    a, b, c, _ = signal.zpk2ss([], POLES, 34)
    y = response(rate * a, rate * b, c, u[:, None], False, np.zeros(3))[:, 0]
    return u, y + 0.01 * y.std() * random.standard_normal(samples)


def taps_of(window: int) -> Array:
    """A row per level, with time in half-windows."""
    kernel = Polynomial([1, 0, -1]) ** ALPHA
    tau = np.linspace(-1, 1, window + 1)
    return np.asarray([kernel.deriv(k)(tau) for k in range(LEVELS)] / kernel(tau).sum())


def peer_gramian(u: Array, y: Array, taps: Array, stride: int) -> Array:
    if stride == 1:
        jets = np.array([signal.oaconvolve(x, row, "valid") for x in (u, y) for row in taps])
        return np.asarray(jets @ jets.T)
    oldest_first = taps[:, ::-1].T.copy()
    windows = [sliding_window_view(x, len(oldest_first))[::stride] for x in (u, y)]
    # Overlapping windows reach BLAS only as a copy, so they go in blocks that stay in the cache.
    block, gramian = max(64, 50_000 // len(oldest_first)), np.zeros((2 * LEVELS, 2 * LEVELS))
    for first in range(0, len(windows[0]), block):
        jets = np.hstack([x[first:first + block].copy() @ oldest_first for x in windows])
        gramian += jets.T @ jets
    return gramian


def our_gramian(build: Build, u: Array, y: Array, window: int, stride: int) -> tuple[Array, int]:
    """The Gramian and the number of its jets. A stride of 0 is imrep's own."""
    gramian, jets = ctypes.c_void_p(), np.zeros(1, np.int64)
    matrix = np.zeros((2 * LEVELS, 2 * LEVELS))
    build.call("gramian_create", 1, 1, LEVELS, 2 / window, 2.0, float(ALPHA), SPLINE_HOLD, stride,
               ctypes.byref(gramian))
    build.call("gramian_add", gramian, len(u), u, len(u), y, len(y))
    build.call("gramian_matrix", gramian, ctypes.c_int32(0), matrix, len(matrix))
    build.call("gramian_sizes", gramian, None, None, None, jets)
    build.call("gramian_destroy", gramian)
    return matrix, int(jets[0])


def denominator(gramian: Array, taps: Array) -> Array:
    """The plant's, from the noise-weighted null vector, in the same way for both Gramians."""
    inputs, outputs = slice(LEVELS), slice(LEVELS, None)
    explained = linalg.solve(gramian[inputs, inputs], gramian[inputs, outputs], assume_a="sym")
    rest = gramian[outputs, outputs] - gramian[outputs, inputs] @ explained
    null = linalg.eigh(rest, taps @ taps.T)[1][:, 0]
    return np.asarray(null[:-1] / null[-1])


def gap_to_every_sample(build: Build, samples: int, window: int) -> float:
    """Of the model from imrep's stride, in standard errors: the scatter over fresh experiments."""
    taps = taps_of(window)
    models = [denominator(our_gramian(build, *experiment(samples, window, seed), window, 0)[0],
                          taps) for seed in range(9)]
    dense = denominator(peer_gramian(*experiment(samples, window, 0), taps, 1), taps)
    return float(np.max(np.abs(models[0] - dense) / np.std(models[1:], axis=0, ddof=1)))


def print_times(builds: list[Build], samples: int, window: int) -> None:
    taps = taps_of(window)
    u, y = experiment(samples, window, 0)
    own_stride = round((samples - window) / our_gramian(builds[0], u, y, window, 0)[1])
    for stride in (own_stride, 1):
        peer, *ours = least_times(
            [partial(peer_gramian, u, y, taps, stride),
             *(partial(our_gramian, build, u, y, window, stride) for build in builds)],
            2 if stride == 1 else 10)
        print_row(window, stride, f"{1e3 * peer:.3g}",
                  *(f"{1e3 * t:.3g}, {peer / t:.2g}" for t in ours))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="200,000 samples, not 2,000,000")
    add_build_arguments(parser)
    arguments = parser.parse_args()
    builds, samples = builds_of(arguments), 200_000 if arguments.quick else 2_000_000
    warnings.simplefilter("ignore", signal.BadCoefficients)
    print_row("window", "stride", "peer (ms)",
              *(f"{build.name} (ms), times faster" for build in builds), head=True)
    for window in WINDOWS:
        print_times(builds, samples, window)
    print_row("window", "from the model of every sample, in standard errors", head=True)
    for window in WINDOWS:
        print_row(window, f"{gap_to_every_sample(builds[0], samples, window):.2g}")


if __name__ == "__main__":
    main()

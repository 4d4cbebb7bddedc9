"""The Gramian of 2 channels with 4 levels, beside SciPy's oaconvolve followed by W W'."""

import argparse
import os
import time
import warnings
from collections.abc import Callable
from typing import Any

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np  # noqa: E402
from numpy.polynomial import Polynomial  # noqa: E402
from scipy import linalg, signal  # noqa: E402

import imrep  # noqa: E402
from plants import Array, response  # noqa: E402

LEVELS = 4
ALPHA = 8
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


def peer_gramian(u: Array, y: Array, taps: Array) -> Array:
    jets = np.array([signal.oaconvolve(x, row, "valid") for x in (u, y) for row in taps])
    return np.asarray(jets @ jets.T)


def our_gramian(u: Array, y: Array, window: int) -> Array:
    gramian = imrep.Gramian(1, 1, LEVELS, dt=2 / window, window=2, alpha=ALPHA)
    gramian.add(u, y)
    return gramian.matrix()


def denominator(gramian: Array, taps: Array) -> Array:
    """The plant's, from the noise-weighted null vector, in the same way for both Gramians."""
    inputs, outputs = slice(LEVELS), slice(LEVELS, None)
    explained = linalg.solve(gramian[inputs, inputs], gramian[inputs, outputs], assume_a="sym")
    rest = gramian[outputs, outputs] - gramian[outputs, inputs] @ explained
    null = linalg.eigh(rest, taps @ taps.T)[1][:, 0]
    return np.asarray(null[:-1] / null[-1])


def least_time(call: Callable[[], Any], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        start = time.process_time()
        call()
        times.append(time.process_time() - start)
    return min(times)


def compare(samples: int, window: int, runs: int) -> str:
    taps = taps_of(window)
    u, y = experiment(samples, window, 0)
    ours = least_time(lambda: our_gramian(u, y, window), 20)
    peer = least_time(lambda: peer_gramian(u, y, taps), 3)
    one_pass = least_time(lambda: u @ y, 20)
    gap = denominator(our_gramian(u, y, window), taps) - denominator(peer_gramian(u, y, taps), taps)
    # The standard errors are the scatter over fresh noise and inputs.
    repeated = [denominator(our_gramian(*experiment(samples, window, seed), window), taps)
                for seed in range(1, runs + 1)]
    distance = np.max(np.abs(gap) / np.std(repeated, axis=0, ddof=1))
    return (f"| {window} | {1e3 * ours:.3g} | {1e3 * peer:.3g} | {peer / ours:.0f} "
            f"| {ours / one_pass:.1f} | {distance:.2g} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="200,000 samples, not 2,000,000")
    samples = 200_000 if parser.parse_args().quick else 2_000_000
    warnings.simplefilter("ignore", signal.BadCoefficients)
    print("| window | imrep (ms) | SciPy (ms) | times faster | passes over the data "
          "| gap between the models, in standard errors |")
    print("| --- | --- | --- | --- | --- | --- |")
    for window in (84, 3000):
        print(compare(samples, window, runs=8))


if __name__ == "__main__":
    main()

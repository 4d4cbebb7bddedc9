"""Models from measured and from simulated frequency responses.

A measured response is fitted on every other frequency, and scored on those between.
"""

import argparse
import os
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np  # noqa: E402
from numpy.typing import NDArray  # noqa: E402

import imrep  # noqa: E402
from timing import print_row  # noqa: E402

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Random = np.random.Generator
DECADES = np.geomspace(0.01, 100, 200)


class Trial(NamedTuple):
    frequency: Reals
    response: Complexes
    order: int
    noise: Reals  # of the real and of the imaginary part


def with_relative_noise(frequency: Reals, response: Complexes, order: int,
                        share: float = 0.01) -> Trial:
    return Trial(frequency, response, order, share * np.abs(response))


def process(rng: Random, frequency: Reals = DECADES) -> Trial:
    """One to five lags and resonances, at least a factor 2.5 apart, behind a dead time."""
    s = 1j * frequency
    corners = rng.permutation(np.geomspace(0.1, 10, 5) * rng.uniform(0.9, 1.1, 5))
    order = int(rng.integers(1, 6))
    pairs = int(rng.integers(0, order // 2 + 1))
    response = np.exp(-s * 10 ** rng.uniform(-1.7, 0.3)) * 10 ** rng.uniform(-2, 2)
    for corner in corners[:pairs]:
        response /= (s / corner) ** 2 + 2 * 10 ** rng.uniform(-1.5, -0.2) * s / corner + 1
    for corner in corners[pairs:order - pairs]:
        response /= s / corner + 1
    if 1 < order < 5 + pairs and rng.random() < 0.5:
        response *= 1 + rng.choice([-1, 1]) * s / corners[-1]
    return with_relative_noise(frequency, response, order)


def noise_floor(rng: Random) -> Trial:
    """The same, sinking into a noise of a thousandth of its gain."""
    trial = process(rng)
    return trial._replace(noise=np.hypot(trial.noise, 1e-3 * np.abs(trial.response[0])))


def servo(rng: Random) -> Trial:
    """An inertia with one or two elastic modes, a current loop and a dead time."""
    frequency = 2 * np.pi * np.geomspace(1, 4000, 400)
    s = 1j * frequency
    response = np.exp(-s * rng.uniform(1e-4, 1e-3)) / (0.01 * s) / (s / 6000 + 1)
    modes = int(rng.integers(1, 3))
    for notch in np.array([400, 3000])[:modes] * rng.uniform(0.7, 1.4, modes):
        peak = notch * rng.uniform(1.2, 1.8)
        damping = rng.uniform(0.01, 0.05)
        response *= (((s / notch) ** 2 + 2 * damping * s / notch + 1) /
                     ((s / peak) ** 2 + 2 * damping * s / peak + 1))
    return with_relative_noise(frequency, response, 2 + 2 * modes, 0.02)


def impedance(rng: Random) -> Trial:
    """A resistor, a lead's inductance and three arcs, over eight decades."""
    frequency = 2 * np.pi * np.geomspace(1e-3, 1e5, 81)
    s = 1j * frequency
    response = 10 + s * rng.uniform(0.3, 3) * 1e-5
    for corner in np.array([0.1, 20, 4000]) * 10 ** rng.uniform(-0.5, 0.5, 3):
        response += rng.uniform(5, 100) / (s / corner + 1)
    return with_relative_noise(frequency, response, 4, 0.002)


def modal_test(rng: Random) -> Trial:
    """Twelve lightly damped modes on an even grid, with absolute noise."""
    frequency = 2 * np.pi * np.linspace(2, 2000, 1000)
    s = 1j * frequency
    response = np.zeros_like(s)
    for mode in 2 * np.pi * (np.linspace(100, 1850, 12) + rng.uniform(-50, 50, 12)):
        strength = rng.choice([-1, 1]) * rng.uniform(0.3, 1)
        damping = rng.uniform(0.002, 0.02)
        response += strength * s ** 2 / (s ** 2 + 2 * damping * mode * s + mode ** 2)
    return Trial(frequency, response, 24, np.full(len(s), 0.03))


FAMILIES: dict[str, Callable[[Random], Trial]] = {
    "Process with dead time, 200 points": process,
    "The same, 40 points": lambda rng: process(rng, np.geomspace(0.01, 100, 40)),
    "The same, 1,000 points": lambda rng: process(rng, np.geomspace(0.01, 100, 1000)),
    "The same, 200 points, with a noise floor": noise_floor,
    "Servo drive, 400 points": servo,
    "Impedance, 81 points": impedance,
    "Modal test, 1,000 points": modal_test,
}


def timed_model(frequency: Reals, response: Complexes) -> tuple[Any, float]:
    start = time.process_time()
    model = imrep.identify_response(frequency, response)
    return model, time.process_time() - start


def measured(trial: Trial, rng: Random) -> Complexes:
    noise: Complexes = rng.standard_normal((len(trial.noise), 2)) @ np.array([1, 1j])
    return trial.response + trial.noise * noise


def print_simulated(runs: int) -> None:
    print_row("Simulated", "True order", "Band covers", "Median error, %", "Reliable",
              "Median time, s", "Longest, s", head=True)
    for name, family in FAMILIES.items():
        rows = []
        for seed in range(runs):
            rng = np.random.default_rng(seed)
            trial = family(rng)
            model, seconds = timed_model(trial.frequency, measured(trial, rng))
            gain, phase, gain_error, phase_error = model.frequency_response(trial.frequency)
            ratio = gain * np.exp(1j * phase) / trial.response
            covered = np.mean([np.abs(gain - np.abs(trial.response)) < 2 * gain_error,
                               np.abs(np.angle(ratio)) < 2 * phase_error])
            rows.append((model.order == trial.order, covered, 100 * np.median(np.abs(ratio - 1)),
                         model.verdict.reliable, seconds))
        right, covers, error, reliable, times = np.transpose(rows)
        print_row(name, f"{right.sum():.0f} of {runs}", f"{covers.mean():.0%}",
                  f"{np.median(error):.2f}", f"{reliable.sum():.0f}", f"{np.median(times):.2f}",
                  f"{times.max():.2f}")


def table_in(path: Path) -> tuple[Reals, Complexes]:
    hertz, re, im = np.loadtxt(path, delimiter=",", skiprows=1).T
    return 2 * np.pi * hertz, re + 1j * im


def print_measured(folder: Path) -> None:
    print_row("Measured", "Points", "Median error, %", "Order", "Time, s", head=True)
    for path in sorted(folder.glob("*.fit.csv")):
        name = path.name.removesuffix(".fit.csv")
        frequency, response = table_in(path)
        model, seconds = timed_model(frequency, response)
        error = model.validate_response(*table_in(folder / f"{name}.score.csv")).median_error[0]
        print_row(name, len(frequency), f"{error:.3g}", model.order, f"{seconds:.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--spectra", type=Path, help="a folder of NAME.fit.csv and NAME.score.csv")
    parser.add_argument("--quick", action="store_true")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", imrep.ImrepWarning)
    if arguments.spectra:
        print_measured(arguments.spectra)
    print_simulated(5 if arguments.quick else 40)


if __name__ == "__main__":
    main()

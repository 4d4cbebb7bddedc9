"""Known plants and simulated experiments on them, made without the library."""
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import interpolate, linalg, signal

Array = NDArray[Any]


@dataclass
class Experiment:
    """Signals have a row per sample. `truth` is the output before the noise."""

    dt: float
    u: Array
    y: Array
    truth: Array
    noise: Array
    poles: Array

    def excess(self, estimate: Array) -> float:
        """The error of a simulated output over the one that an efficient estimator leaves."""
        n, m, p = len(self.poles), self.u.shape[1], self.y.shape[1]
        parameters = n * (m + p) + m * p + n + p
        return float(np.linalg.norm((estimate - self.truth) / self.noise) / np.sqrt(parameters))


def response(a: Array, b: Array, c: Array, u: Array, smooth: bool, start: Array) -> Array:
    """Outputs at unit steps, for distinct poles and inputs that are held or a cubic spline."""
    steps = np.arange(len(u))
    jets = [interpolate.CubicSpline(steps, u)(steps, k) for k in range(4)] if smooth else [u]
    poles, vectors = linalg.eig(a)
    states = []
    for pole, gain, first in zip(poles, linalg.solve(vectors, b), linalg.solve(vectors, start)):
        generator = np.eye(len(jets) + 1, k=1, dtype=complex)
        generator[0, 0] = pole
        transition, *weights = linalg.expm(generator)[0]
        drive = sum(weight * (jet @ gain) for weight, jet in zip(weights, jets))
        states.append(signal.lfilter([1], [1, -transition], np.r_[first, drive][:-1]))
    return np.asarray((np.array(states).T @ (c @ vectors).T).real)


def random_dynamics(rng: np.random.Generator, order: int) -> Array:
    """Block-diagonal, with rates between 0.005 and 0.5 per step."""
    blocks: list[Array] = []
    while (left := order - sum(len(block) for block in blocks)) > 0:
        rate = 0.005 * 100 ** rng.uniform()
        if left >= 2 and rng.uniform() < 0.5:
            damping = 0.05 * 18 ** rng.uniform()
            turn = np.sqrt(1 - damping**2)
            blocks.append(rate * np.array([[-damping, turn], [-turn, -damping]]))
        else:
            blocks.append(np.array([[-rate]]))
    return np.asarray(linalg.block_diag(*blocks))


def random_input(rng: np.random.Generator, samples: int, inputs: int, smooth: bool) -> Array:
    spacing = int(rng.integers(3, 13) if smooth else rng.integers(1, 13))
    levels = rng.standard_normal((samples // spacing + 2, inputs))
    if smooth:
        spline = interpolate.make_interp_spline(spacing * np.arange(len(levels)), levels, k=5)
        return np.asarray(spline(np.arange(samples)))
    return np.repeat(np.sign(levels) if rng.uniform() < 0.5 else levels, spacing, 0)[:samples]


def random_experiment(seed: int) -> Experiment:
    """Order 1 to 8, up to 3 x 3, 10 to 50 dB, in random units, off its operating point."""
    rng = np.random.default_rng(seed)
    n, m, p = int(rng.integers(1, 9)), int(rng.integers(1, 4)), int(rng.integers(1, 4))
    a = random_dynamics(rng, n)
    b = np.sqrt(-np.diag(a))[:, None] * rng.standard_normal((n, m))
    c = rng.standard_normal((p, n))
    smooth = bool(rng.uniform() < 0.5)
    u = random_input(rng, int(rng.integers(2000, 6001)), m, smooth)
    y = response(a, b, c, u, smooth, 2 * rng.standard_normal(n))
    if rng.uniform() < 0.25:
        y += 0.3 * y.std(0) * (u @ rng.standard_normal((m, p)))
    u = (u + 5 * rng.standard_normal(m)) * 10 ** rng.uniform(-3, 3, m)
    truth = (y + 5 * y.std(0) * rng.standard_normal(p)) * 10 ** rng.uniform(-3, 3, p)
    noise = truth.std(0) * 10 ** (-rng.uniform(10, 50) / 20)
    dt = 10 ** rng.uniform(-6, 2)
    measured = truth + noise * rng.standard_normal(truth.shape)
    return Experiment(dt, u, measured, truth, noise, linalg.eigvals(a) / dt)


def rao_garnier(seed: int, delay_steps: int = 0) -> Experiment:
    """The benchmark of Rao and Garnier: a 10-stage binary sequence, 7 samples a bit, 10 dB."""
    dt = 0.01
    a, b, c, _ = signal.tf2ss([-6400, 1600], [1, 5, 408, 416, 1600])
    u = np.repeat(2.0 * signal.max_len_seq(10)[0] - 1, 7)[:, None]
    late = np.r_[np.repeat(u[:1], delay_steps, 0), u][:len(u)]
    truth = response(a * dt, b * dt, c, late, False, np.zeros(4))
    noise = truth.std(0) / np.sqrt(10)
    measured = truth + noise * np.random.default_rng(seed).standard_normal(truth.shape)
    return Experiment(dt, u, measured, truth, noise, linalg.eigvals(a))

"""A sampled plant of one input and one output in a loop, and the rules to compare with.

Time is counted in samples. Nothing here uses the library.
"""
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import linalg, optimize, signal

from plants import Array

BOUND = 1.6  # on the peak sensitivity
BACK = np.exp(-1j * np.geomspace(1e-4, np.pi, 700))  # 1/z


class Pid(NamedTuple):
    kp: float
    ki: float
    kd: float = 0
    tf: float = 0

    def polynomials(self) -> tuple[Array, Array]:
        """By backward differences, in rising powers of 1/z."""
        lag = np.array([self.tf + 1, -self.tf])
        return (np.convolve([self.kp + self.ki, -self.kp], lag) + self.kd * np.array([1, -2, 1]),
                np.convolve([1, -1], lag))


def _at_frequencies(above: Array, below: Array) -> Array:
    return np.asarray(np.polyval(above[::-1], BACK) / np.polyval(below[::-1], BACK))


class Loop:
    """above(s) / below(s) behind a dead time, under a held input."""

    def __init__(self, above: Array, below: Array, delay: float, samples: int) -> None:
        a, b, c, _ = signal.tf2ss(above, below)
        n = len(a)
        late, whole = (linalg.expm(np.block([[a, b], [np.zeros((1, n + 1))]]) * time)[:n]
                       for time in (1 - delay % 1, 1))
        self.below = np.poly(whole[:, :n])
        now, before = (np.poly(whole[:, :n] - driven @ c) - self.below
                       for driven in (late[:, n:], whole[:, n:] - late[:, n:]))
        self.above = np.r_[np.zeros(int(delay)), np.r_[now, 0] + np.r_[0, before]]
        self.response = _at_frequencies(self.above, self.below)
        self.step = np.ones(samples)

    def peak(self, pid: Pid) -> float:
        """Infinite for an unstable loop."""
        if np.abs(np.roots(self._characteristic(pid))).max() >= 1:
            return np.inf
        return float(1 / np.abs(1 + self.response * _at_frequencies(*pid.polynomials())).min())

    def _characteristic(self, pid: Pid) -> Array:
        above, below = pid.polynomials()
        return np.polyadd(np.convolve(above, self.above)[::-1],
                          np.convolve(below, self.below)[::-1])[::-1]

    def errors(self, pid: Pid) -> tuple[float, float]:
        """The sums of |error| after unit steps of the set-point and of the load."""
        closed, below = self._characteristic(pid), pid.polynomials()[1]
        setpoint, load = (np.abs(signal.lfilter(np.convolve(side, below), closed, self.step)).sum()
                          for side in (self.below, self.above))
        return setpoint, load

    def best_pi(self) -> Pid:
        """For each integral time, the stable gains on the bound; the plant's gain is positive."""
        found = []
        for time in np.geomspace(0.1, 1000, 160):
            loop = self.response * _at_frequencies(*Pid(1, 1 / time).polynomials())
            loop = loop[(loop.real < 0) & (loop.real**2 > np.abs(loop)**2 * (1 - BOUND**-2))]
            root = np.sqrt(loop.real**2 - np.abs(loop)**2 * (1 - BOUND**-2))
            low, high = ((sign * root - loop.real) / np.abs(loop)**2 for sign in (-1, 1))
            order = np.argsort(low)
            gaps = low[order] > np.r_[0, np.maximum.accumulate(high[order])[:-1]]
            found += [Pid(gain, gain / time) for gain in low[order][gaps][:3]]
        with np.errstate(over="ignore"):  # of the loops that are unstable
            found.sort(key=lambda pid: float(np.fmin(self.errors(pid)[1], np.inf)))
        return next(pid for pid in found if self.peak(pid) < 1.001 * BOUND)

    def run(self, control: Callable[[float, float], float], gain: float = 1) -> tuple[Array, Array]:
        """The inputs and the errors: at rest, then a unit set-point, and then a unit load too."""
        samples, memory = len(self.step), len(self.above)
        u, y, drive = np.zeros((3, memory + 3 * samples))
        setpoint = np.r_[np.zeros(memory + samples), np.ones(2 * samples)]
        for k in range(memory, len(u)):
            y[k] = (gain * self.above[:0:-1] @ drive[k - memory + 1:k]
                    - self.below[:0:-1] @ y[k - len(self.below) + 1:k])
            u[k] = control(setpoint[k], y[k])
            drive[k] = u[k] + (k >= memory + 2 * samples)
        return u, (setpoint - y)[-2 * samples:]


def rules(loop: Loop) -> dict[str, Pid]:
    """By the lag and dead time that fit the plant's step response best, sampling included."""
    t = np.arange(len(loop.step) // 2)
    response = signal.lfilter(loop.above, loop.below, loop.step)[:len(t)]

    def misfit(logarithms: Array) -> Array:
        slope, lag, delay = np.exp(logarithms)
        return np.asarray(-slope * lag * np.expm1(-np.maximum(t - delay, 0) / lag) - response)
    start = np.log([np.diff(response).max(), 30, 1 + np.argmax(response > 0)])
    slope, lag, delay = np.exp(optimize.least_squares(misfit, start, bounds=(-20, 15)).x)
    gain, delay = slope * lag, delay + 0.5
    simc = lag / (gain * 2 * delay)
    pi = (0.15 + (0.35 - delay * lag / (delay + lag)**2) * lag / delay) / gain
    pi_time = 0.35 * delay + 13 * delay * lag**2 / (lag**2 + 12 * delay * lag + 7 * delay**2)
    pid = (0.2 + 0.45 * lag / delay) / gain
    pid_time = (0.4 * delay + 0.8 * lag) / (delay + 0.1 * lag) * delay
    ahead = 0.5 * delay * lag / (0.3 * delay + lag)
    return {"SIMC PI": Pid(simc, simc / min(lag, 8 * delay)), "AMIGO PI": Pid(pi, pi / pi_time),
            "AMIGO PID": Pid(pid, pid / pid_time, pid * ahead, ahead / 10)}

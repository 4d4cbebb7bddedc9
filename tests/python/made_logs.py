"""What the tests of identification make their logs with, and judge them by."""

import os

import numpy as np
import pytest
from scipy import signal

QUIET_AND_SLOW = [pytest.mark.filterwarnings("ignore::imrep.ImrepWarning"),
                  pytest.mark.skipif("asan" in os.environ.get("LD_PRELOAD", ""),
                                     reason="too slow under a sanitizer")]
SEEDS = range(5)


def lags(u, *times, delay=0):
    late = np.r_[np.zeros(delay), u][:len(u)]
    below = np.poly([-1 / time for time in times]) * np.prod(times)
    return signal.lsim(([1], below), late, np.arange(len(u)), interp=False)[1]


def step_error(model, true, column=0):
    """Of the step response, whose truth is given at unit steps."""
    u = np.tile(model.input_offset, (len(true) + 1, 1))
    u[1:, column] += 1
    found = model.simulate(u, dt=1).y[1:, 0] - model.output_offset[0]
    return np.linalg.norm(found - true) / np.linalg.norm(true)


def codes(model):
    return {warning.code for warning in model.warnings}


def mostly(holds):
    """For all seeds but one."""
    outcomes = [bool(holds(np.random.default_rng(seed))) for seed in SEEDS]
    assert sum(outcomes) >= len(SEEDS) - 1, outcomes


def switching(rng, samples, dwell):
    return np.r_[np.zeros(dwell), np.repeat(rng.choice([-1.0, 1], samples), dwell)][:samples]

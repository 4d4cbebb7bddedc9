"""A curve in front of an input is found where there is one, and nowhere else. Claims are rates."""

import imrep
import numpy as np
import pytest
from scipy import signal

from made_logs import QUIET_AND_SLOW, codes, lags, mostly, switching

pytestmark = QUIET_AND_SLOW

LEVELS = np.linspace(-1, 1, 11)
CURVES = {"dead zone": lambda u: np.maximum(u - 0.25, 0) + np.minimum(u + 0.3, 0),
          "saturation": lambda u: np.clip(u, -0.5, 0.7),
          "equal percentage": lambda u: 3.0 ** u}


def staircase(rng):
    return np.repeat(np.r_[0, rng.permutation(LEVELS)], 100)


def noisy(rng, y, size=0.01):
    return y + size * rng.standard_normal(np.shape(y))


def settled(model, levels, input=0):
    """Where the first output comes to rest at each level of one input."""
    u = np.tile(model.input_offset, (400 * len(levels), 1))
    u[:, input] = np.repeat(levels, 400)
    return model.simulate(u, dt=1).y[399::400, 0]


def follows(model, curve, input=0):
    return np.ptp(settled(model, LEVELS, input) - curve(LEVELS)) < 0.03 * np.ptp(curve(LEVELS))


@pytest.mark.parametrize("curve", CURVES.values(), ids=CURVES)
def test_a_curve_is_found_with_the_lag_behind_it(curve):
    def holds(rng):
        u = staircase(rng)
        model = imrep.identify(u, noisy(rng, lags(curve(u) - curve(0), 15, delay=4)), dt=1)
        return (model.reliable and follows(model, curve) and model.order == 1
                and model.poles[0] == pytest.approx(-1 / 15, rel=0.05)
                and model.input_delay[0] == pytest.approx(4, abs=0.5))
    mostly(holds)


def test_the_best_line_of_a_curve_is_the_identity():
    rng = np.random.default_rng(0)
    u = staircase(rng)
    model = imrep.identify(u, noisy(rng, lags(CURVES["dead zone"](u), 15)), dt=1)
    assert np.polyfit(u, np.interp(u, *model.curves["u1"]), 1) == pytest.approx([1, 0], abs=0.005)


def test_without_an_offset_a_curve_passes_through_zero():
    rng = np.random.default_rng(0)
    u = staircase(rng)
    y = noisy(rng, lags(3.0 ** u - 1, 15))
    model = imrep.identify(u, y, dt=1, offset=False)
    assert settled(model, [0, 1]) == pytest.approx([0, 2], abs=0.04)


def test_friction_is_found_from_ramps_and_steps():
    """Four short runs of a motor with kS = 0.7 V, as a robot's test makes them."""
    def holds(rng):
        data = imrep.Data(1, 1)
        for u in (sign * shape for sign in (1, -1)
                  for shape in (np.linspace(0, 5, 600), np.r_[np.zeros(20), np.full(200, 7.0)])):
            data.add(u, noisy(rng, lags(9 * (u - np.clip(u, -0.7, 0.7)), 8), 0.3), dt=1)
        return settled(data.identify(), [-2, 0.5, 2, 7]) == pytest.approx(
            [-11.7, 0, 11.7, 56.7], abs=0.4)
    mostly(holds)


def test_only_the_input_that_has_a_curve_gets_one():
    def holds(rng):
        u = np.c_[np.repeat(rng.uniform(-1, 1, 30), 40), staircase(rng)]
        y = lags(u[:, 0], 6) + lags(CURVES["saturation"](u[:, 1]), 15, delay=5)
        model = imrep.identify(u, noisy(rng, y), dt=1)
        return list(model.curves) == ["u2"] and follows(model, CURVES["saturation"], 1)
    mostly(holds)


def test_the_option_linear_leaves_the_curve_out_and_doubts_the_model():
    rng = np.random.default_rng(0)
    u = staircase(rng)
    model = imrep.identify(u, noisy(rng, lags(CURVES["dead zone"](u), 15)), dt=1, linear=True)
    assert not model.curves and not model.reliable and "nonlinear" in codes(model)


def test_a_long_log_is_doubted_too():
    rng = np.random.default_rng(0)
    u = np.repeat(rng.choice(LEVELS, 4500), 100)
    y = signal.lfilter([0, 0.1], [1, -0.9], CURVES["dead zone"](u))
    model = imrep.identify(u, noisy(rng, y), dt=1, linear=True)
    assert not model.reliable and "nonlinear" in codes(model)


def drifting_staircase(rng):
    u = staircase(rng)
    return u, noisy(rng, lags(u, 15, 4, delay=3) + np.cumsum(0.003 * rng.standard_normal(len(u))))


def gaussian_input(rng):
    u = lags(rng.standard_normal(1000), 3)
    return u, noisy(rng, lags(u, 10, 2), 0.05)


def showers(rng):
    """Each takes its own effect, and a few are far the greatest."""
    u = rng.exponential(1, 400) ** 2 * (rng.random(400) < 0.15)
    return u, noisy(rng, lags(u * rng.lognormal(0, 0.4, 400), 5), 0.003)


def test_a_linear_plant_gets_no_curve():
    curved = [bool(imrep.identify(*log(np.random.default_rng(seed)), dt=1).curves)
              for log in (drifting_staircase, gaussian_input, showers) for seed in range(10)]
    assert sum(curved) <= 1, curved


@pytest.mark.parametrize("up, warned", [(5, True), (20, False)])
def test_a_lag_that_differs_up_and_down_is_said_to_be_nonlinear(up, warned):
    def holds(rng):
        u, y = switching(rng, 1500, 50), np.zeros(1500)
        for k in range(1499):
            y[k + 1] = y[k] + (u[k] - y[k]) / (up if u[k] > y[k] else 20)
        return ("nonlinear" in codes(imrep.identify(u, noisy(rng, y, 0.05), dt=1))) == warned
    mostly(holds)

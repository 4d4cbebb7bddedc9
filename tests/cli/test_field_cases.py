"""Plain tests as engineers run them, on which a curve that fits is easily the wrong plant."""

import json
import os

import numpy as np
import pytest
from scipy import linalg, signal

import plants

pytestmark = pytest.mark.parametrize("seed", range(2))
slow = pytest.mark.skipif("asan" in os.environ.get("IMREP_COMMAND", ""),
                          reason="too slow under a sanitizer")


@pytest.fixture
def rng(seed):
    return np.random.default_rng(seed)


class Found:
    """The model file, and what `show` says of it."""

    def __init__(self, fields, shown):
        self.a, self.b, self.c, self.d = plants.matrices(fields)
        self.order, self.delay = fields["order"], fields["input_delay"][0]
        self.poles = linalg.eigvals(self.a)
        self.gain, self.gain_error = (np.array(shown[key][0], float)
                                      for key in ("gain", "gain_error"))
        self.codes = {warning["code"] for warning in fields["warnings"]}

    def response(self, frequency):
        s = 1j * frequency
        rational = self.c @ linalg.solve(s * np.eye(self.order) - self.a, self.b) + self.d
        return rational.item() * np.exp(-s * self.delay)


@pytest.fixture
def identify(imrep, write_csv, tmp_path):
    def run(*arguments, **columns):
        record = [write_csv("run.csv", **columns)] if columns else []
        imrep("identify", *record, *arguments, "-o", "model.json")
        return Found(json.loads((tmp_path / "model.json").read_text(encoding="utf-8")),
                     json.loads(imrep("show", "model.json", "--json").stdout))

    return run


def driven(above, below, t, u):
    """From rest at 0, with the input held."""
    return signal.lsim((above, below), u, t, interp=False)[1]


def wander(rng, samples, size):
    walk = np.cumsum(rng.standard_normal(samples))
    return size * walk / np.abs(walk).max()


@slow
def test_one_step_of_a_servo_in_whole_counts(identify, rng):
    t = 0.002 * np.arange(1800)
    u = rng.integers(60, 120) * (t >= 0.1)
    slow, fast = rng.uniform(10, 14), rng.uniform(38, 50)
    below = np.polymul([slow**-2, 0.5 / slow, 1], [fast**-2, 0.3 / fast, 1])
    model = identify(t=t, u=u, y=np.round(driven([1], below, t, u) + wander(rng, len(t), 0.8)))
    assert model.gain == pytest.approx([1], rel=0.03)
    pairs = np.sort(np.abs(model.poles[model.poles.imag > 0]))
    assert pairs == pytest.approx([slow, fast], rel=0.1)


def test_three_steps_of_a_slightly_nonlinear_heater(identify, rng):
    t = np.arange(600.0)
    u = np.select([t < 10, t < 220, t < 400], [0, rng.uniform(80, 100), 10], 85)
    lag, warmth, sensor, y = rng.uniform(130, 190), 0, 0, []
    for power in u:
        y.append(21 + sensor)
        sensor += (warmth - sensor) / 20
        warmth += (0.55 * power - warmth * (1 + 0.003 * warmth)) / lag
    model = identify(t=t, u=u, y=np.round(y + 0.06 * rng.standard_normal(600), 2))
    assert model.poles.real.max() < 0
    assert 0.42 < model.gain[0] < 0.56  # the slopes at full power and at none


def test_the_only_row_before_the_step_shares_its_stamp(identify, rng):
    t = np.arange(700.0)
    lags = rng.uniform(12, 18), rng.uniform(100, 140)
    y = 22 + driven([0.8], np.polymul([lags[0], 1], [lags[1], 1]), t, np.full(700, 45))
    y = 0.3 * np.round((y + 0.08 * rng.standard_normal(700)) / 0.3)
    model = identify(t=np.r_[0, t], u=np.r_[0, np.full(700, 45)], y=np.r_[y[0], y])
    assert model.gain == pytest.approx([0.8], rel=0.05)
    assert np.sort(-1 / model.poles.real) == pytest.approx(lags, rel=0.25)


def test_a_log_that_starts_at_its_step(identify, imrep, seed, rng):
    t = 0.02 * np.arange(300)
    before, delay, noise = [(0, 0, 0), (4, 0.25, 0.01)][seed]
    y = 5 * seed - 3 * np.expm1(-np.maximum(t - delay, 0) / 0.7) + noise * rng.standard_normal(300)
    model = identify("--input-before", before, t=t, u=np.full(300, before + 1), y=y)
    assert model.gain == pytest.approx([3], rel=0.005)
    assert model.poles == pytest.approx([-1 / 0.7], rel=0.01)
    assert model.delay == pytest.approx(delay, abs=0.005)
    assert "input_before" in imrep("identify", "run.csv", "-o", "none.json", status=1).stderr


def test_five_days_of_a_house(identify, rng):
    hours = 0.5 * np.arange(240)
    outdoors = 9 - 4 * np.cos(2 * np.pi * (hours - 3) / 24) + wander(rng, 240, 3)
    heater = 900.0 * np.repeat(rng.integers(0, 2, 30), 8)
    sun = np.repeat(rng.uniform(200, 600, 5), 48) * np.maximum(-np.cos(np.pi * hours / 12), 0)
    gains = np.array([1, 0.02, 0.004])
    drive = np.c_[outdoors, heater, sun] @ gains + wander(rng, 240, 0.5)
    # The air follows the heater within an hour, and the walls within a day.
    indoors = 21 + driven([1], [20, 1], hours, drive - 21 - 0.003 * heater) \
        + driven([0.003], [0.8, 1], hours, heater) + 0.02 * rng.standard_normal(240)
    model = identify(t=3600 * hours, u1=outdoors + 0.1 * rng.standard_normal(240), u2=heater,
                     u3=sun, y=indoors)
    assert model.poles.real.max() < 0
    # The outdoor sensor is noisy, and five days show little of the sun's share.
    assert np.all(np.abs(model.gain / gains - 1) < [0.1, 0.1, 0.3])
    assert model.gain_error[1] < 0.25 * gains[1]


@slow
def test_a_square_wave_through_a_curved_sensor(identify, rng):
    t = 0.001 * np.arange(3000)
    u = 1.0 - 2 * (np.arange(3000) // rng.integers(45, 75) % 2)
    x = driven([1], [0.008, 1], t, u)
    model = identify(t=t, u=u, y=x + 0.01 * x**2 + 0.001 * rng.standard_normal(3000))
    assert model.poles == pytest.approx([-1 / 0.008], rel=0.02)
    assert model.gain == pytest.approx([1], rel=0.02)


@slow
def test_steps_and_ramps_of_a_wheel_with_friction_and_a_slow_sensor(identify, write_csv, rng):
    paths = []
    for run, (rows, sign) in enumerate([(800, 1), (800, -1), (1500, 1), (1500, -1)]):
        k = np.arange(rows)
        volts = sign * (6.0 * (k > 0) if run < 2 else 0.003 * k)
        # Nothing moves under 0.4 V.
        drive = np.r_[np.zeros(18), sign * np.maximum(np.abs(volts) - 0.4, 0)][:rows]
        speed = driven([6], np.polymul([0.05, 1], [0.012, 1]), 0.005 * k, drive)
        speed += 0.03 * rng.standard_normal(rows) * (speed != 0)
        stamps = 20 + 0.005 * (k + 0.02 * rng.standard_normal(rows))
        paths.append(write_csv(f"wheel{run}.csv", t=stamps, u=volts, y=speed[k - k % 5]))
    model = identify(*paths)
    assert 5.4 < model.gain[0] < 6.3
    assert model.order <= 3
    assert model.delay == pytest.approx(0.09, abs=0.02)
    assert "slow_sensor" in model.codes


@slow
def test_one_sine_from_a_variable_step_simulator(identify, rng):
    # The solver cuts its step at each crossing of zero, and then lets it grow.
    pattern = np.r_[np.full(8, 0.95), 0.7, 0.3, 0.35, 0.45, 0.6] * rng.uniform(0.8e-3, 1.1e-3)
    t = np.r_[0, np.cumsum(np.tile(pattern, 60))]
    frequency, lag = 100 * np.pi, rng.uniform(1.5e-3, 3e-3)
    true = 1 / (1 + 1j * frequency * lag)
    y = (true * (np.exp(1j * frequency * t) - np.exp(-t / lag))).imag
    model = identify(t=t, u=np.sin(frequency * t), y=y + 0.003 * rng.standard_normal(len(t)))
    assert model.response(frequency) == pytest.approx(true, rel=np.radians(2))
    assert "jittered_stamps" not in model.codes
    assert model.order == 1

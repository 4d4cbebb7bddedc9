"""Bad samples are found where they were put, and nothing is found in records that have none."""

import os
import sys
from pathlib import Path

import imrep
import numpy as np
import pytest
from scipy import signal

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tools" / "bench"))
import disturbances  # noqa: E402

pytestmark = pytest.mark.filterwarnings("ignore::imrep.ImrepWarning")
slow = pytest.mark.skipif("asan" in os.environ.get("LD_PRELOAD", ""),
                          reason="too slow under a sanitizer")
ROWS = np.arange(600)
DOUBTS = {"outlier", "sensor_shift", "slow_sensor", "noisy_input", "jittered_stamps"}


def lag(u, time):
    decay = np.exp(-1 / time)
    return signal.lfilter([0, 1 - decay], [1, -decay], u)


def swing(u, frequency, damping):
    above, below, _ = signal.cont2discrete(
        ([frequency**2], [1, 2 * damping * frequency, frequency**2]), 1)
    return signal.lfilter(above[0], below, u)


def late(y, rows):
    return np.r_[np.zeros(rows), y][:len(y)]


def codes(model):
    return {warning.code for warning in model.warnings}


def listed(model, channel="y1"):
    return {row for bad in model.bad_samples if bad.channel == channel for row in bad.rows}


def assert_is_the_lag(model, tolerance=0.02):
    assert model.poles == pytest.approx([-0.1], rel=2 * tolerance)
    assert model.gain.item() == pytest.approx(2, rel=tolerance)


@pytest.fixture
def rng():
    return np.random.default_rng(3)


@pytest.fixture
def record(rng):
    """2 / (10 s + 1) at an operating point."""
    u = np.repeat(rng.uniform(0.3, 1, 20) * (-1)**np.arange(20), 30)
    return u + 40, 2 * lag(u, 10) + 70 + 0.02 * rng.standard_normal(len(u))


@slow
@pytest.mark.parametrize("name, kinds, share", [
    ("mixed_spikes", {"spike"}, 0.7), ("sentinels", {"sentinel"}, 1), ("frozen", {"frozen"}, 1),
    ("clipped", {"clipped"}, 1), ("dropouts", {"dropout", "frozen"}, 0.9)])
def test_bad_outputs_are_found_and_cost_no_accuracy(name, kinds, share):
    trial = disturbances.BAD_SAMPLES[name](np.random.default_rng(1))
    (t, u, y), = trial.log()
    model = imrep.identify(u, y, t=t)
    bad = set(np.flatnonzero(np.isnan(trial.y)))
    assert len(listed(model) & bad) >= share * len(bad)
    assert len(listed(model) - bad) <= (0.5 * len(bad) if name == "clipped" else 2)
    assert {run.kind for run in model.bad_samples} <= kinds
    assert model.order == len(trial.plant.below) - 1
    assert model.gain.item() == pytest.approx(1, abs=0.005)


@slow
@pytest.mark.parametrize("reading", [-9999, 9.9e37, 1.7e308, 0, 71234.5])
@pytest.mark.parametrize("row", [0, 317, 599])
def test_one_wild_reading_is_reported_with_its_time(record, reading, row):
    u, y = record
    y[row] = reading
    model = imrep.identify(u, y, t=1000 + ROWS)
    (bad,) = model.bad_samples
    assert (bad.rows, bad.first_time, bad.value) == (range(row, row + 1), 1000 + row, reading)
    assert [w.code for w in model.warnings] == ["outlier"]
    assert f"at sample {row + 1} (time {1000 + row})" in model.warnings[0].message
    assert_is_the_lag(model)


def test_the_option_keeps_every_sample(record):
    u, y = record
    y[317] = -9999
    model = imrep.identify(u, y, dt=1, bad_samples="keep")
    assert model.bad_samples == []
    assert "poor_fit" in codes(model)


def test_the_direct_method_leaves_them_out_too(record):
    u, y = record
    y[[100, 317]] = -9999, 90
    model = imrep.identify(u, y, dt=1, method="direct")
    assert listed(model) == {100, 317}
    assert_is_the_lag(model, 0.05)


def test_a_tenth_of_the_readings_may_be_spikes(record, rng):
    u, y = record
    rows = rng.choice(ROWS[10:-10], 60, replace=False)
    y[rows] += rng.choice([-1, 1], 60) * rng.uniform(2, 20, 60)
    model = imrep.identify(u, y, dt=1)
    assert listed(model) >= set(rows)
    assert_is_the_lag(model)


def test_spikes_that_hide_in_a_busy_output(rng):
    u = rng.standard_normal(600)
    y = 2 * lag(u, 1) + 0.01 * rng.standard_normal(600)
    y[[50, 200, 410]] += 0.8, -1, 0.6
    model = imrep.identify(u, y, dt=1)
    assert listed(model) == {50, 200, 410}
    assert model.poles == pytest.approx([-1], rel=0.005)


@pytest.mark.parametrize("rows, reading", [([105], -9999), ([105, 400], 47), ([225], 5e4),
                                           (range(20, 30), 0), (range(95, 110), 0),
                                           (range(200, 245), 0)])
def test_readings_of_an_input_that_never_reached_the_plant(record, rows, reading):
    u, y = record
    u[rows] = reading
    model = imrep.identify(u, y, dt=1)
    assert (listed(model, "u1"), listed(model)) == (set(rows), set())
    assert_is_the_lag(model)


@slow
def test_an_early_pulse_does_not_hide_behind_the_initial_state():
    trial = disturbances.input_spikes(np.random.default_rng(106))
    (t, u, y), = trial.log()
    model = imrep.identify(u, y, t=t)
    assert listed(model, "u1") == set(np.flatnonzero(u != trial.u))
    assert model.order == len(trial.plant.below) - 1


def test_a_real_pulse_stays_beside_a_false_one(record):
    u, y = record
    u[[105, 400]] += 6
    model = imrep.identify(u, y + 2 * lag(6.0 * (ROWS == 105), 10), dt=1)
    assert (listed(model, "u1"), listed(model)) == ({400}, set())
    assert_is_the_lag(model)


def test_whole_rows_of_zeros(record):
    u, y = record
    rows = [77, 250, 251, 252, 253, 254, 500]
    u[rows] = y[rows] = 0
    model = imrep.identify(u, y, dt=1)
    assert listed(model, "u1") == listed(model) == set(rows)
    assert_is_the_lag(model)


@slow
@pytest.mark.parametrize("shift", [0.5, -3, -70])
def test_a_sensor_that_is_zeroed_again(record, shift):
    u, y = record
    model = imrep.identify(u, y + shift * (ROWS >= 255), dt=1)
    assert [(bad.kind, bad.rows) for bad in model.bad_samples] == [("shift", range(255))]
    assert codes(model) == {"sensor_shift"}
    assert_is_the_lag(model)
    level = model.output_offset + model.gain[0] * (40 - model.input_offset)
    assert level == pytest.approx(70 + shift, abs=0.02)


def test_a_shift_in_a_bump_test_is_not_taken_for_a_late_answer(rng):
    u = np.repeat([0.0, 1, 1, -1, -1, 0], 50)
    y = 2 * lag(u, 10) + 0.02 * rng.standard_normal(300) + 3 * (ROWS[:300] >= 190)
    model = imrep.identify(u, y, dt=1)
    assert [(bad.kind, bad.rows) for bad in model.bad_samples] == [("shift", range(190))]
    assert_is_the_lag(model)


@pytest.mark.parametrize("period", [1.5, 2, 3.3, 5])
def test_a_slow_sensor_adds_no_dead_time(record, period):
    u, y = record
    refreshed = np.ceil(np.floor(ROWS / period) * period - 1e-9).astype(int)
    model = imrep.identify(u, y[refreshed], dt=1)
    assert codes(model) == {"slow_sensor"}
    assert model.input_delay.item() < 0.15
    assert_is_the_lag(model)


def test_rows_and_fit_are_those_of_the_log_that_starts_at_its_step(rng):
    u, y = np.ones(100), late(2 * lag(np.ones(100), 10), 4) + 0.01 * rng.standard_normal(100)
    y[60] = -9999
    model = imrep.identify(u, y, dt=1, input_before=0)
    assert [(bad.rows, bad.first_time) for bad in model.bad_samples] == [(range(60, 61), 60)]
    fit = dict(model.summary_table("overview"))["Fit"]
    assert fit == f"{model.validate(u, y, dt=1).fit[0]:.1f} %"
    assert_is_the_lag(model)


def test_each_record_and_output_is_named(record):
    u, y = record
    pair = np.c_[y, 100 - y[:, None] + 0.02 * np.random.default_rng(0).standard_normal((600, 1))]
    spoilt = pair.copy()
    spoilt[123, 1] = 0
    data = imrep.Data(1, 2)
    for outputs in pair, spoilt:
        data.add(u, outputs, dt=0.5)
    model = data.identify()
    assert [(b.record, b.channel, b.first_time) for b in model.bad_samples] == [(1, "y2", 61.5)]
    assert "y2 of record 2" in model.warnings[-1].message


INPUTS = {
    "step": lambda rng: 1.0 * (ROWS >= 40),
    "square": lambda rng: 1.0 * (ROWS // 20 % 2),
    "impulse": lambda rng: 1.0 * (ROWS == 30),
    "hammer": lambda rng: (ROWS == 30) + 0.002 * rng.standard_normal(600),
    "levels": lambda rng: np.r_[np.zeros(5), np.repeat(rng.uniform(-1, 1, 119), 5)],
    "kicks": lambda rng: 5.0 * (ROWS % 97 == 50) + ROWS // 40 % 2,
    "white": lambda rng: np.r_[0, rng.standard_normal(599)],
}
PLANTS = {
    "static": lambda u: 2 * u,
    "fast": lambda u: late(lag(u, 0.6), 7),
    "lag": lambda u: lag(u, 12),
    "swing": lambda u: swing(u, 2.2, 0.1),
    "washout": lambda u: u - lag(u, 1.5),
    "integrator": lambda u: late(np.cumsum(u), 1),
}


@slow
@pytest.mark.parametrize("plant", PLANTS)
@pytest.mark.parametrize("excitation", INPUTS)
def test_clean_records_lose_nothing(excitation, plant, rng):
    u = INPUTS[excitation](rng)[:300]
    y = PLANTS[plant](u)
    y /= np.ptp(y)
    # Each input and each plant meets exact, coarse and noisy readings.
    turn = list(INPUTS).index(excitation) + list(PLANTS).index(plant)
    logged = [y, np.round(y, 2), y + 0.003 * rng.standard_normal(len(y))][turn % 3]
    assert imrep.identify(u, logged, dt=1, max_order=2).bad_samples == []


def test_noise_on_a_measured_input_does_not_lower_the_gain(rng):
    u = np.repeat(rng.uniform(0.3, 1, 40) * (-1)**np.arange(40), 50)
    y = 2 * lag(u, 2) + 0.02 * rng.standard_normal(len(u))
    model = imrep.identify(u + 0.15 * rng.standard_normal(len(u)), y, dt=1)
    assert codes(model) & DOUBTS == {"noisy_input"}
    assert model.poles == pytest.approx([-0.5], rel=0.03)
    assert model.gain.item() == pytest.approx(2, rel=0.025)


@slow
@pytest.mark.parametrize("feedback", [0, 1.5])
def test_noise_that_drives_the_plant_is_kept(rng, feedback):
    dither = 0 if feedback else 0.1 * rng.standard_normal(1000)
    reference = np.repeat(rng.uniform(-1, 1, 20), 50) + dither
    noise, decay = 0.05 * rng.standard_normal(1000), np.exp(-0.1)
    u = signal.lfilter([1, -decay], [1, 2 * feedback * (1 - decay) - decay],
                       reference - feedback * noise)
    model = imrep.identify(u, 2 * lag(u, 10) + noise, dt=1)
    assert codes(model) & DOUBTS == set()
    assert_is_the_lag(model, 0.03)


@slow
@pytest.mark.parametrize("jitter, real, most", [(0.01, True, 1), (0.4, False, 1), (0.4, True, 2)])
def test_jitter_costs_a_second_search_only_where_it_is_real_and_matters(rng, jitter, real, most):
    stamps = ROWS + rng.uniform(-jitter, jitter, 600)
    u, y = np.repeat(rng.uniform(-1, 1, 100), 6), [0.0]
    for level, step in zip(u, np.diff(stamps if real else ROWS)):
        y.append(2 * level + (y[-1] - 2 * level) * np.exp(-step / 10))
    stages = []
    model = imrep.identify(u, y + 0.005 * rng.standard_normal(600), t=stamps,
                           progress=lambda fraction, stage: stages.append((fraction, stage)))
    assert stages == sorted(stages, key=lambda report: report[0])
    assert 1 <= len({fraction for fraction, stage in stages if stage == "starting"}) <= most
    assert codes(model) == (set() if real else {"jittered_stamps"})
    assert_is_the_lag(model, 0.002)

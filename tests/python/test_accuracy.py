"""A small seeded part of tools/bench/accuracy.py, and the refusals of identify."""

import os
import sys
from pathlib import Path

import imrep
import numpy as np
import pytest
from scipy import signal

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tools" / "bench"))
import accuracy  # noqa: E402
import disturbances  # noqa: E402
import plants  # noqa: E402

pytestmark = pytest.mark.filterwarnings("ignore::imrep.ImrepWarning")
# Instrumented builds are a hundred times slower, and run the same code on fewer records.
instrumented = "asan" in os.environ.get("LD_PRELOAD", "")
slow = pytest.mark.skipif(instrumented, reason="too slow under a sanitizer")


@slow
def test_random_plants_reach_the_statistical_limit():
    excess, right_order, coverage = accuracy.measure(plants.random_experiment, range(40))
    assert np.mean(excess <= 1.5) >= 0.95
    assert right_order >= 0.75
    assert 0.88 <= coverage <= 0.995


@pytest.mark.parametrize("delay_steps", [0, 20])
def test_rao_garnier(delay_steps):
    excess, right_order, _ = accuracy.measure(lambda seed: plants.rao_garnier(seed, delay_steps),
                                              range(1 if instrumented else 5))
    assert np.median(excess) <= 1.3
    assert right_order == 1


@pytest.fixture
def folder():
    path = Path(os.environ.get("IMREP_SHARED_DIR", "")) / "data"
    if not path.is_dir():
        pytest.skip("IMREP_SHARED_DIR does not name a folder with data/")
    return path


@slow
@pytest.mark.parametrize("rows", [slice(None), slice(3000, None), slice(22000)])
def test_friction_adds_no_second_integrator(folder, rows):
    u, y, dt = accuracy.read_record(folder / "positioner.estimation.csv")
    poles = imrep.identify(u[rows], y[rows], dt=dt, linear=True).poles
    assert sorted(poles, key=abs) == [0, pytest.approx(-4, abs=2)]


@slow
def test_the_positioner_is_an_integrator_behind_a_lag(folder):
    u, y, dt = accuracy.read_record(folder / "positioner.estimation.csv")
    model = imrep.identify(u, y, dt=dt, linear=True)
    integrator, lag = sorted(model.poles[model.poles.imag == 0].real, key=abs)
    assert (integrator, lag) == (0, pytest.approx(-4, abs=2))
    powers = 10j ** np.arange(len(model.image))
    below, above = powers @ model.image[:, :, 0]
    assert above / below == pytest.approx(0.37 / (10j * (10j - lag)), rel=0.15)


@slow
def test_a_curve_for_its_friction_leaves_the_positioner_its_poles(folder):
    u, y, dt = accuracy.read_record(folder / "positioner.estimation.csv")
    poles = imrep.identify(u, y, dt=dt).poles
    slowest, lag = sorted(poles[poles.imag == 0].real, key=abs)[:2]
    assert abs(slowest) * dt * len(u) < 0.2 and lag == pytest.approx(-4, abs=2)


@slow
@pytest.mark.parametrize("situation, seed", [("coloured", 8011), ("drift", 255)])
def test_an_inverse_response_is_not_taken_for_more_dead_time(folder, situation, seed):
    case = accuracy.reference_case(accuracy.scoring_tool(folder, "disturbed"), situation, seed)
    outcome = accuracy.outcome_of(case)
    assert outcome.error < 4 * outcome.oracle_error, outcome


@slow
def test_public_records_beat_the_peer(folder):
    fits = {name: accuracy.record_fit(folder, name)[1] for name in accuracy.PEER_FITS}
    bars = {name: tuned - 5 for name, (_, tuned) in accuracy.PEER_FITS.items()}
    # Its slow disturbance hides the plant's slow part.
    # It is held to the typical peer, and docs/benchmarks.md reports the gap.
    bars["glass_furnace"] = accuracy.PEER_FITS["glass_furnace"][0]
    assert all(fits[name] >= bar for name, bar in bars.items()), fits
    assert np.mean(list(fits.values())) >= 74.2


@slow
@pytest.mark.parametrize("seed", range(4))
def test_the_empty_band_of_a_filtered_log_adds_no_states(seed):
    rng = np.random.default_rng(seed)
    u = np.repeat(rng.choice([-1.0, 1.0], 100), 15)
    pole = np.exp(-1 / 20)
    y = signal.lfilter([0, 2 * (1 - pole)], [1, -pole], u) + 0.05 * rng.standard_normal(len(u))
    low_pass = signal.butter(8, 0.2, output="sos")
    model = imrep.identify(signal.sosfilt(low_pass, u), signal.sosfilt(low_pass, y), dt=1)
    assert model.poles == pytest.approx([-1 / 20], rel=0.03)
    assert model.gain == pytest.approx(2, rel=0.02)


RAMP = np.arange(200.0)
NOISE = np.random.default_rng(0).standard_normal(200)


@pytest.mark.parametrize("u, y, options, error, words", [
    (np.ones(200), NOISE, {}, imrep.InsufficientDataError, "input u1 is constant"),
    (NOISE, np.ones(200), {}, imrep.InsufficientDataError, "output y1 is constant"),
    (NOISE[:6], RAMP[:6], {}, imrep.InsufficientDataError, "too few samples"),
    (NOISE, RAMP, {"order": 60}, imrep.InsufficientDataError, "order 60 needs"),
    (NOISE, RAMP * np.nan, {}, imrep.InsufficientDataError, "missing"),
    (NOISE, np.r_[RAMP[1:], np.inf], {}, imrep.InvalidDataError, "Inf in row 200"),
    (NOISE, RAMP, {"order": 3, "max_order": 2}, imrep.InvalidOptionError, "max_order"),
    (NOISE, RAMP, {"delay": [1, 2]}, imrep.InvalidOptionError, "2 values"),
    (NOISE, RAMP, {"delay": 190}, imrep.InsufficientDataError, "dead time"),
    (NOISE, RAMP, {"window": 500}, imrep.InsufficientDataError, "window"),
    (NOISE, RAMP, {"alpha": 8}, imrep.InvalidOptionError, "direct"),
])
def test_refusals_name_the_cause(u, y, options, error, words):
    with pytest.raises(error, match=words):
        imrep.identify(u, y, dt=1, **options)


def test_no_dead_time_and_feedthrough_that_cancel_each_other():
    plant = imrep.Model.load(Path(__file__).resolve().parents[2] / "docs/examples/plant.json")
    u = imrep.excite(signal="binary", duration=100, dt=0.05).u
    y = plant.simulate(u, dt=0.05).y
    model = imrep.identify(u, y + 0.12 * np.random.default_rng(97).standard_normal(y.shape),
                           dt=0.05)
    assert (model.order, model.input_delay[0]) == (3, 0)
    assert model.zeros == pytest.approx([-2], rel=0.05)


@slow
@pytest.mark.parametrize("situation, seed", [
    (disturbances.ramp, 7),  # the levels of a staircase are no dropouts
    (disturbances.smooth_drift, 96),
    (disturbances.four_records, 1017),
    (disturbances.four_records, 1028),  # a ramp is no integrator
    (disturbances.irregular_stamps, 1021),  # uneven steps are no gaps
    (disturbances.unstable_loop, 1005),  # a controller is no feedthrough
    (disturbances.unstable_loop, 1009)])
def test_a_disturbance_is_not_taken_for_the_plant(situation, seed):
    outcome = accuracy.outcome_of(accuracy.own_case(situation, seed))
    assert outcome.spare_states == 0, outcome
    assert outcome.error < 0.005 + 2 * outcome.oracle_error, outcome


@slow
def test_the_outputs_of_a_vibrating_frame_keep_their_shared_modes(folder):
    u, y, dt = accuracy.read_record(folder / "steel_frame.estimation.csv")
    model = imrep.identify(u, y, dt=dt)
    assert 26 <= model.order <= 36 and not model.delay.any()

"""Logs as rough as real ones: the model is right, or says that it is not. Claims are rates."""

import imrep
import numpy as np
import pytest
from scipy import signal

from made_logs import QUIET_AND_SLOW, SEEDS, codes, lags, mostly, step_error, switching

pytestmark = QUIET_AND_SLOW


def loop(rng, setpoint, stiction=0.0, wander=0.005):
    """2 exp(-3 s) / (15 s + 1) under kp = 0.5 and ki = 0.03."""
    noise = 0.01 * rng.standard_normal(len(setpoint))
    noise += np.cumsum(wander * rng.standard_normal(len(setpoint)))
    u, y, valve = np.zeros((3, len(setpoint) + 3))
    state = total = 0.0
    for k, target in enumerate(setpoint):
        y[k] = state + noise[k]
        total += target - y[k]
        u[k] = 0.5 * (target - y[k]) + 0.03 * total
        valve[k + 3] = u[k] if abs(u[k] - valve[k + 2]) >= stiction else valve[k + 2]
        state = 2 * valve[k] + np.exp(-1 / 15) * (state - 2 * valve[k])
    return u[:-3], y[:-3]


LOOP_STEP = 2 * lags(np.ones(80), 15, delay=3)
MOVES = np.repeat([0.0, 1, 0, -1, 0], 300)


def test_a_heater_in_a_draught_keeps_its_gain():
    def holds(rng):
        k = np.arange(3000)
        u = 1.0 * ((k > 10) & (k < 250) | (k > 1500) & (k < 1750))
        draught, warmth, y = rng.uniform(0.15, 0.3), 0.0, []
        for i, heat in enumerate(lags(u, 30, 12)):
            y.append(warmth)
            warmth += (heat - warmth * (1 + draught * (i > 1500) + warmth / 3)) / 500
        model = imrep.identify(u, y + 5e-4 * rng.standard_normal(len(u)), dt=1)
        slowest = model.poles[np.abs(model.poles).argmin()]
        return (model.reliable and model.order <= 4 and slowest.imag == 0
                and model.gain.item() == pytest.approx(1 / (1.1 + draught / 2), rel=0.15))

    mostly(holds)


def test_speed_in_counts_is_one_lag_and_gets_gains():
    def holds(rng):
        u = np.r_[0, np.repeat(rng.uniform(5, 9, 20), 100)]
        angle = np.cumsum(8 * lags(u, 6))
        counts = np.diff(np.floor(angle + np.sin(angle / 90)), prepend=0)
        model = imrep.identify(u, counts, dt=1)
        return (model.poles == pytest.approx([-1 / 6], rel=0.05) and model.tune().ki > 0)

    mostly(holds)


def test_a_sensor_that_rises_at_once_and_falls_slowly_is_not_shifted():
    def holds(rng):
        u, y = np.resize(np.repeat([0.0, 1], 200), 1400), [0.0]
        for level in u[:-1]:
            y.append(level if level > y[-1] else y[-1] + (level - y[-1]) / 12)
        model = imrep.identify(u, y + 0.01 * rng.standard_normal(len(u)), dt=1)
        return model.bad_samples == [] and model.validate(u, np.array(y), dt=1).fit[0] > 60

    mostly(holds)


def test_the_answers_to_a_few_doses_are_kept():
    def holds(rng):
        u = np.zeros(500)
        u[rng.choice(np.arange(30, 440), 3)] = 20
        model = imrep.identify(u, lags(u, 40, delay=4) + 0.005 * rng.standard_normal(500), dt=1)
        return model.bad_samples == [] and step_error(model, lags(np.ones(200), 40, delay=4)) < 0.02

    mostly(holds)


def test_two_huge_moves_among_small_ones_are_kept():
    def holds(rng):
        u = 0.01 * switching(rng, 600, 30)
        u[100:122] = u[400:424] = 1
        y = lags(u, 12, delay=3) + 0.02 * rng.standard_normal(600)
        model = imrep.identify(u, y, dt=1)
        return "outlier" not in codes(model) and model.gain == pytest.approx(1, rel=0.05)
    mostly(holds)


def test_showers_are_no_spikes():
    def holds(rng):
        u = rng.exponential(1, 400) ** 2 * (rng.random(400) < 0.15)
        y = lags(u * rng.lognormal(-0.02, 0.2, 400), 5) + 0.003 * rng.standard_normal(400)
        model = imrep.identify(u, y, dt=1)
        return model.bad_samples == [] and step_error(model, lags(np.ones(25), 5)) < 0.3

    mostly(holds)


def test_a_long_log_on_a_wandering_clock():
    rng = np.random.default_rng(0)
    t = np.cumsum(0.06 + 0.01 * rng.poisson(0.4, 40_000))
    late = np.maximum(t - t[9000] - 50, 0)
    y = 25 * (1 - (200 * np.exp(-late / 200) - 60 * np.exp(-late / 60)) / 140)
    model = imrep.identify(1.0 * (t >= t[9000]), y + 0.3 * rng.standard_normal(len(t)), t=t)
    assert np.sort(-1 / model.poles.real) == pytest.approx([60, 200], rel=0.05)
    assert (model.gain.item(), model.input_delay.item()) == pytest.approx((25, 50), rel=0.03)


def test_a_clean_step_raises_no_alarm_and_its_gains_allow_for_a_hidden_dead_time():
    def holds(rng):
        u = 1.0 * (np.arange(800) >= 100)
        model = imrep.identify(u, lags(u, 100, 25, delay=6) + 0.02 * rng.standard_normal(800), dt=1)
        gains, s = model.tune(dt=1), 1j * np.geomspace(1e-4, 3, 2000)
        plant = np.exp(-6.5 * s) / ((100 * s + 1) * (25 * s + 1))
        law = gains.kp + gains.ki / s + gains.kd * s / (gains.tf * s + 1)
        return codes(model) == set() and np.abs(1 + plant * law).min() > 1 / 1.8

    mostly(holds)


def test_a_loop_rolls_off_above_the_end_of_a_sweep():
    def holds(rng):
        u = np.sin(0.05 * np.arange(1500) ** 2 / 3000)
        below = np.convolve([30, 1], [4, 0.2, 1])
        y = signal.lsim(([1], below), u, np.arange(1500), interp=False)[1]
        gains = imrep.identify(u, y + 0.02 * rng.standard_normal(1500), dt=1).tune(dt=1)
        s = 1j * np.linspace(0.3, 0.7, 400)  # around the resonance, which the sweep never reached
        law = gains.kp + gains.ki / s + gains.kd * s / (gains.tf * s + 1)
        return np.abs(law / np.polyval(below, s)).max() < 0.6

    mostly(holds)


def test_a_right_model_under_drift_is_no_poor_fit():
    def holds(rng):
        u = switching(rng, 3000, 20)
        walk = np.cumsum(rng.standard_normal(3000))
        y = lags(u, 8) + 0.8 * walk / walk.std()
        model = imrep.identify(u, y, dt=1)
        return (model.validate(u, y, dt=1).fit[0] < 50 and model.reliable
                and "poor_fit" not in codes(model))

    mostly(holds)


@pytest.mark.parametrize("constant", [0.0, 7.5])
def test_a_constant_input_among_others_is_left_out(constant):
    rng = np.random.default_rng(1)
    u = switching(rng, 600, 30)
    model = imrep.identify(np.c_[np.full(600, constant), u],
                           2 * lags(u, 10) + 0.02 * rng.standard_normal(600), dt=1)
    assert model.gain[0] == pytest.approx([0, 2], abs=0.02)
    assert codes(model) == {"constant_input"} and model.reliable


@pytest.mark.parametrize("logged", [False, True])
def test_a_loop_gives_its_plant_and_not_its_controller(logged):
    def holds(rng):
        model = imrep.identify(*loop(rng, MOVES), dt=1, setpoint=MOVES if logged else None)
        running = not logged or model.running == pytest.approx((0.515, 0.03), rel=0.01)
        return running and codes(model) == set() and step_error(model, LOOP_STEP) < 0.1

    mostly(holds)


def test_a_loop_that_nothing_excites_is_named_and_gets_no_gains():
    for seed in SEEDS:
        model = imrep.identify(*loop(np.random.default_rng(seed), np.zeros(1500)), dt=1)
        assert "unexcited_loop" in codes(model)
        with pytest.raises(imrep.Error, match="set-point"):
            model.tune()


def test_a_historians_dead_band_adds_no_lag():
    def stored(x):
        kept = [0]
        for k in range(1, len(x)):
            if abs(x[k] - x[kept[-1]]) > 0.06:
                kept.append(k)
        return np.interp(np.arange(len(x)), kept, x[kept])

    def holds(rng):
        setpoint = np.tile(MOVES, 2)
        u, y = loop(rng, setpoint, wander=0.01)
        model = imrep.identify(stored(u), stored(y), dt=1, setpoint=setpoint)
        return "compressed" in codes(model) and step_error(model, LOOP_STEP) < 0.2

    mostly(holds)


def test_a_sticking_valve_is_named():
    def holds(rng):
        setpoint = np.repeat([0.0, 0.9, 0.2], [100, 900, 900])
        model = imrep.identify(*loop(rng, setpoint, 0.4, 0), dt=1, setpoint=setpoint)
        return not model.reliable and "sticking_valve" in codes(model)

    mostly(holds)


def test_a_command_that_is_logged_late_is_named():
    def holds(rng):
        levels, edges = rng.permutation(12), 80 * np.arange(1, 12)
        acted, logged = (levels[np.searchsorted(rows, np.arange(960), "right")]
                         for rows in (edges, edges + rng.integers(4, 12, 11)))
        y = lags(acted - acted[0], 2) + 0.03 * rng.standard_normal(960)
        model = imrep.identify(logged, y, dt=1)
        return not model.reliable and "late_input" in codes(model)

    mostly(holds)


def test_a_proportional_controller_is_not_taken_for_a_static_plant():
    def holds(rng):
        y = np.zeros(1500)
        load = lags(rng.standard_normal(1500), 30)
        for k in range(1499):
            y[k + 1] = 0.9 * y[k] + 0.1 * (-2 * y[k] + load[k]) + 0.002 * rng.standard_normal()
        model = imrep.identify(-2 * y, y, dt=1)
        return not model.reliable and "unexcited_loop" in codes(model)

    mostly(holds)


def test_a_fraction_of_a_step_of_dead_time_is_no_fast_pole():
    """Speed as the mean over the last step, from a log that opens with the first move."""
    def holds(rng):
        u = np.repeat(rng.uniform(5, 9, 20), 60)
        speed = lags(np.repeat(u, 10), 60).reshape(-1, 10).mean(1)
        model = imrep.identify(u, np.r_[0, speed[:-1]] + 0.005 * rng.standard_normal(len(u)), dt=1)
        return model.order == 1 and model.input_delay[0] == pytest.approx(0.5, abs=0.15)

    mostly(holds)


def test_a_very_smooth_input_is_no_controllers():
    """Its own past predicts it to rounding, whatever the output does."""
    for seed in range(12):
        u = imrep.excite(duration=9.4, dt=1e-3, degree=7, knots=14, limit=False, seed=seed).u[:, 0]
        y = lags(u, 500) + 0.02 * np.random.default_rng(seed).standard_normal(len(u))
        assert imrep.identify(u, y, dt=1e-3, max_order=1).hold == "spline"

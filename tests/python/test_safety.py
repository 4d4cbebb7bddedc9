"""What the predictive controller must not do to a plant, and how it follows a plan."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import signal

import imrep
from closed_loops import LAGS, UNSTABLE, Plant, close, model_of, plant_of, with_fields
from imrep import StepFlags

pytestmark = pytest.mark.filterwarnings("ignore::imrep.ImrepWarning")
HEATER = [0.5 / 80], np.polymul([1, 1 / 20], [1, 1 / 4])  # in steps of 2 s, about 40% and 50


@pytest.fixture(scope="module")
def heater():
    log = pd.read_csv(Path(__file__).resolve().parents[2] / "docs/examples/heater.csv")
    return imrep.identify(log["heater"].to_numpy(), log["temperature"].to_numpy(), dt=2)


def heated(model, sensor, steps=200):
    """The true temperatures and the flags, at a set-point of 50."""
    controller = model.controller(dt=2, input_min=0, input_max=100, input_start=40)
    plant, rng, rows = plant_of(*HEATER, 3), np.random.default_rng(0), []
    for k in range(steps):
        u = controller.step(50, sensor(k, 50 + plant.y[0] + 0.05 * rng.standard_normal()))
        rows.append((50 + plant.y[0], int(controller.flags)))
        plant.step(u - 40)
    return np.array(rows).T


@pytest.mark.parametrize("code", [-9999, 32767, 850, -127, 5e4])
@pytest.mark.parametrize("rows, missing", [([50, 51], []), ([1], []), (range(30, 130), []),
                                           ([23], [20, 21, 22]), (range(50, 90, 2), [])])
def test_impossible_readings_are_missing_while_they_last(heater, code, rows, missing):
    y, flags = heated(heater, lambda k, y: code if k in rows else np.nan if k in missing else y)
    assert np.abs(y - 50).max() < 1
    assert list(np.flatnonzero(flags == StepFlags.MEASUREMENT_MISSING)) == [*missing, *rows]


def test_a_fault_code_is_known_without_a_log_and_on_the_first_line():
    controller = model_of(*LAGS).controller(dt=1)
    u, _, flags = close(controller, plant_of(*LAGS), 0, 30,
                        sensor=lambda k, y: y - 9999 * (k % 9 < 4))
    assert not u.any() and list(flags) == [4 * (k % 9 < 4) for k in range(30)]


@pytest.mark.parametrize("jump", [-2, 8, 20])
def test_a_real_jump_is_followed(heater, jump):
    y, flags = heated(heater, lambda k, y: y + jump * (k >= 20), 400)
    assert y[-1] == pytest.approx(50 - jump, abs=0.3)
    assert (flags.astype(int) & StepFlags.MEASUREMENT_MISSING > 0).sum() <= 2


@pytest.mark.parametrize("code", [-9999, 850])
def test_the_estimator_and_forecasts_share_the_gate(heater, code):
    u, y = np.full(120, 40.0), 50 + 0.08 * np.random.default_rng(1).standard_normal(100)
    bad = np.isin(np.arange(100), [1, *range(40, 60), *range(95, 100)])
    forecast, lacking = (heater.forecast(u, np.where(bad, value, y), dt=2)
                         for value in (code, np.nan))
    assert forecast.yhat[100:] == pytest.approx(lacking.yhat[100:], abs=0.01)
    assert forecast.yhat_error[100:] == pytest.approx(lacking.yhat_error[100:], rel=0.02)
    estimator = heater.estimator(dt=2)
    for k in range(100):
        expected = estimator.step(40, code if bad[k] else y[k]).yhat[0]
        assert bool(estimator.flags) == bad[k] and (k < 20 or abs(expected - 50) < 0.5)


def test_the_rate_holds_when_the_first_measurement_is_missing(heater):
    controller = heater.controller(dt=2, input_min=0, input_max=100, input_rate=0.1)
    inputs = [controller.step(70, y)[0] for y in (np.nan, 70, 70, 70)]
    assert np.abs(np.diff(inputs)).max() <= 0.2 + 1e-12


def identified(gains, seed):
    """A lag of 10 on each output, from inputs that were logged between -1 and 1."""
    rng, gains = np.random.default_rng(seed), np.array(gains, float)
    p, m = gains.shape
    system = -0.1 * np.eye(p), 0.1 * gains, np.eye(p), np.zeros((p, m))
    u = np.repeat(rng.choice([-1.0, 1.0], (40, m)), 15, axis=0)
    y = signal.lsim(system, u, np.arange(600), interp=False)[1].reshape(600, p)
    model = imrep.identify(u, y + 0.05 * rng.standard_normal(y.shape), dt=1, order=p, delay=0)
    return model, Plant(system, [0] * m)


@pytest.mark.parametrize("gains, setpoints, reached", [
    ([[1, 0]], [0.5], [0.5]), ([[1, 0.02]], [0.5], [0.5]),
    ([[1, 0], [0.5, 0]], [0.5, -0.5], None), ([[1, 1], [0.5, 0.5]], [0.5, -0.5], None),
    ([[1, 0.5], [0.5, 1]], [0.3, -0.3], [0.3, -0.3])])
@pytest.mark.parametrize("seed", range(3))
def test_the_inputs_stay_out_of_directions_that_the_model_does_not_know(gains, setpoints, reached,
                                                                        seed):
    model, plant = identified(gains, seed)
    controller = model.controller(dt=1)
    u, y, _ = close(controller, plant, setpoints, 1000)
    assert np.abs(u).max() < 5 and np.abs(u[-1]).max() < 1.5 and np.ptp(u[-200:], 0).max() < 1e-3
    warned = "unknown_effect" in [warning.code for warning in controller.warnings]
    if reached:
        assert y[-1] == pytest.approx(reached, abs=1e-4)
    assert warned == (np.linalg.matrix_rank(gains) < 2 and gains != [[1, 0.02]])


def test_a_lone_input_of_unknown_effect_is_refused():
    model = with_fields(model_of([1], [1, 1]),
                        imrep_uncertainty={"entries": [2], "columns": 1, "factor": [[0.8]]})
    with pytest.raises(imrep.NoSolutionError, match="within the model's uncertainty"):
        model.controller(dt=0.1)


@pytest.mark.parametrize("plant, delay", [
    (([1], [10, -1]), 1), (UNSTABLE, 0), (([0.01], [1, 0, -0.01]), 0),
    (([0.04], [1, -0.04, 0.04]), 0), (([0.002], np.poly([0.02, 0.1])), 0)])
@pytest.mark.parametrize("limits, setpoint, held", [
    ({"input_rate": 0.02}, 1, 1), ({"input_rate": 0.2}, -30, -30),
    ({"input_min": -1, "input_max": 1}, 1.02, 0.9), ({"input_min": -1, "input_max": 1}, 0.85, 0.85),
    ({"input_min": -1, "input_max": 1}, 50, 0.9),
    ({"input_min": -1, "input_max": 1, "input_rate": 0.02}, -3, -0.9)])
def test_an_unstable_plant_goes_only_as_fast_and_as_far_as_it_can_be_held(plant, delay, limits,
                                                                          setpoint, held):
    controller = model_of(*plant, delay).controller(dt=1, **limits)
    _, y, flags = close(controller, plant_of(*plant, delay), setpoint, 800)
    assert y[-1, 0] == pytest.approx(held, rel=1e-3) and np.abs(y).max() < 1.05 * abs(held)
    assert flags[-1] == (0 if held == setpoint else StepFlags.SETPOINT_HELD_BACK)
    assert "input_rate" not in limits or flags[0] & StepFlags.SETPOINT_HELD_BACK


@pytest.mark.parametrize("plant, delay", [(LAGS, 4), (UNSTABLE, 1)])
def test_a_plan_is_followed_exactly_and_a_setpoint_takes_over(plant, delay):
    model = model_of(*plant, delay)
    controller, plant = model.controller(dt=1, input_min=-9, input_max=9), plant_of(*plant, delay)
    close(controller, plant, 1, 400, load=0.3)
    plan = model.plan([1], [3], dt=1, duration=30)
    for u, y in zip(plan.u, plan.y):
        assert plant.y == pytest.approx(y, abs=1e-6)
        plant.step(controller.step(y, plant.y, feedforward=u) + 0.3)
    assert np.abs(list(close(controller, plant, 3, 50, load=0.3))[1] - 3).max() < 1e-6
    assert list(close(controller, plant, -1, 400, load=0.3))[1][-1] == pytest.approx(-1)


def test_a_servo_with_friction_follows_a_plan_as_well_as_under_a_pid():
    model, dt = model_of([0.365], [1, 4.25, 0]), 0.001
    plan = model.plan([0], [0.15], dt=dt, duration=1)

    def largest_error(law):
        position, speed, worst = 0, 0, 0
        for k in np.minimum(np.arange(1600), 1000):
            u = np.clip(law(plan.y[k, 0], position, plan.u[k, 0]), -10, 10)
            worst = max(worst, abs(position - plan.y[k, 0]))
            push = 0.365 * (u - np.tanh(speed / 0.002)) - 4.25 * speed
            position, speed = position + dt * speed + dt * dt / 2 * push, speed + dt * push
        return worst

    def pid(setpoint, y, feedforward, terms=np.zeros(3)):
        error = setpoint - y
        terms[:] = (error, terms[1] + 1823 * dt * error,
                    (0.03 * terms[2] + 30 * (error - terms[0])) / (0.03 + dt))
        return feedforward + 392 * error + terms[1] + terms[2]
    controller = model.controller(dt=dt, input_min=-10, input_max=10, stiff=True)
    assert controller.ms <= 1.6
    ours = largest_error(lambda r, y, u: controller.step(r, y, feedforward=u)[0])
    assert ours < largest_error(pid)


def test_a_stiff_loop_still_minds_the_noise_of_its_record():
    u = np.repeat(np.random.default_rng(0).choice([-1.0, 1.0], 30), 60)
    y = signal.lsim(LAGS, u, np.arange(1800), interp=False)[1]
    noise = 0.1 * np.random.default_rng(1).standard_normal(1800)

    def jitter(model, stiff):
        inputs, _, _ = close(model.controller(dt=1, stiff=stiff), plant_of(*LAGS), 0, 1800,
                             sensor=lambda k, y: y + noise[k])
        return inputs.std()
    model = imrep.identify(u, y + noise, dt=1, order=2, delay=0)
    assert jitter(model, True) < 1.3 * jitter(model, False) < 0.7 * jitter(model_of(*LAGS), True)

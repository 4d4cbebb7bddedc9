"""The estimator and the predictive controller, on plants that SciPy simulates."""

import numpy as np
import pytest
from scipy import optimize, signal

import imrep
from closed_loops import (LAGS, TANK, UNSTABLE, Plant, close, model_of, plant_of, with_fields,
                          wood_berry)
from imrep import StepFlags


@pytest.fixture(scope="module")
def noisy():
    """A short record of LAGS, and its model."""
    rng = np.random.default_rng(5)
    u = np.repeat(rng.choice([-1.0, 1.0], 30), 10)
    y = signal.lsim(LAGS, np.r_[0, 0, u[:-2]], np.arange(300), interp=False)[1]
    y += 0.15 * rng.standard_normal(300)
    return u, y, imrep.identify(u, y, dt=1, order=2, delay=2)


def test_an_uncertain_model_gets_a_margin(noisy):
    for design in (noisy[2].tune(), noisy[2].controller(dt=1)):
        assert design.ms < 1.58 and design.worst_ms == pytest.approx(1.6, abs=0.01)


@pytest.mark.parametrize("plant, delay", [(LAGS, 4), (TANK, 2), (UNSTABLE, 0),
                                          (([-3, 1], LAGS[1]), 0), (([1], [9, 0, 1]), 0),
                                          (([0.01], [1, 0, 0]), 1)])
@pytest.mark.parametrize("gain", [1, 1.4])
@pytest.mark.filterwarnings("ignore:.*peak sensitivity")
def test_no_offset_and_no_input_past_a_limit(plant, delay, gain):
    controller = model_of(*plant, delay).controller(dt=1, input_min=-2, input_max=1.5,
                                                    input_rate=0.5)
    u, y, flags = close(controller, plant_of(gain * np.array(plant[0]), plant[1], delay), 1, 600,
                        0.1)
    assert abs(y[-1, 0] - 1) < 1e-4 and flags[-1] == 0 and (flags & StepFlags.INPUT_LIMITED).any()
    assert -2 <= u.min() and u.max() <= 1.5 and np.abs(np.diff(u, axis=0)).max() <= 0.5 + 1e-12


def test_the_stated_sensitivity_is_that_of_the_running_loop():
    controller = model_of(*LAGS, 4).controller(dt=1)
    close(controller, plant := plant_of(*LAGS, 4), 0, 1)
    _, y, _ = close(controller, plant, 0, 512, sensor=lambda k, y: y + (k == 0))
    assert np.abs(1 + np.fft.rfft(y[:, 0], 8192)).max() == pytest.approx(controller.ms, rel=3e-3)
    assert controller.ms == pytest.approx(1.6, abs=0.01)


def test_speed_orders_the_loops():
    def error(speed):
        controller = model_of(*LAGS, 2).controller(dt=1, speed=speed)
        return np.abs(list(close(controller, plant_of(*LAGS, 2), 0, 300, 1))[1]).sum()
    assert error(0.5) > 1.3 * error(1) > 1.3 * 1.1 * error(1.3)


def test_the_column_of_wood_and_berry():
    model, system, lags, spread = wood_berry()
    controller = model.controller(dt=1, input_min=-0.3, input_max=0.3, input_rate=0.1)
    plant = Plant(system, lags, spread)
    u, y, _ = close(controller, plant, [1, 0], 150)
    assert np.abs(u).max() <= 0.3 and np.abs(y[50:] - [1, 0]).max() < 0.05
    u, y, _ = close(controller, plant, [1, 0], 500, [0.05, -0.05])
    assert np.abs(y[-1] - [1, 0]).max() < 1e-4


def test_units_do_not_change_the_loop():
    model, system, lags, spread = wood_berry()
    a, b, c, _ = model.state_space
    inputs, outputs = np.array([1e4, 1e-3]), np.array([1e-5, 30])
    other = imrep.Model.from_state_space(a / 60, b / inputs / 60, outputs[:, None] * c,
                                         input_delay=[60, 180])
    ours, theirs, plant = model.controller(dt=1), other.controller(
        dt=60), Plant(system, lags, spread)
    for _ in range(30):
        u = ours.step([1, 0], plant.y)
        assert theirs.step(outputs * [1, 0], outputs * plant.y) / inputs == pytest.approx(
            u, abs=2e-3)
        plant.step(u)


def test_an_output_limit_holds_and_gives_way_when_it_must():
    """The second output is the speed of the first."""
    system = [[0, 1], [0, -0.2]], [[0], [0.2]], np.eye(2), np.zeros((2, 1))
    with pytest.warns(imrep.ImrepWarning, match="only 1 of the 2"):
        controller = imrep.Model.from_state_space(*system).controller(
            dt=1, output_max=[np.inf, 0.5], input_min=-1, input_max=1)
    plant = Plant(map(np.array, system), [0])
    _, y, flags = close(controller, plant, [20, 0], 120)
    assert 0.49 < y[:, 1].max() < 0.505 and abs(y[-1, 0] - 20) < 1e-4
    assert not (flags & StepFlags.OUTPUT_LIMIT_UNMET).any()
    u, y, flags = close(controller, plant, [20, 0], 80, load=2)
    assert u[-1] == -1 and flags[-1] == StepFlags.INPUT_LIMITED | StepFlags.OUTPUT_LIMIT_UNMET


def test_a_spare_input_takes_over_from_one_at_its_limit():
    system = np.diag([-0.1, -0.2]), np.diag([0.1, 0.2]), np.ones((1, 2)), np.zeros((1, 2))
    controller = imrep.Model.from_state_space(*system, input_delay=[1, 3]).controller(
        dt=1, input_max=[0.1, 5])
    u, y, _ = close(controller, Plant(system, [1, 3]), 2, 400)
    assert y[-1] == pytest.approx(2, abs=1e-6) and u[-1] == pytest.approx(u[-20], abs=1e-6)


def test_a_measured_disturbance_is_met_before_it_shows():
    system = [[-0.1]], [[0.1, 0.2]], [[1.0]], [[0.0, 0]]
    model = imrep.Model.from_state_space(*system, input_delay=[2, 6])
    worst = []
    for told in (1, np.nan):
        controller, plant = model.controller(dt=1,
                                             measured="u2"), Plant(map(np.array, system), [2, 6])
        controller.step(0, 0, [0, 0])
        outputs = []
        for _ in range(150):
            plant.step([controller.step(0, plant.y, [np.nan, told])[0], 1])
            outputs.append(plant.y[0])
        worst.append(np.abs(outputs).max())
        assert abs(outputs[-1]) < 1e-6
    assert worst[0] < 0.15 * worst[1]


def test_a_preview_cancels_the_dead_time():
    setpoints, errors = 1.0 * (np.arange(100) >= 40), []
    for ahead in (0, 20):
        controller, plant = model_of(*LAGS, 6).controller(dt=1, preview=ahead), plant_of(*LAGS, 6)
        errors.append(0)
        for k in range(70):
            errors[-1] += abs(plant.y[0] - setpoints[k])
            plant.step(
                controller.step(setpoints[k], plant.y, preview=setpoints[k + 1:k + 1 + ahead]))
    assert errors[1] < 0.3 * errors[0]


def test_the_start_is_bumpless():
    model = model_of(*LAGS, 3, input_offset=[40], output_offset=[70])
    for options, present, expected in (({}, None, 45), ({
            "input_start": 33
    }, None, 33), ({}, 21, 21)):
        controller = model.controller(dt=1, **options)
        for _ in range(2):
            inputs = [
                controller.step(80, 80, present)[0], *(controller.step(80, 80)[0] for _ in range(9))
            ]
            assert inputs == pytest.approx([expected] * 10)
            controller.step(0, 3)
            controller.reset()


def test_the_applied_input_prevents_windup():
    controller, plant = model_of(*LAGS, 2).controller(dt=1), plant_of(*LAGS, 2)
    applied, outputs = np.zeros(1), []
    for k in range(200):
        applied = np.minimum(controller.step(1, plant.y, applied), 0.2 if k < 100 else 9)
        plant.step(applied)
        outputs.append(plant.y[0])
    assert max(outputs) < 1.1 and outputs[-1] == pytest.approx(1)


@pytest.mark.parametrize("plant", [LAGS, TANK, UNSTABLE])
@pytest.mark.filterwarnings("ignore:.*peak sensitivity")
def test_bad_readings_do_not_upset_the_loop(plant):
    def sensor(k, y):
        return [np.nan, np.inf, 9.9e37, -1e308][k % 4] if k < 3 or 60 < k < 75 or k % 3 == 0 else y
    controller = model_of(*plant).controller(dt=1, input_min=-3, input_max=3)
    u, y, flags = close(controller, plant_of(*plant), 1, 300, 0.05, sensor)
    assert np.abs(u).max() <= 3 and abs(y[-1, 0] - 1) < 1e-4
    assert flags[99] == StepFlags.MEASUREMENT_MISSING and flags[100] == 0
    assert controller.step(np.nan, y[-1]) == pytest.approx(u[-1], abs=1e-3)
    assert controller.flags == StepFlags.SETPOINT_MISSING


def test_a_lone_spike_is_passed_over(noisy):
    quiet, hit = noisy[2].controller(dt=1), noisy[2].controller(dt=1)
    for k in range(10):
        assert hit.step(0, -9999 if k == 5 else 0) == pytest.approx(quiet.step(0, 0), abs=1e-9)
        assert hit.flags == (StepFlags.MEASUREMENT_MISSING if k == 5 else 0)


@pytest.mark.parametrize("options, error", [
    ({"input_min": 2, "input_max": 1}, "above its input_max"), ({"input_min": [1, 2]}, "2 values"),
    ({"measured": [0]}, "none can move"), ({"speed": 0}, "speed")])
def test_a_controller_refuses_with_the_reason(options, error):
    with pytest.raises(imrep.Error, match=error):
        model_of(*LAGS).controller(dt=1, **options)


def disturbed(rng, samples, noise, drift, delay=3):
    u = np.repeat(rng.standard_normal(samples // 10), 10)
    _, y, x = signal.lsim(LAGS, np.r_[[u[0]] * delay, u[:samples - delay]], np.arange(samples),
                          [3, -8], interp=False)
    return u, y + np.cumsum(
        drift * rng.standard_normal(samples)) + noise * rng.standard_normal(samples), x


def test_the_estimator_finds_the_state_and_knows_its_errors():
    rng = np.random.default_rng(1)
    u, y, x = disturbed(rng, 2000, 0.1, 0.02)
    y[rng.random(2000) < 0.2] = np.nan
    read = np.where(np.arange(2000) == 500, 1e4, y)
    estimator = model_of(*LAGS, 3).estimator(dt=1, noise=0.1, drift=0.02)
    steps = [estimator.step(*row) for row in zip(u, read)]
    errors = np.array([(y[k] - step.yhat[0]) / step.yhat_error[0] for k, step in enumerate(steps)])
    assert np.nanstd(errors[5:]) == pytest.approx(1, abs=0.05)
    assert np.all(np.abs(steps[30].x - x[30]) < 3 * steps[30].x_error)
    assert steps[-1].x == pytest.approx(x[-1], abs=1e-9)


def test_the_estimator_keeps_up_with_an_unstable_plant_under_a_load():
    model, plant = model_of(*UNSTABLE), plant_of(*UNSTABLE)
    estimator = model.estimator(dt=1, noise=0.01)
    for k in range(600):
        u = -3 * plant.y
        miss = estimator.step(u, plant.y).yhat - plant.y
        plant.step(u + 0.5 * (k > 200))
    assert abs(miss) < 1e-3


@pytest.mark.parametrize("stated", ["options", "nothing", "model"])
def test_the_band_of_a_random_walk_under_noise(stated):
    u, y, _ = disturbed(np.random.default_rng(2), 3000, 0.1, 0.05)
    variance = optimize.brentq(lambda p: p * p - 0.05**2 * (p + 0.01), 1e-6, 1)
    model = model_of(*LAGS, 3)
    if stated == "model":
        model = with_fields(
            model, imrep_disturbance={
                "sample_time": 1,
                "order": 1,
                "A": [[1 - 1e-9]],
                "K": [[variance / (variance + 0.01)]],
                "C": [[1]],
                "covariance": [[variance + 0.01]]
            })
    forecast = model.forecast(u, y[:2900], dt=1,
                              **({
                                  "noise": 0.1,
                                  "drift": 0.05
                              } if stated == "options" else {}))
    assert forecast.first == 2900
    assert forecast.yhat_error[2900:, 0] == pytest.approx(
        np.sqrt(variance + 0.01 + 0.05**2 * np.arange(100)),
        rel=1e-6 if stated == "options" else 0.2)
    assert np.ptp(forecast.yhat[2900:, 0] - model.simulate(u, dt=1).y[2900:, 0]) < 1e-4
    assert np.isnan(forecast.noise_ratio[0]) == (stated == "nothing")


def test_the_band_holds_the_uncertainty_of_the_gain(noisy):
    u, y, model = noisy
    forecast = model.forecast(np.r_[u, np.full(200, 1e3)], y, dt=1)
    assert forecast.yhat_error[-1, 0] == pytest.approx(1e3 * model.gain_error[0, 0], rel=0.02)


def test_the_fit_by_horizon_is_that_of_forecasts():
    u, y, _ = disturbed(np.random.default_rng(3), 2000, 0.02, 0.05)
    fit = model_of(*LAGS, 3).fit_by_horizon(u, y, dt=1, horizon=[1, 16, 5000], noise=0.02,
                                            drift=0.05)
    assert (1 - fit[:2, 0] / 100) * y.std() == pytest.approx([0.057, 0.202], rel=0.12)
    assert np.isnan(fit[2, 0])


def test_the_bad_samples_of_the_models_own_record_are_left_out():
    u, y, _ = disturbed(np.random.default_rng(4), 600, 0.02, 0)
    logged = u.copy()
    logged[575] = -9999
    model = imrep.identify(logged, y, dt=1, order=2, delay=3)
    forecast = model.forecast(np.r_[logged, u[-1:]], y, dt=1)
    assert abs(forecast.yhat[-1, 0] - y[-1]) < 0.5
    assert model.fit_by_horizon(logged, y, dt=1, horizon=20)[0, 0] > 90


def test_many_loops_side_by_side_get_the_controller_of_one():
    size, alone = 20, imrep.Model.from_state_space([[-0.1]], [[0.1]], [[1]], input_delay=[2])
    many = imrep.Model.from_state_space(-0.1 * np.eye(size), 0.1 * np.eye(size), np.eye(size),
                                        input_delay=[2] * size)
    single, whole = alone.controller(dt=1), many.controller(dt=1)
    assert whole.ms == pytest.approx(single.ms, rel=1e-6)
    for y in np.random.default_rng(0).standard_normal(10):
        assert whole.step([1] * size, [y] * size) == pytest.approx([single.step(1, y)[0]] * size)

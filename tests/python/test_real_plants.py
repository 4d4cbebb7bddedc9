"""Plans, forecasts and loops on plants with a curve on an input, or a dead time for each pair."""

import json

import numpy as np
import pytest

import imrep
from closed_loops import (LAGS, TANK, UNSTABLE, Plant, close, exact_wood_berry, model_of, plant_of,
                          sampled_peak, with_fields, wood_berry)

pytestmark = pytest.mark.filterwarnings("ignore::imrep.ImrepWarning")

TRAVEL = np.linspace(0, 1, 10)
CURVES = {
    "dead zone": ([-12, -2, 2, 12], [-13, 0, 0, 13]),
    "one way": ([0, 2, 12], [0, 0, 13]),
    "valve": (TRAVEL, (20**TRAVEL - 1) / 19),
    "saturation": ([-1, -0.6, 0.6, 1], [-0.8, -0.8, 0.8, 0.8]),
}


def curved(name, plant=LAGS, delay=3, **more):
    return model_of(*plant, delay, **more).with_curve(*CURVES[name])


class CurvedPlant:
    def __init__(self, name, linear=None):
        self.curve, self.linear = CURVES[name], linear or plant_of(*LAGS, 3)

    y = property(lambda self: self.linear.y)

    def step(self, u):
        self.linear.step(np.r_[np.interp(u[0], *self.curve), u[1:]])


def column():
    return Plant(*wood_berry()[1:])


def doubtful_column(error):
    """With that standard error in B[0, 0] of each output."""
    return exact_wood_berry(uncertainty={"entries": [6], "columns": 1, "factor": [[error]]})


def played(plant, inputs):
    outputs = []
    for u in inputs:
        outputs.append(plant.y)
        plant.step(u)
    return np.array(outputs)


def valve_peaks(tuning, plant=LAGS):
    slopes = np.diff(CURVES["valve"][1]) / np.diff(TRAVEL)
    return np.array([max(sampled_peak((np.multiply(plant[0], slope), plant[1]), 3, tuning, rule)
                         for rule in ((0.5, 0.5), (1, 1), (0, 1), (0, 0))) for slope in slopes])


def codes(result):
    return [warning.code for warning in result.warnings]


@pytest.mark.parametrize("plant", [LAGS, TANK, ([1], [300, 1])])
def test_the_gains_hold_at_every_opening_of_a_valve(plant):
    tuning = curved("valve", plant).tune(dt=1)
    assert 1.45 < valve_peaks(tuning, plant).max() <= tuning.ms * 1.005 < 1.61
    assert tuning.levels == (0, 1) and tuning.slopes == pytest.approx([0.187, 2.68], rel=0.01)
    assert valve_peaks(model_of(*plant, 3).tune(dt=1), plant).max() > 3


def test_the_gains_hold_at_a_level_or_through_the_inverse():
    model, linear = curved("valve"), model_of(*LAGS, 3).tune(dt=1)
    low = model.tune(dt=1, level=0.05)
    assert 1.5 < valve_peaks(low)[0] < 1.61 and low.ki == pytest.approx(linear.ki / 0.187, rel=0.02)
    for half in (model.tune(dt=1, level=[0.5, 0]), model.tune(dt=1, input_max=0.5)):
        assert valve_peaks(half)[:5].max() < 1.61 < valve_peaks(half)[5]
    inverted = model.tune(dt=1, inverse=True)
    assert inverted.inverse and (inverted.kp, inverted.ki) == pytest.approx((linear.kp, linear.ki))
    assert codes(model.tune(dt=1, input_max=2)) == ["beyond_log"]


def test_gains_that_cannot_hold_are_refused():
    for model, options, reason in ((curved("dead zone"), {"level": 1}, "flat at that level"),
                                   (curved("valve"), {"level": 2}, "logged from 0 to 1"),
                                   (curved("valve"), {"level": [0, 0.5, 1]}, "3 values"),
                                   (curved("saturation"), {"input_min": 0.7}, "no effect"),
                                   (curved("valve", UNSTABLE, 0), {}, "option inverse")):
        with pytest.raises(imrep.Error, match=reason):
            model.tune(dt=0.2, **options)


def test_a_pair_is_tuned_for_its_own_dead_time():
    tuning = exact_wood_berry().tune(output=1, input=0, dt=1)
    alone = model_of([6.6], [10.9, 1], 7).tune(dt=1)
    assert (tuning.kp, tuning.ki, tuning.kd) == pytest.approx((alone.kp, alone.ki, alone.kd), 0.01)
    assert 1.5 < sampled_peak(([6.6], [10.9, 1]), 7, tuning) < 1.61


@pytest.mark.parametrize("name, setpoint", [("dead zone", -3), ("one way", 3), ("valve", 0.2),
                                            ("valve", 1.7), ("saturation", 1.4)])
def test_the_controller_makes_a_curved_plant_linear(name, setpoint):
    effects = CURVES[name][1]
    linear = model_of(*LAGS, 3).controller(dt=1, input_min=effects[0], input_max=effects[-1])
    controller = curved(name).controller(dt=1)
    u, y, _ = close(controller, CurvedPlant(name), setpoint, 150)
    assert y == pytest.approx(list(close(linear, plant_of(*LAGS, 3), setpoint, 150))[1], abs=1e-7)
    assert y[-1] == pytest.approx(setpoint, abs=1e-3) and codes(controller) == ["logged_limits"]
    assert np.abs(u).max() <= {"valve": 1, "saturation": 0.6}.get(name, 12)


@pytest.mark.parametrize("name, rate, setpoints", [("dead zone", 0.3, [4, -4, 0.1]),
                                                   ("valve", 0.02, [1.6, 0.1]),
                                                   ("saturation", 0.05, [5, -1])])
def test_limits_and_rates_are_those_of_the_real_input(name, rate, setpoints):
    least, most = CURVES[name][0][0], 0.95 * CURVES[name][0][-1]
    controller = curved(name).controller(dt=1, input_min=least, input_max=most, input_rate=rate,
                                         input_start=0)
    plant, inputs = CurvedPlant(name), [[0]]
    for setpoint in setpoints:
        u, y, _ = close(controller, plant, setpoint, 150)
        assert y[-1] == pytest.approx(min(setpoint, 1.6 if name == "saturation" else 5), abs=2e-3)
        inputs += list(u)
    assert np.abs(np.diff(inputs, axis=0)).max() == pytest.approx(rate)
    assert least <= np.min(inputs) and np.max(inputs) <= most and not controller.warnings


def test_a_motor_that_should_stand_gets_no_voltage():
    for name, setpoint in (("dead zone", 0), ("one way", -1)):
        u, _, _ = close(curved(name).controller(dt=1), CurvedPlant(name), setpoint, 30)
        assert not u.any()


def test_a_servo_with_a_dead_zone_holds_its_position_under_a_load():
    controller = curved("dead zone", TANK, 2).controller(dt=1)
    plant = plant_of(*TANK, 2)
    for _ in range(200):
        plant.step(np.interp(controller.step(5, plant.y), *CURVES["dead zone"]) + 0.4)
    assert plant.y == pytest.approx(5, abs=1e-4)


def test_the_column_is_controlled_by_its_exact_dead_times():
    def inputs(model, blind):
        controller = model.controller(dt=1, input_min=-0.25, input_max=0.25)
        u, y, _ = close(controller, column(), [1, 0], 250,
                        sensor=lambda k, y: y * np.nan if blind and k > 0 else y)
        assert y[-1] == pytest.approx([1, 0], abs=1e-3)
        return u

    # On an exact model the measurements tell nothing new.
    exact, finite = (np.abs(inputs(model, True) - inputs(model, False)).max()
                     for model in (exact_wood_berry(), wood_berry()[0]))
    assert exact < 1e-9 and finite > 1e-4
    _, y, _ = close(exact_wood_berry().controller(dt=1), column(), [0, 0], 400, load=[0.1, -0.1])
    assert np.abs(y).max() > 0.5 and np.abs(y[-1]).max() < 1e-3


def test_the_errors_of_an_outputs_own_plant_make_the_loop_cautious():
    doubtful = doubtful_column(0.1)
    exact, cautious = (model.controller(dt=1) for model in (exact_wood_berry(), doubtful))
    assert cautious.ms < cautious.worst_ms <= 1.6 and cautious.ms < exact.ms - 0.01


def test_outputs_that_share_an_integrator_are_held_by_the_finite_model():
    tank = imrep.Model.from_state_space([[0, 0], [2, -1]], [[0.1], [0]], [[1, 0], [-1, 1]],
                                        input_delay=[1])
    own = [{"order": 1, "state_space": {"A": [[0]], "B": [[0.1]], "C": [[1]], "D": [[0]]},
            "input_delay": [delay]} for delay in (1, 3)]
    controller = with_fields(tank, imrep_output_plants=own).controller(dt=1)
    plant = Plant((np.zeros((2, 2)), 0.1 * np.eye(2), np.eye(2), np.zeros((2, 2))), [1, 3],
                  np.ones((2, 1)))
    assert list(close(controller, plant, [1, 1], 200))[1][-1] == pytest.approx([1, 1], abs=1e-3)
    assert "approximate_delays" in codes(controller)


def test_forecasts_and_estimates_are_exact():
    model = exact_wood_berry().with_curve(*CURVES["dead zone"], input=0)
    u = np.r_[np.zeros((10, 2)), np.random.default_rng(0).uniform(-6, 6, (38, 2)).repeat(5, 0)]
    y = played(CurvedPlant("dead zone", column()), u)
    past = np.where(np.arange(200)[:, None] < 120, y, np.nan)
    assert model.forecast(u, past, dt=1, noise=1e-3).yhat[120:] == pytest.approx(y[120:], abs=1e-6)
    assert model.fit_by_horizon(u, y, dt=1, horizon=[20], noise=1e-3).min() > 99.999
    estimator = model.estimator(dt=1, noise=1e-3)
    estimates = [estimator.step(*row) for row in zip(u, past)]
    assert np.array([step.yhat for step in estimates])[50:] == pytest.approx(y[50:], abs=1e-5)
    assert model.state_space.c[0] @ estimates[100].x == pytest.approx(y[100, 0], abs=0.01)


def test_a_forecast_has_the_errors_of_each_outputs_plant():
    model = doubtful_column(0.01)
    u = np.r_[np.zeros((50, 2)), np.tile([1, 0], (250, 1))]
    past = np.where(np.arange(300)[:, None] < 40, 0 * u, np.nan)
    errors = model.forecast(u, past, dt=1, noise=1e-4, drift=0).yhat_error
    assert errors[-1] == pytest.approx([0.128, 0.066], rel=0.01)


@pytest.mark.parametrize("name, target", [("dead zone", -3), ("one way", 3), ("valve", 1.5),
                                          ("saturation", 1.2)])
def test_a_plan_brings_the_true_plant_to_rest_within_the_logged_range(name, target):
    plan = curved(name).plan([0], [target], dt=1, duration=30)
    y = played(CurvedPlant(name), np.r_[plan.u, plan.u[[-1] * 30]])
    assert y[:31] == pytest.approx(plan.y, abs=1e-7) and y[30:] == pytest.approx(target, abs=1e-6)
    assert plan.u[0] == pytest.approx(0) and plan.u.max() <= CURVES[name][0][-1]
    assert not plan.warnings


def test_a_plan_says_what_the_curve_cannot_give():
    with pytest.raises(imrep.NoSolutionError, match="beyond 0.6, where the outputs rest at 1.6"):
        curved("saturation").plan([0], [2], dt=1, duration=30)
    with pytest.raises(imrep.NoSolutionError, match="cannot deliver this move within 8"):
        curved("saturation").plan([0], [1.4], dt=1, duration=8)
    with pytest.raises(imrep.NoSolutionError, match="one polynomial"):
        curved("saturation").plan([0], [1.4], dt=0.01, duration=8, method="flat")
    with pytest.raises(imrep.NoSolutionError, match="must be 7, outside its limits"):
        curved("dead zone").plan([0], [13], dt=1, duration=30, input_max=5)
    assert codes(curved("valve").plan([0], [3], dt=1, duration=40)) == ["beyond_log"]
    hurried = curved("valve").plan([-0.001], [1.5], dt=1, duration=26)  # from just outside the log
    assert hurried.u.max() == pytest.approx(1, abs=1e-4) and not hurried.warnings
    # The operating point is a little off, so that by the model the motor never quite stands.
    assert curved("one way", output_offset=[0.1]).plan([0], [3], dt=1, duration=30).u[0] == 0


def test_a_plan_for_the_column_is_exact_and_leaves_the_feedback_nothing_to_do():
    model, plant = exact_wood_berry(), column()
    plan = model.plan([0, 0], [1, -1], dt=1, duration=60)
    controller = model.controller(dt=1)
    for u, y in zip(plan.u, plan.y):
        assert plant.y == pytest.approx(y, abs=1e-8)
        assert controller.step(y, plant.y, feedforward=u) == pytest.approx(u, abs=1e-7)
        plant.step(u)
    assert plan.y[-1] == pytest.approx([1, -1], abs=1e-3)
    assert plan.x == pytest.approx(model.simulate(plan.u, dt=1).x, abs=1e-7)


def test_a_prediction_has_the_inputs_whose_effects_the_image_gives():
    def predicted(model, amplitude):
        return model.predict_sinusoids([0.1], [[amplitude]], [[0]], t=np.arange(60.0),
                                       derivatives=1).w

    linear, motor = predicted(model_of(*LAGS, 3), 0.1), predicted(curved("dead zone"), 0.1)
    assert np.interp(motor[0, :, 0], *CURVES["dead zone"]) == pytest.approx(linear[0, :, 0])
    assert motor[1, :, 0] == pytest.approx(linear[1, :, 0] / 1.3)
    assert motor[..., 1] == pytest.approx(linear[..., 1])
    with pytest.raises(imrep.NoSolutionError, match="flat beyond"):
        predicted(curved("saturation"), 1000)


def test_a_designed_input_shows_the_curve_again():
    model = curved("dead zone")
    u = imrep.design_input(model, dt=1, duration=1000, amplitude=10).u
    assert np.abs(u).max() == 10 and np.histogram(u, 5)[0].min() > 20
    for options, ends in (({}, [0, 1]), ({"amplitude": 0.2}, [0, 0.4])):
        valve = imrep.design_input(curved("valve"), dt=1, duration=300, **options)
        assert [valve.u.min(), valve.u.max()] == pytest.approx(ends) and not valve.warnings
    with pytest.raises(imrep.NoSolutionError, match="nothing would move"):
        imrep.design_input(model, dt=1, duration=1000, amplitude=1)


def test_fractional_dead_times_a_measured_input_and_a_pair_without_a_path():
    a, b = np.diag([-0.1, -0.2, -0.05]), np.array([[0.1, 0, 0], [0, 0.1, 0], [0, 0.1, 0.02]])
    c, delays = np.array([[1, 1, 0], [0, 0, 1]]), np.array([[1.5, 6.25, 0], [0, 2, 3.75]])
    own = [imrep.Model.from_state_space(a[rows, rows], b[rows], c[[i], rows], input_delay=delays[i])
           for i, rows in enumerate((slice(0, 2), slice(2, 3)))]
    plants = [json.loads(output.to_bytes()) for output in own]
    plants[1]["band"] = {"rivals": [plants[1] | {"input_delay": [0, 4, 3.75]}]}
    # The finite model leaves out what the first output waits longer for the second input.
    finite = imrep.Model.from_state_space(a, b, c, input_delay=[1.5, 2, 3.75])
    model = with_fields(finite, imrep_output_plants=plants)

    def run(blind):
        controller = model.controller(dt=1, measured=[2], input_min=-3, input_max=3)
        assert controller.ms < controller.worst_ms <= 1.6
        spread = np.eye(3)[[0, 1, 1, 2]]
        quarters = Plant((a / 4, np.c_[b[:, :2] * [[1], [1], [0]], b[:, 1:] * [[0], [0], [1]]] / 4,
                          c, np.zeros((2, 4))), [6, 25, 8, 15], spread)
        inputs = []
        for k in range(200):
            inputs.append(controller.step([1, 0.5], None if blind and k > 0 else quarters.y,
                                          [np.nan, np.nan, float(k > 60)]))
            played(quarters, [inputs[-1]] * 4)
        assert quarters.y == pytest.approx([1, 0.5], abs=1e-4)
        return np.array(inputs)

    assert run(True) == pytest.approx(run(False), abs=1e-7)

"""What designs and forecasts make of a model's band, its verdict and its running controller."""

import numpy as np
import pytest
from scipy import signal

import imrep
from closed_loops import (LAGS, TANK, Plant, close, model_of, plant_of, sampled_peak, with_fields,
                          with_rivals)

SLOW = [1], [300, 103, 1]
RIVALS = [(SLOW, ([1], [100, 1]), 4), (LAGS, ([0.5], [4, 0.1, 1]), 0), (([10], [100, 1]), TANK, 1),
          (TANK, ([0.1], np.polymul([3, 1], [1, -0.005])), 2)]


def running_peak(controller, plant):
    close(controller, plant, 0, 1)
    _, y, _ = close(controller, plant, 0, 1500, sensor=lambda k, y: y + (k == 0))
    return np.abs(1 + np.fft.rfft(y[:, 0], 1 << 15)).max()


@pytest.mark.parametrize("plant, rival, delay", RIVALS)
def test_gains_keep_the_bound_on_a_rival(plant, rival, delay):
    model = model_of(*plant)
    assert sampled_peak(rival, delay, model.tune(dt=1)) > 2.2
    tuning = with_rivals(model, model_of(*rival, delay)).tune(dt=1)
    assert max(sampled_peak(rival, delay, tuning), sampled_peak(plant, 0, tuning)) < 1.605
    assert tuning.worst_ms == pytest.approx(1.6)


@pytest.mark.parametrize("plant, rival, delay", RIVALS)
def test_the_predictive_controller_keeps_the_bound_on_a_rival(plant, rival, delay):
    controller = with_rivals(model_of(*plant), model_of(*rival, delay)).controller(dt=1)
    assert running_peak(controller, plant_of(*rival, delay)) == pytest.approx(controller.worst_ms,
                                                                              rel=0.02)
    assert controller.worst_ms < 1.7


def test_a_rival_with_two_inputs_and_outputs():
    system = np.diag([-0.1, -0.05]), np.array([[0.1, 0.03], [0.02, 0.05]]), np.eye(2), np.zeros(
        (2, 2))
    model = imrep.Model.from_state_space(*system)
    rival = imrep.Model.from_state_space(*system, input_delay=[0, 12])
    errors = [np.abs(list(close(each.controller(dt=1), Plant(system, [0, 12]), [1, 1], 1500))[1][-1]
                     - 1).max() for each in (model, with_rivals(model, rival))]
    assert errors[0] > 1 and errors[1] < 1e-3


def test_no_loop_holds_a_rival_of_the_other_sign():
    model = with_rivals(model_of(*LAGS), model_of([-2], LAGS[1]))
    for design in (model.tune, model.controller):
        with pytest.raises(imrep.NoSolutionError, match="across the model's uncertainty"):
            design(dt=1)


def test_a_loop_rolls_off_where_nothing_was_seen():
    """The plant has a resonance of 1.9 standard errors, in one phase or another."""
    model = model_of([1], [30, 1])
    wary = with_rivals(model, frequencies=[0.1, 0.2], unseen=[[0, 0.15]])
    plants = [(np.polyadd(below, 0.285 * np.convolve(above, [30, 1])), np.convolve(below, [30, 1]))
              for w in (0.3, 0.8) for below in [[1, 0.04 * w, w * w]]
              for above in ([0.04 * w, 0], [-0.04 * w, 0], [0.04 * w * w], [-0.04 * w * w])]

    def worst_peaks(of):
        tuning = of.tune(dt=1)
        return (max(sampled_peak(plant, 0, tuning) for plant in plants),
                max(running_peak(of.controller(dt=1), plant_of(*plant)) for plant in plants))
    assert min(worst_peaks(model)) > 3
    assert all(1.4 < peak < 1.62 for peak in worst_peaks(wary))


def test_a_model_that_is_not_reliable_is_refused_unless_forced():
    model = with_fields(model_of(*LAGS, 2), imrep_verdict={
        "code": "poor_fit", "reason": "it fits badly", "advice": "log again"})
    for design in (model.tune, model.controller):
        with pytest.raises(imrep.NoSolutionError, match="it fits badly; log again.*force"):
            design(dt=1)
        assert design(dt=1, force=True).ms == pytest.approx(1.6, abs=0.01)


@pytest.mark.parametrize("plant", [LAGS, TANK, ([-2], LAGS[1])])
def test_the_sign_is_never_other_than_that_of_the_running_controller(plant):
    sign = 1 if plant[0][0] > 0 else -1
    same, other = (with_fields(model_of(*plant, 2), imrep_running={"kp": kp, "ki": kp / 10})
                   for kp in (sign, -sign))
    assert same.tune().ki * sign > 0 and same.controller(dt=1).ms < 1.7
    for design in (other.tune, other.controller):
        with pytest.raises(imrep.NoSolutionError, match="other sign"):
            design(dt=1, force=True)


def test_a_forecast_reaches_to_a_rival():
    """The rival answers the coming step 5 later; the past is at rest, and cannot tell."""
    u, y = 1.0 * (np.arange(200) >= 110), np.zeros(100)
    model = model_of(*LAGS)
    alone, both = (each.forecast(u, y, dt=1, noise=1e-3, drift=0)
                   for each in (model, with_rivals(model, model_of(*LAGS, 5))))
    response = signal.lsim(LAGS, u, np.arange(200), interp=False)[1]
    assert both.yhat == pytest.approx(alone.yhat)
    assert both.yhat_error[105:, 0] == pytest.approx(
        np.hypot(alone.yhat_error[105:, 0], (response[105:] - response[100:-5]) / 2), abs=1e-5)

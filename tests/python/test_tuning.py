"""PID gains, judged by SciPy."""

import numpy as np
import pytest
from scipy import optimize, signal

import imrep
from closed_loops import (LAGS, TANK, UNSTABLE, model_of, peak_and_load_error, sampled_peak,
                          with_fields, wood_berry)


@pytest.mark.parametrize("plant, delay", [(LAGS, 2), (([-2], LAGS[1]), 2), (TANK, 1),
                                          (UNSTABLE, 0.3), (([-3, 1], LAGS[1]), 0.5),
                                          (([1], [4, 0.4, 1]), 0.5)])
@pytest.mark.parametrize("kind", ["pi", "pid"])
def test_gains_meet_the_bound_and_no_nearby_ones_do_better(plant, delay, kind):
    bound = 2 if plant is UNSTABLE else 1.6
    tuning = model_of(*plant, delay).tune(type=kind, ms=bound, noise_gain=1e3)
    gains = np.array([tuning.kp, tuning.ki, tuning.kd])
    peak, error = peak_and_load_error(plant, delay, *gains, tuning.tf or 1)
    assert peak == pytest.approx(tuning.ms, rel=5e-3) and peak < 1.005 * bound
    assert error == pytest.approx(tuning.load_error, rel=0.02)
    assert (tuning.kd != 0) == (kind == "pid")
    for factors in np.exp(0.1 * np.random.default_rng(0).standard_normal((12, 3))):
        other = peak_and_load_error(plant, delay, *(gains * factors), tuning.tf or 1)
        assert other[0] > bound or other[1] > 0.98 * error


def test_the_margins_are_where_the_loop_turns_unstable():
    tuning = model_of(*UNSTABLE, 0.3).tune(ms=2)
    gains = np.array([tuning.kp, tuning.ki, tuning.kd])

    def stable(factor=1, more=0):
        return np.isfinite(
            peak_and_load_error(UNSTABLE, 0.3 + more, *(gains * factor), tuning.tf)[0])
    assert stable(0.98 * tuning.gain_margin) and not stable(1.02 * tuning.gain_margin)
    assert stable(1.02 * tuning.lower_gain_margin) and not stable(0.98 * tuning.lower_gain_margin)
    assert stable(more=0.98 * tuning.delay_margin) and not stable(more=1.02 * tuning.delay_margin)
    assert tuning.phase_margin == pytest.approx(tuning.delay_margin * tuning.crossover)
    assert tuning.responses.y[-1] == pytest.approx([1, 0], abs=0.01)
    assert tuning.responses.y[:, 0].max() < 1.1


def test_a_sampled_controller_and_a_noise_bound_cost_gain():
    model = model_of(*LAGS, 2)
    free, sampled, quiet = model.tune(), model.tune(dt=2), model.tune(noise_gain=4)
    assert sampled.ki < 0.8 * free.ki and sampled.tf >= 1
    assert peak_and_load_error(LAGS, 3, sampled.kp, sampled.ki, sampled.kd, sampled.tf)[0] < 1.62
    assert quiet.kp + quiet.kd / quiet.tf == pytest.approx(4, rel=0.01) and quiet.ki < free.ki


@pytest.mark.parametrize("plant, delay, options, reason", [
    (UNSTABLE, 2, {"type": "pi"}, "one exists for ms = "),
    (UNSTABLE, 30, {}, "lags too much"),
    (UNSTABLE, 0.3, {"noise_gain": 0.5, "ms": 2}, "noise_gain"),
    (([1, 0], LAGS[1]), 0, {}, "steady gain"),
])
def test_tuning_refuses_with_the_reason(plant, delay, options, reason):
    with pytest.raises(imrep.NoSolutionError, match=reason):
        model_of(*plant, delay).tune(**options)


def test_a_pair_is_tuned_without_the_modes_that_it_does_not_share():
    model = imrep.Model.from_state_space(np.diag([-0.1, 0.3]), np.eye(2), np.eye(2),
                                         input_delay=[2, 0])
    assert model.tune(output="y1",
                      input=0).ki == pytest.approx(model_of([1], [1, 0.1], 2).tune().ki)
    with pytest.raises(imrep.NoSolutionError, match="no response from u2 to y1"):
        model.tune(output=0, input=1)
    with pytest.raises(imrep.InvalidArgumentError, match="choose one of"):
        model.tune()
    with pytest.warns(imrep.ImrepWarning, match="relative gain is 2.01"):
        wood_berry()[0].tune(output=0, input=0)


def quick_peak_and_error(plant, delay, kp, ki, kd, tf):
    """As peak_and_load_error, for simple poles and on fewer points."""
    lag = np.array([1, 20, 180, 840, 1680]) * delay**np.arange(4, -1, -1.0)
    late = np.convolve(plant[0], lag * [1, -1, 1, -1, 1])
    opened = np.convolve(np.convolve(plant[1], lag), [tf, 1, 0])
    closed = np.polyadd(opened, np.convolve(late, [kp * tf + kd, kp + ki * tf, ki]))
    poles = np.roots(closed)
    if poles.real.max() >= 0:
        return np.inf, np.inf
    s = 1j * np.geomspace(np.abs(poles).min() / 3, np.abs(poles).max(), 400)
    residues = np.polyval(np.convolve(late, [tf, 1]), poles) / np.polyval(np.polyder(closed), poles)
    t = np.linspace(0, 1, 300)**2 * 10 / -poles.real.max()
    integral = (np.exp(np.outer(t, poles)) @ (residues / poles)).real
    loop = ((kp + ki / s + kd * s / (tf * s + 1)) * np.exp(-s * delay)
            * np.polyval(plant[0], s) / np.polyval(plant[1], s))
    return 1 / np.abs(1 + loop).min(), np.abs(np.diff(integral)).sum()


@pytest.mark.parametrize("plant, delay, noise_gain", [
    (([0.365], [1, 4.25, 0]), 1e-3, 1400), (LAGS, 2, 10), (TANK, 1, 100), (UNSTABLE, 0.1, 60),
    (([1], [100, 1]), 3, 30), (([1], [1, 1]), 5, 3), (([1], [1, 4, 6, 4, 1]), 0.1, 8),
    (([-3, 1], LAGS[1]), 0.5, 15), (([1], [4, 0.4, 1]), 0.2, 20), (([1], [1, 0, 0]), 0.05, 30)])
def test_an_independent_optimiser_finds_no_better_gains(plant, delay, noise_gain):
    tuning = model_of(*plant, delay).tune(noise_gain=noise_gain)

    def cost(logarithms):
        kp, ki, kd, tf = np.exp(logarithms)
        peak, error = quick_peak_and_error(plant, delay, kp, ki, kd, tf)
        excess = max(peak / 1.6, (kp + kd / tf) / noise_gain, 1)
        return np.log(error) + 20 * np.log(excess) if np.isfinite(peak) else 1e3
    ours = np.log([tuning.kp, tuning.ki, tuning.kd, tuning.tf])
    best = optimize.differential_evolution(cost, np.c_[ours - 2, ours + 2], popsize=6, maxiter=70,
                                           tol=0, polish=False, seed=0)
    assert cost(ours) < best.fun + 0.04 and best.fun < cost(ours) + 0.2


def test_the_filter_of_a_position_servo_is_free():
    servo = [0.365], [1, 4.25, 0]
    tuning = model_of(*servo).tune(dt=0.001)
    ours = quick_peak_and_error(servo, 5e-4, tuning.kp, tuning.ki, tuning.kd, tuning.tf)
    assert ours[0] < 1.601 and ours[1] < quick_peak_and_error(servo, 5e-4, 392, 1823, 30, 0.03)[1]


@pytest.mark.parametrize("plant, delay", [(LAGS, 0), (LAGS, 3), (TANK, 1), (([1], [50, 1]), 2)])
def test_the_gains_hold_under_each_rule_of_sampling(plant, delay):
    tuning = model_of(*plant, delay).tune(dt=1)
    peaks = [sampled_peak(plant, delay, tuning, rule)
             for rule in ((0.5, 0.5), (1, 1), (0, 1), (0, 0))]
    assert tuning.kd > 0 and max(peaks) == pytest.approx(1.6, abs=0.005)


def test_noise_moves_the_input_by_a_small_part_of_its_range():
    plant, u = ([0.7], [2800, 160, 1]), 50.0 * (np.arange(800) >= 20)
    y = signal.lsim(plant, u, np.arange(800), interp=False)[1]
    model = imrep.identify(u, y + 0.15 * np.random.default_rng(0).standard_normal(800), dt=1)

    def jitter(**options):
        tuning = model.tune(**options)
        return 0.15 * (tuning.kp + (tuning.kd / tuning.tf if tuning.kd else 0))
    assert 0.025 * 50 < jitter() < 0.1 * 50
    assert jitter(input_min=0, input_max=20) == pytest.approx(0.08 * 20, rel=0.1)
    assert jitter(noise_gain=80) > 0.1 * 50


def test_a_spare_pole_does_not_put_a_well_known_gain_in_doubt():
    """1 / (s + 1) - 20 / (s + 200). Samples 0.1 apart show only the gain of the fast part."""
    model = imrep.Model.from_state_space(np.diag([-1, -200]), [[1], [-20]], [[1, 1]])
    doubtful = with_fields(model, imrep_uncertainty={
        "entries": [4, 7], "columns": 1, "factor": [[-2e4], [-2e3]]})
    tuning = doubtful.tune(dt=0.1)
    assert not tuning.warnings and tuning.ki == pytest.approx(model.tune(dt=0.1).ki, rel=0.02)

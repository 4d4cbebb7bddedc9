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


@pytest.mark.parametrize("gains", [(0.6, 0.035), (1, 0.1, 2, 0.5), (0, 0.01), (1, 0)])
def test_the_current_gains_are_judged_on_the_same_plant(gains):
    current = model_of(*LAGS, 2).tune(current=gains).current
    assert (current.kp, current.ki) == gains[:2] and current.current is None
    if gains[1] > 0:
        peak, error = peak_and_load_error(LAGS, 2, *gains)
        assert (current.ms, current.load_error) == pytest.approx((peak, error), rel=0.02)
    else:
        assert 1 < current.ms < 2 and current.load_error == np.inf


def test_the_current_gains_are_by_default_those_that_ran():
    model = model_of(*LAGS, 2)
    assert model.tune().current is None
    assert with_fields(model, imrep_running={"kp": 0.6, "ki": 0.035}).tune().current.ki == 0.035
    with pytest.warns(imrep.ImrepWarning, match="unstable on the model"):
        wild = model.tune(current=[9, 1]).current
    assert peak_and_load_error(LAGS, 2, 9, 1)[0] == wild.ms == wild.load_error == np.inf
    with pytest.raises(imrep.NoSolutionError, match="direct-acting"):
        model.tune(current=[-0.6, -0.035])
    for gains in ([1], [1, 2, 3], [1, -1], [0, 0], [1, 1, 1, -1]):
        with pytest.raises(imrep.InvalidOptionError, match="current"):
            model.tune(current=gains)


def test_the_travel_is_that_of_a_simulated_loop():
    model = with_fields(model_of(*LAGS, 2), imrep_disturbance={
        "sample_time": 1, "order": 0, "A": [], "K": [], "C": [[]], "covariance": [[0.01]]})
    current = model.tune(dt=1, current=[1.2, 0.15]).current
    above, below, _ = signal.cont2discrete(LAGS, 1)
    above, below, law = np.r_[0, 0, above[0]], np.r_[below, 0, 0], [1.2 + 0.075, 0.075 - 1.2]
    closed = np.convolve(below, [1, -1]) + np.convolve(above, law)
    loaded = signal.lfilter(np.convolve(above, law), closed, np.ones(999))
    noisy = signal.lfilter(np.convolve(below, law), closed,
                           0.1 * np.random.default_rng(0).standard_normal(100_000))
    assert current.load_travel == pytest.approx(np.abs(np.diff(loaded)).sum(), rel=1e-3)
    assert current.noise_travel == pytest.approx(np.abs(np.diff(noisy)).mean(), rel=0.01)


@pytest.mark.parametrize("gain", [2, -2])
def test_the_forms_are_one_controller(gain):
    model = model_of([gain], LAGS[1], 2)
    free = model.tune()
    assert np.isnan(free.form("series").gain) and np.isnan(free.form("standard").band)
    tuning = model.tune(series=True, input_min=0, input_max=100, output_min=20, output_max=420)
    s = 0.3j
    law, s = tuning.kp + tuning.ki / s + tuning.kd * s / (tuning.tf * s + 1), 60 * s
    kp, ki, kd, tf, *_ = tuning.form("parallel", 60)
    assert kp + ki / s + kd * s / (tf * s + 1) == pytest.approx(law) and kd != 0
    k, ti, td, tf, span_gain, band = tuning.form("standard", 60)
    assert k * (1 + 1 / (ti * s) + td * s / (tf * s + 1)) == pytest.approx(law)
    assert (span_gain, band) == pytest.approx((4 * abs(k), 25 / abs(k)))
    k, ti, td, tf, *_ = tuning.form("series", 60)
    assert k * (1 + 1 / (ti * s)) * (td * s + 1) / (tf * s + 1) == pytest.approx(law)
    assert tuning.action == ("reverse" if gain > 0 else "direct")


def test_a_closed_loop_time_gives_the_textbooks_gains():
    level = model_of([-0.01], [1, 0]).tune(closed_loop_time=200)
    assert (level.kp, level.ti, level.kd) == pytest.approx((-2 / (0.01 * 200), 400, 0), rel=1e-3)
    flow = model_of([2], [5, 1]).tune(closed_loop_time=20)
    assert (flow.kp, flow.ti) == pytest.approx((5 / (2 * 20), 5), rel=1e-3)


@pytest.mark.parametrize("plant, time", [(TANK, 60), (LAGS, 10), (LAGS, 50), (([3], [500, 1]), 40)])
def test_the_slowest_mode_that_shows_has_the_closed_loop_time(plant, time):
    tuning = model_of(*plant).tune(closed_loop_time=time)
    poles = np.roots(np.polyadd(np.r_[plant[1], 0], np.convolve(plant[0], [tuning.kp, tuning.ki])))
    assert -1 / poles.real.max() == pytest.approx(time, rel=0.01) and not tuning.warnings


@pytest.mark.parametrize("bound", [1.3, 1.6])
def test_a_closed_loop_time_gives_way_to_the_plant_and_the_sensitivity(bound):
    with pytest.warns(imrep.ImrepWarning, match="so these gains are for"):
        tuning = model_of([0.1], [1, 0], 5).tune(closed_loop_time=2, ms=bound)
    assert bound - 0.03 < peak_and_load_error(([0.1], [1, 0]), 5, tuning.kp, tuning.ki)[0] <= bound

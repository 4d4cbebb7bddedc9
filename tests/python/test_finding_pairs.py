"""Each pair of input and output gets its own lag and dead time, or no path. Claims are rates."""

import imrep
import numpy as np
import pytest

from made_logs import QUIET_AND_SLOW, lags, mostly, switching

pytestmark = QUIET_AND_SLOW

# Wood and Berry's column, in minutes.
GAINS = np.array([[12.8, -18.9], [6.6, -19.4]])
LAGS = np.array([[16.7, 21], [10.9, 14.4]])
DELAYS = np.array([[1, 3], [7, 3]])


def log_of(rng, gains=GAINS, times=LAGS, delays=DELAYS, samples=1200):
    u = np.column_stack([switching(rng, samples, 20 + j) for j in range(gains.shape[1])])
    y = np.column_stack([sum(gain * lags(input, time, delay=delay)
                             for input, gain, time, delay in zip(u.T, *row))
                         for row in zip(gains, times, delays)])
    return u, y + 0.05 * y.std(0) * rng.standard_normal(y.shape)


def lags_of(model):
    return np.array([np.sort(-1 / model.output_plant(i).poles.real)
                     for i in range(len(model.outputs))], object)


def test_a_column_has_one_lag_and_one_dead_time_for_each_pair():
    def holds(rng):
        model = imrep.identify(*log_of(rng), dt=1)
        found = lags_of(model)
        return (model.reliable and np.abs(model.delay - DELAYS).max() < 0.5
                and model.gain == pytest.approx(GAINS, rel=0.03) and found.shape == (2, 2)
                and found.astype(float) == pytest.approx(np.sort(LAGS), rel=0.08))
    mostly(holds)


def test_long_dead_times_cost_no_states_and_a_missing_path_stays_missing():
    gains, delays = np.array([[1, 0], [-1, 2.0]]), np.array([[2, 0], [40, 15]])

    def holds(rng):
        model = imrep.identify(*log_of(rng, gains, delays=delays), dt=1)
        return ([len(row) for row in lags_of(model)] == [1, 2] and model.gain[0, 1] == 0
                and np.abs(model.delay - delays)[gains != 0].max() < 0.5)
    mostly(holds)


def test_sixteen_inputs_keep_their_dead_times_and_add_no_fast_poles():
    rng = np.random.default_rng(0)
    delays = rng.integers(0, 30, (1, 16))
    log = log_of(rng, rng.choice([-1.0, 1], (1, 16)), np.full((1, 16), 12), delays, 4000)
    model = imrep.identify(*log, dt=1)
    assert model.order == 1
    assert model.delay == pytest.approx(delays, abs=1)


def test_a_form_gives_each_pair_its_parameters():
    model = imrep.identify(*log_of(np.random.default_rng(0)), dt=1, form="fopdt")
    assert model.delay == pytest.approx(DELAYS, abs=0.5)
    assert lags_of(model).astype(float) == pytest.approx(np.sort(LAGS), rel=0.08)


def test_what_the_user_knows_is_honoured():
    log = log_of(np.random.default_rng(0))
    model = imrep.identify(*log, dt=1, path=[1, 1, 0, 1])
    assert model.gain[1, 0] == 0 and model.gain[0] == pytest.approx(GAINS[0], rel=0.03)
    model = imrep.identify(*log, dt=1, delay_min=[2, 0, 0, 0], delay_max=[9, 9, 5, 9])
    assert model.delay[0, 0] >= 2 and model.delay[1, 0] <= 5
    assert imrep.identify(*log, dt=1, sign=[1, -1]).gain == pytest.approx(GAINS, rel=0.03)


def test_a_sign_that_the_log_contradicts_is_never_given():
    u, y = log_of(np.random.default_rng(0), GAINS[:1, :1], LAGS[:1, :1], DELAYS[:1, :1])
    try:
        model = imrep.identify(u, y, dt=1, sign=-1)
    except imrep.NoSolutionError as error:
        assert "sign" in str(error)
    else:
        assert not model.reliable


@pytest.mark.parametrize("options, words", [
    (dict(sign=[1, 1, 1]), "3 values"), (dict(path=[0, 0, 1, 1]), "no input acts"),
    (dict(path=0.5), "whole numbers"), (dict(delay_min=3, delay_max=2), "above delay_max"),
    (dict(delay=1, delay_max=2), "leave out delay_min"), (dict(sign=1, method="direct"), "auto"),
    (dict(path=[1, 0, 1, 1], order=3), "leave out order")])
def test_knowledge_that_cannot_be_honoured_is_refused(options, words):
    with pytest.raises(imrep.InvalidOptionError, match=words):
        imrep.identify(*log_of(np.random.default_rng(0)), dt=1, **options)


def test_a_drift_that_outputs_share_leaves_their_difference_exact():
    """Apart, the drift puts several percent on each gain; in y1 - y2 there is none."""
    def holds(rng):
        u = switching(rng, 1500, 40)
        drift = np.cumsum(0.05 * rng.standard_normal(1500))
        y = np.c_[2 * lags(u, 20) + drift, lags(u, 8) + drift]
        model = imrep.identify(u, y + 0.1 * rng.standard_normal(y.shape), dt=1)
        return (model.gain[0, 0] - model.gain[1, 0] == pytest.approx(1, abs=0.02)
                and (np.abs(model.gain[:, 0] - [2, 1]) < 4 * model.gain_error[:, 0]).all())
    mostly(holds)

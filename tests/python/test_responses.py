"""Models from frequency responses, against the closed forms that made the points."""

import os
from pathlib import Path

import numpy as np
import pytest
from scipy import signal

import imrep

pytestmark = pytest.mark.filterwarnings("ignore::imrep.ImrepWarning")

W = np.geomspace(0.01, 100, 120)
S = 1j * W
PLANT = 3 * np.exp(-0.4 * S) / (5 * S + 1) / (S ** 2 / 9 + 0.2 * S / 3 + 1)


def noisy(response, seed=0, share=0.01):
    rng = np.random.default_rng(seed)
    return response * (1 + share * (rng.standard_normal((*np.shape(response), 2)) @ [1, 1j]))


def response_of(model, frequency, output=0, input=0):
    gain, phase, *_ = model.frequency_response(frequency, output, input)
    return gain * np.exp(1j * phase)


def worst_error(model, truth, frequency=W, **pair):
    return np.abs(response_of(model, frequency, **pair) / truth - 1).max()


@pytest.fixture(scope="module")
def shared():
    folder = Path(os.environ.get("IMREP_SHARED_DIR", ""))
    if not (folder / "spectra").is_dir():
        pytest.skip("IMREP_SHARED_DIR does not name a folder with spectra/")
    return folder


def table(path):
    hertz, re, im = np.loadtxt(path, delimiter=",", skiprows=1).T
    return 2 * np.pi * hertz, re + 1j * im


def test_order_and_dead_time_are_found_and_the_band_covers():
    right, covered = [], []
    for seed in range(20):
        model = imrep.identify_response(W, noisy(PLANT, seed))
        right.append(model.order == 3 and abs(model.input_delay[0] - 0.4) < 0.002)
        gain, phase, gain_error, phase_error = model.frequency_response(W)
        covered += [np.abs(gain - np.abs(PLANT)) < 2 * gain_error,
                    np.abs(np.angle(np.exp(1j * phase) / PLANT)) < 2 * phase_error]
        assert model.verdict.reliable and np.median(gain_error / gain) < 0.005
    assert np.mean(right) >= 0.9 and np.mean(covered) >= 0.9


def test_exact_points_give_the_exact_plant_in_any_order():
    shuffled = np.random.default_rng(1).permutation(len(W))
    model = imrep.identify_response(W[shuffled], PLANT[shuffled])
    assert model.order == 3 and worst_error(model, PLANT) < 1e-4
    assert imrep.Model.from_bytes(model.to_bytes()).frequency_range == pytest.approx((0.01, 100))


def test_band_holds_a_resonance_above_the_points_and_a_lag_below():
    wide = np.geomspace(1e-5, 1000, 400)
    s = 1j * wide
    truth = (1 / (s + 1) + 0.3 / (1e4 * s + 1)) / (s ** 2 / 900 + 0.5 * s / 30 + 1)
    seen = (wide > 0.01) & (wide < 3)
    model = imrep.identify_response(wide[seen], noisy(truth[seen]))
    error = np.abs(response_of(model, wide) - truth)
    assert error[wide > 3].max() > 0.03 and error[wide < 0.01].max() > 0.2
    assert np.all((error < 2 * model.frequency_response(wide).magnitude_error + 0.01)[~seen])


@pytest.mark.parametrize("truth, poles", [
    (2 * np.exp(-0.1 * S) / S / (S + 1), [0, -1]),
    (np.exp(-0.05 * S) / S ** 2, [0, 0]),
    (4 / (S - 0.5) / (S + 8), [0.5, -8]),
    ((1 - S) / (S + 0.2) / (S + 4), [-0.2, -4]),
    (np.exp(-0.1 * S) / (S ** 2 - 0.2 * S + 1), [0.1 + 0.995j, 0.1 - 0.995j]),
    (2 * np.exp(-0.3 * S), []),
])
def test_poles(truth, poles):
    model = imrep.identify_response(W, noisy(truth))
    assert model.poles == pytest.approx(poles, rel=0.03, abs=1e-9)
    assert worst_error(model, truth) < 0.02


def test_stable_is_honoured_and_a_poor_fit_is_not_reliable():
    model = imrep.identify_response(W, noisy(4 / (S - 0.5) / (S + 8)), stable=True, max_order=4)
    assert np.all(model.poles.real < 0) and not model.verdict.reliable
    assert not imrep.identify_response(W, noisy(np.ones(len(W)), share=100)).verdict.reliable


def test_inductance_is_fitted_within_the_band():
    truth = 1 + 0.03 * S + 4 / (3 * S + 1)
    model = imrep.identify_response(W, noisy(truth, share=0.002))
    assert model.order <= 3 and np.all(model.poles.real < 0) and worst_error(model, truth) < 0.01


def test_wild_points_buy_no_modes():
    points = noisy(PLANT)
    points[[20, 55, 90]] *= [3, -1, 0]
    model = imrep.identify_response(W, points)
    assert model.order == 3 and worst_error(model, PLANT) < 0.02


@pytest.mark.parametrize("told", [{"coherence": np.where(W > 10, 0.05, 0.999)},
                                  {"band": (None, 10)}])
def test_coherence_and_band_leave_out_what_is_noise(told):
    orders = []
    for seed in range(10):
        points = np.where(W > 10, noisy(PLANT, seed + 1, share=3), noisy(PLANT, seed))
        model = imrep.identify_response(W, points, **told)
        assert worst_error(model, PLANT[W < 10], W[W < 10]) < 0.02
        orders.append(model.order)
    assert orders.count(3) >= 9 and (model.frequency_range[1] <= 10) == ("band" in told)


def test_modes_at_the_top_pass_for_no_dead_time():
    frequency = np.linspace(4, 2000, 400)
    s = 1j * frequency[:, None]
    for seed in range(6):
        rng = np.random.default_rng(seed)
        modes = np.linspace(200, 1850, 8) + rng.uniform(-50, 50, 8)
        truth = s ** 2 / (s ** 2 + 0.03 * modes * s + modes ** 2) @ (-1.0) ** np.arange(8)
        model = imrep.identify_response(frequency, noisy(truth, seed))
        assert model.order <= 17 and worst_error(model, truth, frequency) < 0.03


def test_several_pairs_share_their_poles():
    a = np.array([[-0.2, 3, 0], [-3, -0.2, 0], [0, 0, -0.5]])
    b, c = np.array([[1, 0], [0, 0.5], [0.4, -0.6]]), np.array([[1, 0, 0.5], [0, 300, 1000]])
    truth = c @ np.linalg.inv(S[:, None, None] * np.eye(3) - a) @ b
    truth *= np.exp(-np.outer(S, [0, 0.2]))[:, None]
    model = imrep.identify_response(W, noisy(truth))
    assert model.order == 3 and model.input_delay == pytest.approx([0, 0.2], abs=1e-3)
    assert np.all(model.validate_response(W, truth).median_error < 0.5)


def test_each_pair_has_its_dead_time():
    s = S[:, None, None] / 10
    delays = np.array([[1, 3], [7, 3]])
    truth = ([[12.8, -18.9], [6.6, -19.4]] * np.exp(-s * delays) /
             (s * [[16.7, 21], [10.9, 14.4]] + 1))
    model = imrep.identify_response(W / 10, noisy(truth))
    for output, input in np.ndindex(2, 2):
        pair = truth[:, output, input]
        assert worst_error(model, pair, W / 10, output=output, input=input) < 0.02
    assert model.verdict.reliable and model.delay == pytest.approx(delays, rel=0.002)


@pytest.mark.parametrize("points, order", [(40, 5), (300, 6), (300, 8)])
def test_steep_filters_fall_through_many_decades(points, order):
    frequency = np.geomspace(0.01, 100, points)
    poles = signal.buttap(order)[1]
    truth = 1 / np.prod(1j * frequency[:, None] - poles, axis=1)
    orders = [imrep.identify_response(frequency, noisy(truth, seed)).order for seed in range(5)]
    assert orders.count(order) >= 4


def test_direct_method_gives_the_image():
    model = imrep.identify_response(W, 2 * (S + 3) / (S + 1) / (S + 5), method="direct")
    assert model.image[:, :, 0].T == pytest.approx(np.array([[5, 6, 1], [6, 2, 0]]), abs=1e-5)


def test_form_and_fixed_choices():
    lag = 2 * np.exp(-0.5 * S) / (4 * S + 1)
    assert worst_error(imrep.identify_response(W, noisy(lag), form="fopdt"), lag) < 0.01
    model = imrep.identify_response(W, noisy(PLANT), order=4, delay=0.4)
    assert model.order == 4 and model.input_delay[0] == 0.4


def test_validation_is_as_defined():
    model = imrep.identify_response(W, 1 / (S + 1))
    fit, error = model.validate_response(W, 1.25 / (S + 1))
    assert (fit[0], error[0]) == pytest.approx((80, 20), abs=1e-3)


@pytest.mark.parametrize("arguments, options, said", [
    ((W, np.abs(PLANT)), {}, "no phase"),
    ((W[:4], PLANT[:4]), {}, "too few points"),
    ((-W, PLANT), {}, "negative frequency"),
    ((W, 0 * PLANT), {}, "zero throughout"),
    ((W[1:], PLANT), {}, "shape"),
    ((W, PLANT), {"initial": "rest"}, "applies to records in time"),
    ((W, PLANT), {"band": (200, 300)}, "no frequency"),
])
def test_refusals(arguments, options, said):
    with pytest.raises(imrep.Error, match=said):
        imrep.identify_response(*arguments, **options)


def test_a_record_has_its_own_estimate_and_does_not_mix():
    rng = np.random.default_rng(0)
    u = rng.standard_normal(4000)
    y = signal.lfilter([0, 1 - np.exp(-0.1)], [1, -np.exp(-0.1)], u)
    data = imrep.Data(1, 1)
    data.add(u, y + 0.01 * rng.standard_normal(len(u)), dt=0.1)
    frequency = np.array([1e-3, 0.3, 1, 3, 100])
    estimate, error = (part[:, 0, 0] for part in data.estimate_response(frequency))
    assert np.isnan(estimate[[0, 4]]).all() and np.all(error[1:4] < 0.03)
    assert estimate[1:4] == pytest.approx(1 / (1j * frequency[1:4] + 1), rel=0.05)
    with pytest.raises(imrep.InvalidArgumentError, match="cannot be mixed"):
        data.add_response(W, PLANT)


# The error and the order of scikit-rf's automatic vector fitting; under 0.1% all count as equal.
def test_measured_responses(shared):
    peer = {"cell": (0.1, 15), "circuit": (0.1, 9), "cable": (2.03, 31), "beam": (11.3, 25)}
    ratios = []
    for name, reached in peer.items():
        model = imrep.identify_response(*table(shared / "spectra" / f"{name}.fit.csv"))
        found = model.validate_response(*table(shared / "spectra" / f"{name}.score.csv"))
        assert np.all(model.poles.real < 0) and model.verdict.reliable
        ratios.append(np.divide([max(found.median_error[0], 0.1), model.order], reached))
    errors, orders = np.transpose(ratios)
    assert np.median(errors) <= 1 and errors.max() <= 2 and np.median(orders) < 1

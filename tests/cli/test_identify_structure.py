"""Process forms, starts, outputs with their own dead times, and the limit of the order."""

import json

import numpy as np
import pytest
from scipy import linalg, signal

import plants


@pytest.fixture
def rng():
    return np.random.default_rng(12)


@pytest.fixture
def identify(imrep, write_csv, tmp_path):
    """The model file, and what `show` says of it."""
    def run(*options, **columns):
        imrep("identify", write_csv("run.csv", **columns), *options, "-o", "model.json")
        return (json.loads((tmp_path / "model.json").read_text(encoding="utf-8")),
                json.loads(imrep("show", "model.json", "--json").stdout))

    return run


def switching(rng, samples=900, dwell=30):
    return np.r_[np.zeros(dwell), np.repeat(rng.choice([-1.0, 1], samples), dwell)][:samples]


def delayed(above, below, delay, u):
    late = np.r_[np.zeros(delay), u][:len(u)]
    return signal.lsim((above, below), late, np.arange(len(u)), interp=False)[1]


def codes(model):
    return {warning["code"] for warning in model["warnings"]}


@pytest.mark.parametrize("form, below, truth", [
    ("fopdt", [15, 1], {"time_constant": 15}),
    ("sopdt", [100, 25, 1], {"time_constant": 20, "time_constant_2": 5}),
    ("sopdt", [25, 3, 1], {"frequency": 0.2, "damping": 0.3}),
    ("integrating", [6, 1, 0], {"time_constant": 6}),
])
def test_a_form_gives_the_plants_own_numbers(identify, rng, form, below, truth):
    u = switching(rng)
    y = delayed([-2], below, 7, u)
    _, shown = identify("--form", form, t=np.arange(len(u)), u=u,
                        y=y + 0.05 * rng.standard_normal(len(u)))
    for name, value in {"gain": -2, "delay": 7, **truth}.items():
        found, error = (shown["form"][name + part][0][0] for part in ("", "_error"))
        assert found == pytest.approx(value, rel=0.1)
        assert error == 0 or abs(found - value) < 4 * error
    assert shown["form"]["score"] < 10


def test_each_input_of_a_form_has_its_own_lag(identify, rng):
    u1, u2 = switching(rng), switching(rng, dwell=23)
    y = delayed([1], [25, 1], 3, u1) + delayed([-0.5], [6, 1], 10, u2)
    _, shown = identify("--form", "fopdt", t=np.arange(len(y)), u1=u1, u2=u2,
                        y=y + 0.01 * rng.standard_normal(len(y)))
    for name, values in {"gain": [1, -0.5], "time_constant": [25, 6], "delay": [3, 10]}.items():
        assert shown["form"][name][0] == pytest.approx(values, rel=0.05)


def test_a_form_that_lacks_a_lag_keeps_the_gain_and_says_what_it_costs(identify, rng):
    u = switching(rng, dwell=90)
    y = delayed([3], np.poly([-1 / 20, -1 / 6, -1 / 4]) * 480, 0, u)
    _, shown = identify("--form", "fopdt", t=np.arange(len(u)), u=u,
                        y=y + 0.02 * rng.standard_normal(len(u)))
    assert shown["form"]["gain"][0][0] == pytest.approx(3, rel=0.05)
    assert shown["form"]["score"] > 100


@pytest.mark.parametrize("skipped, options, at_rest", [
    (0, [], True), (45, [], False), (0, ["--initial", "free"], False)])
def test_rest_is_found_or_given(identify, rng, skipped, options, at_rest):
    u = switching(rng)
    y = delayed([1], [20, 1], 0, u) + 0.01 * rng.standard_normal(len(u))
    _, shown = identify(*options, t=np.arange(skipped, len(u)), u=u[skipped:], y=y[skipped:])
    assert shown["at_rest"] == [at_rest]
    assert shown["gain"][0][0] == pytest.approx(1, rel=0.01)


def test_sensors_at_different_distances(identify, rng):
    u = switching(rng, 2000, 12)
    outputs = {"y1": ([1], [8, 1], 2), "y2": ([0.7], [15, 1], 60)}
    model, _ = identify(t=np.arange(len(u)), u=u,
                        **{name: delayed(*plant, u) + 0.02 * rng.standard_normal(len(u))
                           for name, plant in outputs.items()})
    t = np.arange(200.0)
    steps = signal.lsim(plants.matrices(model), 1.0 * (t >= round(model["input_delay"][0])), t,
                        interp=False)[1]
    for step, plant in zip(steps.T, outputs.values()):
        true = delayed(*plant, np.ones(len(t)))
        assert linalg.norm(step - true) < 0.03 * linalg.norm(true)


def resonances(rng, count, samples):
    u, frequencies = rng.standard_normal(samples), np.linspace(0.2, 2.6, count)
    y = sum(delayed([w, 0], [1, 0.016, w * w], 0, u) / w for w in frequencies)
    return frequencies, {"t": np.arange(samples), "u": u,
                         "y": y + 0.01 * y.std() * rng.standard_normal(samples)}


def test_twenty_modes_are_all_found(identify, rng):
    frequencies, columns = resonances(rng, 20, 3000)
    model, _ = identify(**columns)
    poles = linalg.eigvals(plants.matrices(model)[0])
    assert np.sort(np.abs(poles[poles.imag > 0])) == pytest.approx(frequencies, rel=1e-3)
    assert "order_limit" not in codes(model)


@pytest.mark.parametrize("limit, binds", [(4, True), (6, False)])
def test_a_limit_of_the_order_that_binds_is_named(identify, rng, limit, binds):
    model, _ = identify("--max-order", limit, **resonances(rng, 3, 1000)[1])
    assert model["order"] <= limit
    assert ("order_limit" in codes(model)) == binds

"""Experiments that trouble identification tools, simulated by SciPy and run through the command."""

import json

import numpy as np
import pytest
from scipy import linalg, signal

THIRD_ORDER = ([4, 12], [1, 3.2, 6.4, 8])  # poles -2 and -0.6 +- 1.91j


def simulate(plant, t, u, start=None):
    """Exact for an input that is held between any stamps."""
    a, b, c, d = signal.tf2ss(*plant)
    generator = np.block([[a, b], [np.zeros((1, len(a) + 1))]])
    x, y, cache = np.zeros(len(a)) if start is None else start, [], {}
    for step, level in zip(np.round(np.diff(t, append=t[-1]), 12), u):
        y.append(c[0] @ x + d[0, 0] * level)
        if step not in cache:
            cache[step] = linalg.expm(generator * step)[:-1]
        x = cache[step] @ np.r_[x, level]
    return np.array(y)


def steps(rng, samples, length):
    return np.repeat(rng.uniform(-1, 1, samples // length + 1), length)[:samples]


def noisy(rng, y, level=0.01):
    return y + level * np.std(y) * rng.standard_normal(len(y))


def poles(model):
    return linalg.eigvals(np.array(model["state_space"]["A"]))


def pole_error(model, expected):
    assert model["order"] == len(expected)
    return max(np.abs(poles(model) - pole).min() / abs(pole) for pole in expected)


def codes(model):
    return {warning["code"] for warning in model["warnings"]}


@pytest.fixture
def rng():
    return np.random.default_rng(7)


@pytest.fixture
def identify(imrep, write_csv, tmp_path):
    """identify(*options, t=..., u=..., y=...) or, for several records, identify(*paths)."""

    def run(*arguments, **columns):
        record = [write_csv("run.csv", **columns)] if columns else []
        imrep("identify", *record, *arguments, "-o", "model.json")
        return json.loads((tmp_path / "model.json").read_text(encoding="utf-8"))

    return run


@pytest.fixture
def record(rng):
    t = 0.05 * np.arange(1500)
    u = steps(rng, len(t), 12)
    return {"t": t, "u": u, "y": noisy(rng, simulate(THIRD_ORDER, t, u))}


def test_clean_record_gets_no_extras_and_no_warning(identify, record):
    model = identify(**record)
    assert pole_error(model, np.roots(THIRD_ORDER[1])) < 0.03
    assert (model["hold"], model["input_delay"]) == ("zoh", [0])
    assert model["state_space"]["D"] == [[0]]
    assert codes(model) == set()


@pytest.mark.parametrize("dt", [0.01, 0.1, 0.25])
def test_one_step_with_dead_time(identify, rng, dt):
    t = np.arange(0, 40, dt)
    first = round(5 / dt)
    y = 22 + 60 * (1 - np.exp(-np.maximum(t - t[first] - 0.73, 0) / 5))
    model = identify(t=t, u=30.0 * (t >= t[first]), y=y + 0.1 * rng.standard_normal(len(t)))
    assert pole_error(model, [-0.2]) < 0.01
    assert model["input_delay"][0] == pytest.approx(0.73, rel=0.05)
    assert codes(model) == set()


def test_step_in_the_second_sample_keeps_its_dead_time(identify, rng):
    t = np.arange(0, 30, 0.1)
    y = 22 + 60 * (1 - np.exp(-np.maximum(t - 0.83, 0) / 5)) + 0.05 * rng.standard_normal(len(t))
    model = identify(t=t, u=30.0 * (t > 0), y=y)
    assert pole_error(model, [-0.2]) < 0.01
    assert model["input_delay"][0] == pytest.approx(0.73, rel=0.05)


def test_unstable_plant_under_feedback(identify, imrep, rng):
    t = 0.01 * np.arange(3000)
    a, b, c, _, _ = signal.cont2discrete(signal.tf2ss([5], [1, 2, -8]), 0.01)
    x, u, y = np.zeros(2), [], []
    for reference in steps(rng, len(t), 80):
        y.append(c[0] @ x + 0.003 * rng.standard_normal())
        u.append(reference - 3 * y[-1])
        x = a @ x + b[:, 0] * u[-1]
    model = identify("--hold", "zoh", t=t, u=u, y=y)
    assert pole_error(model, [2, -4]) < 0.02
    assert codes(model) == {"unstable"}
    assert json.loads(imrep("validate", "model.json", "run.csv", "--json").stdout)["fit"][0] > 95
    assert poles(identify("--stable", "--order", 2, t=t, u=u, y=y)).real.max() < 0


def test_feedback_noise_is_not_taken_for_feedthrough(identify, rng):
    t = 0.1 * np.arange(4000)
    x, u, y = 0, [], []
    for reference in steps(rng, len(t), 50):
        y.append(x + 0.02 * rng.standard_normal())
        u.append(reference - 2 * y[-1])
        x += (1 - np.exp(-0.1)) * (u[-1] - x)
    model = identify(t=t, u=u, y=y)
    assert pole_error(model, [-1]) < 0.03
    assert (model["hold"], model["state_space"]["D"]) == ("zoh", [[0]])


def test_dead_time_is_not_traded_for_zeros(identify, rng):
    t = 0.05 * np.arange(20_000)
    u = steps(rng, len(t), 7)
    y = simulate(([8], THIRD_ORDER[1]), t, np.r_[np.full(12, u[0]), u][:len(t)])
    model = identify(t=t, u=u, y=noisy(rng, y, 0.1))
    assert model["input_delay"][0] == pytest.approx(0.6, abs=0.01)
    assert np.array(model["image"])[:, 1, 0] == pytest.approx([8, 0, 0, 0], rel=0.02, abs=1e-9)


def test_a_glitch_is_named(identify, record):
    record["y"][700] += 2
    assert "at sample 701" in str(identify(**record)["warnings"])


def test_integrator_with_a_biased_input(identify, imrep, rng):
    t = 0.02 * np.arange(2500)
    u = steps(rng, len(t), 40)
    y = simulate(([4], [1, 3, 0]), t, u + 0.3) + 0.02 * rng.standard_normal(len(t))
    model = identify(t=t, u=u, y=y)
    assert sorted(poles(model).real) == pytest.approx([-3, 0], rel=0.03, abs=1e-3)
    assert model["input_offset"][0] == pytest.approx(-0.3, abs=0.01)
    assert "unstable" not in codes(model)


def test_double_integrator(identify, rng):
    t = 0.05 * np.arange(800)
    u = steps(rng, len(t), 10)
    y = simulate(([2], [1, 0, 0]), t, u - 0.05) + 0.01 * rng.standard_normal(len(t))
    model = identify(t=t, u=u, y=y)
    assert poles(model) == pytest.approx([0, 0], abs=1e-3)
    assert model["input_offset"][0] == pytest.approx(0.05, abs=1e-3)


@pytest.mark.parametrize("seed", [53, 55])
def test_double_integrator_that_noise_splits_along_the_real_axis(identify, seed):
    rng = np.random.default_rng(seed)
    t = 0.05 * np.arange(800)
    u = np.repeat(rng.choice([-1.0, 1.0], 80), 10)
    y = simulate(([2], [1, 0, 0]), t, u - 0.05) + 0.01 * rng.standard_normal(len(t))
    assert poles(identify(t=t, u=u, y=y)) == pytest.approx([0, 0], abs=1e-6)


def test_repeated_poles(identify, rng):
    t = 0.05 * np.arange(2000)
    u = steps(rng, len(t), 15)
    # A triple root moves by the cube root of an error in the coefficients.
    assert pole_error(identify(t=t, u=u, y=simulate(([1], [1, 3, 3, 1]), t, u)), [-1] * 3) < 0.02


def test_five_short_runs_give_one_model(identify, write_csv, rng):
    t = 0.05 * np.arange(120)
    paths = []
    for run in range(5):
        u = steps(rng, len(t), 8)
        y = simulate(THIRD_ORDER, t, u, 0.3 * rng.standard_normal(3))
        paths.append(write_csv(f"run{run}.csv", t=t, u=u, y=noisy(rng, y, 0.003)))
    assert pole_error(identify(*paths), np.roots(THIRD_ORDER[1])) < 0.03


def test_short_runs_with_a_long_dead_time(identify, write_csv, record):
    late = np.r_[np.zeros(25), record["y"]]
    t, u = record["t"][:54], record["u"]
    paths = [write_csv(f"run{k}.csv", t=t, u=u[k:k + 54], y=late[k:k + 54])
             for k in range(100, 1400, 60)]
    tiny = write_csv("tiny.csv", t=[0, 0.05], u=[0, 1], y=[0, 0])
    model = identify(*paths, tiny, "--delay", 1.25)
    assert pole_error(model, np.roots(THIRD_ORDER[1])) < 0.15
    assert "poor_fit" not in codes(model)


def test_dead_time_with_every_second_output_missing(identify, rng):
    u = rng.standard_normal(3000) + steps(rng, 3000, 3)
    y = noisy(rng, signal.lfilter([0, 0.5], [1, -0.5], np.r_[np.zeros(400), u][:3000]))
    y[::2] = np.nan
    model = identify(t=np.arange(3000.0), u=u, y=y)
    assert model["input_delay"][0] == pytest.approx(400, abs=0.05)


def test_jittered_stamps_counted_from_1970(identify, rng):
    t = 0.05 * (np.arange(1500) + rng.uniform(-1 / 3, 1 / 3, 1500))
    u = steps(rng, len(t), 12)
    model = identify(t=1.7e9 + t, u=u, y=noisy(rng, simulate(THIRD_ORDER, t, u)))
    assert pole_error(model, np.roots(THIRD_ORDER[1])) < 0.03


def test_jitter_of_the_stamps_alone(identify, record, rng):
    exact = identify(**record)
    model = identify(**{**record, "t": record["t"] + 0.05 * rng.uniform(-1 / 3, 1 / 3, 1500)})
    assert pole_error(model, poles(exact)) < 1e-3
    assert codes(model) == {"jittered_stamps"}


def test_missing_outputs_and_a_long_gap(identify, record, rng):
    record["y"][rng.uniform(size=1500) < 0.05] = np.nan
    model = identify(**{name: np.delete(x, slice(600, 800)) for name, x in record.items()})
    assert pole_error(model, np.roots(THIRD_ORDER[1])) < 0.03
    assert codes(model) == set()


def test_feedthrough_is_kept_where_the_data_show_it(identify, record):
    model = identify(**{**record, "y": record["y"] + 0.2 * record["u"]})
    assert (model["order"], model["input_delay"]) == (3, [0])
    assert model["state_space"]["D"][0][0] == pytest.approx(0.2, rel=0.02)


def test_each_input_has_its_own_dead_time(identify, rng):
    fine = 0.01 * np.arange(12000)
    u1, u2 = steps(rng, len(fine), 30), steps(rng, len(fine), 50)
    late = np.r_[steps(rng, 437, 50), u2][:len(fine)]
    y = simulate(([1], [1, 1]), fine, u1) + simulate(([-1], [3, 1]), fine, late)
    model = identify(t=fine[::10], u1=u1[::10], u2=u2[::10], y=noisy(rng, y[::10]))
    assert pole_error(model, [-1, -1 / 3]) < 0.02
    assert model["input_delay"] == pytest.approx([0, 4.37], abs=0.01)


def test_static_plant_has_order_zero(identify, record, rng):
    model = identify(**{**record, "y": noisy(rng, 3 * record["u"] + 1)})
    assert model["order"] == 0
    assert model["state_space"]["D"][0][0] == pytest.approx(3, rel=1e-3)


def test_one_sine_is_weak_excitation(identify, rng):
    t = 0.05 * np.arange(2000)
    y = simulate(THIRD_ORDER, t, np.sin(1.3 * t))
    assert "weak_excitation" in codes(identify(t=t[1000:], u=np.sin(1.3 * t[1000:]),
                                               y=noisy(rng, y[1000:])))


def test_unrelated_output_is_a_poor_fit(identify, record, rng):
    assert "poor_fit" in codes(identify(**{**record, "y": rng.standard_normal(1500)}))


@pytest.mark.parametrize("seed", range(4))
def test_unrelated_drift_is_a_poor_fit(identify, record, seed):
    drift = np.cumsum(np.random.default_rng(seed).standard_normal(1500))
    assert "poor_fit" in codes(identify(**{**record, "y": drift}))


def test_five_inputs_and_100_samples_are_a_short_record(identify, rng):
    t = 0.1 * np.arange(100)
    inputs = {f"u{j + 1}": rng.standard_normal(100) for j in range(5)}
    y = simulate(([1], [1, 1]), t, sum(inputs.values()))
    assert "short_record" in codes(identify(t=t, **inputs, y=noisy(rng, y)))


def test_short_record_with_coloured_noise_is_not_overfitted(identify, rng):
    t = 0.1 * np.arange(150)
    inputs = {f"u{j + 1}": steps(rng, 150, 3) for j in range(5)}
    state = simulate(([1], [1, 1]), t, sum(inputs.values()))
    outputs = {f"y{i + 1}": state + signal.lfilter([0.02], [1, -0.9], rng.standard_normal(150))
               for i in range(3)}
    assert identify(t=t, **inputs, **outputs)["order"] <= 3


def test_inputs_that_move_together(identify, record):
    u = record.pop("u")
    assert "collinear_inputs" in codes(identify(**record, u1=u, u2=1 - 2 * u))


def test_too_low_an_order_leaves_a_correlated_residual(identify, record):
    assert "correlated_residual" in codes(identify("--order", 1, **record))


def test_pole_too_fast_for_the_sampling(identify, record, rng):
    u = rng.standard_normal(1500)
    y = simulate(([100], [1, 101, 100]), record["t"], u)
    assert "fast_pole" in codes(identify(t=record["t"], u=u, y=y))


def test_what_the_user_says_is_honoured(identify, record):
    shifted = {**record, "y": record["y"] + 0.2 * record["u"] + 5}
    model = identify("--order", 5, "--hold", "foh", "--delay", 0.07, "--no-feedthrough",
                     "--no-offset", "--stable", **shifted)
    assert (model["order"], model["hold"], model["input_delay"]) == (5, "foh", [0.07])
    assert model["state_space"]["D"] == [[0]]
    assert model["input_offset"] == model["output_offset"] == [0]
    assert poles(model).real.max() < 0
    assert identify("--max-order", 2, **record)["order"] == 2


@pytest.mark.parametrize("time, u, y", [(1e6, 1, 1), (1e-6, 1e6, 1), (1, 1e-6, 1e6)])
def test_other_units_give_the_same_model(identify, record, time, u, y):
    def gain(model):
        a, b, c = (np.array(model["state_space"][name]) for name in "ABC")
        return -(c @ linalg.solve(a, b)).item()

    plain = identify(**record)
    scaled = identify(t=time * record["t"], u=u * record["u"], y=y * record["y"])
    assert pole_error(scaled, poles(plain) / time) < 1e-6
    assert gain(scaled) == pytest.approx(gain(plain) * y / u, rel=1e-6)


def test_the_model_does_not_depend_on_the_threads(identify, record):
    assert identify("--threads", 1, **record) == identify("--threads", 3, **record)


def test_long_record_with_slow_and_fast_poles(identify, rng):
    t = np.arange(100_000.0)
    u = steps(rng, len(t), 3) + steps(rng, len(t), 4000)
    decays = np.exp([-0.3, -2e-4])
    y = sum(signal.lfilter([0, 1 - decay], [1, -decay], u) for decay in decays)
    assert pole_error(identify(t=t, u=u, y=noisy(rng, y, 0.1)), [-0.3, -2e-4]) < 0.02

"""simulate and validate."""

import importlib.util
import json

import numpy as np
import pytest

import plants
from plants import columns, model_fields, named, respond, save

HOLDS = ["zoh", "foh", "spline"]


def delayed_plant(hold):
    return model_fields(plants.TWO_BY_TWO, [0.237, 0.1], hold, [3, -1], [20, 0.5])


def write_record(write_csv, fields, t, u, y):
    return write_csv("run.csv", t=t, **named(fields["inputs"], u), **named(fields["outputs"], y))


def validate(imrep, fields, record):
    return json.loads(imrep("validate", save(fields), record, "--json").stdout)


@pytest.mark.parametrize("jitter", [0, 0.3])
@pytest.mark.parametrize("hold", HOLDS)
def test_simulation_is_exact(imrep, write_csv, read_csv, hold, jitter):
    rng = np.random.default_rng(1)
    fields = delayed_plant(hold)
    t = 0.05 * (np.arange(300) + jitter * rng.uniform(-1, 1, 300))
    u = rng.normal(size=(300, 2))
    write_csv("in.csv", t=t, u2=u[:, 1], u1=u[:, 0])
    imrep("simulate", save(fields), "in.csv", "--state", "-1,2,0.5,3", "-o", "out.csv")
    table = read_csv("out.csv")
    assert list(table) == ["t", "u1", "u2", "y1", "y2"]
    expected = respond(fields, t, u, [-1, 2, 0.5, 3])
    assert columns(table, ["y1", "y2"]) == pytest.approx(expected, abs=1e-9)


def test_starts_at_rest_or_steady(imrep, write_csv, read_csv):
    save(model_fields([([5, 1], [2])], input_offset=1, output_offset=22))
    t = np.arange(50.0)
    write_csv("in.csv", t=t, u=np.full(50, 4))
    imrep("simulate", "model.json", "in.csv", "-o", "out.csv")
    assert read_csv("out.csv")["y1"] == pytest.approx(28 - 6 * np.exp(-t / 5))
    imrep("simulate", "model.json", "in.csv", "--initial", "steady", "--states", "-o", "out.csv")
    assert read_csv("out.csv")["y1"] == pytest.approx(28)
    assert read_csv("out.csv")["state1"] == pytest.approx(3)
    save(model_fields(plants.DOUBLE_INTEGRATOR))
    assert "integrator" in imrep("simulate", "model.json", "in.csv", "--initial", "steady",
                                 "-o", "out.csv", status=1).stderr


@pytest.mark.parametrize("hold", HOLDS)
@pytest.mark.parametrize("entries", [plants.TWO_BY_TWO, plants.UNDAMPED, plants.DOUBLE_INTEGRATOR,
                                     [([1, 0.8, -0.2], [1])], [([1], [3])]])
def test_agrees_with_the_reference_scorer(imrep, write_csv, read_csv, shared, entries, hold):
    spec = importlib.util.spec_from_file_location("score", shared / "tools" / "score.py")
    score = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(score)
    rng = np.random.default_rng(2)
    fields = model_fields(entries, [0.237, 0.1][:len(entries)], hold, 0.3, -4)
    t, u = 0.05 * np.arange(400), rng.normal(size=(400, len(entries)))
    y = respond(fields, t, u, rng.normal(size=fields["order"]))
    y += 0.2 * y.std(0) * rng.normal(size=y.shape)
    record = write_record(write_csv, fields, t, u, y)
    expected = score.simulate(fields, u, y, 0.05)
    result = validate(imrep, fields, record)
    assert result["fit"] == pytest.approx(score.fit(y, expected), abs=1e-8)
    assert not result["predictor"]
    imrep("simulate", "model.json", record, "--initial", "fit", "-o", "out.csv")
    assert columns(read_csv("out.csv"), fields["outputs"]) == pytest.approx(expected, abs=1e-8)


def test_gaps_are_not_bridged(imrep, write_csv):
    rng = np.random.default_rng(3)
    fields = delayed_plant("zoh")
    t, u = 0.05 * np.arange(600), rng.normal(size=(600, 2))
    y = respond(fields, t, u, [1, 2, 3, 4])
    y[rng.uniform(size=y.shape) < 0.05] = np.nan
    u[450, 0] = np.nan
    kept = np.r_[:200, 300:600]
    result = validate(imrep, fields, write_record(write_csv, fields, t[kept], u[kept], y[kept]))
    assert result["fit"] == pytest.approx([100, 100], abs=1e-7)
    assert result["initial_state"] == pytest.approx([1, 2, 3, 4])
    assert 440 < min(result["samples"]) < 490
    assert "u1 is missing" in imrep("simulate", "model.json", "run.csv", "-o", "out.csv",
                                    status=1).stderr


@pytest.mark.parametrize("gap", [0, 9000])
def test_an_unstable_model_is_scored_by_its_predictor(imrep, write_csv, gap):
    rng = np.random.default_rng(4)
    fields = model_fields([([1, 2, -8], [5])])
    t = 0.05 * np.arange(gap + 4000)
    u, clean = plants.under_feedback(fields, 0.05, plants.random_steps(rng, len(t), 1)[:, 0], 3)
    clean[2000:2000 + gap] = np.nan
    exact = validate(imrep, fields, write_csv("run.csv", t=t, u=u, y=clean))
    assert exact["predictor"] and exact["fit"][0] > 99.999
    record = write_csv("run.csv", t=t, u=u, y=clean + 0.01 * rng.normal(size=len(t)))
    # Mirroring the pole z raises white noise by the factor |z|.
    assert validate(imrep, fields, record)["rms_error"][0] == pytest.approx(0.01 * np.exp(0.1),
                                                                            rel=0.04)
    assert "predictor" in imrep("validate", "model.json", record).stdout
    assert "overflows" in imrep("simulate", "model.json", write_csv("long.csv", t=t * 10, u=u),
                                "-o", "out.csv", status=1).stderr


def test_a_record_that_proves_nothing_has_no_fit(imrep, write_csv):
    fields = model_fields(plants.UNDAMPED)
    t = np.arange(30.0)
    assert validate(imrep, fields, write_csv("run.csv", t=t, u=np.sin(t), y=0.1 + 0 * t))["fit"] \
        == [None]
    write_csv("run.csv", t=t[:3], u=[1, 3, 2], y=[0, 5, 1])
    assert "too few samples" in imrep("validate", "model.json", "run.csv", status=1).stderr


@pytest.mark.parametrize("unit", [1e-6, 1e6])
def test_units_do_not_matter(imrep, write_csv, read_csv, unit):
    rng = np.random.default_rng(5)
    t, u = 0.1 * (np.arange(100) + 0.3 * rng.uniform(size=100)), rng.normal(size=(100, 1))
    expected = respond(model_fields(plants.UNDAMPED, 0.13, "spline"), t, u)[:, 0]
    scaled = [([unit**3, 2 * unit**2, unit, 2], [unit**3, 0, 2 * unit])]
    save(model_fields(scaled, 0.13 * unit, "spline"))
    imrep("simulate", "model.json", write_csv("in.csv", t=t * unit, u=u[:, 0]), "-o", "out.csv")
    assert read_csv("out.csv")["y1"] / unit == pytest.approx(expected, abs=1e-9)

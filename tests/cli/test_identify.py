"""identify and show, on a plant whose poles and gain are known."""

import json
from pathlib import Path

import numpy as np
import pytest
import scipy.signal

STEP = 0.05
POLES = [-1 - 2j, -1 + 2j]


def experiment(seed, samples=1500):
    """10 / (s^2 + 2 s + 5) under held steps, about the operating point (0, 22)."""
    random = np.random.default_rng(seed)
    u = np.repeat(random.normal(size=samples // 10), 10)
    numerator, denominator, _ = scipy.signal.cont2discrete(([10], [1, 2, 5]), STEP)
    y = scipy.signal.lfilter(numerator[0], denominator, u) + 0.005 * random.normal(size=samples)
    return {"t": STEP * np.arange(samples), "valve": u, "level": y + 22}


def load(name="model.json"):
    return json.loads(Path(name).read_text())


def poles_of(model):
    return np.sort_complex(np.linalg.eigvals(model["state_space"]["A"]))


@pytest.fixture
def run(write_csv):
    return write_csv("run.csv", **experiment(1))


def test_summary_describes_the_plant_and_show_repeats_it(imrep, run):
    result = imrep("identify", run, "-o", "model.json")
    assert (load()["inputs"], load()["outputs"]) == (["valve"], ["level"])
    np.testing.assert_allclose(poles_of(load()), POLES, rtol=0.01)
    lines = {line.split()[0]: line.split() for line in result.stdout.splitlines() if line}
    assert lines["Order"][1] == "2" and float(lines["Fit"][1]) > 99
    assert float(lines["Gain"][1]) == pytest.approx(2, rel=0.01)
    assert "s^2" in " ".join(lines["valve"]) and "order," in lines["Chosen"]
    pole = result.stdout.split("Poles")[1].splitlines()[1].replace("j", "").split()
    np.testing.assert_allclose([float(pole[k]) for k in (0, 2, 3, 4, 5)],
                               [-1, 2, 5**0.5, 5**-0.5, 1], rtol=0.01)
    assert "taking valve as the input" in result.stderr
    assert imrep("show", "model.json").stdout == result.stdout
    assert len(imrep("show", "model.json", "--verbose").stdout) > len(result.stdout)


def test_model_on_standard_output_is_only_the_model(imrep, run):
    result = imrep("identify", "-", "-o", "-", "--order", 2, stdin=run.read_text())
    assert json.loads(result.stdout)["order"] == 2 and "Poles" in result.stderr
    assert "Poles" in imrep("show", "-", stdin=result.stdout).stdout


def test_options_reach_the_library(imrep, run):
    imrep("identify", "--order", 3, "--hold", "foh", "--delay", 0.01, "--no-offset", "--stable",
          "--no-feedthrough", "--inputs", "valve", run, "-o", "model.json")
    model = load()
    assert (model["order"], model["hold"], model["input_delay"]) == (3, "foh", [0.01])
    assert model["output_offset"] == [0] and model["state_space"]["D"] == [[0]]


def test_file_from_a_german_spreadsheet_gives_the_same_model(imrep, run):
    imrep("identify", run, "-o", "model.json", "--order", 2)
    rows = [f"{round(1000 * t)};{u!r};{y!r}".replace(".", ",")
            for t, u, y in zip(*(column.tolist() for column in experiment(1).values()))]
    Path("de.csv").write_text("\r\n".join(["Versuch 1", "Zeit [ms];Ventil;Höhe", *rows, ""]),
                              encoding="utf-16")
    imrep("identify", "de.csv", "-o", "de.json", "--order", 2)
    assert load("de.json")["outputs"] == ["Höhe"]
    np.testing.assert_allclose(poles_of(load("de.json")), poles_of(load()), rtol=1e-7)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_model_file_saved_again_by_an_editor(imrep, run, encoding):
    imrep("identify", run, "-o", "model.json", "--order", 2)
    text = Path("model.json").read_text().replace("level", "Höhe")
    Path("saved.json").write_text(text, encoding=encoding, newline="\r\n")
    assert "Höhe" in imrep("show", "saved.json").stdout


@pytest.mark.parametrize("options", [["--order", 2], ["--order", 2, "--stream"]])
def test_experiments_are_matched_by_name(imrep, write_csv, run, options):
    swapped = write_csv("second.csv", **dict(reversed(experiment(2).items())))
    imrep("identify", run, swapped, "-o", "model.json", *options)
    np.testing.assert_allclose(poles_of(load()), POLES, rtol=0.02)


def test_experiment_with_other_channels_is_refused(imrep, write_csv, run):
    t, u, y = experiment(2).values()
    other = write_csv("other.csv", t=t, u1=u, u2=y, y=y)
    result = imrep("identify", run, other, "-o", "model.json", status=1)
    assert "other.csv: the first record has 1 input" in result.stderr


def test_stream_from_a_pipe_is_cut_at_a_gap(imrep, write_csv):
    kept = np.r_[0:20000, 20333:40000]
    record = write_csv("long.csv", **{name: x[kept] for name, x in experiment(3, 40000).items()})
    result = imrep("identify", "-", "--stream", "-o", "model.json", "--order", 2,
                   stdin=record.read_text())
    assert "cut at 1 gap" in result.stderr
    np.testing.assert_allclose(poles_of(load()), POLES, rtol=0.01)


def test_stream_refuses_a_second_sample_time(imrep, write_csv, run):
    slow = write_csv("slow.csv", **{**experiment(2), "t": np.arange(1500)})
    result = imrep("identify", run, slow, "--stream", "-o", "model.json", status=1)
    assert "--stream needs 0.05 throughout" in result.stderr


def test_warnings_go_to_standard_error_with_status_0(imrep, write_csv):
    unrelated = {**experiment(1), "level": np.random.default_rng(5).normal(size=1500)}
    result = imrep("identify", write_csv("run.csv", **unrelated), "-o", "model.json")
    assert "[poor_fit]" in result.stderr and "poor_fit" not in result.stdout

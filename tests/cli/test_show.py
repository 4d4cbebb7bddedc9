"""What the command says of a model: its summary, show --json, and the fits of validate."""

import html
import json
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import plants
from plants import model_fields, named, respond, save

ROOT = Path(__file__).resolve().parents[2]
HEATER = ROOT / "docs" / "examples" / "heater.csv"


def shown(imrep, fields):
    return json.loads(imrep("show", save(fields), "--json").stdout)


def test_json_has_rows_and_null_where_a_figure_is_not_finite(imrep):
    for name, matrix in zip("ABC", [np.diag([0, -2]), np.eye(2), [[1, 0], [0, 6], [0, -1]]]):
        np.savetxt(name, matrix)
    imrep("realise", *"ABC", "-o", "plant.json")
    facts = json.loads(imrep("show", "plant.json", "--json").stdout)
    assert facts["gain"] == [[None, 0], [0, pytest.approx(3)], [0, pytest.approx(-0.5)]]
    assert facts["gain_error"] == [[None, None]] * 3
    assert_allclose(facts["poles"], [[0, 0], [-2, 0]], atol=1e-12)
    assert (facts["form"], facts["disturbance"], facts["bad_samples"]) == (None, None, [])


def test_the_summary_and_the_report_open_with_the_verdict(imrep):
    fields = model_fields(plants.TWO_BY_TWO, delay=0.5)
    facts = shown(imrep, fields)
    assert (facts["reliable"], facts["verdict"], facts["running"]) == (True, None, None)
    assert facts["delay"] == [[0.5, 0.5]] * 2
    assert imrep("show", "model.json").stdout.startswith("Reliable.\n")

    fields = model_fields([([5, 1], [2])])
    verdict = {"code": "poor_fit", "reason": "<y> is\nnoise", "advice": "log for longer"}
    fields.update(imrep_verdict=verdict, imrep_running={"kp": -2, "ki": -0.5})
    facts = shown(imrep, fields)
    assert (facts["reliable"], facts["verdict"]) == (False, verdict)
    assert facts["running"] == {"kp": -2, "ki": -0.5}
    line = "Not reliable: <y> is noise. What to do: log for longer."
    assert imrep("show", "model.json").stdout.startswith(line + "\n")
    Path("log.csv").write_text("t,u,y\n" + "".join(f"{k},{k % 3},{k % 2}\n" for k in range(50)))
    page = imrep("report", "model.json", "log.csv", "-o", "-").stdout
    opening = page.split("</h1>\n")[1].splitlines()[0]
    assert "<y>" not in opening and line in html.unescape(opening)


def test_a_form_shows_its_parameters_and_its_cost(imrep):
    fields = model_fields([([5, 1], [2])], delay=0.7)
    fields["imrep_uncertainty"] = {"entries": [0, 4], "columns": 2,
                                   "factor": [[0.01, 0], [0, 0.05]]}
    fields["imrep_origin"] = {
        "method": "auto", "automatic": [], "sample_time": 1, "samples": 99, "window": 0,
        "candidates": [], "at_rest": [True, False],
        "form": {"name": "fopdt", "free_order": 3, "free_fit": 97.5, "score": 41}}
    facts = shown(imrep, fields)
    form = facts["form"]
    assert_allclose([form[name + part] for name in ("gain", "time_constant", "delay")
                     for part in ("", "_error")],
                    np.reshape([2, 0.1, 5, 0.25, 0.7, 0.05], (6, 1, 1)), rtol=1e-6)
    assert (form["score"], form["damping"], facts["at_rest"]) == (41, [[None]], [True, False])
    summary = " ".join(imrep("show", "model.json").stdout.split())
    for words in ["time constant 5 +/- 0.25", "order 3, fit 97.5 % and a score better by 41",
                  "at rest in record 1"]:
        assert words in summary


@pytest.mark.parametrize("entries", [plants.TWO_BY_TWO, plants.UNDAMPED, plants.DOUBLE_INTEGRATOR])
@pytest.mark.parametrize("restart", [False, True])
def test_the_blind_fit_is_that_of_the_reference(imrep, write_csv, shared, entries, restart):
    random = np.random.default_rng(1)
    fields = model_fields(entries, delay=0.13, output_offset=5)
    t = 0.1 * np.arange(500)
    u = plants.random_steps(random, t.size, len(fields["inputs"]))
    y = respond(fields, t, u, random.normal(size=fields["order"]))
    y += 0.02 * random.normal(size=y.shape).cumsum(0)
    paths = [write_csv(name, t=t[rows] - restart * t[rows][0], **named(fields["inputs"], u[rows]),
                       **named(fields["outputs"], y[rows]))
             for name, rows in [("first.csv", np.s_[:300]), ("second.csv", np.s_[300:])]]
    for ours, theirs in ([], ["--separate"]), (["--after", paths[0]], []):
        result = json.loads(imrep("validate", save(fields), paths[1], "--json", *ours).stdout)
        line = subprocess.check_output([sys.executable, "-B", shared / "tools" / "blind.py",
                                        "model.json", *paths, *theirs], text=True)
        assert_allclose(result["blind_fit"], json.loads(line[line.index("["):line.index("]") + 1]),
                        atol=0.006)


@pytest.mark.parametrize("options", [[], ["--form", "fopdt"], ["--initial", "free"],
                                     ["--bad-samples", "keep", "--order", 1]])
def test_the_summary_the_candidate_and_validate_give_one_fit(imrep, options):
    summary = imrep("identify", HEATER, "-o", "plant.json", *options).stdout
    origin = json.loads(Path("plant.json").read_text())["imrep_origin"]
    (chosen,) = (candidate for candidate in origin["candidates"] if candidate["chosen"])
    (fit,) = json.loads(imrep("validate", "plant.json", HEATER, "--json").stdout)["fit"]
    assert [*origin["fit"], chosen["fit"]] == pytest.approx([fit, fit], abs=1e-6)
    assert f" Fit {fit:.1f} % " in " ".join(summary.split())
    assert ("bad_samples" in origin) == ("keep" not in options)
    assert "free" not in options or origin["at_rest"] == [False]


@pytest.mark.parametrize("hold, uneven", [("zoh", 0), ("foh", 0), ("zoh", 0.05)])
def test_a_log_that_starts_at_its_step_is_scored_from_the_level_before(imrep, write_csv, hold,
                                                                       uneven):
    random = np.random.default_rng(1)

    def log(name, before, after):
        t = 0.2 * np.arange(300) + uneven * np.r_[0, random.uniform(-1, 1, 299)]
        y = 15 + 3 * (before - (after - before) * np.expm1(-np.maximum(t - 7, 0) / 4))
        return write_csv(name, t=t, u=np.where(t < 40, after, 0), y=random.normal(
            y + 3 * after * np.expm1(-np.maximum(t - t[t >= 40][0] - 7, 0) / 4), 0.02))

    summary = imrep("identify", log("step.csv", 0, 8), "--input-before", 0, "--order", 1, "--hold",
                    hold, "-o", "plant.json", "--report", "page.html").stdout
    fit = float(summary.split("\nFit")[1].split()[0])
    assert fit > 99 and f"<td>{fit:.2f} %</td>" in Path("page.html").read_text("utf-8")
    for path in "step.csv", log("again.csv", 0, 5), log("steady.csv", 8, 8):
        scores = json.loads(imrep("validate", "plant.json", path, "--json").stdout)
        assert scores["fit"][0] > 99 and scores["blind_fit"][0] > 98


def test_the_commands_of_the_readme(imrep, command, tmp_path):
    shutil.copytree(HEATER.parent, tmp_path / "docs" / "examples")
    (tmp_path / "run").symlink_to(command)
    lines = (ROOT / "README.md").read_text("utf-8").split("```sh")[1].split("```")[0]
    printed = subprocess.check_output(["sh", "-ec", lines], cwd=tmp_path, encoding="utf-8")
    facts = json.loads(imrep("show", "plant.json", "--json").stdout)
    assert abs(facts["gain"][0][0] - 0.5) < 3 * facts["gain_error"][0][0] < 0.05
    assert [run["first"] for run in facts["bad_samples"]] == [170, 460]
    assert "kp = " in printed and 70 < float(printed.split()[-1]) <= 100

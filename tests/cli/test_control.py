"""forecast, tune and control, as a user calls them."""

import json
import subprocess
import xml.etree.ElementTree as ET
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]
POLE = np.exp(-0.1)


@pytest.fixture
def realise(imrep, tmp_path):
    """dx/dt = -0.1 x + b u and y = x, behind a dead time of 2."""
    def make(name, *b):
        for file, row in {"A": [-0.1], "B": b, "C": [1]}.items():
            np.savetxt(tmp_path / file, [row])
        imrep("realise", "A", "B", "C", "--delay", ",".join("2" * len(b)), "-o", name)
        return name
    return make


def lag_response(u):
    y = np.zeros(len(u))
    for k in range(1, len(u)):
        y[k] = POLE * y[k - 1] + (1 - POLE) * u[max(k - 3, 0)]
    return y


def chart_titles(page):
    return [ET.fromstring(line).get("aria-label") for line in page.read_text("utf-8").splitlines()
            if line.startswith("<svg")]


def test_a_forecast_has_the_rows_after_the_last_output(imrep, realise, tmp_path, read_csv):
    u = np.repeat([0, 1, -1, 2, 0.5, -1], 50)
    y = lag_response(u) + 3 + 0.02 * np.random.default_rng(0).standard_normal(300)
    rows = [f"{1000 + k},{u[k]},{y[k] if k < 220 else ''}\n" for k in range(300)]
    (tmp_path / "run.csv").write_text("".join(["t,u,y\n", *rows]))
    (tmp_path / "past.csv").write_text("".join(["t,u,y\n", *rows[:220]]))
    imrep("forecast", realise("m.json", 0.1), "run.csv", "-o", "out.csv")
    t, value, low, high = read_csv("out.csv").values()
    assert list(t) == list(range(1220, 1300))
    assert np.abs(value - lag_response(u)[220:] - 3).max() < 0.02
    assert 0.88 < np.mean((low < y[220:]) & (y[220:] < high)) and (high - low).max() < 0.12

    assert "--ahead" in imrep("forecast", "m.json", "past.csv", "-o", "out.csv", status=1).stderr
    imrep("forecast", "m.json", "past.csv", "--ahead", 30, "-o", "out.csv")
    assert read_csv("out.csv")["y1"] == pytest.approx(value[:30])
    (tmp_path / "bad.csv").write_text("".join(
        ["t,u,y\n", *rows[:215], *(f"{1000 + k},{u[k]},-9999\n" for k in range(215, 220))]))
    assert "5 readings" in imrep("forecast", "m.json", "bad.csv", "--ahead", 30, "-o",
                                 "out.csv").stderr
    assert read_csv("out.csv")["y1"] == pytest.approx(value[:30], abs=0.01)
    assert "wrong width" in imrep("forecast", "m.json", "run.csv", "--noise", 1, "-o", "-").stderr

    scores = json.loads(
        imrep("validate", "m.json", "past.csv", "--horizon", "1,10", "--json").stdout)
    assert scores["horizon"] == [1, 10] and np.min(scores["fit_by_horizon"]) > 97


def test_tune_prints_both_forms_and_a_report(imrep, realise, tmp_path):
    gains = json.loads(imrep("tune", realise("m.json", -0.1), "--type", "pi", "--json").stdout)
    s = 1j * np.geomspace(1e-3, 10, 2000)
    loop = -(gains["kp"] + gains["ki"] / s) * np.exp(-2 * s) / (10 * s + 1)
    assert 1 / np.abs(1 + loop).min() == pytest.approx(gains["ms"], abs=2e-3)
    assert gains["ms"] == pytest.approx(1.6) and gains["kd"] == 0 and gains["kp"] < -2

    printed = imrep("tune", "m.json", "--dt", 0.5, "--report", "loop.html").stdout
    assert all(words in printed
               for words in ("kd = -", "Ti = ", "Set-point weight", "Phase margin"))
    assert len(chart_titles(tmp_path / "loop.html")) == 5

    assert "--input" in imrep("tune", realise("two.json", 0.1, 0.2), status=2).stderr
    half = json.loads(imrep("tune", "two.json", "--input", "u2", "--type", "pi", "--json").stdout)
    assert half["ki"] == pytest.approx(-gains["ki"] / 2, rel=1e-3)


def test_control_answers_each_line_at_once(command, realise, tmp_path):
    arguments = [command, "control", realise("m.json", 0.1), "--dt", "1", "--input-max", "1.5"]
    bad = {30: "", 31: "1 x", 32: "1,2,3", 33: "1 NaN", 34: "1,", 35: "\x00\xff" * 9000}
    with subprocess.Popen(arguments, cwd=tmp_path, text=True, stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        y, inputs = 0.0, [0.0, 0.0]
        for k in range(150):
            print(bad.get(k, ["1 {}", "1,{}", " 1 ,\t{}\r"][k % 3].format(y)), file=process.stdin,
                  flush=True)
            inputs.append(float(process.stdout.readline()))
            y = POLE * y + (1 - POLE) * (1.3 * inputs[-3] - 0.2)
        rest, complaints = process.communicate(timeout=60)
    assert process.returncode == 0 and rest == ""
    assert max(inputs) == 1.5 and y == pytest.approx(1)
    assert [line.split()[2].strip(":")
            for line in complaints.splitlines()] == ["31", "32", "33", "34", "36"]


def test_a_line_can_carry_measured_and_applied_inputs_and_a_preview(imrep, realise):
    lines = "0 0 0.5 7\n0 0 0.5 7 0 0 0 1\n"
    answers = imrep("control", realise("m.json", 0.1,
                                       0.2), "--dt", 1, "--measured", "u1", "--applied",
                    "--preview", 4, "--flags", "--input-rate", 0.25, stdin=lines).stdout
    assert np.loadtxt(answers.splitlines()) == pytest.approx(np.array([[7, 0], [7.25, 1]]))


def test_a_trial_runs_against_another_plant(imrep, realise, read_csv, tmp_path):
    limits = "--dt", 1, "--input-min", -2, "--input-max", 2
    result = imrep("control", realise("m.json", 0.1), *limits, "--plant", realise("p.json", 0.13),
                   "--to", 1, "--load", 0.5, "-o", "trial.csv", "--report", "trial.html")
    t, u, y, setpoint = read_csv("trial.csv").values()
    assert y == pytest.approx(1.3 * lag_response(u + 0.5 * (t >= len(t) // 2)), abs=1e-9)
    assert y[-1] == pytest.approx(1, abs=1e-4) and setpoint[-1] == 1 and result.stderr == ""
    assert chart_titles(tmp_path / "trial.html") == ["Output y1", "Input u1"]
    assert imrep("control", "m.json", *limits, "--plant", "m.json").stderr == ""
    assert "not_settled" in imrep("control", "m.json", *limits, "--plant", realise("p.json",
                                                                                   0.9)).stderr
    assert "--plant" in imrep("control", "m.json", *limits, "--report", "r.html", status=2).stderr


def test_tune_sets_the_current_gains_beside_gains_to_type_in(imrep, realise, tmp_path):
    options = realise("m.json", -0.1), "--type", "pi", "--current", "-1,-0.1"
    ranges = "--input-min", 0, "--input-max", 100, "--output-min", 0, "--output-max", 50
    gains = json.loads(imrep("tune", *options, *ranges, "--json").stdout)
    assert gains["current"]["load_error"] == pytest.approx(10, rel=1e-3)  # 1 / ki
    assert gains["proportional_band"] == pytest.approx(-200 / gains["kp"])
    printed = imrep("tune", *options, *ranges, "--report", "loop.html").stdout
    for text in (printed, (tmp_path / "loop.html").read_text("utf-8")):
        assert all(words in text for words in (
            "direct acting", f"{gains['ti'] / 60:.4g} min", f"{gains['proportional_band']:.4g} %",
            "kp = -1, ki = -0.1 /s", "taken to be in seconds"))
    assert f"{gains['ti'] * 60:.4g} s" in imrep("tune", *options, "--time-unit", "min").stdout
    wild = imrep("tune", "m.json", "--current", "-20,-1", "--report", "loop.html", "--json")
    assert json.loads(wild.stdout)["current"]["ms"] is None and "current_unstable" in wild.stderr


def test_a_model_that_is_not_reliable_needs_force(imrep, realise, tmp_path):
    model = json.loads((tmp_path / realise("m.json", 0.1)).read_text())
    model["imrep_verdict"] = {"code": "poor_fit", "reason": "it fits badly", "advice": "log again"}
    (tmp_path / "m.json").write_text(json.dumps(model))
    for name in ("tune", "control"):
        arguments = name, "m.json", "--dt", 1, "--code", name + ".c"
        assert "it fits badly; log again" in imrep(*arguments, status=1).stderr
        assert not list(tmp_path.glob(name + ".*"))
        imrep(*arguments, "--force")
        assert len(list(tmp_path.glob(name + ".[ch]"))) == 2


def test_the_code_speaks_the_lines_of_control(imrep, realise, tmp_path):
    arguments = "control", realise("m.json", 0.1), "--dt", 1, "--input-max", 3, "--flags"
    lines = "1 0\n1,0.1\r\n 1 ,\t0.2 \n\n1,\n,0.3\n1 x\n1 2 3\n1 NaN\n1 -9999\n1 9e37\n0.5 0.4"
    imrep(*arguments, "--code", "my loop.c", "--precision", "double")
    subprocess.run(["cc", "-DIMREP_MAIN", "my loop.c", "-lm"], cwd=tmp_path, check=True)
    theirs = subprocess.run(tmp_path / "a.out", input=lines, text=True, capture_output=True).stdout
    assert np.loadtxt(theirs.splitlines()) == pytest.approx(
        np.loadtxt(imrep(*arguments, stdin=lines).stdout.splitlines()), abs=1e-12)
    imrep("tune", "m.json", "--dt", 1, "--code", "pid.st")
    assert "FUNCTION_BLOCK" in (tmp_path / "pid.st").read_text()
    assert ".st" in imrep(*arguments, "--code", "loop.py", status=2).stderr
    assert "--code" in imrep(*arguments, "--precision", "double", status=2).stderr


def test_a_plan_is_followed_until_a_setpoint_changes(imrep, realise, read_csv):
    imrep("plan", realise("m.json", 0.1), "--to", 1, "--duration", 20, "--dt", 1, "-o", "move.csv")
    _, u, y = read_csv("move.csv").values()
    arguments = "control", "m.json", "--dt", 1, "--follow", "move.csv"
    for line in ("{}\n", "0 {}\n"):
        lines = "".join(line.format(value) for value in [*y, 1, 1]) + "2 1\n"
        answers = np.loadtxt(imrep(*arguments, stdin=lines).stdout.splitlines())
        assert answers[:-1] == pytest.approx([*u, 1, 1], abs=1e-6) and answers[-1] > 1.5
    imrep("control", "m.json", "--dt", 0.5, "--follow", "move.csv", "--plant", "m.json",
          "-o", "trial.csv")
    assert read_csv("trial.csv")["y1"][:41:2] == pytest.approx(y, abs=2e-3)
    assert "--feedforward" in imrep(*arguments, "--code", "a.c", status=2).stderr


def test_the_example_in_c(command):
    program = Path(command).with_name("control_example")
    printed = subprocess.run([program, ROOT / "docs/examples/crane.json"], capture_output=True,
                             text=True, check=True, timeout=60).stdout
    _, u, y, _ = np.loadtxt(printed.splitlines()).T
    assert np.abs(y[-200:] - 1).max() < 1e-3 and np.abs(np.diff(u)).max() <= 0.025 + 2e-6


def test_a_trial_without_limits_lasts_until_a_slow_loop_has_settled(imrep, realise):
    assert not imrep("control", realise("m.json", 0.1), "--dt", 0.05, "--plant", "m.json").stderr


def edit_model(path, **fields):
    path.write_text(json.dumps(json.loads(path.read_text()) | fields))


def test_tune_gives_the_range_and_the_inverse_of_a_curve(imrep, realise, tmp_path):
    linear = json.loads(imrep("tune", realise("m.json", 0.1), "--dt", 1, "--json").stdout)
    curve = {"input": [-4, -1, 1, 2, 4], "effect": [-3, 0, 0, 0.5, 4.5]}
    edit_model(tmp_path / "m.json", imrep_curves=[curve])
    found = json.loads(imrep("tune", "m.json", "--dt", 1, "--json").stdout)
    assert found["curve"] == {"levels": [-4, 4], "slopes": [0.5, 2], "inverted": False}
    assert found["inverse"].pop("gains")["ki"] == linear["ki"] and found["inverse"] == curve
    assert found["ki"] == pytest.approx(linear["ki"] / 2, rel=0.01) and linear["inverse"] is None
    words = " ".join(imrep("tune", "m.json", "--dt", 1).stdout.split())
    for phrase in ("u1 from -4 to 4; nothing is promised", "4 times less error", "dead zone",
                   "effect u1 -3 -4 0 -1 0 1 0.5 2 4.5 4"):
        assert phrase in words


def test_a_trial_runs_on_the_curve_and_the_exact_dead_times(imrep, tmp_path, read_csv):
    # The second output lags the first by 2, for which the finite model has (1 - s) / (1 + s).
    for file, rows in zip("ABC", ([[-0.1, 0], [2, -1]], [[0.1], [0]], [[1, 0], [-1, 1]])):
        np.savetxt(tmp_path / file, rows)
    imrep("realise", "A", "B", "C", "--delay", 2, "-o", "m.json")
    lag = {"order": 1, "state_space": {"A": [[-0.1]], "B": [[0.1]], "C": [[1]], "D": [[0]]}}
    curve = {"input": [-4, -1, 1, 4], "effect": [-6, 0, 0, 6]}
    edit_model(tmp_path / "m.json", imrep_curves=[curve],
               imrep_output_plants=[lag | {"input_delay": [delay]} for delay in (2, 4)])
    imrep("control", "m.json", "--dt", 1, "--plant", "m.json", "--load", 0, "-o", "out.csv")
    _, u, first, second, setpoint, _ = read_csv("out.csv").values()
    assert first == pytest.approx(lag_response(np.interp(u, *curve.values())), abs=1e-9)
    assert second[2:] == pytest.approx(first[:-2], abs=1e-9)
    assert first[-1] == pytest.approx(setpoint[-1], abs=1e-3) and setpoint[-1] == pytest.approx(1.2)

"""Curves on the inputs and a dead time for each pair, in models that are written by hand."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import io

from plants import model_fields, save

GAINS = np.array([[12.8, -18.9], [6.6, -19.4]])
LAGS = np.array([[16.7, 21], [10.9, 14.4]])
DELAYS = np.array([[1, 3], [7.5, 3]])


def column(gains=GAINS, **more):
    """The Wood-Berry column. Its finite model has a lag of 6.5 for that much dead time."""
    lags = [[[lag, 1] for lag in row] for row in LAGS]
    lags[1][0] = np.convolve(lags[1][0], [6.5, 1])
    fields = model_fields([(np.convolve(lags[0][j], lags[1][j]), gains[0, j] * np.array(lags[1][j]),
                            gains[1, j] * np.array(lags[0][j])) for j in range(2)], delay=[1, 3])
    plants = [{"order": 2, "input_delay": DELAYS[i].tolist(), "state_space": {
        "A": np.diag(-1 / LAGS[i]).tolist(), "B": np.diag(gains[i] / LAGS[i]).tolist(),
        "C": [1, 1], "D": [0, 0]}} for i in range(2)]
    plants[1]["uncertainty"] = {"entries": [12], "columns": 1, "factor": 0.25}
    return {**fields, "imrep_output_plants": plants, **more}


def motor(levels, effects, denominator=(0.2, 1), **options):
    return {**model_fields([(denominator, [25])], **options),
            "imrep_units": {"time": "s", "channels": ["V", "rpm"]},
            "imrep_curves": [{"input": levels, "effect": effects}]}


def rows_of(summary):
    return [re.split(r"\s{3,}", line.strip()) for line in summary.splitlines()]


@pytest.mark.parametrize("fields, words, constants", [
    (motor([-12, -2, 2, 12], [-14, 0, 0, 14]),
     "dead zone from -2 V to 2 V; gain 35 rpm per V beyond it",
     "kS 2 V, kV 0.02857 V per rpm, kA 0.005714 V per rpm/s"),
    (motor([0, 1.5, 11.5], [-2, -2, 14], input_offset=6, output_offset=200),
     "dead zone up to 1.5 V; gain 40 rpm per V beyond it",
     "kS 1.5 V, kV 0.025 V per rpm, kA 0.005 V per rpm/s"),
    (motor([0, 1.5, 11.5], [-2, -2, 14], input_offset=6, output_offset=500),
     "dead zone up to 1.5 V; gain 40 rpm per V beyond it", None),
    (motor([-11, -1, 1, 11], [-16, 0, 0, 16], denominator=(0.2, 1, 0)),
     "dead zone from -1 V to 1 V; gain 40 rpm per s per V beyond it",
     "kS 1 V, kV 0.025 V per rpm/s, kA 0.005 V per rpm/s^2"),
    (motor([-10, -4, 4, 10], [-18, -6, 6, 18]), "friction takes 1 V; gain 50 rpm per V beyond it",
     "kS 1 V, kV 0.02 V per rpm, kA 0.004 V per rpm/s"),
    (motor([-9, -5, 0, 6, 9], [-10, -10, 0, 12, 12]),
     "saturation below -5 V; saturation above 6 V; gain 50 rpm per V elsewhere", None),
    (motor([0, 2, 4, 6], [0, 1, 3, 7]), "gain 12.5 rpm per V at 0 V, 50 rpm per V at 6 V", None),
    (motor([0, 2, 4, 6], [0, 1, 5, 6]),
     "gain 12.5 rpm per V at 0 V, 50 rpm per V at 3 V, 12.5 rpm per V at 6 V", None),
])
def test_a_curve_is_said_in_the_terms_of_the_plant(imrep, fields, words, constants):
    rows = {row[0]: row[-1] for row in rows_of(imrep("show", save(fields)).stdout)}
    assert (rows["Curve"], rows.get("Feedforward")) == (words, constants)


def test_the_summary_has_each_pair_and_the_relative_gains(imrep):
    curves = [{"input": [], "effect": []}, {"input": [0, 1, 2], "effect": [0, 0.5, 2]}]
    origin = {"method": "auto", "automatic": [], "sample_time": 1, "samples": 500, "window": 0,
              "candidates": [], "form": {"name": "fopdt", "free_order": 4}}
    summary = imrep("show", save(column(imrep_curves=curves, imrep_origin=origin))).stdout
    _, pairs, curve, shares, overview, form, poles = map(rows_of, summary.split("\n\n")[:7])
    assert pairs[3] == ["u1 to y2", "6.6", "7.5 +/- 0.25", "10.9"]
    assert curve[0] == ["Curve of u2", "gain times 0.5 at 0, times 1.5 at 2"]
    assert shares[1:] == [["y1", "2.01", "-1.01"], ["y2", "-1.01", "2.01"]]
    assert overview[0][1].startswith("4; 5 with")
    assert form[4] == ["Form fopdt of y2", "u1", "u2"]
    assert form[6:] == [["time constant", "10.9", "14.4"], ["dead time", "7.5 +/- 0.25", "3"]]
    assert [row[3] for row in poles[1:]] == ["21", "16.7", "14.4", "10.9"]


def test_show_gives_programs_the_dead_times_paths_and_curves(imrep):
    curve = {"input": [0, 1, 2], "effect": [0, 0.5, 2]}
    save(column(GAINS * [[1, 0], [1, 1]], imrep_curves=[curve, {"input": [], "effect": []}]))
    shown = json.loads(imrep("show", "model.json", "--json").stdout)
    assert shown["delay"] == DELAYS.tolist() and shown["delay_error"] == [[None, None], [0.25, 0]]
    assert shown["path"] == [[True, False], [True, True]] and shown["curves"] == [curve, None]
    assert ["u2 to y1", "no path", "-"] in rows_of(imrep("show", "model.json").stdout)


@pytest.mark.parametrize("start", ["rest", "steady"])
def test_simulate_plays_the_whole_model(imrep, write_csv, read_csv, start):
    save(column(imrep_curves=[{"input": [0, 1, 2], "effect": [0, 0, 3]},
                              {"input": [], "effect": []}]))
    t = np.cumsum(np.random.default_rng(0).uniform(0.5, 1, 60))
    write_csv("u.csv", t=t, u1=np.where(t < t[10], 0.5, 3), u2=0 * t + 2)
    result = imrep("simulate", "model.json", "u.csv", "-o", "y.csv", "--initial", start)
    assert "u1 reaches 3, but its curve is known only from 0 to 2" in result.stderr
    for i in range(2):
        moved = -6 * GAINS[i, 0] * np.expm1(-np.maximum(t - t[10] - DELAYS[i, 0], 0) / LAGS[i, 0])
        held = 2 * GAINS[i, 1] * (1 - np.exp((t[0] - t) / LAGS[i, 1]) * (start == "rest"))
        assert_allclose(read_csv("y.csv")[f"y{i + 1}"], moved + held, atol=1e-9)
    assert min(json.loads(imrep("validate", "model.json", "y.csv", "--json").stdout)["fit"]) > 99.99


def test_export_says_what_its_matrices_lack_and_adds_it(imrep):
    save(column(imrep_curves=[{"input": [], "effect": []}, {"input": [0, 1], "effect": [0, 2]}]))
    notes = imrep("export", "model.json", "-o", "plant.json").stderr
    assert "Pade states" in notes and "the curve in front of u2" in notes
    exported = json.loads(Path("plant.json").read_text())
    assert exported["pair_delay"] == DELAYS.tolist() and exported["curve_effect"] == [[], [0, 2]]
    ratio = np.polyval(exported["pair_num"][1][0], 1j) / np.polyval(exported["pair_den"][1][0], 1j)
    assert_allclose(ratio, 6.6 / (10.9j + 1))
    imrep("export", "model.json", "-o", "plant.mat", "--dt", 1)
    assert [cell.size for cell in io.loadmat("plant.mat")["curve_input"][0]] == [0, 2]
    assert "the curve in front of u2" in imrep("export", "model.json", "-o", "bode.csv").stderr
    assert imrep("export", save(model_fields([([2, 1], [1])])), "-o", "plant.json").stderr == ""


def test_the_report_draws_the_curve_and_no_pade_poles(imrep, write_csv):
    save(column(inputs=["<u1>", "u2"], imrep_curves=[
        {"input": [0, 1, 2], "effect": [0, 0, 3]}, {"input": [], "effect": []}]))
    t = np.arange(200.0)
    write_csv("u.csv", **{"t": t, "<u1>": 2.0 * (t % 50 > 20), "u2": 1.0 * (t % 70 > 30)})
    imrep("simulate", "model.json", "u.csv", "-o", "y.csv")
    imrep("report", "model.json", "y.csv", "-o", "report.html")
    page = Path("report.html").read_text("utf-8")
    assert "<u1>" not in page and "dead zone up to 1" in page and "Relative gain" in page
    assert "Effect of &#60;u1&#62;" in page.split("Input curves")[1].split("<h2>")[0]
    poles = page.split("Poles and zeros")[1].split("<h2>")[0]
    assert ">10.9<" in poles and ">6.5<" not in poles

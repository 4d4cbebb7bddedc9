"""The plant in an engineer's words, and the band in what the command writes."""

import html
import json
import os
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from plants import model_fields, save

HEATER = Path(__file__).resolve().parents[2] / "docs" / "examples" / "heater.csv"
UNITS = {"time": "s", "channels": ["%", "°C"]}
MODE = [1 / (4 * np.pi)**2, 0.1 / (4 * np.pi), 1]  # 2 Hz, 5% damping


def rows_of(summary):
    return [re.split(r"\s{3,}", line.strip()) for line in summary.splitlines()]


def plant(denominator, numerator, delay=0, **more):
    return {**model_fields([(denominator, numerator)], delay=delay), **more}


@pytest.mark.parametrize("fields, expected", [
    (plant([320, 48, 1], [0.5], 6, imrep_units=UNITS),
     ["u1 to y1: 0.5 exp(-6 s) / ((40 s + 1) (8 s + 1))", "0.5 °C per %", "40 s, 8 s", "6 s"]),
    (plant([5, 1, 0], [6, -2], imrep_units=UNITS),
     ["u1 to y1: -2 (-3 s + 1) / (s (5 s + 1))", "-2 °C per s per % (integrating)", "5 s",
      "inverse response 3 s", "0 s"]),
    (plant(MODE, [3, 0], imrep_units=UNITS),
     ["u1 to y1: 3 s / (0.006333 s^2 + 0.007958 s + 1)", "0 °C per %", "2 Hz at 5 % damping",
      "at 0", "0 s"]),
    (plant([-4, 1], [2, 1]), ["u1 to y1: 1 (2 s + 1) / (-4 s + 1)", "1", "4 (unstable)", "lead 2",
                              "0"]),
    (plant([27, 27, 9, 1], [2, 0, 0]),
     ["u1 to y1: 2 s^2 / ((3 s + 1) (3 s + 1) (3 s + 1))", "0", "3, 3, 3", "at 0, at 0", "0"]),
    (plant([1, 0, 0], [7]), ["u1 to y1: 7 / s^2", "7 per unit of time^2 (2 integrators)", "0"]),
    (plant(MODE, [1], imrep_units={"time": "min", "channels": ["", "m"]}),
     ["u1 to y1: 1 / (0.006333 s^2 + 0.007958 s + 1)", "1 m per unit of u1",
      "2 cycles per min at 5 % damping", "0 min"]),
])
def test_the_plant_follows_the_verdict(imrep, fields, expected):
    block = imrep("show", save(fields)).stdout.split("\n\n")[1]
    assert [row[1] for row in rows_of(block)] == expected


def test_several_channels_have_a_row_for_each_pair(imrep):
    for name, matrix in zip("ABC", [np.diag([0, -0.5, -4]), [[1, 0], [0, 1], [0, 1]],
                                    [[3, 1, 0], [0, 0, -2]]]):
        np.savetxt(name, matrix)
    imrep("realise", *"ABC", "-o", "plant.json")
    assert rows_of(imrep("show", "plant.json").stdout.split("\n\n")[1]) == [
        ["Plant", "gain", "dead time", "time constants"],
        ["u1 to y1", "3 per unit of time (integrating)", "0"], ["u2 to y1", "2", "0", "2"],
        ["u1 to y2", "no path", "-"], ["u2 to y2", "-0.5", "0", "0.25"]]


def test_poles_that_would_crowd_the_pairs_follow_them(imrep):
    a = np.kron(np.diag(2 * np.pi * np.arange(1, 4)), [[-0.6, 0.8], [-0.8, -0.6]])
    for name, matrix in zip("ABC", [a, np.ones((6, 1)), np.tile(np.eye(2), 3)]):
        np.savetxt(name, matrix)
    imrep("realise", *"ABC", "-o", "plant.json")
    rows = rows_of(imrep("show", "plant.json").stdout.split("\n\n")[1])
    assert [len(row) for row in rows] == [3, 3, 3, 2]
    assert rows[3][1].startswith(", ".join(f"{f} Hz at 60 % damping" for f in (1, 2, 3)))


def test_a_long_image_waits_for_verbose(imrep):
    hertz = 100 * np.arange(1, 7)
    a = np.kron(np.diag(2 * np.pi * hertz), [[0, 1], [-1, -0.04]])
    for name, matrix in zip("ABC", [a, np.tile([[0], [1]], (6, 1)), np.tile([[1, 0]], 6)]):
        np.savetxt(name, matrix)
    imrep("realise", *"ABC", "-o", "plant.json")
    summary = imrep("show", "plant.json").stdout
    assert re.findall(r"(?<!notch)\s(\d+) Hz at 2 % damping", summary) == list(map(str, hertz))
    assert "s^12" not in summary and max(map(len, summary.splitlines())) < 125
    assert "s^12" in imrep("show", "plant.json", "--verbose").stdout


def test_the_units_of_a_log_reach_the_summary_and_the_report(imrep):
    lines = HEATER.read_text().splitlines()[1:]
    Path("log.csv").write_text("t (min),heater [%],temperature (<K>)\n" + "".join(
        f"{k / 30},{line.split(',', 1)[1]}\n" for k, line in enumerate(lines)))
    result = imrep("identify", "log.csv", "-o", "plant.json", "--order", 2, "--report", "r.html")
    rows = {row[0]: row[-1] for row in rows_of(result.stdout)}
    assert rows["Gain"].endswith(" <K> per %")
    assert_allclose([float(lag[:-2]) for lag in rows["Time constants"].split(", ")], [40, 8],
                    rtol=0.2)
    top = Path("r.html").read_text("utf-8").split("<svg")[0]
    assert "<K>" not in top and rows["Time constants"] in top and "<K> per %" in html.unescape(top)
    facts = json.loads(imrep("show", "plant.json", "--json").stdout)
    assert (facts["units"], facts["time_unit"]) == (["%", "<K>"], "s")


def test_the_band_is_in_every_error(imrep, read_csv):
    rival = plant([5, 1], [2.4], 1.5)
    fields = plant([5, 1], [2], 1, imrep_band={
        "rivals": [{key: rival[key] for key in ("order", "input_delay", "state_space")}],
        "frequencies": [1], "unseen": [0.3]})
    facts = json.loads(imrep("show", save(fields), "--json").stdout)
    assert_allclose([*facts["gain_error"][0], *facts["input_delay_error"],
                     *facts["rivals"][0]["gain"][0]], [0.2, 0.25, 2.4])
    assert ["Gain", "2 +/- 0.2"] in rows_of(imrep("show", "model.json").stdout)
    imrep("export", "model.json", "-o", "bode.csv", "--frequencies", "0.2,1")
    assert_allclose(read_csv("bode.csv")["u1_to_y1_magnitude_error"],
                    [0.2 / 2**0.5, np.hypot(0.2 / 26**0.5, 0.3)])


@pytest.mark.parametrize("line", ["tune", "plan --from 0 --to 1 --duration 30 --dt 1 -o move.csv",
                                  "control --dt 1"])
def test_notes_on_bad_samples_stay_with_the_summary(imrep, line):
    save(plant([5, 1], [2], 1, warnings=[{"code": code, "message": "words"} for code in
                                         ("outlier", "slow_sensor", "short_record")]))
    name, *options = line.split()
    assert re.findall(r"words \[(\w+)", imrep(name, "model.json", *options).stderr) == [
        "short_record"]
    assert imrep("show", "model.json").stderr.count("words") == 3


@pytest.mark.parametrize("notes_too", [False, True])
def test_a_reader_that_leaves_does_not_cost_the_model(command, tmp_path, notes_too):
    reader, writer = os.pipe()
    os.close(reader)
    subprocess.run([command, "identify", HEATER, "--order", "2", "-o", "plant.json"], cwd=tmp_path,
                   stdout=writer, stderr=writer if notes_too else subprocess.DEVNULL)
    os.close(writer)
    assert json.loads((tmp_path / "plant.json").read_text())["order"] == 2
    assert os.listdir(tmp_path) == ["plant.json"]

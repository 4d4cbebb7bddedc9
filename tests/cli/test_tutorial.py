"""Runs the commands of the manual's two lessons as they are printed, and checks their promises."""

import json
import os
import re
import shutil
import subprocess
import xml.etree.ElementTree as ET
from pathlib import Path

import numpy as np
import pytest
from scipy import signal

DOCS = Path(__file__).resolve().parents[2] / "docs"
CRANE = ([8], np.polymul([1, 2], [1, 0.2, 4]))


def run_page(name, command, folder):
    blocks = re.findall(r"^```sh\n(.*?)^```", (DOCS / name).read_text("utf-8"),
                        re.MULTILINE | re.DOTALL)
    path = f"{Path(command).resolve().parent}{os.pathsep}{os.environ['PATH']}"
    run = subprocess.run(["sh", "-ec", "".join(blocks)], cwd=folder, capture_output=True,
                         encoding="utf-8", env={**os.environ, "PATH": path}, timeout=300)
    assert run.returncode == 0, run.stderr
    return run


def test_retuning_a_running_loop(command, tmp_path):
    printed = run_page("retuning.md", command, tmp_path).stdout

    def cells(label):
        row = re.findall(rf"^  {label}  +(.*)", printed, re.MULTILINE)[-1]
        return [float(re.match(r"[\d.]+", cell)[0]) for cell in re.split("  +", row)]
    assert printed.startswith("Reliable") and "reverse acting" in printed
    assert cells("Load error") == pytest.approx([600, 50], rel=0.15)
    assert cells("Travel from noise") == pytest.approx([0.007, 0.02], rel=0.25)
    kp, minutes, span_gain, band = cells("standard, min")
    assert (minutes, span_gain, band) == pytest.approx((1.2, 2.2, 46), rel=0.15)
    s = 1j * np.geomspace(1e-4, 0.6, 2000)
    loop = kp * (1 + 1 / (60 * minutes * s)) * 1.5 * np.exp(-22.5 * s) / (120 * s + 1)
    assert 1.45 < 1 / np.abs(1 + loop).min() < 1.65
    gentle = json.loads((tmp_path / "gentle.json").read_text())
    assert (gentle["kp"], gentle["ti"]) == pytest.approx((0.4, 120), rel=0.15)


def test_the_tutorial(command, tmp_path, read_csv):
    shutil.copy(DOCS / "examples" / "crane.json", tmp_path)
    run = run_page("tutorial.md", command, tmp_path)
    assert "warning" not in run.stderr, run.stderr

    model = json.loads((tmp_path / "model.json").read_text())
    poles = np.sort_complex(np.linalg.eigvals(model["state_space"]["A"]))
    assert model["order"] == 3
    assert np.all(np.abs(poles - np.sort_complex(np.roots(CRANE[1]))) < [0.6, 0.02, 0.02])
    assert float(re.search(r"load: fit ([\d.]+)", run.stdout)[1]) > 80

    assert "No warnings" in (tmp_path / "report.html").read_text("utf-8")
    for picture in (tmp_path / "fit.svg", DOCS / "images" / "fit.svg"):
        chart = ET.parse(picture).getroot()
        assert chart.tag == "{http://www.w3.org/2000/svg}svg"
        assert chart.get("aria-label").startswith("Output load, fit 8")

    # SciPy plays the move on the transfer function that the text gives.
    held = read_csv("held.csv")
    after = held["t"] >= 4
    stray = np.abs(signal.lsim(CRANE, held["trolley"], held["t"], interp=False)[1][after] - 1).max()
    assert held["t"][-1] == 14 and stray < 0.035
    assert abs(float(re.search(r"within ([\d.]+) cm", run.stdout)[1]) - 100 * stray) < 0.06
    assert np.abs(signal.step(CRANE, T=held["t"])[1][after] - 1).max() > 0.4

    gains = [
        float(re.search(name + r" = ([\d.]+)", run.stdout)[1]) for name in ("kp", "ki", "kd", "tf")
    ]
    assert np.abs(np.array(gains) - [0, 0.27, 0.13, 0.13]).max() < 0.03
    s = 1j * np.geomspace(0.01, 60, 3000)
    loop = (gains[0] + gains[1] / s + gains[2] * s / (gains[3] * s + 1)) * np.exp(-0.025 * s)
    assert np.abs(1 + loop * 8 / np.polyval(CRANE[1], s)).min() > 1 / 1.7
    trial = read_csv("trial.csv")
    t, pushed = trial["t"], trial["trolley"] + 0.2 * (trial["t"] >= 20)
    error = np.abs(signal.lsim(CRANE, pushed, t, interp=False)[1] - 1)
    assert error[(t > 4.1) & (t < 20)].max() < 0.05 and 0.2 < error[t > 20].max() < 0.3
    assert error[-1] < 2e-3 and np.abs(np.diff(trial["trolley"])).max() < 0.05 + 1e-12
    assert run.stdout.split()[-2:] == ["0.05", "0.1"]

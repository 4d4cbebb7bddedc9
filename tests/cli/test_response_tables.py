"""Frequency responses as instruments write them, and the commands on their models."""

import json
import re
import subprocess

import numpy as np
import pytest

HERTZ = np.geomspace(1, 3000, 60)
W = 2 * np.pi * HERTZ
TRUE = 5 * np.exp(-3e-4j * W) / (1j * W / 100 + 1) / (1 - (W / 4000) ** 2 + 0.3j * W / 4000)
GAIN, PHASE = np.abs(TRUE), np.angle(TRUE)
DB = 20 * np.log10(GAIN)


def table(header, *columns, separator=","):
    rows = (separator.join(f"{value:.9g}" for value in row) for row in zip(*columns))
    return "\n".join([header, *rows]) + "\n"


PLAIN = table("f,re,im", HERTZ, TRUE.real, TRUE.imag)


@pytest.fixture(scope="module")
def model(tmp_path_factory, command):
    path = tmp_path_factory.mktemp("response") / "plant.json"
    noise = 1 + 0.003 * (np.random.default_rng(0).standard_normal((len(W), 2)) @ [1, 1j])
    points = TRUE * noise
    subprocess.run([command, "identify", "-", "-o", path], check=True, capture_output=True,
                   input=table("f,re,im", HERTZ, points.real, points.imag), text=True)
    return path


def error_on(imrep, model, content, *options):
    result = imrep("validate", model, "-", "--json", *options, stdin=content)
    return max(json.loads(result.stdout)["median_error"])


def test_model_is_the_plant(imrep, model):
    shown = json.loads(imrep("show", model, "--json").stdout)
    assert shown["reliable"] and json.loads(model.read_text())["order"] == 3
    assert shown["gain"][0][0] == pytest.approx(5, rel=0.005)
    assert shown["delay"][0][0] == pytest.approx(3e-4, rel=0.01)
    assert "60 frequencies" in imrep("show", model).stdout


@pytest.mark.parametrize("content, options", [
    (table("Frequency (Hz),Gain (dB),Phase (°)", HERTZ, DB, np.degrees(PHASE)), []),
    (table("freq_khz,mag,phase_rad", HERTZ / 1000, GAIN, np.unwrap(PHASE)), []),
    (table("f [MHz],|H|,arg(H) [deg]", HERTZ / 1e6, GAIN, np.degrees(PHASE) % 360), []),
    (table("f [mHz],re,im", HERTZ * 1e3, TRUE.real, TRUE.imag), []),
    (table("omega,gain,phase", W[::-1], DB[::-1], PHASE[::-1]), []),
    (table("w (rad/s),Amplitude,Angle", W, GAIN, np.degrees(np.unwrap(PHASE))), []),
    (table("#,Frequency (Hz),Amplitude (Vpp),Gain (dB),Phase (°)",
           np.arange(60), HERTZ, 0.2 + 0 * W, DB, np.degrees(PHASE)), []),
    (table("Frequency (Hz),Channel 1 Magnitude (dB),Channel 2 Magnitude (dB),Channel 2 Phase (deg)",
           HERTZ, 0 * W, DB, np.degrees(PHASE)), []),
    (table("freq/Hz\tRe(Z)/Ohm\t-Im(Z)/Ohm\ttime/s\tRe(Y)/Ohm-1\tIm(Y)/Ohm-1", HERTZ[::-1],
           TRUE.real[::-1], -TRUE.imag[::-1], np.arange(60), W, W, separator="\t"), []),
    (table("Freq;Z';Z''", HERTZ, TRUE.real, TRUE.imag, separator=";").replace(".", ","), []),
    (table("a,b,c", np.degrees(PHASE), W, DB), ["--frequency", "b", "--frequency-unit", "rad/s",
                                                "--gain", 3, "--gain-unit", "db", "--phase", "a"]),
    (table("f,re,im", HERTZ, np.where(HERTZ < 20, TRUE.real, 9), TRUE.imag), ["--band", ":19"]),
    (table("f,re,im,coherence", HERTZ, np.where(HERTZ < 20, TRUE.real, 9), TRUE.imag,
           0.9 * (HERTZ < 20)), []),
    (PLAIN.replace("f,re,im\n", "f,re,im\n-,-,-\n"), []),
    (PLAIN.replace("f,re,im\n", "f,re,im\nHz,Ohm,Ohm\n"), []),
    (PLAIN.replace("f,re,im\n", "f,re,im\n0,5,0\n0.5,,\n"), []),
], ids=lambda value: value[:24] if isinstance(value, str) else "")
def test_tables_are_read_alike(imrep, model, content, options):
    assert error_on(imrep, model, content, *options) < 0.2


@pytest.mark.parametrize("content, options, status, said", [
    (table("frequency,gain_db", HERTZ, DB), [], 1, "no phase"),
    (table("frequency,a,b", HERTZ, DB, PHASE), [], 1, "--gain COL and --phase COL"),
    (table("f (1/min),re,im", HERTZ, DB, PHASE), [], 1, "--frequency-unit"),
    (table("f,re,im", HERTZ - 2, DB, PHASE), [], 1, "line 2 has the frequency -1"),
    (PLAIN, ["--time", "f"], 1, "has no time"),
    (PLAIN, ["--band", "1e4:"], 1, "runs from 1 to 3000 Hz"),
    (PLAIN, ["--band", "9:2"], 2, "LOW:HIGH"),
    (PLAIN, ["--window", 1], 2, "applies to records in time"),
    (PLAIN, ["--stream"], 1, "seems to be a frequency response"),
    (table("t,u,y", np.arange(60), DB, PHASE), ["--band", "1:2"], 2, "signals in time"),
], ids=lambda value: value[:24] if isinstance(value, str) else "")
def test_refusals(imrep, content, options, status, said):
    result = imrep("identify", "-", "-o", "m.json", *options, stdin=content, status=status)
    assert said in result.stderr


def test_pairs_take_their_places_from_their_names(imrep):
    lag = 1 / (1j * W / 100 + 1)
    gains = {"y2_u2": 8, "y1_u1": 1, "y1_u2": 2, "y2_u1": 4}
    header = ",".join(f"{part}_{pair}" for pair in gains for part in ("re", "im"))
    columns = [gain * part for gain in gains.values() for part in (lag.real, lag.imag)]
    imrep("identify", "-", "-o", "m.json", stdin=table("f," + header, HERTZ, *columns))
    shown = json.loads(imrep("show", "m.json", "--json").stdout)
    assert np.array(shown["gain"]) == pytest.approx(np.array([[1, 2], [4, 8]]), rel=1e-4)


def test_coupled_pairs_can_be_controlled(imrep):
    s = 1j * W / 2000
    pairs = [gain * np.exp(-s * delay) / (lag * s + 1) for gain, lag, delay in
             [(12.8, 16.7, 1), (6.6, 10.9, 1), (-18.9, 21, 3), (-19.4, 14.4, 3)]]
    noise = 1 + 0.01 * (np.random.default_rng(0).standard_normal((4, len(W), 2)) @ [1, 1j])
    columns = [part for pair in pairs * noise for part in (pair.real, pair.imag)]
    imrep("identify", "-", "-o", "m.json", "--inputs", "reflux,steam",
          stdin=table("f,re1,im1,re2,im2,re3,im3,re4,im4", HERTZ, *columns))
    moves = imrep("control", "m.json", "--dt", 5e-4, stdin="1 0 0 0\n").stdout
    assert float(moves.split()[0]) > 0


def test_sweeps_in_several_files_are_one_response(imrep, tmp_path):
    for name, rows in ("low.csv", slice(0, 30)), ("high.csv", slice(30, 60)):
        part = table("f,re,im", HERTZ[rows], TRUE.real[rows], TRUE.imag[rows])
        (tmp_path / name).write_text(part)
    imrep("identify", "low.csv", "high.csv", "-o", "m.json")
    assert error_on(imrep, "m.json", PLAIN) < 1e-3


def test_gains_hold_on_the_true_plant(imrep, model):
    gains = json.loads(imrep("tune", model, "--type", "pi", "--ms", 1.5, "--json").stdout)
    loop = TRUE * (gains["kp"] + gains["ki"] / (1j * W))
    assert 1.2 < np.abs(1 / (1 + loop)).max() < 1.52


def test_model_plans_simulates_and_controls(imrep, model, read_csv):
    imrep("plan", model, "--from", 0, "--to", 1, "--duration", 0.05, "--dt", 1e-4, "-o", "plan.csv")
    assert read_csv("plan.csv")["u"][-1] == pytest.approx(0.2, rel=0.01)
    imrep("simulate", model, "plan.csv", "-o", "run.csv")
    assert read_csv("run.csv")["y"][-1] == pytest.approx(1, rel=0.01)
    assert float(imrep("control", model, "--dt", 2e-4, stdin="1 0\n").stdout) > 0


def test_validate_writes_the_model_beside_the_points(imrep, model, read_csv):
    imrep("validate", model, "-", "-o", "both.csv", stdin=PLAIN)
    both = read_csv("both.csv")
    assert both["f"] == pytest.approx(HERTZ)
    assert both["re_model"] + 1j * both["im_model"] == pytest.approx(TRUE, rel=0.01)


def points_in(page):
    return [path.count("M") for path in re.findall(r'<path[^>]*#c4510b[^>]*>', page)]


def test_report_draws_the_points(imrep, model):
    page = imrep("report", model, "-", "-o", "-", stdin=PLAIN).stdout
    assert "Nyquist plot" in page and points_in(page)[:3] == [60, 60, 60]


def test_report_draws_the_estimate_of_a_log(imrep, model, write_csv):
    u = np.random.default_rng(0).standard_normal(3000)
    imrep("simulate", model, write_csv("u.csv", t=2e-4 * np.arange(3000), u=u), "-o", "log.csv")
    page = imrep("report", model, "log.csv", "-o", "-").stdout
    assert "own estimate" in page and min(points_in(page.split("Bode plot")[1])[:2]) > 20

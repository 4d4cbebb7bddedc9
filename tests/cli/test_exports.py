"""Exports that run backwards, name a column twice, label each value, or are not what they seem."""

import json
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

K = np.arange(60)
U = K // 7 % 2 * 10.5
Y = np.round(np.sin(K / 5), 3)
SAMPLES = np.c_[K, U, Y]


def lines(form, **more):
    return [form.format(k=k, u=U[k], y=Y[k], **{name: v[k] for name, v in more.items()}) for k in K]


@pytest.mark.parametrize("form, step", [
    ("{k}", 1), ("{at:%Y-%m-%d %H:%M:%S}", 60), ("{at:%H:%M:%S}", 60), ("{at:%d.%m.%Y}", 86400),
    ("{at:%m/%d/%Y %I:%M %p}", 600), ("{at:%d/%m/%Y},{at:%H:%M}", 60)])
@pytest.mark.parametrize("footer", [[], ["Mean,1,2"]])
def test_newest_row_first(read, form, step, footer):
    at = [datetime(2024, 3, 4, 23, 30) + timedelta(seconds=step * int(k)) for k in K]
    header = "date,time,u,y" if "," in form else "time,u,y"
    rows = lines(form + ",{u},{y}", at=at)[::-1]
    _, samples, said = read("\n".join(["Export", header, *rows, *footer, ""]))
    assert_array_equal(samples, SAMPLES * [step, 1, 1])
    assert "read in reverse" in said


def test_time_that_only_starts_backwards_is_refused(read):
    rows = lines("{k},{u},{y}")[::-1]
    assert "time runs backwards" in read("\n".join(["t,u,y", *rows, *rows[:9], ""]), status=1)


TAGS, WORDS, UNITS = "\tF1.PV\tF1.OP", "\tfeed flow\tfeed valve", "\t(m3/h)\t(%)"


@pytest.mark.parametrize("header", [["tag" + TAGS, "text" + WORDS], ["time" + TAGS, WORDS],
                                    [WORDS, "time" + TAGS], [TAGS, "time" + WORDS, UNITS]])
@pytest.mark.parametrize("options", [["--inputs", "F1.OP", "--outputs", "f1.pv"],
                                     ["--inputs", "feed valve", "--outputs", "feed flow"], []])
def test_tags_and_descriptions_both_name_a_column(read, header, options):
    content = "\n".join(["EXPORT\tunit 4", *header, *lines("10:00:{k:02}\t{y}\t{u}"), ""])
    assert_array_equal(read(content, *options)[1], SAMPLES)


@pytest.mark.parametrize("form, options", [
    ("tick={k} drive={u} probe={y}", []), ("t:{k},drive:{u},probe:{y}", []),
    ("t: {k}\tdrive: {u} V\tprobe: {y} V", []), ("t = {k}; drive = {u}; probe = {y};", []),
    ("drive:{u} probe:{y}", ["--dt", 1]), ("10:00:{k:02}.125 -> drive:{u} probe:{y}", []),
    ("t={k} mode=run drive={u} probe={y}", ["--where", "mode=run"])])
def test_labelled_values(read, form, options):
    rows = lines(form)
    content = "\r\n".join(["Sensor ready", *rows[:20], "retrying", *rows[20:], ""])
    names, samples, _ = read(content, *options)
    assert names == ["t", "drive", "probe"]
    assert_array_equal(samples, SAMPLES)


def test_labelled_values_keep_their_line_numbers(read):
    rows = lines("t={k} u={u} y={y}")
    rows[30] = "t=30 u=0 y=ovf"
    assert "line 31: 'ovf' in y" in read("\n".join(rows), status=1)


@pytest.mark.parametrize("seed", range(3))
def test_step_that_was_not_logged(imrep, write_csv, seed):
    t = np.arange(200) / 50
    y = 5 + 36 * (1 - np.exp(-t / 0.4)) + 0.1 * np.random.default_rng(seed).normal(size=200)
    write_csv("log.csv", t=t, speed=y)
    assert "--step" in imrep("identify", "log.csv", "-o", "m.json", status=1).stderr
    imrep("identify", "log.csv", "--step", -4, "--order", 1, "-o", "m.json")
    assert json.loads(imrep("show", "m.json", "--json").stdout)["gain"][0][0] == pytest.approx(
        -9, rel=0.02)
    assert_allclose(json.loads(Path("m.json").read_text())["state_space"]["A"], -2.5, rtol=0.02)
    checked = imrep("validate", "m.json", "log.csv", "--step", -4, "--json")
    assert json.loads(checked.stdout)["fit"][0] > 98
    for wrong in ["--step", 0], ["--step", 1, "--stream"], ["--step", 1, "--inputs", "speed"]:
        imrep("identify", "log.csv", *wrong, "-o", "m.json", status=2)


HERTZ = np.geomspace(5, 5000, 60)


@pytest.mark.parametrize("header", ["frequency_hz,gain,phase_deg", "omega,Mag (dB),Phase",
                                    "freq_rad_s,Zreal,Zimag", "f,re,im",
                                    "w (rad/s),Amplitude,Angle"])
@pytest.mark.parametrize("options", [[], ["--time", 1], ["--dt", 1]])
def test_frequency_response_is_refused_as_one(read, header, options):
    rows = lines("{f},{u},{y}", f=HERTZ[::-1] if "Z" in header else HERTZ)
    said = read("\n".join([header, *rows]), *options, status=1)
    assert "seems to be a frequency response" in said


def test_frequency_is_never_silently_the_time(read):
    rows = lines("{f:.4g},{u},{y}", f=HERTZ)
    assert "looks like a frequency" in read("\n".join(rows))[2]
    assert "frequency response" in read("\n".join(["freq_rad_s,a,b", *rows]), status=1)
    assert "looks like a frequency" in read("\n".join(["F (Hz),a,b", *rows]), "--time", 1)[2]
    signals = "\n".join(["t,frequency,amplitude,phase", *lines("{k},{k},{u},{y}"), ""])
    assert "warning" not in read(signals, "--inputs", "frequency", "--outputs", "phase")[2]


@pytest.mark.parametrize("encoding, word", [("utf-8", "∞"), ("cp1252", "–")])
def test_first_sign_past_ascii_may_come_late(read, encoding, word):
    rows = [f"{k},1,{word if k == 30000 else 2}\n" for k in range(30002)]
    assert list(np.flatnonzero(np.isnan(read("".join(["t,u,y\n", *rows]).encode(encoding))[1]))) \
        == [3 * 30000 + 2]


@pytest.mark.parametrize("form", ["-0:00:{:02}", "-1 days +23:59:{:02}"])
def test_negative_durations(read, form):
    stamps = [form.format(10 - k if "days" not in form else 50 + k) if k < 10
              else f"0:00:{k - 10:02}" for k in K]
    content = "\n".join(["t,u,y", *lines("{at},{u},{y}", at=stamps), ""])
    assert_array_equal(read(content)[1], SAMPLES)

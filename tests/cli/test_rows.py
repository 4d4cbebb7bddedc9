"""Set-points, the choice of rows, and channels that are logged on change."""

import json
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import io, signal

import plants

POLE = np.exp(-1 / 5)


def lag(u):
    """2 / (5 s + 1) from rest, at a sample time of 1."""
    return signal.lfilter([0, 2 * (1 - POLE)], [1, -POLE], u)


def table(header, *columns):
    return "\n".join([header, *(",".join(map(str, row)) for row in zip(*columns))]) + "\n"


K = np.arange(20)
MODES = ["MAN" if 5 <= k < 12 else "CAS" if k >= 17 else "AUTO" for k in K]
AUTO = [k for k in K if MODES[k] == "AUTO"]


@pytest.mark.parametrize("header, options, found", [
    ("t,u,y,sp", [], "input u; output y; set-point sp"),
    ("t,a,b,SetPoint", [], "input a; output b; set-point SetPoint"),
    ("t,Set point (bar),a,b", [], "input a; output b; set-point Set point (bar)"),
    ("time,SP,PV,OP", [], "input OP; output PV; set-point SP"),
    ("time,SP,a,b", ["--inputs", "b", "--outputs", "a"], "input b; output a; set-point SP"),
    ("t,F1.OP,F1.PV,F1.SP", [], "input F1.OP; output F1.PV; set-point F1.SP"),
    ("t,a,goal,b", ["--setpoint", "goal"], "input a; output b; set-point goal"),
    ("t,u,y,sp", ["--setpoint", "none"], "input u; output y"),
    ("t,u,y,F2.SP", [], "input u; output y"),
    ("t,u,sp,y", ["--inputs", "sp"], "input sp; output y"),
    ("t,sp,pv", [], "input sp; output pv")])
def test_set_points_are_told_from_signals(imrep, header, options, found):
    Path("log.csv").write_text(table(header, K, K % 2, K % 3, K % 5) if header.count(",") == 3
                               else table(header, K, K % 2, K % 3))
    assert imrep("inspect", "log.csv", *options).stdout.splitlines()[0].endswith(found)


def test_a_controllers_own_names_get_a_warning(read):
    said = read(table("t,Setpoint,Input,Output", K, K, K % 2, K % 3))[2]
    assert "may be the controller's" in said


def test_each_output_has_its_own_set_point(imrep, read):
    content = table("t,u,y1,y2,sp2", K, K % 2, K % 3, K % 5, K % 7)
    names, rows, _ = read(content, "--setpoint", "none,sp2")
    assert names[-2:] == ["y1_sp", "y2_sp"] and np.isnan(rows[:, -2]).all()
    assert_array_equal(rows[:, -1], K % 7)
    assert "y2_sp runs from 0 to 6" in imrep("inspect", "data.csv").stdout
    assert "1 column for 2 outputs" in read(content, "--setpoint", "sp2", status=1)
    assert read(content)[0] == ["t", "u", "y1", "y2"]


@pytest.mark.parametrize("options, kept", [
    (["--where", "MODE=AUTO"], AUTO),
    (["--where", "mode = auto", "--where", "MODE=CAS"], AUTO + [17, 18, 19]),
    (["--where", "MODE=AUTO,CAS", "--where", "q=192.0"], [0, 1, 2, 3, 4, 12, 13, 14]),
    (["--where", "4=MAN", "--during", ":7,10:"], [5, 6, 7, 10, 11]),
    (["--during", "2:4", "--during", "17..18"], [2, 3, 4, 17, 18]),
    (["--during", "2000ms:0.1min"], [2, 3, 4, 5, 6]),
    (["--dt", 1, "--where", "MODE=AUTO"], AUTO)])
def test_chosen_rows(read, options, kept):
    content = table("t,u,y,MODE,q", K, K % 2, 10 * K, MODES, np.where(K < 15, 192, 0))
    assert_array_equal(read(content, *options)[1][:, [0, 2]], np.c_[kept, 10 * np.array(kept)])


def test_rows_that_are_left_out_may_hold_anything(read):
    y = ["I/O Timeout" if mode == "MAN" else k for k, mode in zip(K, MODES)]
    _, rows, said = read(table("t,valve,flow,MODE", K, K % 2, y, MODES), "--where", "MODE=AUTO")
    assert_array_equal(rows[:, 2], AUTO)
    assert "MODE has the values 'AUTO', 'MAN', 'CAS'" in said
    assert "warning" not in said and "sample time 1 from t" in said and "2 unbroken runs" in said


@pytest.mark.parametrize("order", [np.arange(40), np.arange(40).reshape(2, 20).T.ravel()])
def test_other_runs_and_other_plants_cut_nothing(read, order):
    t, run = np.tile(K, 2)[order], np.repeat([1, 2], 20)[order]
    _, rows, said = read(table("t,run,a,b", t, run, t % 2, t + 100 * run), "--where", "run=2")
    assert_array_equal(rows[:, 2], K + 200)
    assert "1 unbroken run" in said


def test_a_state_in_another_tag_file_or_variable(read):
    changes = [(0, "AUTO"), (5, "MAN"), (12, "AUTO"), (17, "CAS")]
    rows = [(k, tag, value, "Bad" if (k, tag) in [(2, "y"), (14, "z")] else "Good")
            for k in K for tag, value in [("u", k % 2), ("y", k), ("z", 0)]]
    rows += [(k, "MODE", mode, "Good") for k, mode in changes]
    content = table("time,tag,value,quality", *zip(*rows))
    _, kept, said = read(content, "--where", "MODE=AUTO")
    assert list(kept[:, 2]) == AUTO and "warning" not in said
    assert list(read(content, "--where", "quality=Good")[1][:, 2]) == [k for k in K if k != 2]
    Path("modes.csv").write_text(table("t,MODE", *zip(*changes)))
    content = table("t,u,y", K, K % 2, K)
    assert list(read(content, "modes.csv", "--join", "--where", "MODE=AUTO")[1][:, 2]) == AUTO
    sparse = [dict(changes).get(k, "") for k in K]
    assert list(read(table("t,u,y,M", K, K % 2, K, sparse), "--where", "M=AUTO")[1][:, 2]) == AUTO
    io.savemat("log.mat", {"t": K, "a": K % 2, "b": K ** 2, "on": np.isin(K, AUTO)})
    assert list(read(None, "--where", "on=1", name="log.mat")[1][:, 0]) == AUTO


HOURS = np.arange(72)


def hourly(form):
    start = datetime(2024, 2, 28, 20)
    stamps = [(start + timedelta(hours=int(k))).strftime(form) for k in HOURS]
    return table("time,u,y", stamps, HOURS % 2, HOURS)


@pytest.mark.parametrize("form, span, kept", [
    ("%Y-%m-%d %H:%M", "2024-02-29 01:00:2024-02-29 03:00", [5, 6, 7]),
    ("%Y-%m-%dT%H:%M:%S+02:00", "2024-02-29T01:00:00..2024-02-29T01:00Z", [5, 6, 7]),
    ("%d.%m.%Y %H:%M", "2024-02-29 23:00..01:00", [27, 28, 29]),
    ("%m/%d/%Y %I:%M %p", "2024-03-01:2024-03-01", range(28, 52)),
    ("%Y-%m-%d %H:%M", "23:00:01:00", [3, 4, 5, 27, 28, 29, 51, 52, 53]),
    ("%H:%M:%S", "08:00:00:09:00:00", [12, 13, 36, 37, 60, 61]),
    ("%H:%M:%S", ":01:00", range(6)),
    ("%Y-%m-%d %H:%M", "3600:7200", [1, 2])])
def test_spans_of_clock_time(read, form, span, kept):
    assert_array_equal(read(hourly(form), "--during", span)[1][:, 2], kept)


@pytest.mark.parametrize("options, status, message", [
    (["--where", "MODE=ON"], 1, "'ON', but MODE has the values 'AUTO', 'MAN', 'CAS'"),
    (["--where", "state=ON"], 1, "the columns are 1 't', 2 'u', 3 'y', 4 'MODE'"),
    (["--during", "30:40"], 1, "runs from 0 to 19"),
    (["--where", "MODE=CAS", "--during", "0:9"], 1, "runs from 17 to 19"),
    (["--where", "u=1"], 1, "no two in succession"),
    (["--during", "08:00:09:00"], 1, "the file's time is a number"),
    (["--during", "5:2"], 2, "must end after it starts"),
    (["--during", "08:00:30:09:30"], 2, "two ways"),
    (["--during", "soon"], 2, "is not a span"),
    (["--where", "MODE"], 2, "COL=VALUE"),
    (["--where", "MODE!=MAN"], 2, "COL=VALUE")])
def test_a_choice_that_fails_says_what_there_is(read, options, status, message):
    assert message in read(table("t,u,y,MODE", K, K % 2, K, MODES), *options, status=status)


def test_dates_that_fail(read):
    content = hourly("%Y-%m-%d %H:%M")
    said = read(content, "--during", "2025-01-01..", status=1)
    assert "(2024-02-28 20:00:00)" in said and "(2024-03-02 19:00:00)" in said
    assert "--dates" in read(content, "--during", "01/03/2024..", status=1)
    assert read(content, "--during", "01/03/2024..", "--dates", "dmy")[1][0, 2] == 28


@pytest.mark.parametrize("gap", [1, 3, 40])
def test_nothing_is_carried_across_a_cut(imrep, write_csv, read_csv, gap):
    """While the input stands still and the rows are left out, the plant is emptied."""
    u = np.repeat([0, 1, -1, 2, 2, -1, 1, 0], 50).astype(float)
    y = np.r_[lag(u[:180 + gap]), lag(u[180 + gap:])]
    t = np.arange(400)
    on = (t < 180) | (t >= 180 + gap)
    write_csv("log.csv", t=t, u=u, y=np.where(on, y, 99), on=on)
    Path("true.json").write_text(json.dumps(plants.model_fields([[[5, 1], [2]]])))
    chosen = "log.csv", "--where", "on=1"
    assert json.loads(imrep("validate", "true.json", *chosen, "--json").stdout)["fit"][0] > 99.999
    imrep("simulate", "true.json", *chosen, "-o", "out.csv")
    assert_allclose(read_csv("out.csv")["y1"], y[on], atol=1e-9)
    for method in [], ["--stream"]:
        imrep("identify", *chosen, "--order", 1, *method, "-o", "m.json")
        found = json.loads(Path("m.json").read_text())["state_space"]
        assert found["A"][0][0] == pytest.approx(-0.2, rel=1e-3)
    write_csv("ramps.csv", t=t, x=np.where(t < 180, t, 1000 + t), on=on)
    imrep("diff", "ramps.csv", "--where", "on=1", "--window", 20, "-o", "d.csv")
    assert_allclose(read_csv("d.csv")["x_d1"], 1, atol=1e-6)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("form", ["long", "wide"])
def test_a_staircase_logged_on_change_is_held(read, seed, form):
    random = np.random.default_rng(seed)
    dwell = np.full(24, 40) if seed == 0 else random.integers(32, 48, 24)
    levels = np.cumsum(np.repeat([8, -8], 12) * (1 if seed < 2 else random.uniform(0.8, 1.2, 24)))
    u = np.repeat(levels, dwell)
    t = np.arange(len(u))
    changes = np.r_[0, np.cumsum(dwell)[:-1]]
    if form == "long":
        rows = [(k, "y", k % 7) for k in t] + [(k, "u", u[k]) for k in changes]
        content = table("time,tag,value", *zip(*rows, *[(k, "r", -u[k]) for k in changes]))
    else:
        sparse = [[sign * u[k] if k in changes else "" for k in t] for sign in (1, -1)]
        content = table("t,u,r,y", t, *sparse, t % 7)
    assert_array_equal(read(content, "--setpoint", "r")[1], np.c_[t, u, t % 7, -u])


def test_a_slow_measurement_is_still_interpolated(read):
    t = np.arange(1201)
    u = np.sin(t / 200)
    rows = [(k, "y", k % 7) for k in t] + [(k, "u", u[k]) for k in t[::30]]
    assert_allclose(read(table("time,tag,value", *zip(*rows)))[1][:, 1], u, atol=3e-3)

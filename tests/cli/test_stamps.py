"""Rows that share a stamp, and channels that do not share their stamps."""

import datetime
import json

import numpy as np
import pytest

NAN = np.nan
START = datetime.datetime(2024, 3, 1, 23, 59, 50)


def lines(header, *columns):
    return header + "\n" + "".join(",".join(map(str, row)) + "\n" for row in zip(*columns))


def stamps(t, form="%Y-%m-%d %H:%M:%S.%f"):
    return [f"{START + datetime.timedelta(seconds=float(s)):{form}}" for s in t]


def lag_response(t, switches, levels):
    """Of 2 / (3 s + 1) from rest."""
    ages = np.maximum(np.subtract.outer(t, switches), 0)
    return 2 * (1 - np.exp(-ages / 3)) @ np.diff(levels, prepend=0)


def gain_and_poles(path):
    a, b, c, d = (np.array(json.loads(path.read_text())["state_space"][name]) for name in "ABCD")
    return (d - c @ np.linalg.solve(a, b)).item(), np.linalg.eigvals(a)


def test_step_at_the_first_stamp_keeps_the_clock_uniform(read):
    samples = read("t,u,y\n0,0,20\n0,45,20\n2,45,21\n4,45,22\n")[1]
    np.testing.assert_array_equal(samples, [[-2, 0, 20], [0, 45, 20], [2, 45, 21], [4, 45, 22]])


def test_step_within_a_record_keeps_both_sides(read):
    _, samples, messages = read("t,u,y\n0,0,1\n1,0.5,2\n2,1,3\n2,9,4\n3,9,5\n")
    np.testing.assert_allclose(samples[2:4], [[1.999, 1, 3], [2, 9, 4]])
    assert "two sides of a step (line 5)" in messages and "warning" not in messages


def test_rows_at_one_stamp_complete_each_other(read):
    samples = read("t,u,y\n0,1,\n0,,2\n1,3,\n1,,4\n")[1]
    np.testing.assert_array_equal(samples, [[0, 1, 2], [1, 3, 4]])


@pytest.mark.parametrize("options", [[], ["--stream"]])
@pytest.mark.parametrize("every", [1, 12])
def test_simulator_that_doubles_the_stamp_of_each_switch(imrep, tmp_path, every, options):
    random = np.random.default_rng(every)
    switches = np.arange(every, 900, every) / 4
    levels = random.normal(size=len(switches))
    t = np.sort(np.append(np.arange(900) / 4, switches))
    early = np.append(np.diff(t) == 0, False)
    u = np.append(0, levels)[np.searchsorted(switches, t - 1e-9 * early, side="right")]
    y = lag_response(t, switches, levels) + 1e-3 * random.normal(size=len(t))
    imrep("identify", "-", "-o", "m.json", *options, stdin=lines("t,u,y", t, u, y))
    gain, poles = gain_and_poles(tmp_path / "m.json")
    np.testing.assert_allclose([gain, *poles], [2, -1 / 3], rtol=0.01)


MIXED = np.append(np.arange(50.0), 50 + np.arange(50) / 8)


def test_a_few_repeated_stamps_are_a_warning(read):
    t = np.insert(MIXED, [20, 70], MIXED[[20, 70]])
    _, samples, messages = read(lines("t,u,y", t, 0 * t, range(102)))
    np.testing.assert_array_equal(samples.T[[0, 2]], [MIXED, np.delete(range(102), [20, 71])])
    assert "warning: data.csv: 2 repeated stamps with other values" in messages
    assert "--dt" not in messages


@pytest.mark.parametrize("t, advised", [(np.arange(100) / 2.5, True), (MIXED, False)])
def test_coarse_stamps_are_refused_and_dt_is_advised_only_for_one_rate(read, t, advised):
    noise = np.random.default_rng(1).normal(size=(2, 100))
    message = read(lines("t,u,y", np.floor(t), *noise), status=1)
    assert "time stands still" in message and ("--dt" in message) == advised


@pytest.fixture
def joined(read, tmp_path):
    def run(first, second, *options, **more):
        (tmp_path / "level.csv").write_text(second)
        return read(first, "level.csv", "--join", *options, name="valve.csv", **more)

    return run


@pytest.mark.parametrize("first, second", [
    (lambda t: t, lambda t: t),
    (lambda t: t + 1700000000, lambda t: t + 1700000000),
    (stamps, lambda t: stamps(t, "%d.%m.%Y %H:%M:%S")),
    (lambda t: stamps(t, "%H:%M:%S"),) * 2,
    (lambda t: stamps(t, "%m/%d/%Y %H:%M:%S"),) * 2,
])
def test_join_matches_by_time_and_never_invents_an_output(joined, first, second):
    slow, fast = np.array([12, 15, 21]), np.arange(4, 24, 2)
    names, samples, _ = joined(lines("time,Value", first(slow), [1, 5, 3]),
                               lines("time,Value", second(fast), fast * 10))
    assert names == ["t", "valve", "level"]
    np.testing.assert_array_equal(samples.T - [[samples[0, 0]], [0], [0]], [
        [0, 2, 3, 4, 6, 8, 9, 10], [1, 1, 5, 5, 5, 5, 3, 3],
        [120, 140, NAN, 160, 180, 200, NAN, 220]])


def test_join_converts_units_and_interpolates_a_smooth_input(joined):
    slow, fast = np.arange(0, 41, 2), np.arange(50)
    _, samples, messages = joined(lines("t (ms),u", 1000 * slow, slow * 3),
                                  lines("t,y", fast, -fast))
    np.testing.assert_allclose(samples, np.outer(fast[:41], [1, 3, -1]))
    assert "u is interpolated" in messages and "9 rows left out" in messages


def test_join_does_not_hold_an_input_through_a_gap_in_its_log(joined):
    t = np.arange(100)
    kept = t[(t < 40) | (t > 59)]
    samples = joined(lines("t,u", kept, kept // 9 % 2), lines("t,y", t, t))[1]
    np.testing.assert_array_equal(samples[:, 1], np.where(np.isin(t, kept), t // 9 % 2, NAN))


@pytest.mark.parametrize("second, words", [
    (lines("t,y", range(100, 120), range(20)), "share no time: u from 0 to 19, y from 100 to 119"),
    (lines("t,y", stamps(range(20)), range(20)), "others by numbers"),
    ("t,y\n0,1\n1,x\n2,3\n", "level.csv: line 3: 'x' in y is not a number"),
])
def test_join_refusal(joined, second, words):
    assert words in joined(lines("t,u", range(20), [0, 1] * 10), second, status=1)


@pytest.mark.parametrize("input_step, offset",
                         [(1, 0), (0.25, 0.003), (0.25, 0.03), (0.25, 0.0625)])
def test_every_command_takes_joined_files(imrep, tmp_path, input_step, offset):
    random = np.random.default_rng(3)
    switches, levels = np.arange(2.0, 200, 4), random.normal(size=50)
    tu, ty = np.round(np.arange(0, 200, input_step), 6), np.arange(0, 200, 0.25) + offset
    u = np.append(0, levels)[np.searchsorted(switches, tu, side="right")]
    y = lag_response(ty, switches, levels) + 0.005 * random.normal(size=len(ty))
    (tmp_path / "a.csv").write_text(lines("t,u", tu, u))
    (tmp_path / "b.csv").write_text(lines("t,y", ty, y))
    files = ["b.csv", "a.csv", "--join"]
    imrep("identify", *files, "-o", "m.json")
    gain, poles = gain_and_poles(tmp_path / "m.json")
    np.testing.assert_allclose([gain, *poles], [2, -1 / 3], rtol=0.01)
    assert json.loads(imrep("validate", "m.json", *files, "--json").stdout)["fit"][0] > 99
    for command in (["simulate", "m.json"], ["report", "m.json"], ["diff"]):
        imrep(*command, *files, "-o", "out")


def test_time_columns_side_by_side_are_joined(read):
    samples = read("Time,u,Time,y\n0,1,0,10\n2,5,1,11\n4,2,2,12\n,,3,13\n,,4,14\n")[1]
    np.testing.assert_array_equal(samples.T, [range(5), [1, 1, 5, 5, 2], range(10, 15)])


READINGS = ([(t, "FIC1.OUT", v) for t, v in [(0, 40), (7, 55.5)]]
            + [(t, "TI2.PV", 20 + t / 4) for t in range(2500)]
            + [(3, "Mode", "Manual"), (4, "P", 1)])


@pytest.mark.parametrize("order", [list, sorted, lambda rows: sorted(rows, reverse=True)])
@pytest.mark.parametrize("header, form", [("Timestamp,Tag,Value", "{},{},{}"),
                                          ("Value;TagName;DateTime;Quality", "{2};{1};{0};192"),
                                          ("time,what,pv", "{},{},{}")])
def test_long_form_with_tags_picked_like_columns(read, order, header, form):
    content = header + "\n" + "".join(form.format(*stamps([t]), tag, value) + "\n"
                                      for t, tag, value in order(READINGS))
    names, samples, _ = read(content, "--inputs", "fic1.out", "--outputs", "TI2.PV")
    t = np.arange(2500)
    assert names == ["t", "FIC1.OUT", "TI2.PV"]
    np.testing.assert_array_equal(samples.T - [[samples[0, 0]], [0], [0]],
                                  [t, np.where(t < 7, 40, 55.5), 20 + t / 4])
    assert "'TI2.PV'" in read(content, status=1)


@pytest.mark.parametrize("options", [[], ["--join"]])
def test_long_form_takes_u_and_y_and_states_as_missing(read, options):
    content = "time,tag,value\n0,y,5\n0,u,1\n1,y,Bad\n1,u,2\n2,y,7\n2,u,3\n"
    np.testing.assert_array_equal(read(content, *options)[1], [[0, 1, 5], [1, 2, NAN], [2, 3, 7]])


def test_one_signal_beside_a_text_is_no_long_form(read):
    assert read("t,state,x\n0,on time,1\n1,late,2\n", "--signals")[0] == ["t", "x"]

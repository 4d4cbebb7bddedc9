import json

import numpy as np
import pytest
from scipy.interpolate import make_interp_spline
from scipy.signal import lfilter

LAG = {"format": "imrep-model", "version": 1, "order": 1, "inputs": ["valve"],
       "outputs": ["level"], "image": [[[1], [2]], [[1], [0]]],
       "state_space": {"A": [[-1]], "B": [[1]], "C": [[2]], "D": [[0]]}, "input_offset": [40],
       "output_offset": [7], "input_delay": [0], "hold": "zoh", "warnings": []}


@pytest.mark.parametrize("signal", ["spline", "multisine", "binary"])
def test_signals_keep_their_limits_and_their_seed(imrep, read_csv, signal):
    options = ["--signal", signal, "--inputs", 2, "--amplitude", "2,0.5", "--offset", 10,
               "--duration", 20, "--dt", 0.01]
    assert "order of excitation: at least 20" in imrep("excite", *options, "-o", "a.csv").stdout
    out = read_csv("a.csv")
    assert list(out) == ["t", "u1", "u2"]
    assert out["t"] == pytest.approx(np.arange(2001) * 0.01)
    assert [np.abs(out[name] - 10).max() for name in ("u1", "u2")] == [2, 0.5]
    assert abs(np.corrcoef(out["u1"], out["u2"])[0, 1]) < 0.3
    for seed, same in ((1, True), (2, False)):
        imrep("excite", *options, "--seed", seed, "-o", "b.csv")
        assert np.array_equal(read_csv("b.csv")["u1"], out["u1"]) == same


def test_it_needs_no_options(imrep):
    result = imrep("excite", "-o", "-")
    assert result.stdout.startswith("t,u1\n") and result.stdout.count("\n") == 1002


def test_the_papers_spline_is_scipys_through_the_same_knots(imrep, read_csv):
    imrep("excite", "--degree", 7, "--knots", 14, "--no-limit", "--duration", 13, "--dt", 0.01,
          "-o", "u.csv")
    t, u = read_csv("u.csv").values()
    assert np.abs(u[::100]).max() < 1
    assert u == pytest.approx(make_interp_spline(t[::100], u[::100], 7)(t), abs=1e-11)


def test_one_sine_is_weak(imrep):
    result = imrep("excite", "--signal", "multisine", "--lines", 1, "-o", "u.csv")
    assert "order of excitation: 2" in result.stdout and "only of order 2" in result.stderr


def test_a_design_lies_about_the_operating_point(imrep, read_csv, tmp_path):
    (tmp_path / "lag.json").write_text(json.dumps(LAG))
    result = imrep("excite", "--model", "lag.json", "--amplitude", 5, "--duration", 20, "-o",
                   "u.csv")
    valve = read_csv("u.csv")["valve"]
    assert (valve.min(), valve.max()) == (35, 45) and np.std(valve) > 4.5
    assert "predicted error" in result.stdout and "predicted range of level" in result.stdout


def test_a_design_after_a_log_with_epoch_stamps(imrep, read_csv, write_csv):
    u = np.repeat(np.random.default_rng(0).uniform(-1, 1, 60), 10)
    y = 101_300 + lfilter([0, 0.2], [1, -0.9], u)
    imrep("identify", write_csv("run.csv", t=1.7e9 + 0.1 * np.arange(600), u=u, y=y), "-o",
          "first.json")
    result = imrep("excite", "--model", "first.json", "--duration", 30, "-o", "u.csv")
    assert list(read_csv("u.csv")["t"][:4]) == [0, 0.1, 0.2, 0.3]
    low, high = result.stdout.split("predicted range of y: ")[1].split(" to ")
    assert 101_297.9 < float(low) < 101_299.5 and 101_300.5 < float(high) < 101_302.1


@pytest.mark.parametrize("options, status, words", [
    (["--signal", "binary", "--knots", 9], 2, "is for a spline"),
    (["--degree", 7, "--knots", 5], 2, "needs 8 knots"),
    (["--signal", "multisine", "--max-frequency", 1000], 2, "Nyquist"),
    (["--inputs", 2, "--amplitude", "1,2,3"], 2, "3 values"),
    (["--dt", 0], 2, "positive"),
    (["--duration", 1, "--dt", 2], 2, "three steps of 2"),
    (["--duration", 1e12, "--dt", 1e-3], 1, "limit"),
])
def test_refusals_name_the_cause(imrep, options, status, words):
    assert words in imrep("excite", *options, "-o", "u.csv", status=status).stderr

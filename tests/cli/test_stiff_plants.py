"""Every command that takes a model, on stiff plants whose channels are decoupled."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from scipy import io, linalg, signal

from plants import columns, named, random_steps


def random_channel(rng, fast):
    """A numerator and a denominator, with a gain between 0.5 and 2."""
    below = np.poly([*-rng.uniform(1, 8, rng.integers(1, 3)), *fast])
    return [rng.uniform(0.5, 2) * below[-1]], below


@pytest.mark.parametrize("seed", range(8))
def test_every_command_is_right(imrep, write_csv, read_csv, seed):
    rng = np.random.default_rng(seed)
    m = 2 + seed % 2
    channels = [random_channel(rng, [-10.0 ** (5 + seed // 2)] if j == seed % m else [])
                for j in range(m)]
    parts = [signal.tf2ss(*channel)[:3] for channel in channels]
    for name, blocks in zip("ABC", zip(*parts)):
        np.savetxt(name, linalg.block_diag(*blocks))
    d = np.roll(np.eye(m), 1, 0) * 0.25 * (seed % 4 == 3)
    np.savetxt("D", d)

    def truth(s):
        return d + np.diag([above[0] / np.polyval(below, s) for above, below in channels])

    imrep("realise", *"ABC", "-D", "D", "-o", "m.json")
    gain = json.loads(imrep("show", "m.json", "--json").stdout)["gain"]
    np.testing.assert_allclose(gain, truth(0), atol=1e-6)

    imrep("export", "m.json", "-o", "m.mat")
    exported = io.loadmat("m.mat")
    for s in (0.3j, 5j, 1e7j):
        found = [[np.polyval(above[0], s) / np.polyval(below[0], s) for above, below in zip(*row)]
                 for row in zip(exported["num"], exported["den"])]
        np.testing.assert_allclose(found, truth(s), rtol=1e-5, atol=1e-9)
    imrep("export", "m.json", "--dt", 0.1, "-o", "d.json")
    a, b, c, through = (np.array(json.loads(Path("d.json").read_text())[key]) for key in "ABCD")
    np.testing.assert_allclose(through + c @ np.linalg.solve(np.eye(len(a)) - a, b), truth(0),
                               atol=1e-5)
    imrep("export", "m.json", "--frequencies", 2, "-o", "bode.csv")
    assert read_csv("bode.csv")["u1_to_y1_magnitude"] == pytest.approx(abs(truth(2j)[0, 0]), 1e-6)

    inputs, outputs = ([f"{letter}{j + 1}" for j in range(m)] for letter in "uy")
    u = random_steps(rng, 600, m, 200)
    write_csv("u.csv", t=np.arange(600) / 10, **named(inputs, u))
    imrep("simulate", "m.json", "u.csv", "-o", "run.csv")
    np.testing.assert_allclose(columns(read_csv("run.csv"), outputs)[-1], truth(0) @ u[-1],
                               atol=1e-4)
    assert min(json.loads(imrep("validate", "m.json", "run.csv", "--json").stdout)["fit"]) > 99.9
    imrep("report", "m.json", "run.csv", "-o", "m.html")
    assert not re.search(r"\bnan\b", Path("m.html").read_text(encoding="utf-8"), re.I)

    imrep("plan", "m.json", "--to", ",".join("1" * m), "--duration", 4, "--dt", 0.1,
          "-o", "move.csv")
    np.testing.assert_allclose(truth(0) @ columns(read_csv("move.csv"), inputs)[-1], 1, atol=1e-4)

    write_csv("points.csv", t=np.arange(12.0), **named(inputs, np.ones((12, m))))
    imrep("predict", "m.json", "--spline", "points.csv", "--dt", 1, "-o", "w.csv")
    w = read_csv("w.csv")
    np.testing.assert_allclose(truth(0) @ columns(w, inputs)[5], columns(w, outputs)[5], rtol=1e-5)

    run = read_csv("run.csv")
    write_csv("past.csv", t=run["t"], **named(inputs, u),
              **named(outputs, np.where(run["t"][:, None] < 30, columns(run, outputs), np.nan)))
    imrep("forecast", "m.json", "past.csv", "-o", "future.csv")
    np.testing.assert_allclose(columns(read_csv("future.csv"), outputs),
                               columns(run, outputs)[300:], atol=1e-3)

    j = seed % m
    gains = json.loads(imrep("tune", "m.json", "--input", inputs[j], "--output", outputs[j],
                             "--type", "pi", "--dt", 0.01, "--json").stdout)
    loop = [(gains["kp"] + gains["ki"] / s) * truth(s)[j, j] for s in 1j * np.logspace(-2, 3, 200)]
    assert gains["ki"] > 0 and np.abs(1 + np.array(loop)).min() > 1 / 1.7

    moves = imrep("control", "m.json", "--dt", 0.1, stdin=" ".join("1" * m + "0" * m) + "\n").stdout
    assert np.all(np.array(moves.replace(",", " ").split(), float) > 0)

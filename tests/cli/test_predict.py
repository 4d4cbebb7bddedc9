"""predict and export."""

import json
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from scipy import interpolate, io, signal

import plants
from plants import columns, matrices, model_fields, named, respond, save


def test_sinusoids_give_the_closed_form(imrep, read_csv):
    save(model_fields(plants.UNDAMPED, 0.3, "foh", 1, -2))
    imrep("predict", "model.json", "--sine", "1:0.5,-0.2:2.1:1", "--duration", 16, "--dt", 0.1,
          "-o", "w.csv")
    table = read_csv("w.csv")
    assert list(table) == ["t", "u1", "y1"] and table["t"][-1] == 16

    def applied(coefficients, t):
        return sum(a * (np.polyval(coefficients, 1j * w) * np.exp(1j * (w * t + phase))).imag
                   for a, w, phase in [(1, 0.5, 0), (-0.2, 2.1, 1)])

    assert table["u1"] == pytest.approx(1 + applied([1, 2, 1, 2], table["t"] + 0.3), abs=1e-12)
    assert table["y1"] == pytest.approx(-2 + applied([1, 0, 2], table["t"]), abs=1e-12)


@pytest.mark.parametrize("fields, sines", [
    (model_fields(plants.TWO_BY_TWO), "1:0.5:0:1,0.3:2:1:2"),
    (model_fields(plants.DOUBLE_INTEGRATOR), "1:3"),
    (plants.modal_fields(-np.geomspace(0.01, 1000, 16), np.ones(16)), "1:0.02"),
    (plants.modal_fields(-np.geomspace(0.01, 1000, 16), np.ones(16)), "1:300")])
def test_trajectories_obey_the_state_equations(imrep, read_csv, fields, sines):
    imrep("predict", save(fields), "--sine", sines, "--duration", 100, "--dt", 0.5, "--states",
          "--derivatives", 1, "-o", "w.csv")
    table = read_csv("w.csv")
    a, b, c, d = matrices(fields)
    states = [f"state{k + 1}" for k in range(len(a))]
    x, rate = columns(table, states), columns(table, [name + "_d1" for name in states])
    u, y = columns(table, fields["inputs"]), columns(table, fields["outputs"])
    assert (abs(rate - x @ a.T - u @ b.T).max(0) < 1e-10 * abs(u).max()).all()
    assert abs(y - x @ c.T - u @ d.T).max() < 1e-10 * abs(y).max()


def test_a_spline_and_its_dead_time(imrep, write_csv, read_csv):
    save(model_fields(plants.UNDAMPED, 0.25))
    sites, values = 2 + np.arange(12.0), np.random.default_rng(1).normal(size=12)
    write_csv("points.csv", t=sites, l=values)
    result = imrep("predict", "model.json", "--spline", "points.csv", "--degree", 5, "--dt", 0.1,
                   "-o", "w.csv")
    table, latent = read_csv("w.csv"), interpolate.make_interp_spline(sites, values, 5)
    assert "last 3 rows" in result.stderr and table["t"][[0, -1]] == pytest.approx([2, 12.7])
    assert table["y1"] == pytest.approx(latent(table["t"], 2) + 2 * latent(table["t"]))
    assert table["u1"] == pytest.approx(sum(factor * latent(table["t"] + 0.25, k)
                                            for k, factor in enumerate([2, 1, 2, 1])))
    assert "too rough" in imrep("predict", "model.json", "--spline", "points.csv", "--degree", 2,
                                "--dt", 0.1, "-o", "w.csv", status=1).stderr


@pytest.mark.parametrize("samples, digits, error", [(100, 16, 1e-5), (10000, 16, 1e-7),
                                                    (10000, 6, 0.003)])
def test_rounded_samples_are_not_magnified(imrep, write_csv, read_csv, samples, digits, error):
    t = np.linspace(0, 10, samples)
    write_csv("l.csv", t=t, l=np.sin(1.5 * t).round(digits))
    imrep("predict", save(model_fields(plants.UNDAMPED)), "--latent", "l.csv", "-o", "w.csv")
    expected = (np.polyval([1, 2, 1, 2], 1.5j) * np.exp(1.5j * t)).imag
    misses = abs(read_csv("w.csv")["u1"] - expected)
    assert misses[(t > 1) & (t < 9)].max() < error and misses.max() < 100 * error


def test_the_latent_signal_is_recovered(imrep, write_csv, read_csv):
    fields = model_fields(plants.TWO_BY_TWO, 0, "spline", [1, 2], [3, 4])
    imrep("predict", save(fields), "--sine", "1:0.5:0:1,0.3:2:1:2", "--duration", 20,
          "--dt", 0.01, "-o", "w.csv")
    table = read_csv("w.csv")
    t, y = table["t"], columns(table, ["y1", "y2"])
    y += 0.01 * np.random.default_rng(2).normal(size=y.shape)
    write_csv("run.csv", t=t, u1=table["u1"], u2=table["u2"], **named(["y1", "y2"], y))
    imrep("predict", "model.json", "--measured", "run.csv", "-o", "l.csv")
    expected = np.c_[np.sin(0.5 * t), 0.3 * np.sin(2 * t + 1)]
    assert columns(read_csv("l.csv"), ["l1", "l2"]) == pytest.approx(expected, abs=3e-3)


@pytest.mark.parametrize("arguments", [
    [], ["--sine", "1:2", "--dt", 1], ["--sine", "1:2", "--duration", 1],
    ["--sine", "1", "--duration", 1, "--dt", 1], ["--sine", "1:2:0:2", "--duration", 1, "--dt", 1],
    ["--sine", "1:2", "--duration", 1, "--dt", 1, "--degree", 5]])
def test_wrong_usage(imrep, arguments):
    imrep("predict", save(model_fields(plants.UNDAMPED)), "-o", "w.csv", *arguments, status=2)


@pytest.mark.parametrize("options", [[], ["--dt", 0.5]])
def test_scipy_takes_the_export_of_a_plain_gain(imrep, options):
    imrep("export", save(model_fields([([1], [2], [3]), ([1], [4], [5])])),
          *options, "-o", "g.json")
    exported = json.loads(Path("g.json").read_text())
    system = signal.StateSpace(*(exported[name] for name in "ABCD"))
    np.testing.assert_array_equal(signal.lsim(system, [[1, 0], [0, 1]], [0, 1])[1],
                                  [[2, 3], [4, 5]])


def test_scipy_loads_any_name(imrep):
    names = {"inputs": ["\U0001f525 f\u00fcr \U0001f600"], "outputs": ["\u6e29\u5ea6"]}
    imrep("export", save(model_fields(plants.UNDAMPED) | names), "-o", "out.mat")
    exported = io.loadmat("out.mat")
    assert {side: [exported[side].item().item()] for side in names} == names


def test_export_of_transfer_functions(imrep):
    imrep("export", save(model_fields(plants.UNDAMPED, 0.5)), "-o", "out.json")
    exported = json.loads(Path("out.json").read_text())
    assert exported["num"][0][0] == pytest.approx([1, 0, 2], abs=1e-12)
    assert exported["den"][0][0] == pytest.approx([1, 2, 1, 2])
    assert exported["input_delay"] == [0.5] and exported["Ts"] == 0


@pytest.mark.parametrize("hold", ["zoh", "foh"])
def test_the_discrete_model_is_exact(imrep, hold):
    fields = model_fields(plants.TWO_BY_TWO, [0.237, 0.1], hold)
    imrep("export", save(fields), "--dt", 0.05, "-o", "out.mat")
    exported = io.loadmat("out.mat")
    assert exported["A"].shape == (5, 5) and exported["input_delay"].tolist() == [[4], [2]]
    u = np.random.default_rng(3).normal(size=(200, 2))
    u[:5] = u[-5:] = 0
    lagged = np.c_[np.roll(u[:, 0], 4), np.roll(u[:, 1], 2)]
    y = signal.dlsim((*(exported[key] for key in "ABCD"), 0.05), lagged)[1]
    assert y == pytest.approx(respond(fields, 0.05 * np.arange(200), u), abs=1e-9)


def test_export_of_the_frequency_response(imrep, read_csv):
    imrep("export", save(model_fields([([1, 3, 3, 1], [2])], 0.5)), "-o", "bode.csv")
    table = read_csv("bode.csv")
    omega = table["omega"]
    assert omega[0] <= 0.1 and omega[-1] >= 10
    assert table["u1_to_y1_magnitude"] == pytest.approx(2 / (1 + omega**2)**1.5)
    assert table["u1_to_y1_phase_deg"] == pytest.approx(
        np.degrees(-3 * np.arctan(omega) - 0.5 * omega))


@pytest.mark.skipif(not shutil.which("octave-cli"), reason="Octave is not installed")
def test_octave_takes_the_mat_file(imrep):
    fields = model_fields(plants.TWO_BY_TWO)
    fields["outputs"][1] = "T in °C"
    imrep("export", save(fields), "-o", "out.mat")
    script = ("try pkg load control; catch exit(77); end; load out.mat;"
              "g = ss(A, B, C, D, 'inname', inputs, 'outname', outputs);"
              "printf('%g ', dcgain(g), dcgain(tf(num, den))); disp(g.outname{2})")
    result = subprocess.run(["octave-cli", "-qf", "--eval", script], capture_output=True,
                            encoding="utf-8", timeout=120)
    if result.returncode == 77:
        pytest.skip("Octave's control package is not installed")
    assert result.stdout.strip() == "1 0.25 -0.5 1.5 1 0.25 -0.5 1.5 T in °C", result.stderr

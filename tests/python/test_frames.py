"""pandas' names and times, the summary, and the plots. The plant is 2 exp(-s) / (5 s + 1)."""

import json
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import signal

import imrep

pd = pytest.importorskip("pandas")
pytestmark = pytest.mark.filterwarnings("error::imrep.ImrepWarning")
DT = 0.5
T = DT * np.arange(400)
NAMES = {"inputs": ["heater"], "outputs": ["temperature"]}


@pytest.fixture(scope="module")
def log():
    random = np.random.default_rng(1)
    u = np.repeat(random.normal(size=20), 20) * (T >= 10)
    pole = np.exp(-DT / 5)
    y = 20 + signal.lfilter([0, 0, 0, 2 * (1 - pole)], [1, -pole], u)
    return pd.DataFrame({"note": "ok", "temperature": y + 0.01 * random.normal(size=T.size),
                         "heater": u}, pd.Timestamp("2024-03-31") + pd.to_timedelta(T, "s"))


@pytest.fixture(scope="module")
def model(log):
    return imrep.identify(log, **NAMES)


@pytest.fixture
def pyplot():
    pytest.importorskip("matplotlib").use("agg")
    from matplotlib import pyplot

    yield pyplot
    pyplot.close("all")


def test_a_frame_gives_the_names_and_the_time(model, log):
    assert (model.inputs, model.outputs) == (["heater"], ["temperature"])
    assert_allclose([model.gain.item(), *model.poles, *model.input_delay], [2, -0.2, 1], rtol=0.02)
    series = imrep.identify(log["heater"], log["temperature"])
    assert series.to_bytes() == model.to_bytes()


@pytest.mark.parametrize("timed", [
    lambda log: log.tz_localize("UTC").tz_convert("Europe/Berlin"),
    lambda log: log.set_index(pd.to_timedelta(T, "s")),
    lambda log: log.set_index(T),
    lambda log: log.to_period("500ms"),
    lambda log: log.rename_axis("Time").reset_index(),
    lambda log: log.convert_dtypes(),
])
def test_every_kind_of_time_gives_the_same_fit(model, log, timed):
    plain = model.validate(log["heater"].to_numpy(), log["temperature"].to_numpy(), dt=DT)
    assert_allclose(model.validate(timed(log)).fit, plain.fit, rtol=1e-9)


def test_what_would_be_a_guess_is_refused(model, log):
    for arguments, words in [([log.reset_index(drop=True)], "index is not a time"),
                             ([log.drop(columns="heater")], "no column 'heater'"),
                             ([log["heater"], log["temperature"].shift(1, "s")], "different ind"),
                             ([log["note"], log["temperature"]], "more than numbers")]:
        with pytest.raises(imrep.InvalidArgumentError, match=words):
            model.validate(*arguments)


def test_the_summary_shows_in_a_prompt_and_a_notebook(log):
    model = imrep.identify(log["heater"].rename("<b>"), log["temperature"], order=1)
    assert repr(model.summary()) == str(model.summary())
    assert model.summary().startswith("Reliable.\n")
    assert "&lt;b&gt;" in model._repr_html_() and "<b>" not in model._repr_html_()
    fit = model.validate(log["heater"], log["temperature"]).fit[0]
    assert dict(model.summary_table("overview"))["Fit"] == f"{fit:.1f} %"


def test_the_manual_goes_from_a_frame_to_gains(monkeypatch):
    root = Path(__file__).resolve().parents[2]
    monkeypatch.chdir(root)
    names = {}
    code = (root / "docs" / "python.md").read_text("utf-8").split("```python")[1].split("```")[0]
    with pytest.warns(imrep.ImrepWarning, match="2 bad samples"):
        exec(code, names)
    assert "(2025-03-03 09:05:40)" in names["model"].summary()
    # On the plant that made the log, with half a step of dead time for the hold.
    pid, s = names["pid"], 1j * np.geomspace(1e-3, 1.5, 500)
    loop = (0.5 * np.exp(-7 * s) / ((40 * s + 1) * (8 * s + 1))
            * (pid.kp + pid.ki / s + pid.kd * s / (pid.tf * s + 1)))
    assert 1.3 < np.abs(1 / (1 + loop)).max() < 1.75


def test_the_optional_fields(model, log):
    fields = json.loads(model.to_bytes())
    fields["imrep_disturbance"] = {"sample_time": DT, "order": 0, "A": [], "K": [], "C": [[]],
                                   "covariance": 1e-4}
    fields["imrep_origin"].update(
        at_rest=[True], form={"name": "fopdt", "free_order": 2, "free_fit": 99, "score": 3},
        bad_samples={"kind": ["sentinel"], "record": 0, "channel": 1, "first": 9, "count": 1,
                     "first_time": 4.5, "last_time": 4.5, "value": -9999})
    full = imrep.Model.from_bytes(json.dumps(fields).encode())
    assert (full.at_rest, full.form.free_order, full.disturbance.a.shape) == ([True], 2, (0, 0))
    assert full.bad_samples[0][:4] == ("sentinel", 0, "temperature", range(9, 10))
    lag = full.form_parameters()["time_constant"]
    assert abs(lag.value - 5) < 4 * lag.error < 0.1
    assert_allclose(full.disturbance_spectrum([1.0]), 1e-4 * DT / np.pi)
    spoilt = log.assign(temperature=np.where(T == 4.5, -9999, log["temperature"]))
    assert np.isnan(full.without_bad_samples(spoilt).y[9]) and full.blind_fit(spoilt).fit > 98
    errors, deviation = full.prediction_errors(spoilt)
    assert np.nanstd(errors / deviation) == pytest.approx(1, abs=0.15)


def test_the_verdict_and_the_band(model):
    fields = {key: value for key, value in json.loads(model.to_bytes()).items()
              if not key.startswith("imrep_")}
    plain = imrep.Model.from_bytes(json.dumps(fields).encode())
    assert (plain.verdict, plain.running, plain.rivals) == ((True, "", "", ""), None, [])
    fields.update(
        imrep_verdict={"code": "poor_fit", "reason": "why", "advice": "what"},
        imrep_running={"kp": 1, "ki": 0.25},
        imrep_band={"frequencies": [1, 4], "unseen": [0.1, 0.3], "rivals": [
            {"order": 1, "input_delay": 2, "state_space": {"A": -0.5, "B": 1, "C": 3, "D": 0}}]})
    full = imrep.Model.from_bytes(json.dumps(fields).encode())
    assert (full.reliable, full.verdict.advice, full.running.ki) == (False, "what", 0.25)
    (rival,) = full.rivals
    assert (rival.inputs, rival.reliable) == (["heater"], False)
    assert_allclose([rival.gain.item(), *rival.input_delay], [6, 2])
    assert_allclose(full.unseen_response([0, 0.9, 1, 2, 4, 99]), [0, 0, 0.1, 0.2, 0.3, 0.3])


def test_set_points_come_from_a_column_or_a_signal(log, monkeypatch):
    passed = []
    store = imrep._abi.data_set_setpoints
    monkeypatch.setattr(imrep._abi, "data_set_setpoints",
                        lambda *arguments: (store(*arguments), passed.append(arguments[2])))
    frame = log.assign(SP=T, wanted=-T)
    data = imrep.Data(1, 1, **NAMES)
    for setpoint in None, "wanted", frame["wanted"], list(2 * T), False:
        data.add(frame, setpoint=setpoint)
    imrep.Data(2, 1, inputs=["heater", "SP"], outputs=["temperature"]).add(frame)
    imrep.Data(1, 2, inputs=["heater"], outputs=["temperature", "wanted"]).add(
        frame, setpoint=[None, "SP"])
    assert_allclose(np.hstack(passed), np.c_[T, -T, -T, 2 * T, T * np.nan, T])
    for setpoint, words in ("absent", "no column 'absent'"), (T[1:], "shape"), (T + np.inf, "Inf"):
        with pytest.raises(imrep.Error, match=words):
            data.add(frame, setpoint=setpoint)
    assert len(data) == 5


def test_the_plots_draw_the_plant(model, log, pyplot):
    (panel,) = model.plot_step().axes
    time, step = panel.lines[0].get_data()
    assert_allclose(step, 2 * (1 - np.exp(-np.maximum(time - 1, 0) / 5)), atol=0.02)
    assert step[-1] > 1.98 and len(panel.collections) == 1

    above, below = model.plot_bode().axes
    w, decibels = above.lines[0].get_data()
    assert_allclose(decibels, 20 * np.log10(2 / np.hypot(1, 5 * w)), atol=0.1)
    assert_allclose(below.lines[0].get_ydata(), -np.degrees(np.arctan(5 * w) + w), rtol=0.03)

    figure, mine = pyplot.subplots()
    assert model.plot_fit(log, axes=mine) is figure
    assert_allclose(mine.lines[1].get_xydata(), np.c_[T, log["temperature"]], atol=0.05)


@pytest.mark.parametrize("a", [[], [[0]], [[1]], [[0, 1], [-1, 0]], [[0, 1], [0, 0]]])
def test_every_kind_of_plant_has_plots(a, pyplot):
    n = len(a)
    plant = imrep.Model.from_state_space(np.reshape(a, (n, n)), np.ones((n, 2)), np.eye(1, n),
                                         [[1, 2]])
    for figure in plant.plot_step(), plant.plot_bode():
        figure.canvas.draw()
        assert np.isfinite(figure.axes[1].lines[0].get_ydata()).mean() > 0.99


@pytest.mark.parametrize("gap", [1, 30])
def test_nothing_is_simulated_across_samples_that_are_not_kept(gap):
    """The plant is emptied in the gap, while its input stands still."""
    u = np.repeat([0, 1, -1, 2, 2, -1, 1, 0], 50).astype(float)
    pole = np.exp(-DT / 5)
    y = np.concatenate([signal.lfilter([0, 2 * (1 - pole)], [1, -pole], part)
                        for part in np.split(u, [180 + gap])])
    keep = (np.arange(400) < 180) | (np.arange(400) >= 180 + gap)
    model = imrep.identify(u, np.where(keep, y, 99), dt=DT, keep=keep, order=1, bad_samples="keep")
    assert_allclose(model.poles, [-0.2], rtol=1e-5)
    data = imrep.Data(1, 1)
    for bad in keep[1:], np.arange(400), np.arange(400) % 2:
        with pytest.raises(ValueError, match="keep"):
            data.add(u, y, dt=DT, keep=bad)
    assert len(data) == 0

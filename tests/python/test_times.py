"""Every argument that is a time takes dates and durations. The plant is 2 / (300 s + 1)."""

import datetime
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose

import imrep

pd = pytest.importorskip("pandas")
needs = pytest.importorskip
SECONDS = 60.0 * np.arange(200)
DATES = pd.date_range("2024-03-31 00:30", periods=200, freq="min")  # Berlin skips an hour
ZONED = DATES.tz_localize("UTC").tz_convert("Europe/Berlin")
STEP = -2 * np.expm1(-SECONDS / 300)
MINUTE = datetime.timedelta(minutes=1)
PLANT = imrep.Model.from_state_space([[-1 / 300]], [[1 / 300]], [[2]])


def arrow_column():
    arrow = needs("pyarrow")
    return pd.Series(ZONED).astype(pd.ArrowDtype(arrow.timestamp("us", "Europe/Berlin")))


@pytest.mark.parametrize("stamps", [
    lambda: DATES, lambda: DATES.values, lambda: list(DATES.values), lambda: list(DATES),
    lambda: list(DATES.to_pydatetime()), lambda: list(ZONED.to_pydatetime()),
    lambda: pd.Series(ZONED), lambda: pd.Series(list(ZONED), dtype=object),
    lambda: pd.Series(DATES.to_period("min")), lambda: list(DATES.time),
    lambda: [k * MINUTE for k in range(200)], lambda: np.arange(200).astype("m8[m]"),
    lambda: needs("polars").Series(DATES.values),
    lambda: needs("polars").Series(list(ZONED.to_pydatetime())),
    lambda: needs("polars").Series((DATES - DATES[0]).values),
    lambda: needs("pyarrow").array(ZONED), lambda: list(needs("pyarrow").array(ZONED)),
    arrow_column, lambda: pd.Index(arrow_column()),
])
def test_every_kind_of_stamps(stamps):
    t = stamps()
    assert_allclose(PLANT.simulate(np.ones(200), t=t).y[:, 0], STEP, atol=1e-12)
    step = PLANT.step_response(t).response  # a time of day is the duration since midnight
    assert_allclose(step[1], STEP[31 if isinstance(next(iter(t)), datetime.time) else 1])
    latent = np.sin(SECONDS / 2000)
    assert_allclose(PLANT.predict_samples(latent, t=t).w, PLANT.predict_samples(latent, dt=60).w)


@pytest.mark.parametrize("minute", [MINUTE, np.timedelta64(60 * 10**9, "ns"), pd.Timedelta("1min"),
                                    np.timedelta64(1, "m"), DATES.freq])
def test_every_argument_that_is_a_duration(minute):
    assert_allclose(PLANT.simulate(np.ones(200), dt=minute).y[:, 0], STEP, atol=1e-12)
    assert_allclose(PLANT.discretise(minute).a, np.exp(-0.2))
    assert PLANT.plan(0, 1, dt=minute, duration=20 * minute).duration == pytest.approx(1200)
    assert PLANT.tune(dt=minute).dt == 60
    assert PLANT.controller(dt=minute).horizon == PLANT.controller(dt=60).horizon
    estimators = PLANT.estimator(dt=minute, noise=1), PLANT.estimator(dt=60, noise=1)
    assert len({[one.step(1, 0).x.item() for _ in range(3)][-1] for one in estimators}) == 1
    assert len(imrep.excite(duration=200 * minute, dt=minute).u) == 201
    assert imrep.Model.from_state_space(-1, 1, 1, input_delay=[minute]).input_delay == 60
    slope = imrep.differentiate(3 * SECONDS, dt=minute, window=20 * minute)[100, 1]
    assert slope == pytest.approx(3)
    streams = imrep.Stream(1, 1, dt=minute), imrep.Stream(1, 1, dt=60)
    assert streams[0].to_bytes() == streams[1].to_bytes()


def test_a_spline_and_its_samples_share_their_origin():
    latent = np.sin(SECONDS / 2000)
    assert_allclose(PLANT.predict_spline(DATES[::10], latent[::10], t=DATES[50:60]).w,
                    PLANT.predict_spline(SECONDS[::10], latent[::10], t=SECONDS[50:60]).w)


@pytest.mark.parametrize("frame", [
    lambda: pd.DataFrame({"T": 20 + 0.1 * np.arange(200), "time": SECONDS}),
    lambda: pd.DataFrame({"t": 20 + STEP, "Time": SECONDS}),
    lambda: pd.DataFrame({"T": SECONDS}),
    lambda: pd.DataFrame({"stamp": DATES}).rename_axis("sample"),
    lambda: pd.DataFrame({"time": SECONDS}, pd.Index(np.arange(200.0), name="row")),
    lambda: pd.DataFrame({"calibrated": DATES[0]}, pd.Index(60 * np.arange(200), name="secs")),
    lambda: pd.DataFrame({"stamp": arrow_column()}),
])
def test_the_time_of_a_frame(frame):
    assert_allclose(PLANT.simulate(frame().assign(u1=1)).y[:, 0], STEP, atol=1e-12)


@pytest.mark.parametrize("call, words", [
    (lambda: PLANT.simulate(pd.DataFrame({"T": 20 + STEP, "u1": 1})), "index is not a time"),
    (lambda: PLANT.simulate(pd.DataFrame({"time": DATES.astype(str), "u1": 1}).rename_axis("row")),
     "parse_dates"),
    (lambda: PLANT.simulate([1, 1], dt=DATES[0]), "a duration is needed"),
    (lambda: PLANT.simulate([1, 1], dt=np.timedelta64(1, "M")), "months"),
    (lambda: PLANT.simulate([1, 1], t=[DATES[0], 5]), "mix"),
    (lambda: PLANT.simulate([1, 1], t=[DATES[0], pd.NaT]), "NaN"),
    (lambda: PLANT.simulate(DATES.values, dt=1), "numbers are needed"),
    (lambda: PLANT.predict_spline(SECONDS, STEP, t=DATES), "no dates"),
    (lambda: imrep.Data(1, 1, time_unit="min").add(STEP, STEP, t=DATES), "time_unit"),
    (lambda: imrep.Data(1, 1, units={"valve": "%"}), "the channels are"),
])
def test_what_would_be_a_guess_is_refused(call, words):
    with pytest.raises(imrep.Error, match=words):
        call()


@pytest.mark.parametrize("choice, rows", [
    ({"during": (60, 180)}, [1, 2, 3]),
    ({"during": [(None, MINUTE), (197 * MINUTE, None)]}, [0, 1, 197, 198, 199]),
    ({"during": ("2024-03-31 01:32", ZONED[4])}, [2, 3, 4]),
    ({"during": (ZONED[198], "2024-03-31")}, [198, 199]),
    ({"where": {"MODE": "auto"}}, [5, 6, 7, 8]),
    ({"where": {"MODE": ["AUTO", "cas"], "quality": 192}, "during": (360, None)}, [6, 7, 9]),
    ({"where": {"MODE": "HAND"}}, "never 'HAND'"), ({"where": {"mode": 1}}, "no column 'mode'"),
    ({"during": (1e6, None)}, "no two samples"), ({"during": (1, 2, 3)}, "pairs"),
    ({"during": ("noon", None)}, "is not like"),
])
def test_rows_are_chosen_by_time_and_by_value(monkeypatch, choice, rows):
    log = pd.DataFrame({"u": 1, "y": STEP, "MODE": "MAN", "quality": 192.0}, ZONED)
    log.iloc[5:11, 2] = ["AUTO", "Auto", "AUTO", "AUTO", "CAS", None]
    log.iloc[8, 3] = 0
    masks = []
    monkeypatch.setattr(imrep._abi, "data_keep", lambda *arguments: masks.append(arguments[2]))
    data = imrep.Data(1, 1, inputs=["u"], outputs=["y"])
    if isinstance(rows, str):
        with pytest.raises(imrep.InvalidArgumentError, match=rows):
            data.add(log, **choice)
        assert len(data) == 0
    else:
        data.add(log, **choice)
        assert list(np.flatnonzero(masks[0])) == rows


def test_na_among_objects_is_a_missing_value():
    y = [pd.NA if k == 7 else value for k, value in enumerate(STEP)]
    for arguments in [pd.DataFrame({"u1": 1, "y1": y}, dtype=object)], [np.ones(200), y]:
        errors = PLANT.prediction_errors(*arguments, dt=60).errors[:, 0]
        assert list(np.flatnonzero(~(np.abs(errors) < 1e-12))) == [7]


def test_units_label_the_summary():
    u = np.repeat(np.random.default_rng(1).normal(size=20), 10)
    model = imrep.identify(u, PLANT.simulate(u, dt=60).y, t=DATES, order=1,
                           units={"u1": "V", "y1": "K"})
    assert (model.units, model.time_unit) == ({"u1": "V", "y1": "K"}, "s")
    plant = dict(model.summary_table("plant"))
    assert plant["Time constants"] == "300 s" and plant["Gain"].endswith(" K per V")


def test_python_control_gets_the_plant(monkeypatch):
    # Other tests put tools/bench on the path, and it has a module of that name.
    monkeypatch.setattr(sys, "path", [path for path in sys.path if not path.endswith("bench")])
    monkeypatch.delitem(sys.modules, "control", raising=False)
    needs("control")
    plant = imrep.Model.from_state_space([[-1]], [[1, 3]], [[2]], input_delay=[0, 0.5])
    with pytest.warns(imrep.ImrepWarning, match="pade"):
        assert_allclose(plant.to_control()(2j), [[2 / (1 + 2j), 6 / (1 + 2j)]])
    system = plant.to_control(pade=5)
    assert_allclose(system(2j), [[2 / (1 + 2j), 6 * np.exp(-1j) / (1 + 2j)]], rtol=1e-8)
    assert (system.input_labels, system.output_labels) == (["u1", "u2"], ["y1"])

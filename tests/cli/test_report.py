"""imrep report and identify --report. The charts are read back through their own axis labels."""

import json
import re
import xml.etree.ElementTree as ET
from pathlib import Path

import numpy as np
import pytest
from scipy import signal

DT = 0.1
TAGS = set("html head meta title style body h1 h2 h3 p b div table tr th td sup sub details "
           "summary footer svg rect path g text tspan".split())
MEASURED, MODEL = "#8f98a3", "#0b62c4"


def write_model(numerator=(2,), denominator=(1, 1), copies=1, **fields):
    """plant.json: uncoupled copies of a transfer function, in falling powers and monic."""
    n = len(denominator) - 1
    blocks = [np.kron(np.eye(copies), x) for x in signal.tf2ss(numerator, denominator)]
    space = dict(zip("ABCD", (x.tolist() for x in blocks)))
    if n == 0:
        space.update(A=[], B=[], C=[[]] * copies)
    padded = [0] * (n + 1 - len(numerator)) + list(numerator)
    image = [np.kron([[u], [y]], np.eye(copies)).tolist() for u, y in zip(denominator, padded)]
    Path("plant.json").write_text(json.dumps({
        "format": "imrep-model", "version": 1, "order": n * copies, "image": image[::-1],
        "inputs": [f"u{k + 1}" for k in range(copies)],
        "outputs": [f"y{k + 1}" for k in range(copies)], "state_space": space,
        "input_offset": [0] * copies, "output_offset": [0] * copies, "input_delay": [0] * copies,
        "hold": "zoh", "warnings": [], **fields}))


def experiment(samples=600, numerator=(2,), denominator=(1, 1), noise=0.02, seed=0):
    rng = np.random.default_rng(seed)
    u = np.repeat(rng.uniform(-1, 1, samples // 10), 10)
    b, a, _ = signal.cont2discrete((numerator, denominator), DT)
    y = signal.lfilter(b[0], a, u) + noise * rng.standard_normal(samples)
    return {"t": DT * np.arange(samples), "u": u, "y": y}


class Page:
    """Parses a report, and checks what must hold of every one."""

    def __init__(self, path="page.html"):
        self.source = Path(path).read_text(encoding="utf-8")
        self.root = ET.fromstring(self.source)
        self.text = " ".join(self.root.find("body").itertext())
        for node in self.root.iter():
            assert node.tag in TAGS
            for name, value in node.items():
                assert not re.fullmatch("src.*|.*href|on.*", name)
                assert name == "aria-label" or not re.search(r"nan|inf|url\(|://", value)
        assert not re.search(r"url\(|@import", self.root.findtext("head/style"))
        assert not re.search(r"\bnan\b", self.text)

    def charts(self, title):
        return [svg for svg in self.root.iter("svg") if svg.get("aria-label", "").startswith(title)]

    def strokes(self, title, colour=None, paint="stroke"):
        """The strokes of one colour in the first chart of that title, as rows of (x, y)."""
        chart = self.charts(title)[0]
        plot = chart.find("svg")
        corner = np.array([float(plot.get("x")), float(plot.get("y"))])
        zoom = float(plot.get("viewBox").split()[2]) / float(plot.get("width"))
        path = next(p for p in plot if p.get(paint) and colour in (None, p.get(paint)))
        to_x, to_y = axis_of(chart, "middle", "x", 0), axis_of(chart, "end", "y", 4)
        strokes = []
        for part in path.get("d").split("M")[1:]:
            steps = np.array(re.findall(r"-?\d+", part), dtype=float).reshape(-1, 2)
            x, y = (corner + steps.cumsum(axis=0) / zoom).T
            strokes.append(np.column_stack([to_x(x), to_y(y)]))
        return strokes


def axis_of(chart, anchor, coordinate, baseline):
    """From pixels to values, by the labels. Positive labels a decade apart are a log axis."""
    ticks = [(float(t.get(coordinate)) - baseline, float(t.text.replace("−", "-")))
             for t in chart.findall("text")
             if t.get("text-anchor") == anchor and re.fullmatch(r"[−\d.e]+", t.text)]
    pixels, values = np.array(ticks).T
    if values[0] > 0 and np.isclose(values[1], 10 * values[0]):
        return lambda x: np.exp(np.polyval(np.polyfit(pixels, np.log(values), 1), x))
    return np.poly1d(np.polyfit(pixels, values, 1))


@pytest.fixture
def report(imrep, write_csv):
    """The page of plant.json on a record given by its columns."""

    def run(columns):
        imrep("report", "plant.json", write_csv("run.csv", **columns), "-o", "page.html")
        return Page()

    return run


def test_identify_writes_the_page_that_report_does(imrep, write_csv):
    write_csv("run.csv", **experiment())
    imrep("identify", "-", "-o", "plant.json", "--report", "page.html",
          stdin=Path("run.csv").read_text())
    page = Page()
    again = imrep("report", "plant.json", "run.csv", "-o", "-").stdout
    assert again == page.source.replace("standard input", "run.csv")
    fit = json.loads(imrep("validate", "plant.json", "run.csv", "--json").stdout)["fit"][0]
    assert f"fit {fit:.1f} %" in page.text
    assert "Order 1 was chosen from the data" in page.text and "No warnings" in page.text
    for title in ["Output y", "Input u", "Residual", "Autocorrelation", "Correlation with u",
                  "u → y", "Phase", "Imaginary part", "Score", "Fit", "Step of u → y"]:
        assert len(page.charts(title)) == 1, title


def test_the_band_holds_the_true_response(imrep, write_csv):
    imrep("identify", write_csv("run.csv", **experiment(noise=0.8)), "-o", "plant.json",
          "--order", 1, "--hold", "zoh", "--delay", 0, "--report", "page.html")
    (outline,) = Page().strokes("u → y", MODEL, paint="fill")
    lower, upper = outline[:outline[:, 0].argmax()], outline[:outline[:, 0].argmax():-1]
    w = np.array([0.2, 1, 5])
    low, high = (np.interp(w, *edge.T) for edge in (lower, upper))
    assert np.all((high - low > 0.5) & (high - low < 6))
    assert np.all(np.abs(20 * np.log10(2 / np.hypot(w, 1)) - (low + high) / 2) < high - low)


def test_the_bode_plot_has_the_peak_and_the_dead_time(report):
    write_model((4,), (1, 0.004, 4), input_delay=[0.5])
    page = report(experiment())
    assert page.strokes("u1 → y1", MODEL)[0][:, 1].max() == pytest.approx(54, abs=1)
    assert np.interp(1, *page.strokes("Phase", MODEL)[0].T) == pytest.approx(-28.6, abs=4)
    assert "no band" in page.text and "no record of other candidates" in page.text
    assert "s<sup>2</sup> + 0.004 s + 4" in page.source


def test_warnings_come_first_and_names_stay_text(imrep, write_csv):
    hostile = ["<script>alert(1)</script>", "\"'><img src=x onerror=a()>&amp;]]>\x1b" + "é" * 200]
    write_model(inputs=hostile[:1], outputs=hostile[1:],
                warnings=[{"code": "<i>", "message": "</p><a href='x'>beware"}])
    Path("plant.json").rename("<u>.json")
    imrep("report", "<u>.json", write_csv("<hr>&.csv", **experiment()), "-o", "page.html")
    page = Page()
    for words in [*hostile, "<u>.json", "<hr>&.csv", "</p><a href='x'>beware"]:
        assert words.replace("\x1b", " ") in page.text
    assert page.source.index("beware") < page.source.index("<table") < page.source.index("<svg")


def test_a_million_samples_make_a_small_page_that_keeps_spikes(imrep):
    write_model()
    run = experiment(1_000_000)
    run["y"][[123_457, 876_543]] = 30, -20
    Path("run.csv").write_text("u,y\n" + "".join(
        map("{:.3f},{:.3f}\n".format, run["u"].tolist(), run["y"].tolist())))
    imrep("report", "plant.json", "run.csv", "--dt", DT, "-o", "page.html")
    page = Page()
    assert len(page.source) < 150_000
    (trace,) = page.strokes("Output y1", MEASURED)
    for row, time, value in [(trace[:, 1].argmax(), 12345.7, 30),
                             (trace[:, 1].argmin(), 87654.3, -20)]:
        assert np.all(np.abs(trace[row] - [time, value]) < [200, 0.5])
    assert "at t = 12345.7" in page.text and page.charts("Close-up")


def test_gaps_stay_gaps(report):
    write_model()
    run = experiment()
    run["y"][100:150] = np.nan
    page = report({name: np.delete(values, np.s_[300:400]) for name, values in run.items()})
    ends = [stroke[[0, -1], 0] for stroke in page.strokes("Output y1", MEASURED)]
    np.testing.assert_allclose(ends, [[0, 9.9], [15, 29.9], [40, 59.9]], atol=0.15)
    assert "450 of 500" in page.text


def test_an_output_that_is_seldom_measured_shows_as_dots(report):
    write_model()
    run = experiment()
    run["y"][np.arange(600) % 10 > 0] = np.nan
    plot = report(run).charts("Output y1")[0].find("svg")
    line, dots = (path for path in plot if path.get("stroke") == MEASURED)
    assert dots.get("d").count("M") == 60
    assert float(dots.get("stroke-width")) > 2 * float(line.get("stroke-width"))


def test_correlations_show_what_the_model_lacks(report):
    write_model()
    rng = np.random.default_rng(1)
    u = rng.standard_normal(500)
    y = signal.lfilter([0, 2 * (1 - np.exp(-DT))], [1, -np.exp(-DT)], u)
    echo = np.roll(u, 7)
    page = report({"t": DT * np.arange(500), "u": u, "y": y + 0.1 * echo})
    (curve,) = page.strokes("Correlation with u1")
    np.testing.assert_allclose(curve[curve[:, 1].argmax()], [7 * DT, 1], atol=0.06)
    (band,) = page.strokes("Autocorrelation", paint="fill")
    assert np.ptp(band[:, 1]) / 2 == pytest.approx(2.576 / np.sqrt(500), rel=0.05)

    drift = signal.lfilter([0.01], [1, -0.8], rng.standard_normal(500))
    (curve,) = report({"t": DT * np.arange(500), "u": u, "y": y + drift}).strokes("Autocorrelation")
    assert curve[0, 1] == pytest.approx(0.8, abs=0.08)


def test_the_step_response_has_its_dead_time_and_its_band(report):
    write_model(input_delay=[1.5],
                imrep_uncertainty={"entries": [1], "columns": 1, "factor": [0.2]})
    page = report(experiment())
    times = np.array([1, 2, 3, 6])
    rise = 1 - np.exp(-np.maximum(times - 1.5, 0))
    (curve,) = page.strokes("Step of", MODEL)
    np.testing.assert_allclose(np.interp(times, *curve[2:].T), 2 * rise, atol=0.03)
    (outline,) = page.strokes("Step of", MODEL, paint="fill")
    lower = outline[:outline[:, 0].argmax()]
    np.testing.assert_allclose(np.interp(times, *lower.T), 1.6 * rise, atol=0.03)


def coloured(samples=4000, seed=2):
    """A record of the plant with a disturbance of its own, which is set in the model."""
    write_model(imrep_disturbance={"sample_time": DT, "order": 1, "A": 0.95, "K": 0.45, "C": 1,
                                   "covariance": 0.01})
    run = experiment(samples, noise=0)
    noise = 0.1 * np.random.default_rng(seed).standard_normal(samples)
    return {**run, "y": run["y"] + signal.lfilter([1, -0.5], [1, -0.95], noise)}


def test_the_spectrum_is_drawn_beside_that_of_the_residual(report):
    page = report(coloured())
    (line,) = page.strokes("Disturbance", MODEL)
    dots = np.array([dot[0] for dot in page.strokes("Disturbance", MEASURED)])
    for (w, decibels), reach in (line.T, 0.5), (dots[dots[:, 0] > 1].T, 3.5):
        z = np.exp(1j * w * DT)
        true = 10 * np.log10(0.01 * DT / np.pi * abs((z - 0.5) / (z - 0.95))**2)
        assert np.abs(decibels - true).max() < reach and abs(np.mean(decibels - true)) < 0.5


def test_the_residual_tests_tell_the_faults_apart(report):
    def verdicts(run):
        table = next(t for t in report(run).root.iter("table") if t.findtext("tr/th") == "Output")
        size, *findings = (cell.text for cell in table[1][1:])
        return float(size), [finding.startswith("yes") for finding in findings]

    run = coloured()
    assert verdicts(run) == (pytest.approx(1, abs=0.04), [False, False, False])
    assert "the fit is exact" in report(experiment(noise=0)).text
    hum = 0.1 * np.sin(1.3 * np.arange(4000))
    assert verdicts({**run, "y": run["y"] + hum})[1] == [True, False, False]
    assert verdicts({**run, "y": run["y"] + 0.3 * np.roll(run["u"], 25)})[1][1]
    # The input answers the disturbance, and the plant's answer to that is added.
    answer = -np.roll(run["y"] - experiment(4000, noise=0)["y"], 2)
    echo = signal.lfilter([0, 2 * (1 - np.exp(-DT))], [1, -np.exp(-DT)], answer)
    fed_back = {**run, "u": run["u"] + answer, "y": run["y"] + echo}
    assert verdicts(fed_back)[1] == [False, False, True]


def test_bad_samples_are_marked_and_not_scored(report):
    write_model(imrep_origin={
        "method": "auto", "automatic": [], "sample_time": DT, "samples": 600, "window": 0,
        "candidates": [],
        "bad_samples": {"kind": ["sentinel"], "record": 0, "channel": 1, "first": 200, "count": 1,
                        "first_time": 20, "last_time": 20, "value": -9999}})
    run = experiment()
    run["y"][200] = -9999
    page = report(run)
    assert "599 of 600" in page.text and "sentinel" in page.text and "poor_fit" not in page.text
    (cross,) = page.strokes("Output y1", "#c4510b")
    assert cross[0, 0] == pytest.approx(20, abs=0.2) and cross[:, 1].min() > -3


@pytest.mark.parametrize("numerator, denominator, words", [
    ((2,), (1,), "A model of order 0 has none"),
    ((1,), (1, 0, 0), "s 2"),
    ((1,), (1, 0, 1), "0 ± 1j"),
    ((1,), (1, -1), "one-step predictor"),
    ((-1, 1), (1, 1000.001, 1), "the axes are logarithmic"),
    ((-5,), (1, 1), "poor_fit"),
])
def test_every_kind_of_model_has_a_page(report, numerator, denominator, words):
    write_model(numerator, denominator)
    assert words in report(experiment()).text


@pytest.mark.parametrize("time_unit, unit", [(1e-6, 1e6), (1e6, 1e-6), (1, 1e-200), (1, 1e100)])
def test_any_units(report, time_unit, unit):
    write_model((2 / time_unit,), (1, 1 / time_unit))
    run = experiment()
    page = report({"t": run["t"] * time_unit, "u": run["u"] * unit, "y": run["y"] * unit})
    (trace,) = page.strokes("Output y1", MEASURED)
    assert trace[:, 0].max() / time_unit == pytest.approx(59.9, abs=0.2)
    assert trace[:, 1].max() / unit == pytest.approx(run["y"].max(), abs=0.03)


def test_epoch_stamps_and_a_constant_output(report):
    write_model()
    run = experiment()
    page = report({**run, "t": run["t"] + 1_700_000_000, "y": 0 * run["y"] + 3})
    assert "(axis + 1700000000)" in page.text and "it never moves" in page.text


def test_a_small_signal_on_a_large_level(report):
    write_model(output_offset=[101_300.5])
    run = experiment()
    page = report({**run, "y": run["y"] + 101_300.5})
    assert "(axis + 101300)" in page.text and "y1 = 101300.5" in page.text
    (trace,) = page.strokes("Output y1", MEASURED)
    assert trace[:, 1].max() == pytest.approx(run["y"].max() + 0.5, abs=0.03)


def test_many_channels_and_records_keep_the_page_bounded(imrep, write_csv):
    write_model(copies=20)
    paths = []
    for seed, noise in enumerate([0.02, 0.3, 0.02]):
        run = experiment(2000, noise=noise, seed=seed)
        columns = {f"{role}{k + 1}": run[role] for role in "uy" for k in range(20)}
        paths.append(write_csv(f"run{seed}.csv", t=run["t"], **columns))
    imrep("report", "plant.json", *paths, "-o", "page.html")
    page = Page()
    assert len(page.source) < 1_500_000 and len(page.charts("Output")) == 20
    assert "run2.csv" in page.text and "Measured and simulated: run1.csv" in page.text
    assert "Only the first 8 inputs and 8 outputs" in page.text


def test_a_streamed_model_has_a_page_without_its_record(imrep, write_csv):
    imrep("identify", write_csv("run.csv", **experiment(5000)), "--stream", "-o", "plant.json",
          "--report", "page.html")
    page = Page()
    assert "No record is drawn" in page.text and page.charts("u → y")


def test_a_failure_leaves_the_old_files(imrep, write_csv):
    write_model()
    model = Path("plant.json").read_text()
    Path("page.html").write_text("old")
    imrep("report", "plant.json", write_csv("one.csv", t=[0], u=[1], y=[1]), "-o", "page.html",
          status=1)
    run = write_csv("run.csv", **experiment())
    imrep("identify", run, "-o", "plant.json", "--report", "absent/page.html", status=1)
    imrep("identify", run, "-o", "page.html", "--report", "page.html", status=2)
    assert Path("page.html").read_text() == "old" and Path("plant.json").read_text() == model

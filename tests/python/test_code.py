"""Generated controllers, compiled and run."""

import re
import subprocess
from contextlib import contextmanager

import numpy as np
import pytest
from scipy import signal

import imrep
from closed_loops import LAGS, Plant, exact_wood_berry, model_of, plant_of, with_fields, wood_berry
from device_loops import LOOPS, STRICT, designed, noisy_run, write_code

pytestmark = pytest.mark.filterwarnings("ignore::imrep.ImrepWarning")

DEAD_ZONE = [-3, -0.5, 0.5, 1, 3], [-3, 0, 0, 0.2, 3.2]


@contextmanager
def running(code, folder, *defines, name="loop"):
    """A function from the cells of a line to those of its answer."""
    source = write_code(code, folder, name)
    subprocess.run(["cc", *STRICT, "-DIMREP_MAIN", *defines, source, "-lm", "-o", folder / "main"],
                   check=True)
    with subprocess.Popen(folder / "main", stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          text=True) as process:
        def answer(*cells):
            print(*np.hstack(cells), file=process.stdin, flush=True)
            return np.array(process.stdout.readline().split(), float)
        yield answer


@pytest.mark.parametrize("name, precision, tolerance", [
    *((name, "float", 1e-3) for name in LOOPS), ("2 x 2", "double", 1e-12)])
def test_the_code_keeps_to_the_library(tmp_path, name, precision, tolerance):
    controller, plant, span = designed(name)
    ours = noisy_run(name, controller.step, plant())
    with running(controller.code("loop", precision=precision), tmp_path) as step:
        theirs = noisy_run(name, step, plant())
    assert np.abs(theirs - ours).max() < tolerance * span
    assert 0.45 * span < np.abs(theirs).max() <= span / 2


def test_the_code_inverts_a_curve_and_has_the_dead_time_of_each_pair(tmp_path):
    curve = np.divide(DEAD_ZONE, 10)
    controller = exact_wood_berry().with_curve(*curve, input=0).controller(dt=1, input_rate=0.03)
    plant, inputs = Plant(*wood_berry()[1:]), []
    with running(controller.code("loop", precision="double"), tmp_path) as step:
        for k in range(400):
            setpoints = [1 if k < 150 else -1, 0]
            inputs.append(step(setpoints, plant.y))
            assert inputs[-1] == pytest.approx(controller.step(setpoints, plant.y), abs=1e-12)
            plant.step([np.interp(inputs[-1][0], *curve), inputs[-1][1]])
    assert plant.y == pytest.approx([-1, 0], abs=1e-3)
    assert np.abs(np.diff(inputs, axis=0)).max() == pytest.approx(0.03)


def test_the_code_takes_all_that_a_step_can(tmp_path):
    model = imrep.Model.from_state_space([[-0.1]], [[0.2, 0.1]], [[1.0]], input_delay=[4, 2])
    controller = model.controller(dt=1, measured=[0], preview=5, input_min=-2, input_max=2)
    rng = np.random.default_rng(0)
    for define in ("-DIMREP_APPLIED", "-DIMREP_FEEDFORWARD"):
        controller.reset()
        with running(controller.code("loop"), tmp_path, define, "-DIMREP_FLAGS") as step:
            for k in range(40):
                r, y, measured, more, *coming = 0.1 * rng.standard_normal(4 + k % 6)
                u = controller.step(r, y, [measured, more if "APP" in define else np.nan],
                                    preview=coming,
                                    feedforward=None if "APP" in define else [np.nan, more])
                assert step(r, y, measured, more, coming) == pytest.approx(
                    [u[1], controller.flags], abs=1e-4)


def structured_text(source):
    """Runs the few kinds of statement that the function block has, as Python."""
    declared, body = re.sub(r"\(\*.*?\*\)", "", source, flags=re.DOTALL).rsplit("END_VAR", 1)
    names = {"TRUE": True, "FALSE": False, "ABS": abs, "MIN": min, "MAX": max,
             "LIMIT": lambda low, x, high: min(max(x, low), high),
             "SEL": lambda choice, first, second: second if choice else first}
    for name, value in re.findall(r"(\w+) : \w+(?: := (.*))?;", declared):
        names[name] = eval(value or "0", names)
    lines = []
    for line in body.splitlines():
        for theirs, ours in ((" = ", " == "), (":=", "="), (r"\bELSIF\b", "elif"), (" THEN", ":"),
                             (r"\bELSE\b", "else:"), (r"END_\w+;?", ""), (";", ""),
                             (r"\b(IF|AND|OR|NOT)\b", lambda word: word[0].lower())):
            line = re.sub(theirs, ours, line)
        lines.append(line)
    program = compile("\n".join(lines), "block", "exec")

    def step(setpoint, y, feedforward=None, **others):
        names.update(SP=setpoint, PV=np.squeeze(y), FOLLOW=feedforward is not None,
                     FEEDFORWARD=np.squeeze(feedforward), **others)
        exec(program, names)
        return np.array([names["OUT"]], float)
    return step


@pytest.fixture(params=["c", "st"])
def pid(request, tmp_path):
    @contextmanager
    def run(tuning, *defines):
        code = tuning.code("loop", language=request.param)
        if request.param == "st":
            yield structured_text(code.source)
        else:
            with running(code, tmp_path, *defines) as step:
                yield step
    return run


def test_the_pid_is_the_stated_law_by_tustins_rule(pid):
    tuning = model_of(*LAGS, 2).tune(dt=0.5)
    r, y = np.c_[[0, 0], np.random.default_rng(0).standard_normal((2, 200))]

    def term(above, below, x):
        return signal.lfilter(*signal.bilinear(above, below, 2), x)
    law = (tuning.kp * (tuning.setpoint_weight * r - y) + term([tuning.ki], [1, 0], r - y)
           - term([tuning.kd, 0], [tuning.tf, 1], y))
    with pid(tuning) as step:
        assert [step(*line)[0] for line in zip(r, y)] == pytest.approx(law, abs=1e-4)
    assert tuning.kd > 0 and tuning.setpoint_weight < 1


def test_the_pid_starts_smoothly_does_not_wind_up_and_outlasts_bad_readings(pid):
    model = model_of(*LAGS, 2, input_offset=[40], output_offset=[70])
    plant, rows = plant_of(*LAGS, 2), []
    with pid(model.tune(dt=1, input_min=30, input_max=45)) as step:
        for k in range(400):
            y = 74 + plant.y[0]
            u = step(74 if k < 10 else 100 if k < 200 else 76,
                     [np.nan, -9999, 9.9e37][k % 3] if 300 < k < 320 else y)
            rows.append((u[0], y))
            plant.step(u - 42)
    u, y = np.array(rows).T
    assert u[:10] == pytest.approx([42] * 10) and 30 <= u.min() and u.max() == 45
    assert u[199] == 45 and u[200] < 45 and y[200:].min() > 75
    assert np.abs(y[280:] - 76).max() < 0.01


def test_the_pid_follows_a_plan_by_its_feedforward(pid):
    model, plant = model_of(*LAGS, 2), plant_of(*LAGS, 2)
    plan = model.plan([0], [3], dt=1, duration=30)
    with pid(model.tune(dt=1), "-DIMREP_FEEDFORWARD") as step:
        for u, y in zip(plan.u, plan.y):
            assert plant.y == pytest.approx(y, abs=1e-5)
            plant.step(step(y[0], plant.y, u))


def test_the_pid_starts_from_the_input_that_holds_a_curved_plant(pid):
    tuning = model_of(*LAGS, 2).with_curve(*DEAD_ZONE).tune(dt=1)
    for y, u in ((-1.2, -1), (0.2, 0.75), (3.4, 2), (50, 3)):
        with pid(tuning) as step:
            assert step(y, y) == pytest.approx([u], abs=1e-5)


def test_the_pid_with_the_inverse_makes_a_curved_plant_linear(tmp_path):
    def outputs(tuning, curve):
        plant, rows, u = plant_of(*LAGS, 2), [], [np.nan]
        with running(tuning.code("loop"), tmp_path, "-DIMREP_APPLIED") as step:
            for k in range(300):
                u = step([0.3, 9, -1][k // 100], plant.y, u)
                plant.step(curve(u))
                rows.append(plant.y)
        return np.array(rows)

    model = model_of(*LAGS, 2)
    inverted = model.with_curve(*DEAD_ZONE).tune(dt=1, inverse=True)
    linear = outputs(model.tune(dt=1, input_min=-3, input_max=3.2), lambda u: u)
    assert outputs(inverted, lambda u: np.interp(u, *DEAD_ZONE)) == pytest.approx(linear, abs=1e-4)
    with pytest.raises(imrep.Error, match="without the inverse"):
        inverted.code("loop", language="st")


def test_the_pid_recovers_from_absurd_values(tmp_path):
    tuning = model_of([1e-9], LAGS[1], 2).tune(dt=1, input_min=-1e9, input_max=1e9)
    plant = plant_of([1e-9], LAGS[1], 2)
    with running(tuning.code("loop"), tmp_path) as step:
        for k in range(300):
            u = step(0.5, {20: 9e29, 21: -9e29}.get(k, plant.y))
            assert abs(u[0]) <= 1e9
            plant.step(u)
    assert plant.y == pytest.approx(0.5, abs=1e-3)


def test_the_pid_goes_on_from_manual_without_a_bump(tmp_path):
    tuning = model_of(*LAGS, 2).tune(dt=1)
    block = structured_text(tuning.code("loop", language="st").source)
    assert [block(1, 0, MANUAL=manual, MANUAL_OUT=7)[0] for manual in (True, False)] == [7, 7]
    with running(tuning.code("loop"), tmp_path, "-DIMREP_APPLIED") as step:
        assert [step(1, 0, 7)[0] for _ in range(3)] == pytest.approx([7, *[7 + tuning.ki] * 2])


def test_names_stay_inside_comments(tmp_path):
    names = {"inputs": ["*/ #error /* ??/ \\"], "outputs": ["(* °C *)\n#error @name@ \u202e"]}
    model = with_fields(model_of(*LAGS), **names)
    for design in (model.tune(dt=1), model.controller(dt=1)):
        code = design.code("2 tanks-b")
        assert "°C" in code.header and "int loop_2_tanks_b_step(" in code.header
        with running(code, tmp_path, name="2 tanks-b") as step:
            assert step(0, 0) == [0]
    text = model.tune(dt=1).code("tank", language="st").source
    assert text[text.index("*)"):].startswith("*)\nFUNCTION_BLOCK TANK_PID") and "(*" not in text[
        2:text.index("*)")]


def test_what_cannot_be_written_is_refused():
    model, tiny = model_of(*LAGS), imrep.Model.from_state_space([[-0.1]], [[1e-45]], [[1]])
    for write, reason in ((lambda: model.tune().code("pid"), "needs a sample time"),
                          (lambda: model.controller(dt=1).code("a", language="st"), "only a PID"),
                          (lambda: model.tune(dt=1).code('a"b'), "quote"),
                          (lambda: tiny.tune(dt=1).code("a"), "double")):
        with pytest.raises(imrep.Error, match=reason):
            write()

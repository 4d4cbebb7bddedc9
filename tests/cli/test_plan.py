"""plan: every move is played on a plant that the library has no part in."""

import numpy as np
import pytest
from scipy import interpolate, linalg

import plants
from plants import columns, matrices, model_fields, named, respond, save


@pytest.fixture
def plan(imrep, read_csv):
    """Returns t, u and y of the move, and the finished run."""

    def run(fields, *arguments, dt=0.02):
        result = imrep("plan", save(fields), "--dt", dt, "-o", "move.csv", *arguments)
        table = read_csv("move.csv")
        assert list(table) == ["t", *fields["inputs"], *fields["outputs"]]
        return (table["t"], columns(table, fields["inputs"]), columns(table, fields["outputs"]),
                result)

    return run


def listed(values):
    return ",".join(map(str, np.atleast_1d(values)))


def rest_state(fields, outputs, inputs):
    a, b, c, d = matrices(fields)
    v = inputs - np.array(fields["input_offset"])
    targets = np.r_[-b @ v, outputs - np.array(fields["output_offset"]) - d @ v]
    return np.linalg.lstsq(np.vstack([a, c]), targets, rcond=None)[0]


def play(plant, t, u, state, hold=None, more=10):
    """The outputs during the move, and from its end on."""
    extra = round(more / t[1])
    y = respond(plant, t[1] * np.arange(len(t) + extra), np.pad(u, [(0, extra), (0, 0)], "edge"),
                state, hold)
    return y[:len(t)], y[len(t) - 1:]


MOVES = {
    "undamped": (plants.UNDAMPED, 0.3, 1),
    "right zero": (plants.RIGHT_ZERO, -1, 2),
    "integrating": ([([1, 3, 0], [4])], 1, -2),
    "double integrator": (plants.DOUBLE_INTEGRATOR, 0, 1),
    "static": ([([1], [3])], 0, 1),
    "two by two": (plants.TWO_BY_TWO, [0, 1], [2, -1]),
    "more inputs": ([([1, 1], [1]), ([1, 1, 4], [2, 1])], 0, 3),
    "more outputs": ([([1, 3, 2], [2], [1, 4])], [6, 7], [4, 3]),
}


@pytest.mark.parametrize("hold", ["zoh", "foh"])
@pytest.mark.parametrize("name", MOVES)
def test_moves_from_rest_to_rest(plan, name, hold):
    entries, start, target = MOVES[name]
    fields = model_fields(entries, [0.313, 0.1][:len(entries)], hold, -2, 5)
    t, u, y, result = plan(fields, "--from", listed(start), "--to", listed(target),
                           "--duration", 5)
    assert t[-1] == 5 and result.stderr == ""
    state = rest_state(fields, start, u[0])
    during, after = play(fields, t, u, state)
    assert y[0] == pytest.approx(start, abs=1e-9)
    assert y == pytest.approx(during, abs=1e-8)
    assert abs(after - target).max() < 1e-7
    for other in ["zoh", "foh", "spline"]:
        assert abs(play(fields, t, u, state, other)[1] - target).max() < 2e-3


@pytest.mark.parametrize("name", ["undamped", "right zero", "two by two"])
def test_the_flat_move_is_one_polynomial(plan, name):
    entries, start, target = MOVES[name]
    fields = model_fields(entries, [0.313, 0.1][:len(entries)], "foh", -2, 5)
    t, u, y, _ = plan(fields, "--from", listed(start), "--to", listed(target), "--duration", 5,
                      "--method", "flat")
    assert abs(play(fields, t, u, rest_state(fields, start, u[0]))[1] - target).max() < 1e-4
    moving = (t > 0.1) & (t < 4.5)
    fitted = np.polynomial.Polynomial.fit(t[moving], u[moving, 0], 9)
    assert fitted(t[moving]) == pytest.approx(u[moving, 0], abs=1e-8)


@pytest.mark.parametrize("duration", [3, 200])
def test_an_unstable_plan_obeys_the_state_equations(imrep, read_csv, duration):
    fields = model_fields([([1, 2, -8], [5])])
    result = imrep("plan", save(fields), "--from", 1, "--to", 2, "--duration", duration,
                   "--dt", 0.05, "--states", "-o", "move.csv")
    assert "unstable" in result.stderr
    table = read_csv("move.csv")
    a, b, _, _ = matrices(fields)
    step = linalg.expm(np.block([[a, b], [np.zeros((1, 3))]]) * 0.05)[:2]
    rows = columns(table, ["state1", "state2", "u1"])
    assert rows[1:, :2] == pytest.approx(rows[:-1] @ step.T, abs=1e-10)
    assert rows[[0, -1]] == pytest.approx(np.array([[0.2, 0, -1.6], [0.4, 0, -3.2]]), abs=1e-9)


@pytest.mark.parametrize("hold", ["zoh", "foh"])
def test_from_a_given_state(plan, hold):
    fields = model_fields(plants.UNDAMPED, 0.11, hold, 1, 2)
    t, u, _, _ = plan(fields, "--state", "1,-2,0.5", "--to", 3, "--duration", 6)
    assert abs(play(fields, t, u, [1, -2, 0.5])[1] - 3).max() < 1e-7


@pytest.mark.parametrize("hold", ["zoh", "foh"])
def test_least_cost_on_a_double_integrator(plan, hold):
    t, u, _, result = plan(model_fields(plants.DOUBLE_INTEGRATOR, hold=hold), "--from", 0,
                           "--to", 1, "--duration", 2, "--input-weight", 1, dt=0.005)
    assert float(result.stdout.split("cost ")[1].split()[0]) == pytest.approx(12 / 8, rel=0.01)
    assert u[:-2, 0] == pytest.approx(1.5 * (1 - t[:-2]), abs=0.015)


@pytest.mark.parametrize("dt", [0.01, 0.001])
def test_a_long_least_cost_move_is_the_regulator(plan, dt):
    fields = model_fields(plants.DOUBLE_INTEGRATOR)
    a, b, c, _ = matrices(fields)
    riccati = linalg.solve_continuous_are(a, b, 9 * c.T @ c, 0.5)
    t, u, y, _ = plan(fields, "--from", 1, "--to", 0, "--duration", 20, "--input-weight", 0.5,
                      "--output-weight", 9, dt=dt)
    cost = 0.5 * dt * np.sum(u**2) + 9 * np.trapz(y[:, 0]**2, t)
    assert cost == pytest.approx(riccati[0, 0], rel=1e-3)


@pytest.mark.parametrize("entries, limits, shortest", [
    (plants.DOUBLE_INTEGRATOR, ["--input-min", -1, "--input-max", 1], 2),
    (plants.DOUBLE_INTEGRATOR, ["--input-min", -0.25, "--input-max", 1], np.sqrt(10)),
    ([([1, 1], [1])], ["--input-max", 2], np.log(2)),
    ([([1, 1], [1])], ["--input-min", 0, "--input-max", 1.1], np.log(11))])
def test_the_shortest_move(plan, entries, limits, shortest):
    fields = model_fields(entries)
    t, u, _, _ = plan(fields, "--from", 0, "--to", 1, *limits, dt=0.002)
    assert shortest <= t[-1] <= 1.005 * shortest
    assert u.max() <= limits[-1]
    assert abs(play(fields, t, u, None, more=1)[1] - 1).max() < 1e-6


def test_a_move_may_end_on_a_limit(plan):
    fields = model_fields(plants.UNDAMPED)
    t, u, _, _ = plan(fields, "--to", 1, "--input-min", 0, "--input-max", 1, dt=0.05)
    # Full on, off and on again stops the swing in a third of its period; the lag takes longer.
    assert 2 * np.pi / 3 < t[-1] < 7 and u.min() >= 0 and u.max() <= 1
    assert abs(play(fields, t, u, None)[1] - 1).max() < 1.1e-3


def test_limits_bind_in_a_given_time(plan):
    fields = model_fields(plants.TWO_BY_TWO, [0.1, 0.25])
    move = ["--from", "0,0", "--to", "1,1", "--duration", 3]
    free = plan(fields, *move)[1]
    ceiling = (free[-1] + 2 * free.max(0)) / 3 + 0.01
    assert (free.max(0) > ceiling).any()
    t, u, _, _ = plan(fields, *move, "--input-max", listed(ceiling))
    assert (u <= ceiling).all()
    assert abs(play(fields, t, u, None)[1] - 1).max() < 1e-6


def test_a_spare_input_takes_over_from_a_limited_one(plan):
    fields = model_fields([([1, 1], [1]), ([2, 1], [1])])
    t, u, _, result = plan(fields, "--to", 3, "--duration", 9, "--input-max", "0.5,5")
    assert u[:, 0].max() <= 0.5 and u[-1] == pytest.approx([0.5, 2.5], abs=1e-5)
    # A lag whose input ends on its limit comes to rest only in the long run.
    assert "not_at_rest" in result.stderr
    assert abs(play(fields, t, u, None)[1] - 3).max() < 3e-3


@pytest.mark.parametrize("order", [10, 20])
def test_fast_and_slow_poles_need_no_absurd_input(plan, order):
    poles = -np.geomspace(0.1, 300, order)
    residues = -poles * np.random.default_rng(order).uniform(0.5, 1.5, order) / order
    fields = plants.modal_fields(poles, residues, 0.05)
    t, u, _, _ = plan(fields, "--from", 0, "--to", 1, "--duration", 5)
    assert abs(u).max() < 30
    assert abs(play(fields, t, u, None, more=60)[1] - 1).max() < 0.01
    t, u, _, _ = plan(fields, "--from", 0, "--to", 1, "--duration", 5, "--tolerance", 1e-4)
    assert abs(play(fields, t, u, None, more=60)[1] - 1).max() < 1.1e-4


def test_doubtful_plans_carry_a_warning(plan):
    lags = plants.modal_fields(-np.arange(1.0, 6), np.ones(5))
    hurried = plan(lags, "--to", 1, "--duration", 0.3, "--tolerance", 1e-6, dt=0.005)
    assert "large_input" in hurried[3].stderr
    ringing = model_fields([([1, 0, 900], [900])])
    assert "sensitive_plan" in plan(ringing, "--state", "1,0", "--to", 0, "--duration", 9)[3].stderr
    assert plan(lags, "--to", 1, "--duration", 10)[3].stderr == ""
    close = plan(model_fields(MOVES["more outputs"][0]), "--to", "1,2.001", "--duration", 5)
    assert "nearest_rest" in close[3].stderr and "not_at_rest" not in close[3].stderr
    smooth = model_fields(plants.DOUBLE_INTEGRATOR, hold="spline")
    fastest = ["--to", 1, "--input-min", -1, "--input-max", 1]
    assert "hold_matters" in plan(smooth, *fastest, dt=0.2)[3].stderr
    assert plan(smooth, *fastest, "--hold", "foh", dt=0.2)[3].stderr == ""


@pytest.mark.parametrize("entries, arguments, reason", [
    ([([1, 1], [1, 0])], ["--to", 1, "--duration", 5], "zero at s = 0"),
    (MOVES["more outputs"][0], ["--to", "1,1", "--duration", 5], "nearest rest"),
    ([([1, 1], [1])], ["--to", 3, "--duration", 5, "--input-max", 2], "u1 must be 3"),
    (plants.DOUBLE_INTEGRATOR, ["--to", 1, "--duration", 1, "--input-min", -1, "--input-max", 1],
     "shortest move within them takes 2."),
    ([([1, -1], [1])], ["--state", 5, "--to", 0, "--input-min", -1, "--input-max", 1],
     "too tight"),
    (plants.UNDAMPED, ["--to", 1, "--duration", 0.06], "allow more time"),
    (plants.UNDAMPED, ["--to", 1, "--duration", 0.01], "dead time")])
def test_refusals_say_why(imrep, tmp_path, entries, arguments, reason):
    save(model_fields(entries, 0.02))
    assert reason in imrep("plan", "model.json", "--dt", 0.02, "-o", "move.csv", *arguments,
                           status=1).stderr
    assert not (tmp_path / "move.csv").exists()


@pytest.mark.parametrize("arguments", [
    ["--to", "1,2", "--duration", 5], ["--to", 1], ["--to", 1, "--duration", -1],
    ["--to", 1, "--duration", 5, "--method", "flat", "--input-max", 9],
    ["--to", 1, "--duration", 5, "--method", "gentle", "--input-weight", 2],
    ["--to", 1, "--input-min", 3, "--input-max", 2]])
def test_wrong_usage(imrep, arguments):
    imrep("plan", save(model_fields(plants.UNDAMPED)), "--dt", 0.1, "-o", "move.csv", *arguments,
          status=2)


@pytest.mark.parametrize("entries, target", [(plants.UNDAMPED, 1), (plants.RIGHT_ZERO, 1),
                                             (plants.TWO_BY_TWO, [1, 1])])
def test_a_plan_from_noisy_data_works_on_the_true_plant(imrep, write_csv, read_csv, entries,
                                                        target):
    rng = np.random.default_rng(6)
    plant = model_fields(entries, hold="foh")
    t = 0.004 * np.arange(4000)
    m = len(entries)
    knots = np.linspace(0, t[-1], 14 * m * m)
    u = interpolate.make_interp_spline(knots, rng.uniform(-1, 1, (len(knots), m)), 7)(t)
    y = respond(plant, t, u)
    write_csv("run.csv", t=t, **named(plant["inputs"], u + 1e-3 * rng.normal(size=u.shape)),
              **named(plant["outputs"], y + 1e-3 * rng.normal(size=y.shape)))
    imrep("identify", "run.csv", "-o", "found.json")
    imrep("plan", "found.json", "--from", listed(np.multiply(target, 0)), "--to", listed(target),
          "--duration", 5, "--dt", 0.01, "-o", "move.csv")
    move = read_csv("move.csv")
    for hold in ["zoh", "foh", "spline"]:
        after = play(plant, move["t"], columns(move, plant["inputs"]), None, hold)[1]
        assert abs(after - target).max() < 0.02

"""Every wrapper once, against closed forms. Plants are not square, so a transposition shows."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import signal

import imrep

pytestmark = pytest.mark.filterwarnings("error::imrep.ImrepWarning")
A, B, C = np.diag([-1.0, -4.0]), np.array([[1.0, 0.5], [0.0, 4.0]]), np.array([[1.0, 1.0]])
DT = 0.05
T = DT * np.arange(600)


@pytest.fixture(scope="module")
def plant():
    return imrep.Model.from_state_space(A, B, C)


@pytest.fixture(scope="module")
def record():
    random = np.random.default_rng(1)
    u = np.repeat(random.normal(size=(T.size // 5, 2)), 5, axis=0)
    y = signal.lsim((A, B, C, [[0, 0]]), u, T, interp=False)[1]
    return u, y + 1e-4 * random.normal(size=T.size)


def test_identify_and_validate(record):
    model = imrep.identify(*record, dt=DT, inputs=["valve", "Wärme"], order=2, hold="zoh",
                           feedthrough=False, delay=[0, 0], window=None)
    assert (model.inputs, model.hold, model.origin.samples) == (["valve", "Wärme"], "zoh", T.size)
    assert_allclose(model.poles, [-1, -4], rtol=1e-2)
    assert (abs(model.poles.real - [-1, -4]) < 5 * model.pole_errors.real).all()
    assert (abs(model.gain - [[1, 1.5]]) < 5 * model.gain_error).all()
    assert [candidate.order for candidate in model.candidates if candidate.chosen] == [2]
    assert model.validate(*record, t=T).fit > 99.9


def test_a_model_and_its_forms(plant, record, tmp_path):
    assert_allclose(plant.to_scipy().B, B)
    assert_allclose(plant.steady_state([1, 2]).y, [4])
    assert_allclose(plant.transfer_function(input=1), [[6, 4.5, 0], [4, 5, 1]], atol=1e-12)
    assert_allclose(plant.frequency_response([1.0]).phase, [-np.pi / 4])
    assert_allclose(plant.discretise(DT).a, np.diag(np.exp([-DT, -4 * DT])), atol=1e-12)
    assert_allclose(plant.simulate(record[0], dt=DT).y[:, 0], record[1], atol=1e-3)
    at_two = sum(coefficient * 2**power for power, coefficient in enumerate(plant.image))
    assert_allclose(C @ np.linalg.solve(2 * np.eye(2) - A, B) @ at_two[:2], at_two[2:])
    plant.save(tmp_path / "plant.json")
    assert imrep.Model.load(tmp_path / "plant.json").to_bytes() == plant.to_bytes()
    assert (pickle.loads(pickle.dumps(plant)).image == plant.image).all()
    assert_allclose(imrep.Model.from_state_space(A, B[:, 1], C).zeros, [-4 / 3])


def test_a_model_without_states():
    static = imrep.Model.from_state_space(np.zeros((0, 0)), np.zeros((0, 2)), np.zeros((1, 0)),
                                          [[2, 3]])
    assert_allclose(static.simulate([[1, 1], [0, 1]], dt=1).y, [[5], [3]])
    assert static.poles.size == 0


def test_predictions_obey_the_state_equations(plant):
    t, latent = T[:100], np.sin(T[:100, None] + [0, 1])
    w, x = plant.predict_sinusoids([1], [[1, 1]], [[0, 1]], t=t, derivatives=1)
    assert_allclose(x[1], x[0] @ A.T + w[0, :, :2] @ B.T, atol=1e-10)
    jet = [np.sin(np.array([0, 1]) + k * np.pi / 2) for k in range(plant.degree + 1)]
    assert_allclose(plant.predict_jet(jet).w[0], w[0, 0], atol=1e-10)
    assert_allclose(plant.predict_samples(latent, dt=DT).w[0], w[0], atol=1e-3)
    assert_allclose(plant.predict_spline(t, latent, t=t).w[0], w[0], atol=1e-3)
    smooth = imrep.Model.from_state_space(A, B, C, hold="spline")
    assert_allclose(smooth.latent_signal(w[0, :, :2], w[0, :, 2], dt=DT)[0], latent, atol=1e-4)


def test_a_plan_arrives(plant):
    plan = plant.plan(0, 2, duration=3, dt=DT)
    assert_allclose(plant.simulate(plan.u, dt=DT).y[-1], [2], rtol=1e-6)
    assert plan.duration == pytest.approx(3)


def test_accumulators(record):
    gramian = imrep.Gramian(2, 1, 4, dt=DT, window=1.5, hold="zoh")
    gramian.add(*record)
    gramian.cut()
    assert_allclose(gramian.model(2).poles, [-1, -4], rtol=0.05)
    assert (gramian.image(2).shape, gramian.spectrum()[1]) == ((12, 10), 4)

    given, jets = imrep.Gramian(1, 1, 2, dt=0.5, window=10), np.arange(12.0).reshape(3, 4)
    given.add_jets(jets)
    assert given.jets == 3
    assert_allclose(given.matrix(), 0.5 * jets.T @ jets)

    stream = imrep.Stream(2, 1, dt=DT, outputs=["level"], order=2)
    stream.add(*record)
    stream.cut()
    stream.merge(pickle.loads(pickle.dumps(stream)))
    assert (stream.samples, stream.model().outputs) == (2 * T.size, ["level"])
    assert_allclose(stream.model(hold="zoh").poles, [-1, -4], rtol=0.05)


def test_a_pencil():
    e, a = np.eye(2, 3), np.eye(2, 3, 1)
    pencil = imrep.Pencil(e, a)
    assert (pencil.normal_rank, list(pencil.right_indices), pencil.cuts[0].rank) == (2, [2], 2)
    basis = pencil.null_basis()[:, :, 0]
    assert_allclose(basis / basis[0, 0], np.eye(3), atol=1e-12)
    form = pencil.form()
    assert_allclose(form.q.T @ a @ form.z, form.a, atol=1e-12)
    assert_allclose(np.vstack([-a, pencil.embedding()]) @ pencil.embedding_inverse()[0], np.eye(3),
                    atol=1e-12)
    assert_allclose(imrep.tikhonov_inverse([[3, 4]], 25), [[0.06], [0.08]])


def test_a_differentiator():
    slopes = imrep.differentiate(3 * T, dt=DT, window=1)[:, 1]
    assert_allclose(slopes[20:-20], 3, rtol=1e-6)
    differentiator = imrep.Differentiator(dt=DT, window=1)
    assert [differentiator.step(3 * t) for t in T[:30]][-1][1] == pytest.approx(3)
    differentiator.reset()
    assert np.isnan(differentiator.step(0)).all()
    assert differentiator.time_response([differentiator.kernel.window])[1] == pytest.approx(1)
    assert differentiator.frequency_response([0.01])[0, 1] == pytest.approx(0.01j, rel=0.01)


def test_excitation(plant):
    binary = imrep.excite(2, duration=30, dt=DT, signal="binary", amplitude=[1, 3])
    assert (binary.u.shape, set(abs(binary.u[:, 1]))) == ((601, 2), {3})
    designed = imrep.design_input(plant, duration=30, dt=DT, amplitude=2, noise=0.1)
    assert abs(designed.u).max() <= 2 and designed.predicted_error > 0


@pytest.mark.parametrize("change, error, words", [
    ({"y": np.zeros(5)}, imrep.InvalidArgumentError, r"y has the shape \(5, 1\)"),
    ({"y": np.zeros((T.size, 1, 1))}, imrep.InvalidArgumentError, "y has the shape"),
    ({"y": 1j * T}, imrep.InvalidArgumentError, "complex"),
    ({"y": np.full(T.size, np.inf)}, imrep.InvalidDataError, "Inf"),
    ({"u": np.ones(T.size)}, imrep.InsufficientDataError, "u"),
    ({"t": T}, imrep.InvalidArgumentError, "either"),
    ({"inputs": ["one"]}, imrep.InvalidArgumentError, "2 names"),
    ({"oder": 2}, imrep.InvalidOptionError, "no option 'oder'"),
    ({"order": 2**64 + 2}, imrep.InvalidArgumentError, "out of range"),
    ({"hold": "zoh\0"}, imrep.InvalidArgumentError, "null"),
    ({"progress": lambda fraction, stage: True}, imrep.CancelledError, "cancelled"),
    ({"progress": lambda fraction, stage: 1 / 0}, ZeroDivisionError, "zero"),
])
def test_refusals_are_exceptions(record, change, error, words):
    with pytest.raises(error, match=words):
        imrep.identify(**{"u": record[0], "y": record[1], "dt": DT, **change})


def test_masked_values_are_missing(plant, record):
    spiked = np.where(np.arange(T.size) == 7, 1e6, record[1])
    assert plant.validate(record[0], np.ma.masked_greater(spiked, 1e5), dt=DT).fit > 99.9


def test_warnings_point_at_the_caller():
    with pytest.warns(imrep.ImrepWarning, match="uncontrollable") as caught:
        model = imrep.Model.from_state_space(A, [1, 0], C, input_delay=0.5)
    assert (caught[0].filename, model.warnings[0].code) == (__file__, "uncontrollable")
    with pytest.warns(imrep.ImrepWarning, match="no dead time"):
        model.to_scipy()

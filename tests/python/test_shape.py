"""Curves on the inputs, and a dead time for each pair."""

import json
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import imrep


def two_sensors():
    """2 exp(-s) / (4 s + 1), and 3 exp(-1.5 s), whose finite model has a lag of 0.5."""
    finite = imrep.Model.from_state_space(np.diag([-0.25, -2]), [[0.5], [6]], np.eye(2),
                                          input_delay=[1])
    plants = [{"order": 1, "input_delay": 1, "state_space": {"A": -0.25, "B": 0.5, "C": 1, "D": 0}},
              {"order": 0, "input_delay": 1.5, "state_space": {"A": [], "B": [], "C": [], "D": 3}}]
    fields = {**json.loads(finite.to_bytes()), "imrep_output_plants": plants}
    return imrep.Model.from_bytes(json.dumps(fields).encode())


def test_each_output_has_its_exact_plant():
    model = two_sensors()
    assert_array_equal(model.delay, [[1], [1.5]])
    assert model.path.all() and np.isnan(model.delay_error).all()
    assert_array_equal(model.step_response([1.4, 1.6], output=1).response, [0, 3])
    plant = model.output_plant("y2")
    assert (plant.order, plant.outputs, plant.input_delay, plant.gain) == (0, ["y2"], 1.5, 3)
    with pytest.warns(imrep.ImrepWarning) as caught:
        model.to_scipy()
    assert [warning.message.code for warning in caught] == ["delay_dropped", "delay_approximated"]


def test_an_output_of_a_shared_state_space_keeps_only_its_own_states():
    model = imrep.Model.from_state_space(np.diag([-1, -2]), np.eye(2), np.eye(2))
    assert_array_equal(model.path, np.eye(2))
    assert_allclose(model.output_plant(1).poles, [-2])


def test_a_curve_is_put_on_and_taken_off():
    linear = imrep.Model.from_state_space([[-1]], [[1]], [[2]])
    model = pickle.loads(pickle.dumps(linear.with_curve([0, 1, 3], [0, 0, 5])))
    assert_array_equal(model.curves["u1"], [[0, 1, 3], [0, 0, 5]])
    assert_allclose(model.steady_state([2]).y, [5])
    assert_allclose(model.simulate([2, 2], dt=1).y[1], 5 * (1 - np.exp(-1)))
    assert list(model.output_plant().curves) == ["u1"]
    with pytest.warns(imrep.ImrepWarning, match="curves in front of"):
        model.to_scipy()
    assert model.with_curve([], []).to_bytes() == linear.to_bytes()
    with pytest.raises(imrep.InvalidArgumentError, match="effect must never fall"):
        linear.with_curve([0, 1, 2], [0, 2, 1])
    with pytest.raises(imrep.InvalidArgumentError, match="input_value must hold two knots or more"):
        linear.with_curve([1], [1])


def test_the_curve_is_drawn():
    pytest.importorskip("matplotlib").use("agg")
    figure = two_sensors().with_curve([0, 1, 3], [0, 0, 5]).plot_curves()
    assert_array_equal(figure.axes[0].lines[1].get_xydata(), [[0, 0], [1, 0], [3, 5]])

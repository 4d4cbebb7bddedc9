"""How MATLAB and Simulink lay out a record, in files of level 5 and of -v7.3."""

import h5py
import numpy as np
import pytest
import scipy.io

T = np.arange(40) / 4
U = np.where(np.arange(40) // 6 % 2, 1.5, -1.0)
Y = np.sin(T)


def save_hdf5(path, variables):
    """The layout of -v7.3: a 512-byte header, arrays transposed, and a class for each."""
    def put(group, name, value):
        if isinstance(value, dict):
            item, kind = group.create_group(name), "struct"
            for field in value:
                put(item, field, value[field])
            names = np.empty(len(value), object)
            for k, field in enumerate(value):
                names[k] = np.array(list(field), "S1")
            item.attrs.create("MATLAB_fields", names, dtype=h5py.vlen_dtype("S1"))
        else:
            item = group.create_dataset(name, data=np.atleast_2d(value).T)
            kind = "double" if item.dtype == float else item.dtype.name
        text = h5py.h5t.C_S1.copy()
        text.set_size(len(kind))
        h5py.h5a.create(item.id, b"MATLAB_class", text, h5py.h5s.create(h5py.h5s.SCALAR)).write(
            np.array(kind, "S"), mtype=text)

    with h5py.File(path, "w", userblock_size=512) as file:
        for name in variables:
            put(file, name, variables[name])
    with open(path, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(116) + bytes(8) + b"\0\2IM")


@pytest.fixture(params=[scipy.io.savemat, save_hdf5])
def load(request, read):
    def run(variables, *options, status=0):
        request.param("data.mat", variables)
        return read(None, *options, name="data.mat", status=status)

    return run


def pair(name):
    return "--inputs", name + ".u", "--outputs", name + ".y"


SLOW = {"u": U[::2], "y": Y[::2]}


@pytest.mark.parametrize("variables, options", [
    ({"tout": T, "u": U, "y": Y}, ()),
    ({"out": {"tout": T, "yout": np.column_stack([U, Y])}}, ()),
    ({"est": {"u": U, "y": Y, "Ts": 0.25}, "val": {**SLOW, "Ts": 0.5}}, pair("est")),
    ({"a": {**SLOW, "t": T[::2]}, "b": {"u": U, "y": Y, "fs": 4.0}}, pair("b")),
    ({"a": {"u": U, "y": Y, "t": 2 * T}, "b": {"u": U, "y": Y, "t": T}}, pair("b")),
    ({"Ts": 2.0, "log": {"u": U, "y": Y, "dt": 0.25}}, ()),
    ({"Ts": 0.25, "log": {"u": U, "y": Y}}, ()),
    ({"u": U, "y": Y, "settings": {"Ts": 0.25, "fs": 4.0}}, ()),
    ({"u": U, "y": Y, "Ts": 1.0, "fs": 10.0}, ("--dt", 0.25)),
    ({"t": T, "u": U, "y": Y, "Ts": 1.0, "fs": 10.0}, ()),
    ({"u": {"time": T[::6], "signals": {"values": U[::6]}},
      "y": {"time": T, "signals": {"values": Y.reshape(1, 1, -1)}}}, ()),
])
def test_signals_take_the_time_of_their_own_structure(load, variables, options):
    np.testing.assert_array_equal(load(variables, *options)[1], np.column_stack([T, U, Y]))


@pytest.mark.parametrize("variables, options, words", [
    ({"u": U, "y": Y, "Ts": 1.0, "fs": 10.0}, (), "Ts gives the sample time 1 but fs gives 0.1"),
    ({"a": {"u": U, "Ts": 1.0}, "b": {"y": Y, "Ts": 2.0}}, (), "1 but b.Ts gives 2"),
    ({"a": {"u": U, "y": Y}, "b": {**SLOW, "Ts": 0.5}}, pair("a"), "b.Ts belongs to another"),
    ({"t": T, "u": U, "y": np.ones((2, 2, 40))}, (), "y (over two dimensions)"),
    ({"t": T, "a": U, "b": Y[1:]}, (), "'b' (39 values, where most have 40)"),
])
def test_refusal_says_why(load, variables, options, words):
    assert words in load(variables, *options, status=1)


@pytest.mark.parametrize("kind", [np.int64, np.uint64])
def test_stamps_of_64_bits_keep_their_digits(load, kind):
    stamps = (1700000000123456789 + 7 * np.arange(40)).astype(kind)
    assert "sample time 7e-09 s from" in load({"time_ns": stamps, "u": U, "y": Y})[2]


@pytest.mark.parametrize("labels, names", [(("level", "u"), ["t", "u", "level"]),
                                           (("", ""), ["t", "signal1", "signal2"])])
def test_simulink_scope(read, labels, names):
    values = (Y, U) if labels[0] else (U, Y)
    signals = np.array([(v[:, None], 1.0, label) for v, label in zip(values, labels)],
                       dtype=[("values", "O"), ("dimensions", "O"), ("label", "O")])
    scipy.io.savemat("data.mat", {"Scope": {"time": T, "signals": signals, "blockName": "m/Scope"}})
    found, samples, _ = read(None, name="data.mat")
    assert found == names
    np.testing.assert_array_equal(samples, np.column_stack([T, U, Y]))


@pytest.mark.parametrize("at", [164, 172])  # a side of the structure, and the length of its name
def test_claim_that_the_file_cannot_hold_is_refused(read, tmp_path, at):
    scipy.io.savemat("data.mat", {"logbook": {"t": T, "u": U, "y": Y}})
    content = bytearray((tmp_path / "data.mat").read_bytes())
    content[at:at + 4] = (1 << 29).to_bytes(4, "little")
    assert "the .mat file is damaged" in read(bytes(content), name="data.mat", status=1)


def test_variable_that_was_passed_over_is_named(read):
    scipy.io.savemat("data.mat", {"t": T, "u": U, "z": Y + 1j, "c": np.array([Y, U[1:]], object)})
    message = read(None, "--outputs", "z", name="data.mat", status=1)
    assert "z (complex)" in message and "c (a cell array)" in message

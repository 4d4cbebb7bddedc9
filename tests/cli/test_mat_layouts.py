"""How MATLAB and Simulink lay out a record, in files of level 5 and of -v7.3."""

import io
import struct
import zlib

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


def element(kind, data):
    return struct.pack("<II", kind, len(data)) + data + bytes(-len(data) % 8)


def matrix(kind, name, *parts, sides=(1, 1)):
    return element(14, element(6, struct.pack("<II", kind, 0))
                   + element(5, struct.pack("<2i", *sides)) + element(1, name) + b"".join(parts))


def numbers(name, values):
    return matrix(6, name, element(9, values.tobytes()), sides=(len(values), 1))


def opaque(name, kind):
    """As MATLAB saves a string or a table: a reference into its hidden storage."""
    reference = matrix(13, b"", element(6, struct.pack("<6I", 0xDD000000, 2, 1, 1, 1, 1)),
                       sides=(6, 1))
    return element(14, element(6, struct.pack("<II", 17, 0)) + element(1, name)
                   + element(1, b"MCOS") + element(1, kind) + reference)


def structure(name, **fields):
    names = b"".join(field.encode().ljust(8, b"\0") for field in fields)
    return matrix(2, name, struct.pack("<HHi", 5, 4, 8), element(1, names), *fields.values())


def level_5(variables, compressed):
    header = io.BytesIO()
    scipy.io.savemat(header, {})
    packed = (struct.pack("<II", 15, len(z)) + z for z in map(zlib.compress, variables))
    return header.getvalue() + b"".join(packed if compressed else variables)


@pytest.mark.parametrize("compressed", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_objects_spoil_no_other_variable(read, seed, compressed):
    random = np.random.default_rng(seed)
    handle = matrix(16, b"f", structure(b"", handle=opaque(b"", b"function_handle_workspace")))
    log = structure(b"log", a=opaque(b"", b"datetime"), u=numbers(b"", U),
                    g=matrix(16, b"", structure(b"")), y=numbers(b"", Y))
    variables = [numbers(b"t", T), log, handle, opaque(b"n" * (1 + 3 * seed), b"string"),
                 matrix(1, b"cells", opaque(b"", b"table"))]
    random.shuffle(variables)
    storage = matrix(9, b"", element(2, random.bytes(800)), sides=(1, 800))
    _, samples, said = read(level_5([*variables, storage], compressed), name="data.mat")
    np.testing.assert_array_equal(samples, np.column_stack([T, U, Y]))
    for named in "n (string)", "f (function_handle)", "log.a (an object)", "cells (a cell array)":
        assert named in said
    assert "warning" not in said


def test_lone_timetable_is_named_with_the_way_to_save_it(read):
    said = read(level_5([opaque(b"log", b"timetable")], True), name="data.mat", status=1)
    assert "log (timetable)" in said and "writetimetable" in said


def test_damaged_variable_is_passed_over_with_a_warning(read):
    variables = [numbers(name, x) for name, x in [(b"z", Y), (b"t", T), (b"u", U), (b"y", Y)]]
    content = bytearray(level_5(variables, True))
    content[200] ^= 0xFF
    _, samples, said = read(bytes(content), name="data.mat")
    np.testing.assert_array_equal(samples, np.column_stack([T, U, Y]))
    assert "warning" in said and "variable 1 (damaged)" in said


@pytest.mark.parametrize("place", ["f", "zz", "log/f", "#refs#/a"])
def test_objects_spoil_no_other_variable_of_hdf5(read, place):
    fields = ["note", "f"] if place == "log/f" else ["note"]
    save_hdf5("data.mat", {"t": T, "log": {**dict.fromkeys(fields, 0.0), "u": U, "y": Y}})
    with h5py.File("data.mat", "r+") as file:
        for field in fields:
            del file["log"][field]
        handle = file.create_group(place)
        captured = handle.create_dataset("y", data=np.ones((1, 40)))
        captured.attrs["MATLAB_class"] = np.bytes_("double")
        handle.attrs.update(MATLAB_class=np.bytes_("function_handle"), MATLAB_object_decode=1)
        note = file.create_dataset("log/note", data=np.ones((1, 6), np.uint32))
        note.attrs.update(MATLAB_class=np.bytes_("string"), MATLAB_object_decode=3)
        cells = file.create_dataset("cells", data=[[handle.ref]], dtype=h5py.ref_dtype)
        cells.attrs["MATLAB_class"] = np.bytes_("cell")
    _, samples, said = read(None, name="data.mat")
    np.testing.assert_array_equal(samples, np.column_stack([T, U, Y]))
    assert "log.note (string)" in said
    assert "#" in place or f"{place.replace('/', '.')} (function_handle)" in said


def test_newest_sample_first(load):
    stamps = 1700000000123456789 + 250_000_000 * np.arange(40)
    _, samples, said = load({"time_ns": stamps[::-1], "u": U[::-1], "y": Y[::-1]})
    np.testing.assert_array_equal(samples[:, 1:], np.column_stack([U, Y]))
    assert "sample time 0.25 s" in said and "in reverse" in said

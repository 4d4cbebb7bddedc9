"""The commands pencil and realise."""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy.linalg import block_diag

STRUCTURE = ["right_indices", "left_indices", "infinite_blocks"]


def matrix_files(**matrices):
    for name, matrix in matrices.items():
        np.savetxt(f"{name}.txt", np.atleast_2d(matrix))
    return [f"{name}.txt" for name in matrices]


def analyse(imrep, e, a, *options):
    return json.loads(imrep("pencil", *matrix_files(E=e, A=a), "--json", *options).stdout)


def hide(e, a):
    random = np.random.default_rng(1)
    q, z = (np.linalg.qr(random.normal(size=(n, n)))[0] for n in e.shape)
    return q @ e @ z, q @ a @ z


def mixed_pencil():
    """A right index 2, a left index 1, an infinite block of 2, and the eigenvalues -1 +- 2i."""
    return hide(block_diag(np.eye(2, 3), np.eye(2, 1), np.eye(2, k=1), np.eye(2)),
                block_diag(np.eye(2, 3, 1), np.eye(2, 1, -1), np.eye(2), [[-1, 2], [-2, -1]]))


def value_at(s, coefficients):
    return sum(np.array(coefficient) * s**k for k, coefficient in enumerate(coefficients))


def test_reference_cases_in_their_own_and_in_other_units(imrep, shared):
    random = np.random.default_rng(2)
    for case in json.loads((shared / "cases" / "pencils.json").read_text(encoding="utf-8")):
        e, a = np.array(case["E"], float), np.array(case["A"], float)
        for decades in (0, 6):
            units = np.outer(*(10 ** random.uniform(-decades, decades, n) for n in a.shape))
            found = analyse(imrep, e * units, a * units)
            assert [found[key] for key in STRUCTURE] == [case[key] for key in STRUCTURE]
            assert len(found["finite_eigenvalues"]) == case["finite_count"]
            assert found["warnings"] == []


def test_structure_form_and_null_basis(imrep):
    e, a = mixed_pencil()
    e[0] *= 1e6
    a[0] *= 1e6
    found = analyse(imrep, e, a, "--form", "--null-basis")
    assert [found[key] for key in ["normal_rank", *STRUCTURE]] == [7, [2], [1], [2]]
    assert np.allclose(found["finite_eigenvalues"], [[-1, -2], [-1, 2]], rtol=1e-12, atol=0)
    units = np.outer(found["row_scales"], found["column_scales"])
    q, z = np.array(found["Q"]), np.array(found["Z"])
    for given, form in ((e * units, found["form_E"]), (a * units, found["form_A"])):
        assert np.linalg.norm(q.T @ given @ z - form) < 1e-13 * np.linalg.norm(given)
    null = value_at(0.3, found["null_basis"])
    assert np.linalg.norm((0.3 * e - a) @ null) < 1e-13 * np.linalg.norm(a) * np.linalg.norm(null)


def test_summary_for_people(imrep):
    e, a = mixed_pencil()
    shown = imrep("pencil", *matrix_files(E=e, A=a), "--cuts", "--null-basis").stdout
    for words in ["normal rank         7", "right indices       2", "-1 + 2i", "threshold",
                  "null_basis, coefficient of s^2"]:
        assert words in shown


def test_embedding_and_its_refusal(imrep):
    e, a = hide(np.eye(3, 4), np.eye(3, 4, 1))
    found = analyse(imrep, e, a, "--embedding")
    assert np.allclose(np.vstack([2 * e - a, found["K"]]) @ value_at(2, found["inverse"]),
                       np.eye(4), rtol=0, atol=1e-13)
    files = matrix_files(E=np.eye(2, 3), A=[[-4, 0, 0], [0, 0, 1]])
    assert "loses row rank at s = -4" in imrep("pencil", *files, "--embedding", status=1).stderr


def test_close_call_and_tolerance(imrep):
    e, a = hide(np.diag([1, 1, 1e-11]), np.eye(3))
    assert "close call" in imrep("pencil", *matrix_files(E=e, A=a)).stderr
    found = analyse(imrep, e, a, "--tolerance", "1e-6", "--no-balance")
    assert found["infinite_blocks"] == [1] and found["warnings"] == []
    assert found["rank_cuts"][0]["dropped"] == pytest.approx(1e-11 / np.sqrt(2), rel=1e-3)


def test_empty_pencil(imrep):
    Path("empty.txt").touch()
    found = json.loads(imrep("pencil", "empty.txt", "empty.txt", "--json", "--form",
                             "--null-basis", "--embedding").stdout)
    assert found["normal_rank"] == 0 and found["finite_eigenvalues"] == []


def test_pencil_refusals(imrep):
    e, a = matrix_files(E=np.eye(2), A=np.eye(2, 3))
    assert "2 x 3" in imrep("pencil", e, a, status=1).stderr
    assert "tolerance" in imrep("pencil", e, e, "--tolerance", "-1", status=2).stderr
    assert "--null-basis" in imrep("pencil", e, e, "--lambda", "1", status=2).stderr


def test_realise_removes_and_reports(imrep):
    files = matrix_files(A=np.diag([-1, -2, -3]), B=[[2], [0], [1]], C=[[1, 1, 0]], D=[[0.5]])
    result = imrep("realise", *files[:3], "-D", files[3], "--delay", "0.25", "--hold", "foh",
                   "--output-offset", "22", "-o", "plant.json")
    assert "uncontrollable state, with the pole -2" in result.stderr
    assert "unobservable state, with the pole -3" in result.stderr
    model = json.loads(Path("plant.json").read_text(encoding="utf-8"))
    assert np.allclose(model["image"], [[[1], [2.5]], [[1], [0.5]]], rtol=1e-14, atol=0)
    assert [model[key] for key in ["order", "input_delay", "output_offset", "hold"]] == [
        1, [0.25], [22], "foh"]
    imrep("show", "plant.json")


def test_realise_a_static_gain(imrep):
    Path("none.txt").touch()
    imrep("realise", *["none.txt"] * 3, "-D", *matrix_files(D=[[3, 4]]), "-o", "gain.json")
    model = json.loads(Path("gain.json").read_text(encoding="utf-8"))
    assert model["image"] == [[[1, 0], [0, 1], [3, 4]]]


def test_realise_refusals(imrep):
    a, b, c = matrix_files(A=-np.eye(2), B=[[1], [1]], C=[[1, 0]])
    assert "B is 1 x 2" in imrep("realise", a, c, c, "-o", "m.json", status=1).stderr
    assert "1 input" in imrep("realise", a, b, c, "--delay", "1,2", "-o", "m.json", status=2).stderr
    assert not Path("m.json").exists()

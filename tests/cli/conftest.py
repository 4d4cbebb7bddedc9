"""Fixtures for the end-to-end tests. CTest sets IMREP_COMMAND and IMREP_SHARED_DIR."""

import csv
import io
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest


@pytest.fixture(scope="session")
def command():
    """The path of the executable."""
    built = Path(__file__).resolve().parents[2] / "build" / "bin" / "imrep"
    return os.environ.get("IMREP_COMMAND", str(built))


@pytest.fixture
def imrep(command, tmp_path, monkeypatch):
    """Runs the command in the test's own folder, and checks its exit status unless it is None."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, status=0, stdin="", **options):
        result = subprocess.run([command, *map(str, arguments)], input=stdin, capture_output=True,
                                encoding="utf-8", timeout=300, **options)
        assert status is None or result.returncode == status, result.stderr
        assert "Sanitizer" not in result.stderr and "runtime error:" not in result.stderr
        assert "On entry to" not in result.stdout + result.stderr  # BLAS refused an argument
        return result

    return run


@pytest.fixture
def read(imrep, tmp_path):
    """The names, samples and messages that the command makes of a file with this content."""

    def run(content, *options, status=0, name="data.csv"):
        if content is not None:
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        result = imrep("inspect", name, "-o", "-", *options, status=status)
        if status != 0:
            return result.stderr
        names, *rows = csv.reader(io.StringIO(result.stdout))
        return names, np.array(rows, dtype=float), result.stderr

    return run


@pytest.fixture
def write_csv(tmp_path):
    """write_csv("run.csv", t=t, u=u, y=y) writes the columns exactly, and returns the path."""

    def write(name, **columns):
        path = tmp_path / name
        np.savetxt(path, np.column_stack(list(columns.values())), fmt="%.17g", delimiter=",",
                   header=",".join(columns), comments="")
        return path

    return write


@pytest.fixture
def read_csv(tmp_path):
    """The columns of a file that the command wrote, by name and in order."""

    def read(name):
        header, *rows = (tmp_path / name).read_text(encoding="utf-8").splitlines()
        return dict(zip(header.split(","), np.loadtxt(rows, delimiter=",", ndmin=2).T))

    return read


@pytest.fixture(scope="session")
def shared():
    """The folder of public records and reference cases, which is not part of the project."""
    folder = Path(os.environ.get("IMREP_SHARED_DIR", ""))
    if not (folder / "data").is_dir():
        pytest.skip("IMREP_SHARED_DIR does not name a folder with data/")
    return folder

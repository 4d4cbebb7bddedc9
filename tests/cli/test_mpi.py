"""imrep-mpi under mpirun, on this machine alone."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from scipy import signal

POLES = [-1.5, -0.4 - 2j, -0.4 + 2j]


@pytest.fixture
def mpi(command, tmp_path):
    program = Path(command).with_name("imrep-mpi")
    mpirun = shutil.which("mpirun")
    if not program.exists() or mpirun is None:
        pytest.skip("imrep-mpi was not built, or mpirun is missing")
    if "Open" not in subprocess.run([mpirun, "--version"], capture_output=True, text=True).stdout:
        pytest.skip("the test passes options of Open MPI")

    def run(ranks, *arguments):
        local = ["--host", "localhost", "--oversubscribe", "--bind-to", "none",
                 "--mca", "pml", "ob1", "--mca", "btl", "self,vader",
                 "--mca", "oob_tcp_if_include", "lo", "--mca", "mpi_yield_when_idle", "1"]
        as_root = ["--allow-run-as-root"] if os.geteuid() == 0 else []
        # Open MPI itself does not free all that it allocates.
        environment = dict(os.environ, ASAN_OPTIONS="detect_leaks=0")
        return subprocess.run([mpirun, *local, *as_root, "-n", str(ranks), program, *arguments],
                              cwd=tmp_path, env=environment, stdin=subprocess.DEVNULL,
                              capture_output=True, text=True, timeout=200)

    return run


@pytest.fixture
def records(write_csv):
    """Five experiments of different lengths, each from a state of its own."""
    random = np.random.default_rng(1)
    plant = signal.ZerosPolesGain([-3], POLES, 2).to_ss().to_discrete(0.05)
    paths = []
    for k in range(5):
        u = np.repeat(random.normal(size=300 + 150 * k), 6)
        t, y, _ = signal.dlsim(plant, u, x0=random.normal(size=3))
        noisy = 20 + y[:, 0] + 0.01 * random.normal(size=len(u))
        paths.append(write_csv(f"run{k}.csv", t=t, u=u, y=noisy))
    return paths


def test_any_number_of_ranks_gives_the_same_model(mpi, records, tmp_path):
    images = []
    for ranks in (1, 2, 4):
        result = mpi(ranks, *records, "-o", "model.json")
        assert result.returncode == 0, result.stderr
        model = json.loads((tmp_path / "model.json").read_text())
        poles = np.sort_complex(np.linalg.eigvals(model["state_space"]["A"]))
        np.testing.assert_allclose(poles, POLES, rtol=0.01)
        images.append(np.append(model["image"], model["output_offset"]))
        np.testing.assert_allclose(images[-1], images[0], rtol=1e-8, atol=1e-10)


def test_more_ranks_than_records(mpi, records, tmp_path):
    result = mpi(3, *records[3:], "--order", "3", "-o", "model.json")
    assert result.returncode == 0, result.stderr
    assert json.loads((tmp_path / "model.json").read_text())["order"] == 3


def test_columns_are_matched_to_the_first_file_by_name(mpi, records, write_csv, read_csv, tmp_path):
    for k, path in enumerate(records):
        t, u, y = read_csv(path).values()
        write_csv(path, t=t, **({"level": y, "valve": u} if k % 2 else {"valve": u, "level": y}))
    result = mpi(2, *records, "-o", "model.json")
    assert result.returncode == 0, result.stderr
    model = json.loads((tmp_path / "model.json").read_text())
    assert model["inputs"] == ["valve"]
    poles = np.sort_complex(np.linalg.eigvals(model["state_space"]["A"]))
    np.testing.assert_allclose(poles, POLES, rtol=0.01)


def test_a_refusal_on_one_rank_stops_all_and_keeps_the_old_model(mpi, records, write_csv, tmp_path):
    ramp = np.arange(500.0)
    slower = write_csv("slower.csv", t=ramp, u=np.sin(ramp), y=np.cos(ramp))
    (tmp_path / "model.json").write_text("old")
    result = mpi(2, records[0], slower, "-o", "model.json")
    assert result.returncode == 1
    assert "slower.csv" in result.stderr and "different sample times" in result.stderr
    assert (tmp_path / "model.json").read_text() == "old"

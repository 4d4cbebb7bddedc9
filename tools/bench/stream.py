"""`imrep identify --stream` on a pipe: peak memory, CPU time and accuracy, by record length."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy import signal

from plants import Array

DT = 1e-3
POLES = np.array([-40, -1 - 6j, -1 + 6j])
GAIN = 2.0
OFFSET = 50.0
CHUNK = 100_000


def fixed_width(values: Array, end: str) -> Array:
    """Rows of characters for values from 0 to 99.9999. printf would be slower than the reader."""
    digits = np.rint(1e4 * values).astype(np.int32)[:, None] // 10 ** np.arange(5, -1, -1) % 10
    return np.insert(digits.astype(np.uint8) + ord("0"), [2, 6], [ord("."), ord(end)], axis=1)


def record(samples: int) -> Iterator[bytes]:
    """Random levels held for 50 samples, and an output at 20 dB, as the text of a table."""
    random = np.random.default_rng(1)
    residues, poles, _ = signal.residue([-GAIN * np.prod(POLES).real], np.poly(POLES))
    states = np.zeros((len(poles), 1), complex)
    yield b"u,y\n"
    for _ in range(samples // CHUNK):
        u = np.repeat(random.integers(-4, 5, CHUNK // 50), 50)
        y = OFFSET + 0.35 * random.standard_normal(CHUNK)
        for k, (residue, pole) in enumerate(zip(residues, poles)):
            mode, states[k] = signal.lfilter([0, residue * np.expm1(pole * DT) / pole],
                                             [1, -np.exp(pole * DT)], u, zi=states[k])
            y += mode.real
        yield np.hstack([fixed_width(u + 5.0, ","), fixed_width(y, "\n")]).tobytes()


def peak_megabytes(process: int) -> float:
    """Since exec. The figure of wait4 would include the copy of Python that was forked."""
    status = Path(f"/proc/{process}/status").read_text().split()
    return int(status[status.index("VmHWM:") + 1]) / 1e3 if "VmHWM:" in status else 0


def measure(command: str, samples: int, path: Path) -> str:
    process = subprocess.Popen([command, "identify", "--stream", "-", "--dt", str(DT), "-o", path],
                               stdin=subprocess.PIPE, stdout=subprocess.DEVNULL,
                               stderr=subprocess.DEVNULL)
    assert process.stdin is not None
    before = os.times()
    with process.stdin:
        process.stdin.writelines(record(samples))
    peak = 0.0
    while process.returncode is None:
        peak = max(peak, peak_megabytes(process.pid))
        try:
            process.wait(0.005)
        except subprocess.TimeoutExpired:
            pass
    if process.returncode != 0:
        sys.exit(f"imrep ended with status {process.returncode}")
    seconds = sum(os.times()[2:4]) - sum(before[2:4])
    model = json.loads(path.read_text())
    poles = np.linalg.eigvals(model["state_space"]["A"])
    pole_error = max(np.min(np.abs(poles / pole - 1)) for pole in POLES)
    offset = model["output_offset"][0] - GAIN * (model["input_offset"][0] - 5)
    return (f"| {samples:.0e} | {peak:.0f} | {peak / (16e-6 * samples):.2g} | {seconds:.3g} "
            f"| {model['order']} | {pole_error:.1e} | {abs(offset - OFFSET):.1e} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="1e6 samples only")
    parser.add_argument("--most", type=float, default=1e8, help="the longest record")
    parser.add_argument("--command", default=os.environ.get("IMREP_COMMAND", "build/bin/imrep"))
    arguments = parser.parse_args()
    print("| samples | peak memory (MB) | over the samples' size | CPU time (s) | order (of 3) "
          "| largest pole error | offset error |")
    print("| --- | --- | --- | --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as folder:
        for samples in (10**6, 10**7, 10**8):
            if samples <= (1e6 if arguments.quick else arguments.most):
                print(measure(arguments.command, samples, Path(folder, "model.json")), flush=True)


if __name__ == "__main__":
    main()

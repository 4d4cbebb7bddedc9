"""Generated controllers on an emulated Cortex-M4. It prints the figures of docs/benchmarks.md."""

import re
import subprocess
from pathlib import Path

import numpy as np
import pytest

from closed_loops import LAGS, model_of, plant_of
from device_loops import LOOPS, STRICT, designed, noisy_run, write_code
from test_code import running

pytestmark = pytest.mark.filterwarnings("ignore::imrep.ImrepWarning")
HERE = Path(__file__).resolve().parent
COMPILER = ["arm-none-eabi-gcc", "-mcpu=cortex-m4", "-mthumb", "-mfloat-abi=hard",
            "-mfpu=fpv4-sp-d16", "-O2", "-fno-math-errno"]
INSTRUCTIONS_A_TICK = 40  # each takes a nanosecond, and the clock has 25 MHz


def build_firmware(code, folder):
    """The controller's bytes of flash and of RAM."""
    def run(*command):
        return subprocess.run(command, cwd=folder, check=True, timeout=120, text=True,
                              stdin=subprocess.DEVNULL, stdout=subprocess.PIPE).stdout
    run(*COMPILER, *STRICT, "-fstack-usage", "-c", write_code(code, folder, "loop"))
    assert set(run("arm-none-eabi-nm", "-uj", "loop.o").split()) <= {"memcpy", "memmove", "memset"}
    text, data, zeroed = map(int, run("arm-none-eabi-size", "loop.o").split()[6:9])
    # Nothing is recursive, so all frames together bound the stack.
    frames = re.findall(r"\t(\d+)\t(\w+)", (folder / "loop.su").read_text())
    assert all(kind == "static" for _, kind in frames)
    run(*COMPILER, "--specs=rdimon.specs", "-T", HERE / "mps2.ld", "-Wl,--no-warn-rwx-segments",
        HERE / "firmware.c", "loop.o", "-o", "firmware")
    return text + data, data + zeroed + sum(int(size) for size, _ in frames)


def check(title, name, code, folder, plant, expected, span):
    flash, ram = build_firmware(code, folder)
    m, instructions = expected.shape[1], []
    with subprocess.Popen(
            ["timeout", "120", "qemu-system-arm", "-M", "mps2-an386", "-display", "none",
             "-monitor", "none", "-serial", "none", "-icount", "shift=0", "-kernel", "firmware",
             "-semihosting-config", f"enable=on,arg=firmware,arg={len(plant.y)},arg={m}"],
            cwd=folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as board:
        def step(setpoints, readings):
            board.stdin.write(np.r_[setpoints, readings].astype("<f4").tobytes())
            *inputs, ticks = np.frombuffer(board.stdout.read(4 * (m + 1)), "<f4")
            instructions.append(INSTRUCTIONS_A_TICK * ticks)
            return np.array(inputs, float)
        difference = np.abs(noisy_run(name, step, plant) - expected).max() / span
    print(f"\n| {title} | {flash / 1000:.1f} | {ram / 1000:.1f} | {np.median(instructions):,.0f} / "
          f"{max(instructions):,.0f} | {100 * difference:.4f}% |")
    assert board.returncode == 0 and difference < 1e-3 and min(instructions) > 0
    assert m > 1 or (flash < 32000 and ram < 16000)


@pytest.mark.parametrize("name", LOOPS)
def test_the_predictive_controller(tmp_path, name):
    controller, plant, span = designed(name)
    check(name, name, controller.code("loop"), tmp_path, plant(),
          noisy_run(name, controller.step, plant()), span)


def test_the_pid_controller(tmp_path):
    tuning = model_of(*LAGS, 3).tune(dt=1, input_min=-1, input_max=1)
    with running(tuning.code("loop", precision="double"), tmp_path) as step:
        expected = noisy_run("single", step, plant_of(*LAGS, 3))
    check("PID", "single", tuning.code("loop"), tmp_path, plant_of(*LAGS, 3), expected, 2)

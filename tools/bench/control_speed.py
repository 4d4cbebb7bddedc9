#!/usr/bin/python3
"""Times the controller's steps beside DAQP and OSQP, warm-started on the same programmes.

Run it with a Python that has the packages daqp and osqp, after building the target step_timer.
"""

import argparse
import importlib
import json
import subprocess
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, sparse

Array = NDArray[np.float64]
Solutions = Iterator[tuple[Array, float]]  # with the time by the peer's own clock
RUNS = 5  # of which each step counts its fastest, here and within step_timer


def by_daqp(hessian: Array, rows: Array, lower: Array, upper: Array) -> Solutions:
    """Its workspace keeps the active set and its factors. The update is not timed.

    In 0.8.3, an update after which no limit is active spoils later solutions. One more unknown,
    apart from the others and always on its limit, prevents that.
    """
    hessian, rows = linalg.block_diag(hessian, 1), linalg.block_diag(rows, 1)
    lower, upper = np.c_[lower, np.ones(len(lower))], np.c_[upper, np.full(len(upper), 2)]
    solver = importlib.import_module("daqp").Model()
    solver.setup(hessian, np.zeros(len(hessian)), rows, upper[0].copy(), lower[0].copy())
    for low, high in zip(lower, upper):
        solver.update(bupper=high.copy(), blower=low.copy())
        x, _, _, info = solver.solve()
        yield np.array(x), info["solve_time"]


def by_osqp(hessian: Array, rows: Array, lower: Array, upper: Array) -> Solutions:
    """At its default accuracy. The update is not timed."""
    solver = importlib.import_module("osqp").OSQP()
    solver.setup(sparse.csc_matrix(hessian), np.zeros(len(hessian)), sparse.csc_matrix(rows),
                 lower[0], upper[0], verbose=False)
    for low, high in zip(lower, upper):
        solver.update(l=low, u=high)
        result = solver.solve()
        yield result.x, result.info.solve_time


def best_of(peer: Callable[..., Solutions], problem: dict[str, Any]) -> tuple[float, float, float]:
    """The median and the worst time, each in the form that suits it, and the largest difference.

    The forms are the controller's own, with the identity as Hessian, and that in the inputs, whose
    constraints are sparse. A soft limit has a slack variable.
    """
    slacks = np.diag(problem["softness"]**0.5)[:, problem["softness"] > 0]
    unknowns = len(problem["cost_root"])
    results = []
    for root in (np.eye(unknowns), problem["cost_root"]):
        rows = np.c_[problem["rows"] @ root, slacks]
        rows[np.abs(rows) < 1e-11] = 0
        hessian = linalg.block_diag(root.T @ root, np.eye(slacks.shape[1]))
        runs = [list(peer(hessian, rows, problem["lower"], problem["upper"])) for _ in range(RUNS)]
        times = np.min([[time for _, time in run] for run in runs], axis=0)
        found = np.array([root @ x[:unknowns] for x, _ in runs[0]])
        difference = np.abs(found - problem["solutions"]).max() / np.abs(problem["solutions"]).max()
        results.append((np.median(times), times.max(), difference))
    medians, worst, differences = zip(*results)
    return min(medians), min(worst), float(np.max(differences))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--timer", type=Path,
                        default=Path(__file__).resolve().parents[2] / "build/bin/step_timer")
    timer = parser.parse_args().timer
    print("Median / worst time in microseconds, and the relative difference of the solutions.\n")
    print("| plant, limits | unknowns, rows | whole step | its solver | DAQP | OSQP |")
    print("| --- " * 6 + "|")
    for channels in (1, 4):
        for limits in ("inputs", "rates", "outputs"):
            runs = [json.loads(subprocess.run([timer, str(channels), limits], capture_output=True,
                                              check=True).stdout) for _ in range(RUNS)]
            problem = {name: np.min([run[name] for run in runs], axis=0) for name in runs[0]}
            cells = [f"{1e6 * np.median(times):.1f} / {1e6 * times.max():.1f}"
                     for times in (problem["step_times"], problem["solver_times"])]
            for peer in (by_daqp, by_osqp):
                median, worst, difference = best_of(peer, problem)
                cells.append(f"{1e6 * median:.1f} / {1e6 * worst:.1f} ({difference:.0e})")
            rows, unknowns = problem["rows"].shape
            print(
                f"| {channels} x {channels}, {limits} | {unknowns}, {rows} | {' | '.join(cells)} |",
                flush=True)


if __name__ == "__main__":
    main()

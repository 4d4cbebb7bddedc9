#!/usr/bin/python3
"""Identifies disturbed plants, and judges tune, control and forecast on the true ones."""

import argparse
import warnings
from collections import defaultdict
from collections.abc import Iterable

import numpy as np

import disturbances
import imrep
from loops import BOUND, Loop, Pid, rules
from plants import Array

SITUATIONS = {name: (disturbances.DISTURBANCES | disturbances.BAD_SAMPLES)[name] for name in (
    "plain", "load_steps", "ramp", "two_hums", "heavy_tails", "mixed_spikes")}
Scores = dict[str, list[float]]


def judge_gains(scores: Scores, loop: Loop, model: imrep.Model) -> None:
    reference = loop.errors(loop.best_pi())[1]
    candidates: dict[str, Pid | None] = dict(rules(loop))
    for kind in ("pi", "pid"):
        try:
            tuning = model.tune(type=kind, dt=1)
            candidates[f"tune {kind}"] = Pid(tuning.kp, tuning.ki, tuning.kd, tuning.tf)
        except imrep.NoSolutionError:
            candidates[f"tune {kind}"] = None
    for name, pid in candidates.items():
        peak = loop.peak(pid) if pid else np.inf
        scores[f"{name}: Ms within 10% of the bound"].append(peak <= 1.1 * BOUND)
        scores[f"{name}: Ms"].append(peak)
        scores[f"{name}: load error"].append(
            loop.errors(pid)[1] / reference if pid and peak < np.inf else np.inf)


def judge_controller(scores: Scores, loop: Loop, model: imrep.Model, rest: Array) -> None:
    """`rest` is an input and an output at which the true plant stands still."""
    def run(gain: float, reach: float) -> tuple[float, bool, bool]:
        try:
            controller = model.controller(dt=1, input_min=rest[0] - reach, input_start=rest[0],
                                          input_max=rest[0] + reach)
        except imrep.NoSolutionError:
            return np.inf, False, True
        u, errors = loop.run(
            lambda r, y: float(controller.step(rest[1] + r, rest[1] + y)[0] - rest[0]), gain)
        settled = np.abs(errors[-len(errors) // 10:]).max() < 0.01
        return np.abs(errors).sum(), settled, np.abs(u).max() <= reach

    scores["control: error"].append(run(1, np.inf)[0] / sum(loop.errors(loop.best_pi())))
    scores["control: settles at 1.5 times the gain"].append(run(1.5, np.inf)[1])
    _, settled, within = run(1, 2)
    scores["control, inputs within 2: settles"].append(settled)
    scores["control, inputs within 2: keeps the limits"].append(within)


def judge_forecast(scores: Scores, model: imrep.Model, u: Array, y: Array, truth: Array,
                   first: int) -> None:
    """From ten origins in the rows from `first` on, which the model has not seen."""
    ahead = min(100, (len(u) - first) // 2)
    covered = []
    for origin in np.linspace(first, len(u) - ahead, 10, dtype=int):
        low, high = (side[origin:, 0] for side in
                     model.forecast(u[:origin + ahead], y[:origin], dt=1).band)
        future = truth[origin:origin + ahead]
        covered.append(np.where(np.isnan(future), np.nan, (low <= future) & (future <= high)))
    scores["forecast: covered"].append(float(np.nanmean(covered)))


def print_scores(columns: dict[str, Scores]) -> None:
    def figure(name: str, values: Iterable[float]) -> str:
        listed = list(values)
        if not listed:
            return "-"
        return (f"{np.median(listed):.2f}" if name.endswith(("error", "Ms"))
                else f"{np.mean(listed):.1%}")
    print("Errors are medians over that of the best PI for the true plant; Ms is a median.\n")
    print("| | all | " + " | ".join(columns) + " |\n" + "| --- " * (len(columns) + 2) + "|")
    for name in next(iter(columns.values())):
        every = figure(name, (value for scores in columns.values() for value in scores[name]))
        print(f"| {name} | {every} | "
              + " | ".join(figure(name, scores[name]) for scores in columns.values()) + " |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="2 runs of each situation, not 20")
    parser.add_argument("--seed", type=int, default=1000, help="the first")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", imrep.ImrepWarning)
    runs, known = 2 if arguments.quick else 20, 3 * disturbances.SAMPLES // 4
    columns: dict[str, Scores] = {}
    for index, (name, situation) in enumerate(SITUATIONS.items()):
        scores = columns[name] = defaultdict(list)
        for seed in range(runs):
            trial = situation(np.random.default_rng([arguments.seed + seed, index]))
            plant, ((_, u, y),) = trial.plant, trial.log()
            model = imrep.identify(u[:known], y[:known], dt=1, threads=1)
            loop = Loop(plant.above[0], plant.below, float(plant.delay), 3 * plant.horizon)
            judge_gains(scores, loop, model)
            judge_controller(scores, loop, model, np.zeros(2))
            judge_forecast(scores, model, u, y, trial.y[:, 0], known)
    print_scores(columns)


if __name__ == "__main__":
    main()

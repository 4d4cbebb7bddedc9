"""Accuracy of identify with no options: on known plants, and on the public records.

    accuracy.py [--quick] [--records FOLDER] [--runs N] [--first SEED] [--each] [NAME...]

A NAME is a section (records, others, disturbed, further, bad, white_noise) or one of their rows.
The first three need the public records, and beside their folder the tools that define the scores.
"""
import argparse
import importlib
import json
import sys
import time
import warnings
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import imrep
import numpy as np

import disturbances
from plants import Array, Experiment, random_experiment, rao_garnier

# Blind fits of Octave's subspace methods: the median and the best over orders 1 to 12.
PEER_FITS = {
    "hair_dryer": (91.1, 91.9), "robot_arm": (80.5, 95.1), "heating": (75.5, 82.0),
    "crane": (28.2, 70.9), "stirred_tank": (83.5, 88.0), "cd_arm": (65.0, 73.2),
    "winding": (73.6, 77.4), "steam_generator": (72.4, 77.1), "glass_furnace": (45.6, 56.0),
    "flutter": (-100, 52.8), "heater_board": (-41.2, 40.7),
}
OTHER_RECORDS = ["ball_beam", "positioner", "mirror", "steel_frame"]
VALIDATED_ON_ANOTHER_RUN = {"winding", "heater_board", "mirror"}


def print_row(*cells: object, head: bool = False) -> None:
    print("\n" * head + "| " + " | ".join(map(str, cells)) + " |", flush=True)
    if head:
        print_row(*["---"] * len(cells))


def scoring_tool(records: Path, name: str) -> Any:
    sys.dont_write_bytecode = True
    sys.path.append(str(records.parent / "tools"))
    return importlib.import_module(name)


def read_record(path: Path) -> tuple[Array, Array, float]:
    """The inputs, the outputs and the sample time."""
    table: Array = np.genfromtxt(path, delimiter=",", names=True)
    u, y = (np.column_stack([table[name] for name in table.dtype.names or () if name[0] == side])
            for side in "uy")
    return u, y, float(np.diff(table["t"]).mean())


def record_fit(folder: Path, name: str) -> tuple[imrep.Model, float, float]:
    """The model from the estimation record, its mean blind fit, and the seconds that it took."""
    u, y, dt = read_record(folder / f"{name}.estimation.csv")
    start = time.process_time()
    model = imrep.identify(u, y, dt=dt)
    seconds = time.process_time() - start
    fits = scoring_tool(folder, "blind").fit(
        json.loads(model.to_bytes()), (u, y), read_record(folder / f"{name}.validation.csv")[:2],
        dt, name in VALIDATED_ON_ANOTHER_RUN)
    return model, float(fits.mean()), seconds


def leading(values: Iterable[complex], most: int) -> str:
    words = [f"{x.real:.3g}" + (f"±{x.imag:.3g}j" if x.imag else "") for x in values if x.imag >= 0]
    return ", ".join(words[:most] + ["..."] * (len(words) > most))


def print_records(folder: Path, names: list[str]) -> None:
    print_row("record", "order", "blind fit", "peer, typical", "peer, tuned", "seconds",
              "slowest poles", "gain", "dead time", "warnings", head=True)
    fits = []
    for name in names:
        model, fit, seconds = record_fit(folder, name)
        fits.append(fit)
        print_row(name, model.order, f"{fit:.1f}", *PEER_FITS.get(name, ("", "")), f"{seconds:.2f}",
                  leading(sorted(model.poles, key=abs), 5), leading(model.gain.ravel(), 4),
                  leading(model.input_delay, 4), " ".join(w.code for w in model.warnings))
    if names == list(PEER_FITS):
        means = np.mean(fits), *np.mean(list(PEER_FITS.values()), 0)
        print_row("mean", "", *(f"{mean:.1f}" for mean in means), *[""] * 5)


def covered(model: imrep.Model, poles: Array) -> list[bool]:
    """Whether the 95% interval of each real and imaginary part holds the truth."""
    hits = []
    for pole in poles[poles.imag >= 0]:
        nearest = np.abs(model.poles - pole).argmin()
        miss, bound = model.poles[nearest] - pole, 1.96 * model.pole_errors[nearest]
        hits.append(abs(miss.real) <= bound.real)
        if pole.imag:
            hits.append(abs(miss.imag) <= bound.imag)
    return hits


def measure(make: Callable[[int], Experiment], seeds: range) -> tuple[Array, float, float]:
    """The excess of each run, the share with the true order, and the coverage in those."""
    excess, hits, right = [], [], 0
    for seed in seeds:
        run = make(seed)
        model = imrep.identify(run.u, run.y, dt=run.dt)
        excess.append(run.excess(model.validate(run.u, run.y, dt=run.dt).yhat))
        if model.order == len(run.poles):
            right += 1
            hits += covered(model, run.poles)
    return np.array(excess), right / len(seeds), float(np.mean(hits))


WHITE_NOISE: dict[str, tuple[Callable[[int], Experiment], int]] = {
    "random": (random_experiment, 400), "rao_garnier": (rao_garnier, 100),
    "rao_garnier_late": (lambda seed: rao_garnier(seed, 20), 100)}


def print_white_noise(names: list[str], seeds: Callable[[int], range]) -> None:
    print_row("plants", "runs", "median excess", "excess at most 1.5", "true order", "coverage",
              head=True)
    for name in names:
        make, runs = WHITE_NOISE[name]
        excess, right, coverage = measure(make, seeds(runs))
        print_row(name, len(excess), f"{np.median(excess):.2f}", f"{np.mean(excess <= 1.5):.1%}",
                  f"{right:.0%}", f"{coverage:.1%}")


class Case(NamedTuple):
    """A log of a plant with one input. The step responses start one sample before the step."""

    log: list[tuple[Array, Array, Array]]
    order: int
    gain: Array  # empty for an integrator
    true_step: Array
    oracle_step: Array


def own_case(make: Callable[[np.random.Generator], disturbances.Trial], seed: int) -> Case:
    trial = make(np.random.default_rng(seed))
    plant, t = trial.plant, np.arange(-1, trial.plant.horizon)
    return Case(trial.log(), len(plant.below) - 1, plant.above[:, -1] / plant.below[-1],
                plant.step(t), disturbances.oracle(trial).step(t))


def reference_case(tool: Any, name: str, seed: int) -> Case:
    run = tool.SITUATIONS[name](np.random.default_rng(seed))
    plant, step = run.plant, np.r_[0, np.ones(run.plant.horizon)]
    return Case([(np.arange(float(len(run.u))), run.u + 40, run.y + 70)], len(plant.den) - 1,
                plant.num[-1:] / plant.den[-1] if plant.den[-1] else np.zeros(0),
                plant.response(step)[:, None], tool.oracle(run).response(step)[:, None])


class Outcome(NamedTuple):
    """An error is the relative distance of a step response from the true one, at most 10."""

    error: float
    oracle_error: float
    spare_states: int
    coverage: float
    seconds: float
    remarks: str


def outcome_of(case: Case) -> Outcome:
    def error(step: Array) -> float:
        distance = np.linalg.norm(step - case.true_step) / np.linalg.norm(case.true_step)
        return float(np.fmin(distance, 10))

    data = imrep.Data(1, case.true_step.shape[1])
    for t, u, y in case.log:
        data.add(u, y, t=t)
    start = time.process_time()
    try:
        model = data.identify()
        u = np.r_[0, np.ones(len(case.true_step) - 1)] + model.input_offset
        step = model.simulate(u, dt=1).y - model.output_offset
    except imrep.Error as refusal:
        return Outcome(10, error(case.oracle_step), 0, 0, time.process_time() - start, str(refusal))
    gain, bound = model.gain[:, 0], 1.96 * model.gain_error[:, 0]
    hits = np.isfinite(gain) & (np.abs(gain - case.gain) <= bound) if len(case.gain) else np.nan
    return Outcome(error(step), error(case.oracle_step), model.order - case.order,
                   float(np.mean(hits)), time.process_time() - start,
                   " ".join([leading(model.poles, 5), *(w.code for w in model.warnings)]))


def print_situations(cases: dict[str, Callable[[int], Case]], seeds: range, each: bool) -> None:
    print_row("situation", "ratio", "median error", "oracle's", "wild", "too many states",
              "gain covered", "seconds a run", head=True)
    for name, make in cases.items():
        outcomes = [outcome_of(make(seed)) for seed in seeds]
        ours, best, spare, coverage, seconds = np.array([row[:-1] for row in outcomes]).T
        print_row(name, f"{np.linalg.norm(ours) / np.linalg.norm(best):.2f}",
                  f"{np.median(ours):.2%}", f"{np.median(best):.2%}",
                  f"{np.mean((ours > 0.2) & (ours > 4 * best)):.0%}", f"{np.mean(spare > 0):.0%}",
                  f"{coverage.mean():.0%}" if np.isfinite(coverage).all() else "",
                  f"{seconds.mean():.2f}")
        for seed, row in zip(seeds, outcomes if each else []):
            print(f"  seed {seed}: {row.error:.2%} against {row.oracle_error:.2%}, "
                  f"{row.spare_states:+} states; {row.remarks}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", metavar="NAME", help="by default everything")
    parser.add_argument("--quick", action="store_true", help="a twentieth of the runs")
    parser.add_argument("--records", type=Path, help="the folder of the public records")
    parser.add_argument("--runs", type=int, help="of each kind of simulated plant")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--each", action="store_true", help="list the runs of disturbed plants")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", imrep.ImrepWarning)
    unknown = set(arguments.names)

    def chosen(section: str, rows: Iterable[str]) -> list[str]:
        unknown.difference_update([section, *rows])
        return [row for row in rows if not arguments.names or {section, row} & set(arguments.names)]

    def seeds(usual: int) -> range:
        runs = arguments.runs or (usual // 20 if arguments.quick else usual)
        return range(arguments.first, arguments.first + runs)

    situations: dict[str, dict[str, Callable[[int], Case]]] = {
        section: {name: partial(own_case, make) for name, make in table.items()}
        for section, table in [("further", disturbances.DISTURBANCES),
                               ("bad", disturbances.BAD_SAMPLES)]}
    if arguments.records:
        tool = scoring_tool(arguments.records, "disturbed")
        situations = {"disturbed": {name: partial(reference_case, tool, name)
                                    for name in tool.SITUATIONS}, **situations}
        for section, rows in [("records", list(PEER_FITS)), ("others", OTHER_RECORDS)]:
            if names := chosen(section, rows):
                print_records(arguments.records, names)
    for section, cases in situations.items():
        if names := chosen(section, cases):
            print_situations({name: cases[name] for name in names}, seeds(40), arguments.each)
    if names := chosen("white_noise", WHITE_NOISE):
        print_white_noise(names, seeds)
    if unknown:
        parser.error(f"no section or row {', '.join(sorted(unknown))}; some need --records")


if __name__ == "__main__":
    main()

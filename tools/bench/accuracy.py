"""Accuracy of identify with no options: on known plants, and on the public records.

    accuracy.py [--quick] [--records FOLDER]
"""
import argparse
import warnings
from collections.abc import Callable
from pathlib import Path

import imrep
import numpy as np

from plants import Array, Experiment, random_experiment, rao_garnier

# Fits of Octave's subspace methods: the median and the best over orders 1 to 12.
PEER_FITS = {
    "hair_dryer": (86.3, 88.8), "robot_arm": (88.4, 97.0), "heating": (74.0, 85.8),
    "crane": (72.4, 76.4), "stirred_tank": (83.6, 88.0), "cd_arm": (64.5, 71.9),
    "winding": (74.2, 78.3), "steam_generator": (72.2, 77.3), "ball_beam": (80.7, 90.5),
}


def read_record(path: Path) -> tuple[Array, Array, float]:
    """The inputs, the outputs and the sample time."""
    table: Array = np.genfromtxt(path, delimiter=",", names=True)
    u, y = (np.column_stack([table[name] for name in table.dtype.names or () if name[0] == side])
            for side in "uy")
    return u, y, float(np.diff(table["t"]).mean())


def record_fit(folder: Path, name: str) -> tuple[int, float]:
    """The order from the estimation record, and its mean fit on the validation record."""
    u, y, dt = read_record(folder / f"{name}.estimation.csv")
    model = imrep.identify(u, y, dt=dt)
    u, y, dt = read_record(folder / f"{name}.validation.csv")
    return model.order, float(model.validate(u, y, dt=dt).fit.mean())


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


def measure(make: Callable[[int], Experiment], runs: int) -> tuple[Array, float, float]:
    """The excess of each run, the share with the true order, and the coverage in those."""
    excess, hits, right = [], [], 0
    for seed in range(runs):
        run = make(seed)
        model = imrep.identify(run.u, run.y, dt=run.dt)
        excess.append(run.excess(model.validate(run.u, run.y, dt=run.dt).yhat))
        if model.order == len(run.poles):
            right += 1
            hits += covered(model, run.poles)
    return np.array(excess), right / runs, float(np.mean(hits))


def print_known_plants(quick: bool) -> None:
    print("| plants | runs | median excess | excess at most 1.5 | true order | coverage |")
    print("| --- | --- | --- | --- | --- | --- |")
    families: list[tuple[str, Callable[[int], Experiment], int]] = [
        ("random", random_experiment, 400), ("Rao-Garnier", rao_garnier, 100),
        ("the same, 20 samples late", lambda seed: rao_garnier(seed, 20), 100)]
    for name, make, runs in families:
        excess, right, coverage = measure(make, runs // 20 if quick else runs)
        print(f"| {name} | {len(excess)} | {np.median(excess):.2f} | {np.mean(excess <= 1.5):.1%} "
              f"| {right:.0%} | {coverage:.1%} |")


def print_records(folder: Path) -> None:
    print("\n| record | order | fit | peer, typical | peer, tuned |")
    print("| --- | --- | --- | --- | --- |")
    rows: list[tuple[float, float, float]] = []
    for name, peer in PEER_FITS.items():
        if name == "ball_beam":
            print("| mean of these | | {:.1f} | {:.1f} | {:.1f} |".format(*np.mean(rows, 0)))
        order, fit = record_fit(folder, name)
        rows.append((fit, *peer))
        print("| {} | {} | {:.1f} | {} | {} |".format(name, order, *rows[-1]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="a twentieth of the runs")
    parser.add_argument("--records", type=Path, help="the folder of the public records")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", imrep.ImrepWarning)
    print_known_plants(arguments.quick)
    if arguments.records:
        print_records(arguments.records)


if __name__ == "__main__":
    main()

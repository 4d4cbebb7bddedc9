"""Time of a whole identify beside Octave's moen4 at orders 2 to 12, and growth with the length.

    identify_speed.py [--quick] [--records FOLDER] [--command IMREP]
"""
import argparse
import os
import subprocess
import tempfile
import time
import warnings
from pathlib import Path

import imrep
import numpy as np
from scipy import io, signal

from accuracy import read_record
from plants import Array, rao_garnier

# The search that a user does by hand. An order at which moen4 fails still counts its time.
OCTAVE_SEARCH = """
pkg load control; warning off; load record.mat; data = iddata(y, u, dt); best = Inf;
for repeat = 1:repeats
  start = cputime;
  for order = 2:12
    try
      moen4(data, order, "s", 15);
    end
  end
  best = min(best, cputime - start);
end
printf("%g", best);
"""


def octave_seconds(u: Array, y: Array, dt: float, repeats: int, folder: Path) -> float:
    centred = {name: (x - x.mean(0)) / x.std(0) for name, x in (("u", u), ("y", y))}
    io.savemat(folder / "record.mat", {**centred, "dt": dt, "repeats": float(repeats)})
    return float(subprocess.run(["octave-cli", "--quiet", "--eval", OCTAVE_SEARCH], cwd=folder,
                                check=True, capture_output=True, text=True).stdout)


def our_seconds(u: Array, y: Array, dt: float) -> float:
    start = time.process_time()
    imrep.identify(u, y, dt=dt)
    return time.process_time() - start


def print_against_octave(records: Path | None, repeats: int, folder: Path) -> None:
    benchmark = rao_garnier(0)
    cases = {"Rao-Garnier": (benchmark.u, benchmark.y, benchmark.dt)}
    if records:
        cases["steam_generator"] = read_record(records / "steam_generator.estimation.csv")
    print("| record | imrep | moen4, orders 2 to 12 | ratio |\n| --- | --- | --- | --- |")
    for name, record in cases.items():
        ours = min(our_seconds(*record) for _ in range(repeats))
        theirs = octave_seconds(*record, repeats, folder)
        print(f"| {name} | {ours:.3f} s | {theirs:.3f} s | {ours / theirs:.2f} |")


def write_long_record(path: Path, samples: int) -> None:
    rng = np.random.default_rng(samples)
    u = np.repeat(rng.choice([-1.0, 1.0], samples // 7 + 1), 7)[:samples]
    numerator, denominator, _ = signal.cont2discrete(([-6400, 1600], [1, 5, 408, 416, 1600]), 0.01)
    y = signal.lfilter(numerator[0], denominator, u) + 0.5 * rng.standard_normal(samples)
    np.savetxt(path, np.c_[u, y], fmt="%.6g", delimiter=",", header="u,y", comments="")


def print_growth(command: str, lengths: list[int], folder: Path) -> None:
    print("\n| samples | order | time | peak memory | 4 x samples + 100 MB |")
    print("| --- | --- | --- | --- | --- |")
    for samples in lengths:
        write_long_record(folder / "long.csv", samples)
        # A child of this process would start with its memory, so GNU time does the measuring.
        subprocess.run(["time", "-f", "%U %S %M", "-o", "usage", command, "identify", "long.csv",
                        "--dt", "0.01", "--threads", "1", "-o", "long.json"],
                       cwd=folder, check=True, capture_output=True)
        user, system, kibibytes = map(float, (folder / "usage").read_text().split())
        print(f"| {samples:.0e} | {imrep.Model.load(folder / 'long.json').order} "
              f"| {user + system:.2f} s | {kibibytes * 1024e-6:.0f} MB "
              f"| {4 * 16e-6 * samples + 100:.0f} MB |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="one repeat, and 1e5 samples only")
    parser.add_argument("--records", type=Path, help="the folder of the public records")
    parser.add_argument("--command", default="build/bin/imrep", help="the imrep executable")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", imrep.ImrepWarning)
    with tempfile.TemporaryDirectory() as folder:
        print_against_octave(arguments.records, 1 if arguments.quick else 5, Path(folder))
        print_growth(os.path.abspath(arguments.command),
                     [10**5] if arguments.quick else [10**5, 10**6, 10**7], Path(folder))


if __name__ == "__main__":
    main()

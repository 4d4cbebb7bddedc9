"""The time of the whole command `imrep identify`, on one thread unless a row says otherwise.

    identify_speed.py [--quick] [--records FOLDER] [--release PREFIX] [SECTION...]

The sections are logs (the real ones), large (records with many states, outputs or distinct steps),
octave (beside moen4 at orders 2 to 12), samples, outputs and experiments (growth with their
number), and cores (two against one).
"""
import argparse
import json
import os
import subprocess
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy import io, signal

from accuracy import VALIDATED_ON_ANOTHER_RUN, read_record, scoring_tool
from plants import Array, rao_garnier
from timing import Build, add_build_arguments, builds_of, print_row

SECTIONS = ["logs", "large", "octave", "samples", "outputs", "experiments", "cores"]
PAIRS_OF_RUNS = 9  # on one core and on two, of which the medians count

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


class Run(NamedTuple):
    seconds: float  # of CPU time
    elapsed: float
    megabytes: float
    model: dict[str, Any]


def identify(build: Build, folder: Path, *arguments: object, threads: int = 1) -> Run:
    # A child of this process would start with its memory, so GNU time measures that. Its times
    # are too coarse.
    usage, model = folder / "usage", folder / "model.json"
    before = os.times().elapsed
    with subprocess.Popen(["time", "-f", "%M", "-o", usage, build.command, "identify",
                           *map(str, arguments), "--threads", str(threads), "-o", model],
                          stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        _, status, used = os.wait4(process.pid, 0)
    if status != 0:
        raise RuntimeError(f"the {build.name} refused {arguments}")
    return Run(used.ru_utime + used.ru_stime, os.times().elapsed - before,
               float(usage.read_text()) * 1024e-6, json.loads(model.read_text()))


def write_record(path: Path, u: Array, y: Array, dt: float) -> Path:
    u, y = (x.reshape(len(x), -1) for x in (u, y))
    names = [f"{side}{j + 1}" for side, x in (("u", u), ("y", y)) for j in range(x.shape[1])]
    np.savetxt(path, np.c_[dt * np.arange(len(u)), u, y], delimiter=",", comments="",
               fmt=["%.12g"] + ["%.6g"] * len(names), header=",".join(["t", *names]))
    return path


def large_cases(records: Path, folder: Path) -> dict[str, list[Path]]:
    wheels = sorted((records.parent / "cases" / "field").glob("wheel_*.csv"))
    return {"steel_frame": [records / "steel_frame.estimation.csv"],
            "mirror": [records / "mirror.estimation.csv"], "wheel": wheels,
            "long uneven log": [records.parent / "cases" / "field" / "long_uneven_log.csv"],
            "wheel, uniform clock": [write_record(folder / path.name, *read_record(path))
                                     for path in wheels]}


def blind_fit(records: Path, name: str, model: dict[str, Any]) -> str:
    if not (records / f"{name}.validation.csv").exists():
        return "none"
    u, y, dt = read_record(records / f"{name}.estimation.csv")
    fits = scoring_tool(records, "blind").fit(
        model, (u, y), read_record(records / f"{name}.validation.csv")[:2], dt,
        name in VALIDATED_ON_ANOTHER_RUN)
    return f"{fits.mean():.1f}"


def print_large(builds: list[Build], records: Path, folder: Path) -> None:
    print_row("record", *(f"{build.name}: time, order, blind fit" for build in builds), head=True)
    for name, files in large_cases(records, folder).items():
        runs = [identify(build, folder, *files) for build in builds]
        print_row(name, *(f"{run.seconds:.3g} s, {run.model['order']}, "
                          f"{blind_fit(records, name, run.model)}" for run in runs))


def print_logs(builds: list[Build], logs: Path, folder: Path) -> None:
    answers = json.loads((logs / "answers.json").read_text())
    times = np.array([[identify(build, folder, *(logs / file for file in answer["files"]),
                                *answer["options"]).seconds for build in builds]
                      for answer in answers.values()])
    print_row(f"{len(times)} real logs", *(build.name for build in builds), head=True)
    for name, row in (("all", times.sum(0)), ("the median", np.median(times, 0)),
                      ("the slowest", times.max(0))):
        print_row(name, *(f"{seconds:.3g} s" for seconds in row))


def print_experiments(builds: list[Build], counts: list[int], folder: Path) -> None:
    rows = 200
    u, y = made_record(rows * counts[-1], 1)
    files = [write_record(folder / f"part{k}.csv", u[k:k + rows], y[k:k + rows], 0.01)
             for k in range(0, len(u), rows)]
    print_row(f"records of {rows} samples", *(f"{build.name}: time, order (of 4)"
                                              for build in builds), head=True)
    for count in counts:
        runs = [identify(build, folder, *files[:count]) for build in builds]
        print_row(count, *(f"{run.seconds:.3g} s, {run.model['order']}" for run in runs))


def print_cores(build: Build, records: Path, folder: Path) -> None:
    print_row("record", "elapsed on one core", "on two", "times faster", "least and most of a pair",
              head=True)
    for name, files in large_cases(records, folder).items():
        pairs = np.array([[identify(build, folder, *files, threads=threads).elapsed
                           for threads in (1, 2)] for _ in range(PAIRS_OF_RUNS)])
        one, two = np.median(pairs, axis=0)
        ratios = pairs[:, 0] / pairs[:, 1]
        print_row(name, f"{one:.3g} s", f"{two:.3g} s", f"{one / two:.2f}",
                  f"{ratios.min():.2f} to {ratios.max():.2f}")


def print_octave(builds: list[Build], records: Path | None, repeats: int, folder: Path) -> None:
    benchmark = rao_garnier(0)
    files = {"Rao-Garnier": write_record(folder / "short.csv", benchmark.u, benchmark.y,
                                         benchmark.dt)}
    if records:
        files["steam_generator"] = records / "steam_generator.estimation.csv"
    print_row("record", "moen4, orders 2 to 12",
              *(f"{build.name}, times as long" for build in builds), head=True)
    for name, file in files.items():
        peer = octave_seconds(*read_record(file), repeats, folder)
        ours = [min(identify(build, folder, file).seconds for _ in range(repeats))
                for build in builds]
        print_row(name, f"{peer:.3f} s", *(f"{t:.3f} s, {t / peer:.2f}" for t in ours))


def made_record(samples: int, outputs: int) -> tuple[Array, Array]:
    """The Rao-Garnier plant. Further outputs are other mixtures of its states."""
    random = np.random.default_rng(samples)
    u = np.repeat(random.choice([-1.0, 1.0], samples // 7 + 1), 7)[:samples]
    numerators = [[-6400, 1600], *([160, 6400, 1600] * random.normal(size=(outputs - 1, 3)))]
    sampled = [signal.cont2discrete((each, [1, 5, 408, 416, 1600]), 0.01) for each in numerators]
    y = np.column_stack([signal.lfilter(b[0], a, u) for b, a, _ in sampled])
    return u, y + 0.5 * random.standard_normal(y.shape)


def print_growth(builds: list[Build], sizes: list[tuple[int, int]], folder: Path) -> None:
    print_row("samples", "outputs", "4 x samples + 100 MB",
              *(f"{build.name}: time, peak memory, order (of 4)" for build in builds), head=True)
    for samples, outputs in sizes:
        file = write_record(folder / "long.csv", *made_record(samples, outputs), 0.01)
        runs = [identify(build, folder, file) for build in builds]
        print_row(f"{samples:.0e}", outputs, f"{32e-6 * samples * (1 + outputs) + 100:.0f} MB",
                  *(f"{run.seconds:.3g} s, {run.megabytes:.0f} MB, {run.model['order']}"
                    for run in runs))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help="by default all")
    parser.add_argument("--quick", action="store_true", help="small records only")
    parser.add_argument("--records", type=Path, help="the folder of the public records")
    add_build_arguments(parser)
    arguments = parser.parse_args()
    builds, records, quick = builds_of(arguments), arguments.records, arguments.quick
    sections = set(arguments.sections or SECTIONS)
    if not sections <= set(SECTIONS):
        parser.error(f"the sections are {', '.join(SECTIONS)}")
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if "logs" in sections and records and not quick:
            print_logs(builds, records.parent / "logs", folder)
        if "large" in sections and records and not quick:
            print_large(builds, records, folder)
        if "octave" in sections:
            print_octave(builds, records, 2 if quick else 5, folder)
        if "samples" in sections:
            print_growth(builds, [(10**k, 1) for k in range(5, 6 if quick else 8)], folder)
        if "outputs" in sections:
            print_growth(builds, [(5000, 2**k) for k in range(3 if quick else 7)], folder)
        if "experiments" in sections:
            print_experiments(builds, [20] if quick else [20, 150, 600], folder)
        if "cores" in sections and records and not quick:
            print_cores(builds[0], records, folder)


if __name__ == "__main__":
    main()

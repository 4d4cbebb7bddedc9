#!/usr/bin/python3
"""Times `imrep inspect` on CSV files of 100 MB beside pandas.read_csv."""

import argparse
import math
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np  # noqa: E402
import pandas as pd  # noqa: E402

# A title, the header, a row, and what pandas must be told.
FORMS: list[tuple[str, str, str, dict[str, Any]]] = [
    ("3 columns, 17 digits", "t,u,y", "{0:.3f},{1!r},{2!r}", {}),
    ("3 columns, 6 digits", "t,u,y", "{0:.3f},{1:.6g},{2:.6g}", {}),
    ("9 columns, 10 digits", "t,u1,u2,u3,u4,y1,y2,y3,y4", "{0:.3f}" + ",{1:.10g},{2:.10g}" * 4, {}),
    ("decimal commas", "t;u;y", "{0:.3f};{1:.6f};{2:.6f}", {"sep": ";", "decimal": ","}),
    ("dates", "t,u,y", "{3},{1:.6g},{2:.6g}", {"parse_dates": ["t"]}),
]


def write_table(path: Path, header: str, row: str, size: float) -> int:
    """Writes about `size` bytes, and returns the number of rows."""
    random = np.random.default_rng(1)
    rows = 0
    with path.open("w") as file:
        file.write(header + "\n")
        while file.tell() < size:
            ticks = np.arange(rows, rows + 10000)
            stamps = np.datetime_as_string(np.datetime64("2024-03-01", "ms") + ticks)
            cells = zip((ticks / 1000).tolist(), *random.normal(size=(2, ticks.size)).tolist(),
                        stamps.tolist())
            text = "".join(row.format(*values) + "\n" for values in cells)
            file.write(text.replace(".", ",") if ";" in header else text)
            rows += ticks.size
    return rows


def our_time(command: str, path: Path, rows: int) -> float:
    """The CPU time of the whole process, its start included."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    result = subprocess.run([command, "inspect", path], capture_output=True, text=True, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if f" {rows} samples" not in result.stdout:
        sys.exit(f"imrep did not read {rows} rows: {result.stdout}")
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def pandas_time(path: Path, rows: int, options: dict[str, Any]) -> float:
    start = time.process_time()
    if len(pd.read_csv(path, **options)) != rows:
        sys.exit(f"pandas did not read {rows} rows")
    return time.process_time() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="files of 5 MB, read once")
    built = Path(__file__).resolve().parents[2] / "build" / "bin" / "imrep"
    parser.add_argument("--command", default=os.environ.get("IMREP_COMMAND", str(built)))
    arguments = parser.parse_args()
    size, repeats = (5e6, 1) if arguments.quick else (1e8, 3)
    print(f"| {size / 1e6:.0f} MB of CSV | rows | imrep (s) | pandas (s) | times faster |")
    print("| --- | --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table.csv"
        for title, header, row, options in FORMS:
            rows = write_table(path, header, row, size)
            ours = theirs = math.inf
            for _ in range(repeats):
                ours = min(ours, our_time(arguments.command, path, rows))
                theirs = min(theirs, pandas_time(path, rows, options))
            print(f"| {title} | {rows} | {ours:.3f} | {theirs:.3f} | {theirs / ours:.1f} |",
                  flush=True)


if __name__ == "__main__":
    main()

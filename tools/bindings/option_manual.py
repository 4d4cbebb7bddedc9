#!/usr/bin/python3
"""Writes docs/options.md from the option tables of the library in build/, or of IMREP_LIBRARY."""

import os
import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
INTRODUCTION = """# Options

Each task of the library has a table of options, which every way in shares:

| way in | example |
| --- | --- |
| command | `--max-order 6` |
| C and Fortran | `imrep_options_set_integer(options, "max_order", 6)` |
| Python | `max_order=6`; a switch is `True` or `False`, and `lambda` is `lambda_` |

An option that is set is honoured or refused, never ignored. A default of `auto` leaves the value to
the library. `tools/bindings/option_manual.py` writes this page from the library's own tables.
"""


def text() -> str:
    import imrep

    header = (ROOT / "include/imrep/imrep.h").read_text(encoding="utf-8")
    tasks = re.findall(r'"(\w+)"', re.findall(r"options for a task:([^.]*)", header)[0])
    lines = [INTRODUCTION]
    for task in tasks:
        lines += [f"## {task}\n", "| name | type | range | default | meaning |", "| --- " * 5 + "|"]
        for name, kind, allowed, default, meaning in imrep.describe_options(task):
            cells = [f"`{name}`", kind, allowed.replace("|", ", "), default,
                     meaning.replace("|", "\\|")]
            lines.append(f"| {' | '.join(cells)} |")
        lines.append("")
    return "\n".join(lines)


if __name__ == "__main__":
    os.environ.setdefault("IMREP_LIBRARY", str(ROOT / "build/lib/libimrep.so"))
    sys.path.insert(0, str(ROOT / "tools/python"))
    (ROOT / "docs/options.md").write_text(text(), encoding="utf-8")

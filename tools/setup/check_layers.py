#!/usr/bin/python3
"""Checks that includes run one way, between folders and modules, and that no folder is crowded.

The order of the folders is that of the map in CONTRIBUTING.md.
"""
import graphlib
import re
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
MOST_SOURCES = 16
# The headers of imrep_common, which are all that the tools may take from lib.
COMMON = {f"base/{name}.hpp"
          for name in ("error", "format", "json_text", "output_file", "platform", "text")}


def includes_of(tree: Path) -> dict[Path, set[Path]]:
    """The modules that each includes; a module is a header and its source, without the suffix."""
    includes: dict[Path, set[Path]] = {}
    for file in sorted(tree.rglob("*.[ch]pp")):
        module = file.with_suffix("")
        headers = (tree / name for name in re.findall(r'^#include "(.+)"', file.read_text(), re.M))
        includes.setdefault(module, set()).update(h.with_suffix("") for h in headers if h.exists())
        includes[module].discard(module)
    return includes


def faults_of(tree: Path, folders: list[Path]) -> Iterator[str]:
    includes = includes_of(tree)
    for module, included in includes.items():
        if module.parent not in folders:
            yield f"{module}: its folder is not in the map"
            continue
        for other in included:
            if other.parent in folders[folders.index(module.parent) + 1:]:
                yield f"{module} includes {other}, which is below it in the map"
    try:
        graphlib.TopologicalSorter(includes).prepare()
    except graphlib.CycleError as error:
        yield "a cycle: " + " <- ".join(map(str, error.args[1]))
    for folder, count in Counter(file.parent for file in tree.rglob("*.cpp")).items():
        if count > MOST_SOURCES and folder.name != "capi":
            yield f"{folder} has {count} sources, over {MOST_SOURCES}"


def reaches_into_the_library() -> Iterator[str]:
    for file in sorted((ROOT / "tools").rglob("*.[ch]pp")):
        for name in re.findall(r'^#include "(.+)"', file.read_text(), re.M):
            if (ROOT / "lib" / name).exists() and name not in COMMON:
                yield f"{file} includes {name}, which is the library's own"


def main() -> int:
    guide = (ROOT / "CONTRIBUTING.md").read_text()
    folders = [ROOT / name for name in re.findall(r"^\| `([a-z_/]+)` \|", guide, re.M)]
    faults = [fault for tree in ("lib", "tools/cli") for fault in faults_of(ROOT / tree, folders)]
    faults += reaches_into_the_library()
    for fault in faults:
        print(fault.replace(f"{ROOT}/", ""))
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())

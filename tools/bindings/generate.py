#!/usr/bin/python3
"""Writes the Fortran module, the ctypes layer and the version script from include/imrep/imrep.h."""

import argparse
import sys
from pathlib import Path

import fortran_module
import header
import python_module
import version_script

ROOT = Path(__file__).resolve().parents[2]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true",
                        help="write nothing, and fail where a file has drifted from the header")
    check = parser.parse_args().check
    try:
        interface = header.parse(ROOT / "include/imrep/imrep.h")
        files = {"include/imrep/imrep.f90": fortran_module.write(interface),
                 "tools/python/imrep/_abi.py": python_module.write(interface),
                 "cmake/imrep.map": version_script.write(
                     interface, (ROOT / "cmake/imrep.map").read_text(encoding="utf-8"))}
    except header.HeaderError as error:
        sys.exit(f"imrep.h: {error}")
    stale = [name for name, text in files.items()
             if not (ROOT / name).exists() or (ROOT / name).read_text(encoding="utf-8") != text]
    for name in stale:
        if check:
            print(f"{name} has drifted from imrep.h; run tools/bindings/generate.py")
        else:
            (ROOT / name).write_text(files[name], encoding="utf-8")
    return 1 if check and stale else 0


if __name__ == "__main__":
    sys.exit(main())

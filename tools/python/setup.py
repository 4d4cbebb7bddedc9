"""Puts libimrep into the wheel: the one that IMREP_LIBRARY names, or else a fresh build."""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py
from setuptools.command.sdist import sdist

HERE = Path(__file__).resolve().parent
LIBRARY_SOURCES = ["CMakeLists.txt", "cmake", "include", "lib"]
# An sdist carries the library's sources; a checkout has them at its root.
ROOT = HERE / "native" if (HERE / "native").is_dir() else HERE.parents[1]
VERSION = re.findall(r"project\(imrep VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0]


def built_library(folder: str) -> str:
    if shutil.which("cmake") is None:
        raise SystemExit("imrep needs CMake to build its library; see docs/building.md")
    subprocess.run(["cmake", "-S", str(ROOT), "-B", folder, "-DIMREP_BUILD_TOOLS=OFF",
                    "-DIMREP_INSTALL=OFF"], check=True)
    jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(os.cpu_count() or 1)
    subprocess.run(["cmake", "--build", folder, "--parallel", jobs], check=True)
    return f"{folder}/lib/libimrep.so"


class BuildWithLibrary(build_py):
    def run(self) -> None:
        super().run()
        if os.name == "nt":  # there the package uses the DLL of the zip
            return
        with tempfile.TemporaryDirectory() as folder:
            shutil.copy(os.environ.get("IMREP_LIBRARY") or built_library(folder),
                        Path(self.build_lib, "imrep", f"libimrep.so.{VERSION.split('.')[0]}"))


class SourcesWithLibrary(sdist):
    def make_release_tree(self, base_dir: str, files: list[str]) -> None:
        super().make_release_tree(base_dir, files)
        native = Path(base_dir, "native")
        native.mkdir(exist_ok=True)
        for name in LIBRARY_SOURCES:
            if (ROOT / name).is_dir():
                shutil.copytree(ROOT / name, native / name, dirs_exist_ok=True)
            else:
                shutil.copy(ROOT / name, native)


class BinaryDistribution(Distribution):
    def has_ext_modules(self) -> bool:
        return True


# setuptools has had the command since 70.1; before, the package wheel supplied it.
bdist_wheel: Any = Distribution().get_command_class("bdist_wheel")


class WheelForAnyPython(bdist_wheel):
    """ctypes ties the wheel to a platform, but to no version of Python."""

    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", super().get_tag()[2]


setup(version=VERSION, distclass=BinaryDistribution,
      cmdclass={"build_py": BuildWithLibrary, "sdist": SourcesWithLibrary,
                "bdist_wheel": WheelForAnyPython})

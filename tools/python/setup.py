"""Puts libimrep into the wheel: the one that IMREP_LIBRARY names, or else a fresh build."""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py
from wheel.bdist_wheel import bdist_wheel

ROOT = Path(__file__).resolve().parents[2]
VERSION = re.findall(r"project\(imrep VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0]


def built_library(folder: str) -> str:
    subprocess.run(["cmake", "-S", str(ROOT), "-B", folder, "-DIMREP_BUILD_TOOLS=OFF",
                    "-DIMREP_BUILD_TESTS=OFF"], check=True)
    subprocess.run(["cmake", "--build", folder, "--parallel", str(os.cpu_count() or 1)], check=True)
    return f"{folder}/lib/libimrep.so"


class BuildWithLibrary(build_py):
    def run(self) -> None:
        super().run()
        with tempfile.TemporaryDirectory() as folder:
            shutil.copy(os.environ.get("IMREP_LIBRARY") or built_library(folder),
                        Path(self.build_lib, "imrep", f"libimrep.so.{VERSION.split('.')[0]}"))


class BinaryDistribution(Distribution):
    def has_ext_modules(self) -> bool:
        return True


class WheelForAnyPython(bdist_wheel):
    """ctypes ties the wheel to a platform, but to no version of Python."""

    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", super().get_tag()[2]


setup(version=VERSION, distclass=BinaryDistribution,
      cmdclass={"build_py": BuildWithLibrary, "bdist_wheel": WheelForAnyPython})

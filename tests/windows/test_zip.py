"""The zip for Windows, unpacked and run under Wine. `.ci/run windows` sets the environment."""

import json
import os
import re
import shutil
import subprocess
import zipfile
from pathlib import Path

import numpy as np
import pytest
import xlsxwriter

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ["IMREP_WINDOWS_BUILD"])
EXAMPLES = ROOT / "docs" / "examples"


def wine(*arguments, status=0, stdin=b"", **variables):
    result = subprocess.run(["wine", *map(str, arguments)], input=stdin, capture_output=True,
                            env=os.environ | variables, timeout=300)
    assert result.returncode == status, result.stderr
    return (result.stderr if status else result.stdout).decode()


@pytest.fixture(scope="session")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("zip") / "Program Files é"
    zipfile.ZipFile(max(BUILD.glob("imrep-*-win64.zip"))).extractall(folder)
    return next(folder.iterdir())


@pytest.fixture
def imrep(prefix, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *arguments, **options: wine(prefix / "bin" / "imrep.exe", *arguments, **options)


def headers_of(binary):
    return subprocess.check_output(["x86_64-w64-mingw32-objdump", "-p", binary], text=True)


def check_poles(printed):
    """Of docs/examples/identify.c and its kin."""
    poles = [float(line.split()[1]) for line in printed.splitlines()]
    assert poles == pytest.approx([-1, -4], rel=0.01)


def test_the_dll_exports_the_header_and_nothing_else(prefix):
    header = subprocess.check_output(["cc", "-E", prefix / "include/imrep/imrep.h"], text=True)
    names = headers_of(prefix / "bin/imrep.dll").split("[Ordinal/Name Pointer] Table")[1]
    exported = re.findall(r"\] (\S+)", names.split("\n\n")[0])
    assert sorted(exported) == sorted(re.findall(r"(imrep_\w+)\(", header))


def test_the_zip_has_every_dll_that_windows_lacks(prefix):
    def imports(binary):
        names = re.findall(r"DLL Name: (\S+)\.dll", headers_of(binary))
        return {name.lower() for name in names if not name.startswith("api-ms-win-crt-")}

    windows = {"advapi32", "kernel32", "msvcrt"}
    binaries = list((prefix / "bin").iterdir())
    assert set().union(*map(imports, binaries)) - windows == {file.stem for file in binaries}
    assert imports(prefix / "bin/imrep.dll") - windows == {"openblas"}


def test_the_three_commands_of_the_readme(imrep):
    shutil.copytree(EXAMPLES, "docs/examples")
    lines = re.search(r"```sh\n(.*?)```", (ROOT / "README.md").read_text(), re.S)[1].splitlines()
    identify, tune, control = (line.split("./run ")[1].split() for line in lines)
    imrep(*identify)
    assert "</svg>" in Path("plant.html").read_text()
    # docs/images/overview.py has the true plant.
    facts = json.loads(imrep("show", "plant.json", "--json"))
    assert facts["reliable"] and facts["gain"][0][0] == pytest.approx(0.5, rel=0.05)
    gains = json.loads(imrep(*tune, "--json"))
    assert gains["kp"] > 0 and gains["ki"] > 0 and 1.1 < gains["ms"] < 2
    cold, hot = (float(imrep(*control, stdin=line)) for line in (b"65 50 \r\n", b"35 50 \r\n"))
    assert 0 <= hot < 40 < cold <= 100


def test_names_of_files_and_columns_in_any_script(imrep):
    Path("Kühler 水").mkdir()
    Path("Kühler 水/журнал.csv").write_bytes("t,Ventil Ω,温度\r\n0,1,2\r\n1,3,4\r\n".encode("utf-16"))
    imrep("inspect", r"Kühler 水\журнал.csv", "--inputs", "温度", "--outputs", "Ventil Ω",
          "-o", r"Kühler 水\έξοδος.csv")
    assert Path("Kühler 水/έξοδος.csv").read_bytes() == "t,温度,Ventil Ω\n0,2,1\n1,4,3\n".encode()


def test_standard_input_is_bytes(imrep):
    # Ě is 1A 01 in UTF-16, and as text a stream would end at that Ctrl-Z.
    table = "t,Ě,y\n0,1,2\n1,3,4\n"
    assert imrep("inspect", "-", "-o", "-", stdin=table.encode("utf-16")) == table


def test_a_file_is_replaced_whole_or_not_at_all(imrep, tmp_path):
    Path("good.csv").write_text("t,u,y\n0,1,2\n1,3,4\n")
    Path("old.txt").write_text("old")
    imrep("identify", "good.csv", "-o", "old.txt", status=1)
    assert Path("old.txt").read_text() == "old"
    imrep("inspect", "good.csv", "-o", "old.txt")
    assert Path("old.txt").read_text() == Path("good.csv").read_text()
    imrep("inspect", "good.csv", "-o", "NUL")
    assert r"cannot write none\x.csv" in imrep("inspect", "good.csv", "-o", r"none\x.csv", status=1)
    assert "GOOD.CSV" in imrep("inspect", "good.csv", "-o", "GOOD.CSV", status=2)
    assert sorted(file.name for file in tmp_path.iterdir()) == ["good.csv", "old.txt"]


def test_the_command_expands_wildcards(imrep):
    for name in "first.csv", "second.csv":
        Path(name).write_text("t,u,y\n0,1,2\n1,3,4\n")
    printed = imrep("inspect", "*.csv")
    assert "first.csv" in printed and "second.csv" in printed


def test_a_workbook(imrep):
    with xlsxwriter.Workbook("Messung ä.xlsx") as book:
        sheet = book.add_worksheet()
        for k, row in enumerate([["t", "u", "y"], [0, 1, 2.5], [1, 3, 4]]):
            sheet.write_row(k, 0, row)
    assert imrep("inspect", "Messung ä.xlsx", "-o", "-") == "t,u,y\n0,1,2.5\n1,3,4\n"


def test_threads_leave_the_model_the_same(imrep):
    models = [json.loads(imrep("identify", EXAMPLES / "heater.csv", "--threads", count, "-o", "-"))
              for count in (1, 3)]
    assert np.array_equal(models[0]["image"], models[1]["image"])


def test_a_c_program_links_against_the_zip(prefix, tmp_path):
    subprocess.run(["x86_64-w64-mingw32-gcc-posix", EXAMPLES / "identify.c", f"-I{prefix}/include",
                    f"-L{prefix}/lib", "-limrep", "-o", tmp_path / "identify.exe"], check=True)
    check_poles(wine(tmp_path / "identify.exe", WINEPATH=f"Z:{prefix}/bin"))


def test_pip_installs_the_package_and_it_finds_the_dll(prefix, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "tools/python", "source/tools/python")
    shutil.copy(ROOT / "CMakeLists.txt", "source")
    Path("sitecustomize.py").write_text("import _winapi; del _winapi.CopyFile2")  # Wine lacks it
    python, libraries = BUILD / "python/python.exe", f"Z:{BUILD}/python/Library/bin"
    wine(python, "-m", "pip", "install", "--no-build-isolation", "--no-index", "--no-deps",
         "--disable-pip-version-check", "--target", "site", "source/tools/python",
         PYTHONPATH=f"Z:{tmp_path}", WINEPATH=libraries)
    example = [python, EXAMPLES / "identify.py"]
    check_poles(wine(*example, PYTHONPATH="site", WINEPATH=f"{libraries};Z:{prefix}/bin"))
    check_poles(wine(*example, PYTHONPATH="site", WINEPATH=libraries,
                     IMREP_LIBRARY=f"Z:{prefix}/bin/imrep.dll"))
    assert "IMREP_LIBRARY" in wine(*example, PYTHONPATH="site", WINEPATH=libraries, status=1)

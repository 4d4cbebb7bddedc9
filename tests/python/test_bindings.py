"""The generator of the bindings, and the package's reach."""

import re
from pathlib import Path

import pytest

import header
import imrep
import option_manual

ROOT = Path(__file__).resolve().parents[2]
INTERFACE = header.parse(ROOT / "include/imrep/imrep.h")


def test_the_package_reaches_every_function():
    modules = Path(imrep.__file__).parent.glob("*.py")
    used = set(re.findall(r"(?:_abi\.|library\.imrep_)(\w+)",
                          "".join(module.read_text() for module in modules)))
    # The generated layer itself destroys handles, and asks for the sizes of arrays.
    used |= {query.getter.name.removeprefix("imrep_")
             for function in INTERFACE.functions for query in INTERFACE.queries(function)}
    needed = {function.name.removeprefix("imrep_") for function in INTERFACE.functions
              if not function.name.endswith("_destroy")}
    assert needed - used == set()


def test_every_status_has_its_exception():
    last = INTERFACE.constants["IMREP_INTERNAL_ERROR"]
    for name, status in list(INTERFACE.constants.items())[2:last + 2]:
        kind = name.removeprefix("IMREP_").removesuffix("_ERROR").title().replace("_", "")
        assert getattr(imrep, kind + "Error").status == status


def test_the_versions_agree():
    major, minor, patch = map(int, imrep.__version__.split("."))
    assert 10000 * major + 100 * minor + patch == imrep.version_number
    assert imrep.version_number == INTERFACE.constants["IMREP_HEADER_VERSION"]


def test_the_manual_lists_the_present_options():
    assert (ROOT / "docs/options.md").read_text() == option_manual.text(), \
        "run tools/bindings/option_manual.py"


@pytest.mark.parametrize("declaration, complaint", [
    ("int32_t imrep_f(const double* a);", "a has no shape"),
    ("int32_t imrep_f(float a);", "not bound"),
    ("int32_t imrep_f(double* a /* k */);", "gives k"),
    ("double imrep_f(void);", "cannot read the declaration"),
    ("#define IMREP_F 1\nint32_t imrep_f(void);", "Fortran cannot tell"),
])
def test_a_header_that_cannot_be_bound_is_refused(tmp_path, declaration, complaint):
    (tmp_path / "imrep.h").write_text(declaration)
    with pytest.raises(header.HeaderError, match=complaint):
        interface = header.parse(tmp_path / "imrep.h")
        interface.queries(interface.functions[0])

"""Reads imrep.h into a description from which the bindings are written."""

import re
from dataclasses import dataclass, replace
from enum import Enum, auto
from pathlib import Path

NUMBERS = ("int32_t", "int64_t", "double")


class HeaderError(Exception):
    """The header breaks a convention on which the bindings rely."""


class Role(Enum):
    VALUE = auto()
    TEXT = auto()
    HANDLE = auto()
    CALLBACK = auto()
    CONTEXT = auto()
    ARRAY = auto()
    EXTENT = auto()  # a size that an input array carries with it
    LEADING = auto()  # the leading dimension of the matrix before it
    VALUE_OUT = auto()
    TEXT_OUT = auto()
    HANDLE_OUT = auto()
    ARRAY_OUT = auto()


OUTPUTS = (Role.VALUE_OUT, Role.TEXT_OUT, Role.HANDLE_OUT, Role.ARRAY_OUT)


@dataclass(frozen=True)
class Parameter:
    name: str
    base: str  # the C type without const and stars
    role: Role
    shape: tuple[str, ...] = ()
    matrix: str = ""  # for a leading dimension, whose it is


@dataclass(frozen=True)
class Function:
    name: str
    result: str
    parameters: tuple[Parameter, ...]

    def having(self, *roles: Role) -> list[Parameter]:
        return [parameter for parameter in self.parameters if parameter.role in roles]

    @property
    def returns_status(self) -> bool:
        return self.result == "int32_t" and bool(self.parameters)

    def carriers(self, extent: str) -> list[tuple[str, int]]:
        """The input arrays that have this extent, each with the axis."""
        return [(array.name, array.shape.index(extent)) for array in self.having(Role.ARRAY)
                if extent in array.shape]


@dataclass(frozen=True)
class Query:
    """A call that yields sizes which the shapes of another function mention."""

    getter: Function
    handle: str
    sizes: tuple[str, ...]


@dataclass(frozen=True)
class Header:
    constants: dict[str, int]
    handles: list[str]
    callbacks: list[Function]
    functions: list[Function]

    def queries(self, function: Function) -> list[Query]:
        """How to learn each size in the function's shapes that is not among its arguments."""
        known = {parameter.name for parameter in function.having(Role.VALUE, Role.EXTENT)}
        wanted = {name for parameter in function.parameters for axis in parameter.shape
                  for name in re.findall(r"[A-Za-z_]\w*", axis)} - known
        found = []
        for handle in function.having(Role.HANDLE):
            for getter in self._getters(handle.base):
                sizes = tuple(p.name for p in getter.parameters[1:] if p.name in wanted)
                wanted -= set(sizes)
                found += [Query(getter, handle.name, sizes)] if sizes else []
        if wanted:
            raise HeaderError(f"{function.name}: no argument and no _sizes function of a handle "
                              f"gives {', '.join(sorted(wanted))}")
        return found

    def _getters(self, handle: str) -> list[Function]:
        return [function for function in self.functions
                if function.name.startswith(handle) and function.name.endswith("_sizes")
                and function.parameters[0].base == handle
                and function.having(Role.VALUE_OUT) == list(function.parameters[1:])]


def _role(base: str, const: bool, stars: int, shaped: bool) -> Role:
    if shaped and stars == 1 and base in (*NUMBERS, "void"):
        return Role.ARRAY if const else Role.ARRAY_OUT
    kind = ("number" if base in NUMBERS else "callback" if base.endswith("_callback")
            else "handle" if base.startswith("imrep_") else base)
    return {("number", 0, False): Role.VALUE, ("number", 1, False): Role.VALUE_OUT,
            ("char", 1, True): Role.TEXT, ("char", 2, True): Role.TEXT_OUT,
            ("handle", 1, True): Role.HANDLE, ("handle", 1, False): Role.HANDLE,
            ("handle", 2, False): Role.HANDLE_OUT, ("callback", 0, False): Role.CALLBACK,
            ("void", 1, False): Role.CONTEXT}[kind, stars, const]


def _parameter(function: str, text: str) -> Parameter:
    match = re.fullmatch(r"(const )?(\w+)(\**) (\w+)(?: /\* ([\w ()+*-]+) \*/)?", text.strip())
    if match is None:
        raise HeaderError(f"{function}: cannot read the parameter '{text.strip()}'")
    const, base, stars, name, shape = match.groups()
    try:
        role = _role(base, bool(const), len(stars), bool(shape))
    except KeyError:
        raise HeaderError(f"{function}: {name} has no shape, or a type that is not bound") from None
    return Parameter(name, base, role, tuple(shape.split(" x ")) if shape else ())


def _function(result: str, name: str, arguments: str) -> Function:
    texts = [] if arguments == "void" else arguments.split(",")
    parameters = [_parameter(name, text) for text in texts]
    extents = {axis for p in parameters if p.role is Role.ARRAY for axis in p.shape}
    for index, parameter in enumerate(parameters):
        before = parameters[index - 1]
        if index > 0 and len(before.shape) == 2 and parameter.name.startswith("ld"):
            parameters[index] = replace(parameter, role=Role.LEADING, matrix=before.name)
        elif parameter.role is Role.VALUE and parameter.name in extents:
            parameters[index] = replace(parameter, role=Role.EXTENT)
    return Function(name, result, tuple(parameters))


def _refuse_clashes(names: list[str]) -> None:
    folded = [name.lower() for name in names]
    clashes = [name for name in names if folded.count(name.lower()) > 1]
    if clashes:
        raise HeaderError(f"Fortran cannot tell these names apart: {', '.join(clashes)}")


def parse(path: Path) -> Header:
    text = path.read_text(encoding="utf-8")
    # A comment survives only as a shape, which stands between a name and a comma or bracket.
    text = re.sub(r"/\*.*?\*/(\s*[,)])?", lambda match: match[0] if match[1] else "", text,
                  flags=re.DOTALL)
    constants = {name: int(value.strip("()"))
                 for name, value in re.findall(r"#define (IMREP_\w+) +(\S+)", text)}
    text = re.sub(r'^(#.*|extern "C" \{|\})$', "", text, flags=re.MULTILINE)
    header = Header(constants, [], [], [])
    for statement in filter(None, (" ".join(part.split()) for part in text.split(";"))):
        if match := re.fullmatch(r"typedef struct (\w+) \1", statement):
            header.handles.append(match[1])
        elif match := re.fullmatch(r"typedef (\w+) \(\*(\w+)\)\((.*)\)", statement):
            header.callbacks.append(_function(*match.groups()))
        elif match := re.fullmatch(r"(int32_t|void|const char\*) (imrep_\w+)\((.*)\)", statement):
            header.functions.append(_function(*match.groups()))
        else:
            raise HeaderError(f"cannot read the declaration '{statement}'")
    _refuse_clashes([*constants, *header.handles, *(f.name for f in header.functions)])
    return header

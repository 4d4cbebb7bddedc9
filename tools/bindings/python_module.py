"""Writes the ctypes layer of the Python package: one typed function for each of the header."""

import keyword
import re
import textwrap

from header import OUTPUTS, Function, Header, Parameter, Role

PREAMBLE = '''"""The C interface, function by function. Written by tools/bindings/generate.py.

Sizes and leading dimensions come from the arrays, outputs are returned, and a failure raises.
"""

import ctypes as ct

from . import _runtime as rt
'''
C_TYPES = {"int32_t": "ct.c_int32", "int64_t": "ct.c_int64", "double": "ct.c_double",
           "char": "ct.c_char_p", "void": "ct.c_uint8"}
RESULTS = {"int32_t": "ct.c_int32", "void": "None", "const char*": "ct.c_char_p"}
ARRAYS = {"int32_t": "rt.Codes", "int64_t": "rt.Integers", "double": "rt.Reals",
          "void": "rt.Bytes"}


def _name(name: str) -> str:
    return name + "_" if keyword.iskeyword(name) else name


def _class_name(name: str) -> str:
    return name.removeprefix("imrep_").title().replace("_", "")


def _wrapped(opening: str, items: list[str], closing: str) -> str:
    line = opening + ", ".join(items) + closing
    if len(line) <= 100:
        return line
    indent = " " * (len(opening) - len(opening.lstrip()))
    inner = indent + "    "
    whole_items = ", ".join(item.replace(" ", "\0") for item in items)
    body = textwrap.fill(whole_items, 100, initial_indent=inner, subsequent_indent=inner)
    return "\n".join([opening, body.replace("\0", " "), indent + closing])


def _c_type(parameter: Parameter) -> str:
    if parameter.role in (Role.VALUE, Role.EXTENT, Role.LEADING, Role.TEXT):
        return C_TYPES[parameter.base]
    return "ct.c_void_p"


def _annotation(parameter: Parameter) -> str:
    if parameter.role in (Role.VALUE, Role.VALUE_OUT):
        return "float" if parameter.base == "double" else "int"
    if parameter.role in (Role.HANDLE, Role.HANDLE_OUT):
        optional = " | None" if parameter.role is Role.HANDLE else ""
        return _class_name(parameter.base) + "Handle" + optional
    if parameter.role is Role.ARRAY_OUT:
        return ARRAYS[parameter.base]
    return {Role.TEXT: "str", Role.TEXT_OUT: "str", Role.ARRAY: "rt.Input",
            Role.CALLBACK: "object", Role.CONTEXT: "int | None"}[parameter.role]


def _argument(parameter: Parameter) -> str:
    name = _name(parameter.name)
    if parameter.role is Role.LEADING:
        return f"rt.leading({_name(parameter.matrix)})"
    if parameter.role is Role.VALUE and parameter.base != "double":
        return f"rt.integer({name}, {C_TYPES[parameter.base]})"
    return {Role.TEXT: "rt.encoded({})", Role.ARRAY: "rt.address({})",
            Role.ARRAY_OUT: "rt.address({})", Role.VALUE_OUT: "ct.byref({})",
            Role.TEXT_OUT: "ct.byref({})",
            Role.HANDLE_OUT: "{}.receiver()"}.get(parameter.role, "{}").format(name)


def _returned(parameter: Parameter) -> str:
    form = {Role.VALUE_OUT: "{}.value", Role.TEXT_OUT: "rt.decoded({}.value)"}
    return form.get(parameter.role, "{}").format(_name(parameter.name))


def _shape(parameter: Parameter) -> str:
    return re.sub(r"\w+", lambda match: _name(match[0]), ", ".join(parameter.shape))


def _input_checks(header: Header, function: Function) -> list[str]:
    lines = []
    for query in header.queries(function):
        targets = [_name(p.name) if p.name in query.sizes else "_"
                   for p in query.getter.parameters[1:]]
        getter = query.getter.name.removeprefix("imrep_")
        lines.append(f"{', '.join(targets)} = {getter}({_name(query.handle)})")
    arrays = [(_name(array.name), array) for array in function.having(Role.ARRAY)]
    lines += [f"{name} = rt.as_array({name}, {C_TYPES[array.base]}, {len(array.shape)})"
              for name, array in arrays]
    for extent in function.having(Role.EXTENT):
        carriers = (f"({_name(name)}, {axis})" for name, axis in function.carriers(extent.name))
        lines.append(f"{_name(extent.name)} = rt.extent({', '.join(carriers)})")
    return lines + [f'rt.check_shape("{array.name}", {name}, {_shape(array)})'
                    for name, array in arrays]


def _allocation(output: Parameter) -> str:
    if output.role is Role.HANDLE_OUT:
        return f"{_name(output.name)} = {_annotation(output)}()"
    if output.role is Role.ARRAY_OUT:
        return (f"{_name(output.name)}: {_annotation(output)} = "
                f"rt.allocate({C_TYPES[output.base]}, {_shape(output)})")
    return f"{_name(output.name)} = {C_TYPES[output.base]}()"


def _wrapper(header: Header, function: Function) -> str:
    short = function.name.removeprefix("imrep_")
    if not function.parameters:
        result, convert = ("int", "int") if function.result == "int32_t" else ("str", "rt.decoded")
        return f"def {short}() -> {result}:\n    return {convert}(_c.{function.name}())"
    inputs = function.having(Role.VALUE, Role.TEXT, Role.HANDLE, Role.CALLBACK, Role.CONTEXT,
                             Role.ARRAY)
    outputs = function.having(*OUTPUTS)
    types = ", ".join(map(_annotation, outputs))
    result = f"tuple[{types}]" if len(outputs) > 1 else types or "None"
    lines = [_wrapped(f"def {short}(", [f"{_name(p.name)}: {_annotation(p)}" for p in inputs],
                      f") -> {result}:")]
    lines += ["    " + line
              for line in _input_checks(header, function) + list(map(_allocation, outputs))]
    lines.append(_wrapped(f"    rt.check(_c.{function.name}(",
                          list(map(_argument, function.parameters)), "))"))
    if len(outputs) > 1:
        lines.append(_wrapped("    return (", list(map(_returned, outputs)), ")"))
    elif outputs:
        lines.append(f"    return {_returned(outputs[0])}")
    return "\n".join(lines)


def _signature(function: Function) -> list[str]:
    return [RESULTS[function.result], *map(_c_type, function.parameters)]


def write(header: Header) -> str:
    constants = [f"{name.removeprefix('IMREP_')} = {value}"
                 for name, value in header.constants.items()]
    callbacks = [_wrapped(f"{_class_name(callback.name)} = ct.CFUNCTYPE(", _signature(callback),
                          ")") for callback in header.callbacks]
    prototypes = [_wrapped("rt.declare(", [f'"{function.name}"', *_signature(function)], ")")
                  for function in header.functions]
    head = "\n".join([PREAMBLE, *constants, "", *callbacks, "", "_c = rt.library", *prototypes])
    handles = [f"class {_class_name(name)}Handle(rt.Handle):\n    destroy = _c.{name}_destroy"
               for name in header.handles]
    wrappers = [_wrapper(header, function) for function in header.functions
                if function.result != "void"]
    return "\n\n\n".join([head, *handles, *wrappers]) + "\n"

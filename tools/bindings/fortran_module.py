"""Writes imrep.f90: the interfaces of the header, and over each a function in Fortran's manner."""

import re
import textwrap
from pathlib import Path
from string import Template

from header import Function, Header, Parameter, Role

C_TYPES = {"int32_t": "integer(c_int32_t)", "int64_t": "integer(c_int64_t)",
           "double": "real(c_double)", "void": "integer(c_int8_t)"}
RESULTS = {"int32_t": "integer(c_int32_t)", "const char*": "type(c_ptr)"}


def _block(lines: list[str], depth: int) -> str:
    indent = "  " * depth
    return "\n".join(
        " &\n".join(textwrap.wrap(line, 98, initial_indent=indent, break_on_hyphens=False,
                                  subsequent_indent=indent + "      "))
        for line in lines)


def _procedure(name: str, arguments: list[str], suffix: str, body: list[str],
               is_function: bool) -> list[str]:
    word = "function" if is_function else "subroutine"
    result = " result(outcome)" if is_function else ""
    return [f"{word} {name}({', '.join(arguments)}){result}{suffix}",
            *("  " + line for line in body), f"end {word} {name}"]


def _raw_declaration(parameter: Parameter) -> str:
    form = {Role.TEXT: "character(kind=c_char), intent(in) :: {name}(*)",
            Role.HANDLE: "type(c_ptr), value :: {name}",
            Role.CONTEXT: "type(c_ptr), value :: {name}",
            Role.CALLBACK: "type(c_funptr), value :: {name}",
            Role.ARRAY: "{type}, intent(in), optional :: {name}(*)",
            Role.ARRAY_OUT: "{type}, intent(inout), optional :: {name}(*)",
            Role.VALUE_OUT: "{type}, intent(out), optional :: {name}",
            Role.TEXT_OUT: "type(c_ptr), intent(out), optional :: {name}",
            Role.HANDLE_OUT: "type(c_ptr), intent(out) :: {name}",
            }.get(parameter.role, "{type}, value :: {name}")
    return form.format(type=C_TYPES.get(parameter.base), name=parameter.name)


def _interface(function: Function, name: str, binding: str) -> list[str]:
    body = ["import", *map(_raw_declaration, function.parameters)]
    is_function = function.result != "void"
    body += [f"{RESULTS[function.result]} :: outcome"] if is_function else []
    return _procedure(name, [p.name for p in function.parameters], binding, body, is_function)


def _is_step(function: Function, parameter: Parameter) -> bool:
    """Whether this is the dt of a pair (t, dt), of which a caller gives one."""
    return parameter.name == "dt" and any(p.name == "t" for p in function.having(Role.ARRAY))


def _declaration(function: Function, parameter: Parameter) -> str:
    number = "real(c_double)" if parameter.base == "double" else "integer"
    optional = _is_step(function, parameter) or (
        parameter.base == "imrep_options" and not function.name.startswith("imrep_options_"))
    intent = "intent(in), optional" if optional else "intent(in)"
    element = C_TYPES.get(parameter.base)
    attributes = {Role.VALUE: f"{number}, {intent}",
                  Role.TEXT: "character(*), intent(in)",
                  Role.HANDLE: f"type({parameter.base}), {intent}",
                  Role.CALLBACK: "type(c_funptr), intent(in)",
                  Role.CONTEXT: "type(c_ptr), intent(in)",
                  Role.ARRAY: f"{element}, intent(in), optional, contiguous",
                  Role.ARRAY_OUT: f"{element}, intent(inout), optional, contiguous",
                  Role.VALUE_OUT: f"{number}, intent(out), optional",
                  Role.TEXT_OUT: "character(:), allocatable, intent(out), optional",
                  Role.HANDLE_OUT: f"type({parameter.base}), intent(out)"}[parameter.role]
    axes = f"({', '.join(':' * len(parameter.shape))})" if parameter.shape else ""
    return f"{attributes} :: {parameter.name}{axes}"


def _is_converted(parameter: Parameter) -> bool:
    """Whether an output passes through a local variable of its C type."""
    return parameter.role is Role.TEXT_OUT or (
        parameter.role is Role.VALUE_OUT and parameter.base == "int64_t")


def _argument(function: Function, parameter: Parameter) -> str:
    name = parameter.name
    if _is_converted(parameter):
        return f"{name}_c"
    if _is_step(function, parameter):
        return f"or_zero({name})"
    if parameter.role is Role.VALUE and parameter.base == "int64_t":
        return f"widened({name})"
    if parameter.role is Role.HANDLE and parameter.base == "imrep_options":
        return f"or_defaults({name})"
    return {Role.TEXT: f"terminated({name})", Role.HANDLE: f"{name}%ptr",
            Role.HANDLE_OUT: f"{name}%ptr",
            Role.LEADING: f"leading({parameter.matrix})"}.get(parameter.role, name)


def _shape_checks(header: Header, function: Function) -> list[str]:
    lines = []
    for query in header.queries(function):
        sizes = ", ".join(f"{size}={size}_c" for size in query.sizes)
        lines += [f"outcome = c_{query.getter.name}({query.handle}%ptr, {sizes})",
                  "if (failed(outcome)) return"]
    for extent in function.having(Role.EXTENT):
        found = [f"extent_of({name}, {axis + 1})" for name, axis in function.carriers(extent.name)]
        lines.append(f"{extent.name} = " + (f"max({', '.join(found)})" if found[1:] else found[0]))
    queried = {size for query in header.queries(function) for size in query.sizes}
    for array in function.having(Role.ARRAY, Role.ARRAY_OUT):
        shape = re.sub(r"\w+", lambda word: word[0] + "_c" * (word[0] in queried),
                       ", ".join(array.shape))
        lines.append(f'if (misfits("{array.name}", {array.name}, '
                     f"[integer(c_int64_t) :: {shape}], outcome)) return")
    return lines


def _wrapper_body(header: Header, function: Function) -> list[str]:
    converted = list(filter(_is_converted, function.parameters))
    counts = [p.name for p in function.having(Role.EXTENT)]
    counts += [f"{size}_c" for query in header.queries(function) for size in query.sizes]
    counts += [f"{p.name}_c" for p in converted if p.role is Role.VALUE_OUT]
    lines = ["integer :: outcome"]
    lines += [f"integer(c_int64_t) :: {', '.join(dict.fromkeys(counts))}"] if counts else []
    lines += [f"type(c_ptr) :: {p.name}_c" for p in function.having(Role.TEXT_OUT)]
    lines += _shape_checks(header, function)
    arguments = ", ".join(_argument(function, p) for p in function.parameters)
    lines += [f"outcome = c_{function.name}({arguments})", "if (failed(outcome)) return"]
    return lines + [f"if (present({p.name})) call " +
                    (f"copy_text({p.name}_c, {p.name})" if p.role is Role.TEXT_OUT
                     else f"narrow({p.name}_c, {p.name}, outcome)") for p in converted]


def _wrapper(header: Header, function: Function) -> list[str]:
    if function.result == "void":
        handle = function.parameters[0]
        body = [f"type({handle.base}), intent(inout) :: {handle.name}",
                f"call c_{function.name}({handle.name}%ptr)", f"{handle.name}%ptr = c_null_ptr"]
        return _procedure(function.name, [handle.name], "", body, False)
    visible = [p for p in function.parameters if p.role not in (Role.EXTENT, Role.LEADING)]
    body = [_declaration(function, p) for p in visible] + _wrapper_body(header, function)
    return _procedure(function.name, [p.name for p in visible], "", body, True)


def write(header: Header) -> str:
    """Fills the template, which holds the functions without arguments and the helpers."""
    template = Path(__file__).with_name("imrep.f90.in").read_text(encoding="utf-8")
    functions = header.functions
    return Template(template).substitute(
        constants=_block([f"integer(c_int32_t), parameter, public :: {name} = {value}"
                          for name, value in header.constants.items()], 1),
        handles="\n\n".join(_block([f"type, public :: {name}", "  type(c_ptr) :: ptr = c_null_ptr",
                                    f"end type {name}"], 1) for name in header.handles),
        exports=_block([f"public :: {f.name}, c_{f.name}" for f in functions] +
                       [f"public :: {callback.name}" for callback in header.callbacks], 1),
        callbacks="\n\n".join(_block(_interface(callback, callback.name, " bind(C)"), 2)
                              for callback in header.callbacks),
        interfaces="\n\n".join(_block(_interface(f, f"c_{f.name}", f' bind(C, name="{f.name}")'), 2)
                               for f in functions),
        wrappers="\n\n".join(_block(_wrapper(header, f), 1) for f in functions if f.parameters))

"""Writes cmake/imrep.map: released nodes stay as they are, and new functions join the header's."""

import re

from header import Header, HeaderError

PREAMBLE = "# tools/bindings/generate.py adds each new function to the header's version node.\n"


def write(header: Header, present: str) -> str:
    major, minor = divmod(header.constants["IMREP_HEADER_VERSION"] // 100, 100)
    newest = f"IMREP_{major}.{minor}"
    nodes = {name: re.findall(r"imrep_\w+", body)
             for name, body in re.findall(r"^(IMREP_[\d.]+) \{(.*?)\}", present, re.M | re.S)
             if name != newest}
    declared = {function.name for function in header.functions}
    released = {name for names in nodes.values() for name in names}
    if lost := released - declared:
        raise HeaderError(f"released functions are gone: {', '.join(sorted(lost))}")
    nodes[newest] = sorted(declared - released)
    blocks, parent = [], ""
    for node, names in nodes.items():
        exported = "  global:\n" * bool(names) + "".join(f"    {name};\n" for name in names)
        closing = f"}} {parent};\n" if parent else "  local: *;\n};\n"
        blocks.append(f"{node} {{\n{exported}{closing}")
        parent = node
    return PREAMBLE + "\n".join(blocks)

"""Compiles a file of the program, with the ways in which a microcontroller's Python differs from this one."""
from __future__ import annotations

import __future__
import builtins
import sys

from _lcdsim import options
from _lcdsim.hints import Any, CodeType

# The module `ast` is slow to import, and these classes are all that is needed of it.
_ast: Any = __import__("_ast")
# A board does not evaluate annotations, and its libraries count on that.
FLAGS = __future__.annotations.compiler_flag
# Under another name than code.py, a program with CircuitPython's modules may well be for a Pi.
DIGITS = {options.MICROPYTHON: 7,
          **({options.CIRCUITPYTHON: 6} if options.PROGRAM.endswith("/code.py") else {})}
TEXT_MAKERS = "str", "print", "repr", "format"


def _as_on_board(value: Any) -> Any:
    """A microcontroller's floats have 32 bits, so it writes them with fewer digits than this Python."""
    if options.platform not in DIGITS:
        return value
    if type(value) is tuple:
        return tuple(map(_as_on_board, value))
    return float(f"{value:.{DIGITS[options.platform]}g}") if type(value) is float else value


vars(builtins)["__lcdsim_shown__"] = _as_on_board


def _place_of(node: Any) -> dict[str, int]:
    return {name: getattr(node, name) for name in node._attributes}


def _shown(node: Any) -> Any:
    if isinstance(node, (_ast.Starred, _ast.Constant, _ast.JoinedStr)):
        return node
    place = _place_of(node)
    return _ast.Call(_ast.Name("__lcdsim_shown__", _ast.Load(), **place), [node], [], **place)


def _adapt(tree: Any) -> None:
    """Wraps each value that is about to become text."""
    waiting = [tree]
    while waiting:
        node = waiting.pop()
        for child in vars(node).values():
            waiting += [each for each in (child if isinstance(child, list) else [child])
                        if isinstance(each, _ast.AST)]
        if isinstance(node, _ast.While) and sys.version_info < (3, 11):
            # This version reports no line for a loop that is a single jump, so no time would pass in it.
            place = _place_of(node.body[0])
            node.body.insert(0, _ast.Expr(_ast.Name("__name__", _ast.Load(), **place), **place))
        elif options.platform == options.RASPBERRY_PI:
            continue
        elif isinstance(node, _ast.FormattedValue):
            node.value = _shown(node.value)
        elif isinstance(node, _ast.Call):
            if getattr(node.func, "id", "") in TEXT_MAKERS or getattr(node.func, "attr", "") == "format":
                node.args = [_shown(each) for each in node.args]
        elif isinstance(node, _ast.BinOp) and isinstance(node.op, _ast.Mod):
            node.right = _shown(node.right)


def _mend(text: str, error: SyntaxError) -> str:
    """MicroPython takes a number such as 04, and tabs among spaces. Other text comes back as it is."""
    lines, at = text.split("\n"), (error.offset or 1) - 1
    if isinstance(error, TabError):
        return "\n".join(line[:len(line) - len(line.lstrip())].expandtabs() + line.lstrip() for line in lines)
    if "leading zeros" in error.msg and error.lineno and lines[error.lineno - 1][at:at + 1] == "0":
        lines[error.lineno - 1] = lines[error.lineno - 1][:at] + lines[error.lineno - 1][at + 1:]
    return "\n".join(lines)


def _names_micropython(text: str) -> bool:
    """A file is compiled before its own imports have run."""
    imports = [line.replace(",", " ").split() for line in text.split("\n") if "import" in line]
    return any(name in words for words in imports for name in ("machine", "utime"))


def compile_file(text: str, path: str) -> CodeType:
    while True:
        try:
            tree: Any = compile(text, path, "exec", FLAGS | _ast.PyCF_ONLY_AST, True)
            break
        except SyntaxError as error:
            mended = _mend(text, error)
            if mended == text or not (options.is_microcontroller() or _names_micropython(text)):
                raise
            text = mended
    _adapt(tree)
    code: CodeType = compile(tree, path, "exec", FLAGS, True)
    return code

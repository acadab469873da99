"""Looking into the paused program for lcdsim: its variables, and the search for a line or a change."""
from __future__ import annotations

import ast
import builtins
import os
import re
import reprlib
import sys

from _lcdsim import clock, crashes, link, places
from _lcdsim.hints import Any, CodeType, FrameType

PRINT, HOLDS, LOCALS, NAMES, CHECK, CHECK_WATCH = range(6)
# An expression may call only these, as any other call might change the program.
HARMLESS = "abs all any bin bool chr float hex int len max min ord repr round str sum type".split()
GENERATOR_FLAGS, GENERATOR_START = 0x2A0, 10
_short = reprlib.Repr()
_short.maxstring = _short.maxother = _short.maxlong = 400
_short.maxlist = _short.maxtuple = _short.maxdict = _short.maxset = _short.maxdeque = _short.maxarray = 200


class Mistake(Exception):
    """Its text is for the user."""


def _show(value: object) -> str:
    """An object that has no text of its own is shown by its members."""
    text = _short.repr(value)
    if text.startswith("<") and " object at 0x" in text and hasattr(value, "__dict__"):
        members = ", ".join(f"{name}={_short.repr(each)}" for name, each in vars(value).items())
        text = f"{type(value).__name__}({members})"
    return re.sub(r" at 0x[0-9a-f]+", "", text).replace("\n", " ")[:2000]


def _compile(text: str) -> CodeType:
    """lcdsim writes the opposite of a condition as C does."""
    text = "not " + text[1:] if text.startswith("!(") else text
    try:
        tree = ast.parse(text, mode="eval")
    except (SyntaxError, ValueError):
        raise Mistake(f"Python cannot read the expression {text[:60]}.") from None
    for node in ast.walk(tree):
        if isinstance(node, ast.NamedExpr) or (
                isinstance(node, ast.Call) and getattr(node.func, "id", "") not in HARMLESS):
            raise Mistake("a call or an assignment might change the program. Only calls such as len() and "
                          "str() can be used here.")
    code: CodeType = compile(tree, "<typed>", "eval")
    return code


def _own_modules() -> list[dict[str, Any]]:
    return [names for names in places.traced.values()
            if places.kind_of_file(names.get("__file__", "")) == places.OWN]


def _evaluate(code: CodeType, frame: FrameType | None) -> Any:
    """A name is looked for in the function, then in its file, and then in the user's other files."""
    names: dict[str, Any] = {}
    for scope in _own_modules()[::-1] + ([frame.f_globals, frame.f_locals] if frame else []):
        names.update(scope)
    try:
        return eval(code, names)
    except NameError as error:
        name = str(error).split("'")[1]
        raise Mistake(f"there is no variable '{name}' at this moment. `info variables` lists the globals, "
                      "and `info locals` the rest.") from None
    except clock.Effect:
        raise Mistake("that would use the board's pins or its time, so it would change the run.") from None
    except Exception as error:
        raise Mistake(f"that gives {type(error).__name__}: {str(error)[:200]}") from None


def _choose_frame(depth: int, function: str) -> FrameType | None:
    frames = places.present_stack() or crashes.last_frames
    if depth < len(frames) and frames[-1 - depth].f_code.co_name == function:
        return frames[-1 - depth]
    return next((frame for frame in frames
                 if places.kind_of(frame) == places.OWN and frame.f_code.co_name[0] != "<"), None)


def _is_variable(name: str, value: object) -> bool:
    is_code = isinstance(value, (type, type(sys), type(_show), type(len)))
    return name.isidentifier() and not name.startswith("__") and not is_code


def _check_names(code: CodeType, text: str, watches: bool, frame: FrameType | None) -> None:
    """A variable need not exist yet, but some file must have its name."""
    for name in [node.id for node in ast.walk(ast.parse(text.lstrip("!"))) if isinstance(node, ast.Name)]:
        if watches and frame and name in frame.f_code.co_varnames:
            raise Mistake(f"{name} is a local, which has no fixed place to watch. Use `break LINE if ...` "
                          "for it.")
        if name in code.co_names and not hasattr(builtins, name) and not any(
                re.search(rf"\b{name}\b", line) for lines in places.sources.values() for line in lines):
            raise Mistake(f"the program has no variable '{name}'. `info variables` lists the globals.")


def _answer(what: int, depth: int, function: str, text: str) -> str:
    frame = _choose_frame(depth, function)
    if what == NAMES:
        return "".join(f"{name}\n" for names in _own_modules() for name, value in names.items()
                       if _is_variable(name, value))
    if what == LOCALS:
        if not frame or frame.f_code.co_name == "<module>":
            return "\n"
        return frame.f_code.co_name + "\n" + "".join(
            f"{name} = {_show(value)}\n" for name, value in frame.f_locals.items() if name.isidentifier())
    code = _compile(text)
    if what in (CHECK, CHECK_WATCH):
        _check_names(code, text, what == CHECK_WATCH, frame)
        return ""
    value = _evaluate(code, frame)
    return _show(value) if what == PRINT else "1" if value else ""


def _quietly(action: Any, *arguments: Any) -> tuple[bool, str]:
    clock.is_looking = True
    try:
        return True, action(*arguments)
    except (Exception, clock.Effect) as error:
        return False, str(error) if isinstance(error, Mistake) else f"that gives {type(error).__name__}."
    finally:
        clock.is_looking = False


class Search:
    """Its text has the times that it is from and to. Each further line is a trap: a line, and a name."""

    def __init__(self, text: str) -> None:
        rows = [row.split("\t", 1) for row in text.split("\n")[:-1]]
        self.from_ns, self.to_ns = int(rows[0][0]), int(rows[0][1])
        self.traps = [(int(line), name) for line, name in rows[1:]]
        self.codes = {index: _compile(name) for index, (line, name) in enumerate(self.traps) if line < 0}
        self.values = {index: self.read(index) for index in self.codes}
        self.writer = places.number_of(places.present_stack())
        self.caught: dict[int, int] = {}

    def read(self, index: int) -> str:
        is_read, value = _quietly(lambda: _show(_evaluate(self.codes[index], None)))
        return value if is_read else "<no value>"

    @staticmethod
    def is_at(frame: FrameType, line: int, name: str) -> bool:
        if line:
            return (frame.f_lineno == line and os.path.basename(frame.f_code.co_filename) == name
                    and not frame.f_code.co_name.endswith(("comp>", "expr>")))
        return (clock.entered is frame and frame.f_code.co_name == name
                and (clock.entered_at <= GENERATOR_START or not frame.f_code.co_flags & GENERATOR_FLAGS))

    def look_at_line(self, frame: FrameType | None) -> bool:
        """Tells lcdsim of the first trap that the program has come to. Each does so only once for a line."""
        # A line is reached just after the change that the line before it has made.
        reached_ns = clock.now + 1
        is_due = self.from_ns <= reached_ns < self.to_ns
        for index, (line, name) in enumerate(self.traps):
            if index in self.codes and clock.now < self.to_ns:
                before, self.values[index] = self.values[index], self.read(index)
                if before != self.values[index]:
                    link.send(link.CAUGHT, clock.now, link.encode(f"{before}\n{self.values[index]}"), index,
                              site=self.writer)
                    return True
            elif frame and is_due and self.caught.get(index) != reached_ns and self.is_at(frame, line, name):
                self.caught[index] = reached_ns
                link.send(link.CAUGHT, reached_ns, b"\n", index, site=places.number_of(places.stack(frame)))
                return True
        if self.codes and frame:
            self.writer = places.number_of(places.stack(frame))
        return False


def obey(kind: int, what: int, depth: int, text: str) -> None:
    """A record GO starts a search, keeps the one that is under way if `what` is 1, or ends it."""
    if kind == link.LOOK:
        is_good, answer = _quietly(_answer, what, depth, *text.split("\n", 1))
        link.send(link.REPLY, 0, link.encode(answer), arg=is_good)
    elif not what:
        clock.watch_line = Search(text).look_at_line if text else None

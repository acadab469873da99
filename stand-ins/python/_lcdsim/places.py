"""Where the program is: its calls, which of them are the user's own, and which belong to a driver."""
from __future__ import annotations

import opcode
import os
import sys

from _lcdsim import drivers, link, options
from _lcdsim.hints import Any, FrameType

HIDDEN, STAND_IN, LIBRARY, OWN = range(4)
MOST_CALLS = 48
# The line that calls such a function says nothing, as all the program is inside it.
MAIN_NAMES = ("main", "loop", "setup", "run")
STANDARD_LIBRARY = os.path.dirname(os.__file__) + os.sep

traced: dict[int, dict[str, Any]] = {}  # the globals of the modules whose lines are followed, by their id
sources: dict[str, list[str]] = {}      # their lines, by their path
resting: FrameType | None = None        # where the main thread is while another has the turn
last_busy: FrameType | None = None      # a frame that has been seen at work lately
_kinds: dict[int, tuple[int, object]] = {}
_numbers: dict[tuple[int, ...], int] = {}
_before: list[FrameType] = []
_count = 0


def is_inside(path: str, folder: str) -> bool:
    return path.startswith(folder.rstrip(os.sep) + os.sep)


def is_installed(path: str) -> bool:
    return "/site-packages/" in path or "/dist-packages/" in path


def kind_of_file(path: str) -> int:
    if is_inside(path, options.STAND_INS):
        return HIDDEN if path.endswith("/start.py") else STAND_IN
    if is_installed(path):
        return LIBRARY
    if not path or path.startswith(STANDARD_LIBRARY):
        return HIDDEN
    apart = [os.path.join(options.FOLDER, "lib")]
    apart += [each for each in options.LIBRARIES if not is_inside(options.PROGRAM, each)]
    is_own = is_inside(path, options.FOLDER) and not any(is_inside(path, each) for each in apart)
    return OWN if is_own else LIBRARY


def kind_of(frame: FrameType) -> int:
    names = frame.f_globals
    if id(names) not in _kinds:
        _kinds[id(names)] = kind_of_file(str(names.get("__file__") or "")), names
    return _kinds[id(names)][0]


def stack(frame: FrameType | None) -> list[FrameType]:
    """The calls that the user would know, the innermost first. Of a stand-in, only the one that they made."""
    frames: list[FrameType] = []
    entry = None
    while frame:
        known = _kinds.get(id(frame.f_globals))
        kind = known[0] if known else kind_of(frame)
        if kind >= LIBRARY:
            frames.append(frame)
        elif not frames:
            entry = frame if kind == STAND_IN else None
        frame = frame.f_back
    # The function that follows the lines is called from the program's frames too.
    if frames and entry and entry.f_globals["__name__"] != "_lcdsim.clock":
        frames.insert(0, entry)
    return frames[:MOST_CALLS]


def present_stack() -> list[FrameType]:
    return stack(sys._getframe()) or stack(resting)


def number_of(frames: list[FrameType]) -> int:
    """Gives the number of a site, which is described to lcdsim the first time."""
    key: list[int] = []
    for frame in frames:
        key += id(frame.f_globals), frame.f_lineno, frame.f_lasti
    number = _numbers.get(tuple(key))
    if number is None:
        number = _numbers[tuple(key)] = define([(each, each.f_lineno, each.f_lasti) for each in frames])
    return number


def here() -> tuple[int, int]:
    """Gives the present site, and how many of its outermost calls have gone on since the one before."""
    global _before
    frames = present_stack()
    kept = -1
    for now, then in zip(reversed(frames), reversed(_before)):
        if now is not then:
            break
        kept += 1
    _before = frames
    return number_of(frames), max(kept, 0)


def is_empty_loop(frame: FrameType) -> bool:
    """Whether the frame only goes round `while True: pass`."""
    code, at = frame.f_code.co_code, frame.f_lasti
    seen = set()
    while at not in seen:
        seen.add(at)
        name, count = opcode.opname[code[at]], code[at + 1]
        if name == "JUMP_BACKWARD":
            at += (4 if sys.version_info >= (3, 13) else 2) - 2 * count
        elif name == "NOP":
            at += 2
        else:
            return False
    return True


def owner_of(frame: FrameType) -> object:
    """The object whose method it is, or None."""
    code = frame.f_code
    return frame.f_locals.get("self") if code.co_argcount and code.co_varnames[0] == "self" else None


def _call_at(frame: FrameType, line: int, offset: int) -> tuple[str, str, str]:
    """For `lcd.move_to(0, 1)`, gives "lcd.", "move_to" and "0, 1". They are empty if they are not known."""
    lines = sources.get(frame.f_code.co_filename)
    positions = getattr(frame.f_code, "co_positions", None)
    if not lines or not positions:
        return "", "", ""
    first, last, start, end = list(positions())[offset // 2]
    if first != line or last != line or start is None or line > len(lines):
        return "", "", ""
    text = lines[line - 1].encode()[start:end].decode(errors="replace").replace("\t", " ")
    name, bracket, arguments = text.partition("(")
    if not all(word.isidentifier() for word in name.split(".")):
        return "", "", ""
    owner, dot, name = name.rpartition(".")
    is_call = bracket and arguments.endswith(")") and ")." not in arguments
    return owner + dot, name if is_call else "", arguments[:-1] if is_call else ""


def _find_chain(frames: list[FrameType], kinds: list[int], owners: list[object]) -> range:
    """Which frames make the place's chain: from the user's own driver out to the line that uses it."""
    own = [index for index, kind in enumerate(kinds) if kind == OWN]
    if not own:
        return range(0)
    if LIBRARY in kinds[:own[0]]:
        return range(own[0], own[0] + 1)
    first = next((index for index in own if frames[index].f_code.co_name != "<lambda>"), own[0])
    last = first
    while last < own[-1] and frames[last].f_code.co_name not in MAIN_NAMES:
        last += 1
        if owners[first] is not None and owners[last] is not owners[first]:
            break
    return range(first, last + 1)


def _send_site(text: str) -> int:
    global _count
    _count += 1
    link.send(link.SITE, 0, link.encode(text))
    return _count


def define_line(path: str, line: int) -> int:
    """Describes a site that is only a line of a file."""
    return _send_site(f"\t\nc\t{line}\t{path}\t<module>\t\t\n")


def define(calls: list[tuple[FrameType, int, int]]) -> int:
    """Describes a site to lcdsim, from each of its frames with a line and an offset in the code."""
    if not calls:
        return 0
    frames = [call[0] for call in calls]
    kinds = [kind_of(frame) for frame in frames]
    owners = [owner_of(frame) for frame in frames]
    words = used = ""
    for index, frame in enumerate(frames):
        family = drivers.recognise(owners[index]) if kinds[index] != STAND_IN else None
        if family and frame.f_code.co_filename != options.PROGRAM and index + 1 < len(frames):
            kinds[:index + 1] = [min(kind, LIBRARY) for kind in kinds[:index + 1]]
            words = family.words_of(owners[index])
    # An object further out may only hold the driver, and have a copy of its size.
    near = [owner for frame, owner in zip(frames, owners) if owner is not None and kind_of(frame) != STAND_IN]
    drivers.tell_setup(next((owner for owner in near if drivers.recognise(owner)), near[0] if near else None))
    chain = _find_chain(frames, kinds, owners)
    rows = []
    for index, (frame, line, offset) in enumerate(calls):
        name, owner = frame.f_code.co_name, owners[index]
        if kinds[index] == STAND_IN and owner is not None:
            name = f"{type(owner).__name__}.{name}"
        elif kinds[index] == STAND_IN and not frame.f_globals["__name__"].startswith("_lcdsim"):
            name = f"{frame.f_globals['__name__']}.{name}"
        call = _call_at(frame, line, offset) if kinds[index] == OWN else ("", "", "")
        used = call[0] if chain and index == chain[0] else used
        role = "c" if index in chain and kinds[index] == OWN else "?slo"[kinds[index]]
        rows.append(f"{role}\t{line or 0}\t{frame.f_code.co_filename}\t{name}\t{call[1]}\t{call[2]}\n")
    if words and chain:
        used = drivers.name_in(frames[chain[0]], owners[chain[0] - 1]) or used
    return _send_site(f"{used}\t{words}\n" + "".join(rows))

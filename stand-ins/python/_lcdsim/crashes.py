"""What the user is told of an exception, and of what lcdsim does not do for the program.

An exception may be the program's fault, or may come from something that lcdsim lacks or has made up. The
message says which, as far as that is known.
"""
from __future__ import annotations

import errno
import io
import os
import sys

from _lcdsim import clock, link, options, places
from _lcdsim.hints import Any, Callable, FrameType, NoReturn

MOST_SHOWN, MOST_TOLD, LONGEST_TEXT = 5, 40, 160
NO_NAMES = "no names from an `import *` of a fake"
_told: set[object] = set()
_doubts: dict[str, None] = {}
_reserve = bytearray(1 << 20)  # so that a MemoryError can be reported
last_frames: list[FrameType] = []


def doubt(what: str) -> None:
    """Remembers something that may make the program fail here, and not on its board."""
    _doubts.pop(what, None)
    _doubts[what] = None


def _is_news(key: object) -> bool:
    is_new = key not in _told and len(_told) < MOST_TOLD
    if is_new:
        _told.add(key)
    return is_new


def note(what: str, sequel: str, kind: int = link.NOT_SIMULATED) -> None:
    """`what` goes on from "the program"."""
    if _is_news(what):
        clock.report(kind, f"the program {what}.\n{sequel}".rstrip())


def advised(error: Exception, advice: str) -> Exception:
    setattr(error, "lcdsim_advice", advice)
    return error


def refuse(what: str, number: int = errno.EPERM) -> NoReturn:
    """For something that would have an effect outside lcdsim."""
    # A library may only be finding out what this machine has, as it is imported.
    if not any(frame.f_code.co_name == "<module>" and id(frame.f_globals) not in places.traced
               for frame in places.present_stack()):
        doubt("an OSError for something that is not allowed")
        note(f"{what}, which lcdsim does not allow",
             "It gets an OSError here. On a real board it may go on in another way."
             + ("" if options.FAKES_IO else " To give it a fake instead, use --fake-io."))
    error = OSError(number, os.strerror(number))
    setattr(error, "lcdsim_refused", True)
    raise error


def _brief(text: object) -> str:
    try:
        words = " ".join(str(text).split())
    except Exception:
        words = "?"
    return words if len(words) <= LONGEST_TEXT else words[:LONGEST_TEXT] + "..."


def _sentence(error: BaseException, text: object) -> str:
    words = f"{type(error).__name__}: {_brief(text)}".rstrip(": ")
    return words if words.endswith((".", "?", "!")) else words + "."


def _calls_of(error: BaseException) -> list[tuple[FrameType, int, int]]:
    """Gives the calls that it came through, the innermost first."""
    calls, entry = [], error.__traceback__
    while entry:
        if places.kind_of(entry.tb_frame) >= places.LIBRARY:
            calls.append((entry.tb_frame, entry.tb_lineno, entry.tb_lasti))
        entry = entry.tb_next
    # With no memory left, Python cannot even keep a traceback.
    if not calls and isinstance(error, MemoryError) and places.last_busy:
        calls.append((places.last_busy, places.last_busy.f_lineno, places.last_busy.f_lasti))
    return calls[::-1][:places.MOST_CALLS]


def _traceback(calls: list[tuple[FrameType, int, int]]) -> str:
    """A single line is in the message's own place already."""
    rows = [f"\n  {os.path.basename(frame.f_code.co_filename)}:{line}, in {frame.f_code.co_name}"
            for frame, line, _ in reversed(calls)]
    if len(rows) > MOST_SHOWN:
        rows[2:2 - MOST_SHOWN] = ["\n  ..."]
    return "\nTraceback, with the most recent call last:" + "".join(rows) if len(rows) > 1 else ""


def _lacking_member(error: BaseException) -> tuple[Any, str]:
    """If a stand-in was asked for a name that it does not have, gives the two."""
    owner, name = getattr(error, "obj", None), getattr(error, "name", None) or ""
    if isinstance(error, ImportError) and str(error).startswith("cannot import name"):
        owner, name = sys.modules.get(name), str(error).split("'")[1]
    home = sys.modules.get(getattr(owner, "__module__", ""), owner)
    is_stand_in = places.kind_of_file(str(getattr(home, "__file__", ""))) == places.STAND_IN
    return (owner, name) if is_stand_in and name else (None, "")


def _is_from_refusal(error: BaseException | None) -> bool:
    """A library often raises an error of its own in place of the first."""
    for _ in range(8):
        if error is None or hasattr(error, "lcdsim_refused"):
            break
        error = error.__cause__ or error.__context__
    return hasattr(error, "lcdsim_refused")


def _may_be_of_dialect(error: BaseException) -> bool:
    """A board's modules have other members, and it often takes a text in place of bytes."""
    owner = getattr(error, "obj", None)
    module = error.name if isinstance(error, ImportError) else getattr(owner, "__name__", "")
    mixes_bytes = isinstance(error, TypeError) and ("byte" in str(error) or "encoding" in str(error))
    return mixes_bytes or module in sys.stdlib_module_names


def _is_unknown_name(error: BaseException) -> bool:
    """A name that some line gives a value may only have been missed in this run."""
    import dis
    return type(error) is NameError and not any(
        step.opname.startswith("STORE") and step.argval == getattr(error, "name", None)
        for frame, _, _ in _calls_of(error) for step in dis.get_instructions(frame.f_code))


def _advise(error: BaseException) -> str:
    if isinstance(error, MemoryError):
        return "lcdsim allows it 1 GiB, which is more than most boards have. Look for a list or a text " \
               "that keeps growing."
    if isinstance(error, RecursionError):
        return "Look for a function that calls itself without end."
    if isinstance(error, FileNotFoundError):
        return "If that file is on your board, put a copy of it where the program looks for it."
    if hasattr(error, "lcdsim_advice"):
        return str(error.lcdsim_advice)
    if options.is_microcontroller() and _may_be_of_dialect(error):
        return (f"lcdsim runs the usual Python, which differs a little from {options.platform} here. So this "
                "may not happen on your board.")
    if isinstance(error, io.UnsupportedOperation) and "fileno" in str(error):
        return "In lcdsim the program has no terminal of its own, so this may not happen on your board."
    if _doubts and (NO_NAMES in _doubts or not _is_unknown_name(error)):
        got = ", and ".join([*_doubts][-3:])
        return f"This may not happen on your board. In lcdsim the program got {got}."
    return "Look at this line, and at the values that it uses. `p NAME` shows one."


def _explain(error: BaseException, ending: str) -> tuple[int, str]:
    from _lcdsim import missing
    owner, name = _lacking_member(error)
    if isinstance(error, ModuleNotFoundError) and error.name:
        return link.REFUSAL, missing.explain(error.name)
    if isinstance(error, SyntaxError) and error.filename in places.sources:
        is_old = "Missing parentheses" in error.msg
        return link.REFUSAL, f"{_sentence(error, error.msg)}\n" + (
            "This is Python 2, and lcdsim runs Python 3. The tool 2to3 converts such a file." if is_old
            else "Python cannot read this line. The mistake may also be at the end of the line before it.")
    if name:
        return missing.explain_member(owner, name)
    if _is_from_refusal(error):
        cure = "put this call inside try and except" if options.FAKES_IO else "use --fake-io"
        return link.NOT_SIMULATED, (f"nothing catches that OSError, so {ending}.\n"
                                    f"This may be no fault of yours. To see the rest, {cure}.")
    return link.CRASH, (f"{_sentence(error, error)} Nothing catches it, so {ending}.\n"
                        + _advise(error))


def site_of(error: BaseException) -> int:
    return places.define(_calls_of(error))


def tell(error: BaseException, ending: str) -> int:
    """Returns the site."""
    global last_frames
    _reserve.clear()
    calls = _calls_of(error)
    kind, message = _explain(error, ending)
    last_frames = [call[0] for call in calls]
    if isinstance(error, SyntaxError) and error.filename in places.sources:
        site, calls = places.define_line(error.filename or "", error.lineno or 1), []
    else:
        site = places.define(calls)
    if _is_news((type(error), *[call[1] for call in calls])):
        clock.report(kind, message + (_traceback(calls) if kind == link.CRASH else ""), site)
    return site


def run_aside(action: Callable[[], object], who: str) -> None:
    """Runs a thread or a handler. If that fails, the rest of the program goes on, as it does on a board."""
    try:
        action()
    except SystemExit:
        pass
    except BaseException as error:
        tell(error, f"{who} has stopped. The rest of the program goes on")


def stop(message: str) -> NoReturn:
    """Ends the run at something that lcdsim does not simulate."""
    clock.report(link.NOT_SIMULATED, message)
    clock.end(link.STOPPED, places.here()[0])

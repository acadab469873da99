"""A module that is not there: what to do about it, and the fake that --fake-imports puts in its place."""
from __future__ import annotations

import os
import sys

from _lcdsim import crashes, drivers, link, options
from _lcdsim.hints import Any, Iterator, ModuleType

MOST_FOLDERS, DEEPEST = 500, 3
FAKE_ADVICE = "To run the rest of the program without it, use --fake-imports."
# The names of the packages that pip installs, where they differ from the modules'.
PACKAGES = {"RPLCD": "RPLCD", "adafruit_character_lcd": "adafruit-circuitpython-charlcd",
            "adafruit_mcp230xx": "adafruit-circuitpython-mcp230xx", "rpi_lcd": "rpi-lcd",
            "adafruit_74hc595": "adafruit-circuitpython-74hc595"}
# Other ways to reach the pins. A fake of one would leave the display without its wires.
PLATFORMS = ("pyb", "pigpio", "lgpio", "gpiod", "wiringpi", "wiringpi2", "Adafruit_GPIO", "Adafruit_BBIO",
             "periphery", "microbit", "OPi", "Jetson", "onionGpio")
_driver_names: set[str] = set()


def _search(name: str) -> str:
    """Looks in and around the program's folder, the nearest first."""
    waiting = [(options.FOLDER, 0), (os.path.dirname(options.FOLDER), 0)]
    for index, (folder, depth) in enumerate(waiting):
        for ending in ".py", "/__init__.py", ".mpy":
            if os.path.isfile(os.path.join(folder, name + ending)):
                return os.path.join(folder, name + ending)
        if depth < DEEPEST and len(waiting) < MOST_FOLDERS and os.access(folder, os.R_OK | os.X_OK):
            inside = sorted(os.path.join(folder, each) for each in os.listdir(folder) if each[0] != ".")
            waiting[index + 1:index + 1] = [(each, depth + 1) for each in inside if os.path.isdir(each)]
    return ""


def is_never_faked(name: str) -> bool:
    top = name.partition(".")[0]
    return drivers.is_named_like_one(name) or top in (*PLATFORMS, *PACKAGES, *_driver_names)


def explain(name: str) -> str:
    top = name.partition(".")[0]
    found = "" if top in sys.modules else _search(top)
    folder = os.path.dirname(found.removesuffix("/__init__.py"))
    start = f"there is no module named {name}"
    if top in PLATFORMS:
        return (f"the program uses {top}, and lcdsim has no stand-in for that.\n"
                "It has them for machine, RPi.GPIO, gpiozero, smbus, smbus2 and CircuitPython's board.")
    if found.endswith(".mpy"):
        return (f"{start}, but for {options.shown_path(found)}, which is compiled for a board.\n"
                f"Put {top}.py in its place. Libraries are published in both forms.")
    if found:
        import shlex
        return (f"{start} beside the program, but there is {options.shown_path(found)}.\n"
                f"To use that one, add --libraries {shlex.quote(options.shown_path(folder))}")
    get = (f"Install it with `pip install {PACKAGES[top]}`" if top in PACKAGES
           else f"Copy {top}.py from your board into the program's folder" if options.is_microcontroller()
           else f"Put {top}.py in the program's folder, or install it")
    if is_never_faked(name):
        return (f"{start}. It seems to be the display's driver, and lcdsim runs only the real one.\n"
                f"{get}, or name its folder with --libraries.")
    return f"{start}.\n{get}, or name its folder with --libraries. {FAKE_ADVICE}"


def explain_member(owner: Any, name: str) -> tuple[int, str]:
    import difflib
    title = getattr(owner, "__name__", type(owner).__name__)
    near = difflib.get_close_matches(name, [each for each in dir(owner) if each[0] != "_"], 1, 0.8)
    if near:
        return link.CRASH, (f"AttributeError: lcdsim's stand-in for {title} has no {name}, so the program "
                            f"has stopped.\nDid you mean {near[0]}? If your board does have {name}, this is "
                            "no fault of yours.")
    return link.REFUSAL, (f"lcdsim's stand-in for {title} has no {name}.\nIf your board has it, this is no "
                          f"fault of yours. {FAKE_ADVICE if isinstance(owner, type(sys)) else ''}".rstrip())


class Fake:
    """It is 0 as a number and "?" as a text. Whatever else is done with it gives another fake."""

    def __init__(self, module: str = "", *_: object, **__: object) -> None:
        self.__dict__["_module"] = module

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        return member(self.__dict__.get("_module", ""), name)

    def __call__(self, *_: object, **__: object) -> Fake:
        return self

    def __mro_entries__(self, _: object) -> tuple[type]:
        return (Fake,)

    def __str__(self) -> str:
        return "?"

    def __format__(self, form: str) -> str:
        return format(0 if form[-1:] in tuple("bdeEfFgGnoxX%") else "?", form)

    def __iter__(self) -> Iterator[Fake]:
        """In `a, b = fake`, it has as many items as there are names. In a loop it has none."""
        import opcode
        caller = sys._getframe(1)
        code, count = caller.f_code.co_code[caller.f_lasti:caller.f_lasti + 2]
        return iter([self] * (count if opcode.opname[code] == "UNPACK_SEQUENCE" else 0))

    def __await__(self) -> Iterator[None]:
        yield

    def __exit__(self, *_: object) -> None:
        pass

    def __hash__(self) -> int:
        return 0

    __repr__ = __str__
    __getitem__ = __setitem__ = __enter__ = __call__


def _as_zero(name: str) -> Any:
    def operate(self: Fake, *others: Any) -> Any:
        if others and isinstance(others[0], str) and name in ("__add__", "__radd__"):
            return "?" + others[0] if name == "__add__" else others[0] + "?"
        values = [0 if isinstance(other, Fake) else other for other in others]
        is_real = any(isinstance(value, float) for value in values)
        return getattr(0.0 if is_real else 0, name)(*values)
    return operate


_OPERATORS = "add sub mul truediv floordiv mod pow and or xor lshift rshift".split()
for _name in ("int float index bool round abs neg pos invert trunc floor ceil eq ne lt le gt ge".split()
              + _OPERATORS + ["r" + each for each in _OPERATORS]):
    setattr(Fake, f"__{_name}__", _as_zero(f"__{_name}__"))
setattr(Fake, "__len__", _as_zero("__int__"))


def member(module: str, name: str) -> Any:
    """A fake that is asked for a driver's call would hide that the driver is missing."""
    if drivers.is_named_like_one(name):
        _driver_names.add(module.partition(".")[0])
        raise ModuleNotFoundError(f"No module named {module!r}", name=module)
    if name.endswith(("Error", "Exception")):
        return type(name, (Exception,), {})
    return Fake(module)


def announce(name: str) -> None:
    crashes.note(f"uses {name}, which is missing, so lcdsim has put a fake in its place",
                 'All that the fake gives is 0 as a number, and "?" as a text.', link.REMARK)


def fill(module: ModuleType) -> None:
    """Makes an empty module a fake package."""
    def get(name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        return vars(module).setdefault(name, member(module.__name__, name))

    if "." not in module.__name__:
        announce(module.__name__)
    vars(module).update(__getattr__=get, __path__=[])

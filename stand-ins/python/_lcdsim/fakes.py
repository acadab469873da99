"""The fakes for missing modules, with --fake-imports; and for the outside world, with --fake-io."""
from __future__ import annotations

import builtins
import os
import sys

from _lcdsim import crashes, drivers, link, missing, places, scheduler
from _lcdsim.hints import Any, Iterator, ModuleType

OUTSIDE = ("socket usocket ssl ussl subprocess requests urequests urllib.request urllib3 http.client "
           "http.server socketserver smtplib ftplib webbrowser fcntl").split()
# Nothing ever comes from outside, so these calls wait for ever.
WAITS = "accept recv recvfrom serve_forever loop_forever".split()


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
        # A result that rests only on fakes is one too, so that dividing by it is no error.
        if name.strip("_") in ("mul", "rmul", "round") or "div" in name or "mod" in name or (
                name.strip("_") in _OPERATORS and isinstance(others[0], Fake)):
            return self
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
        missing.driver_names.add(module.partition(".")[0])
        raise ModuleNotFoundError(f"No module named {module!r}", name=module)
    if name.endswith(("Error", "Exception", "Expired")) or name in ("error", "timeout", "Timeout"):
        return type(name, (Exception,), {})
    if name in WAITS:
        return lambda *_, **__: scheduler.rest_for_ever()
    return Fake(module)


_has_explained = False


def announce(name: str) -> None:
    global _has_explained
    crashes.doubt("values from fakes")
    crashes.note(f"gets a fake in place of {name}",
                 "" if _has_explained else 'Whatever a fake returns is 0 as a number, and "?" as a text.',
                 link.REMARK)
    _has_explained = True


def fill(module: ModuleType) -> None:
    """Makes an empty module a fake package."""
    def get(name: str) -> Any:
        if name == "__all__":
            crashes.doubt(crashes.NO_NAMES)
        if name.startswith("__"):
            raise AttributeError(name)
        return vars(module).setdefault(name, member(module.__name__, name))

    if "." not in module.__name__:
        announce(module.__name__)
    vars(module).update(__getattr__=get, __path__=[])


def fake_file(path: str) -> Fake:
    announce(path[:60])
    return Fake()


def fake_io() -> None:
    """Only the program's own imports get fakes. The standard modules still need the real ones."""
    real_import = builtins.__import__

    def fake_import(name: str, globals: Any = None, locals: Any = None, fromlist: Any = (),
                    level: int = 0) -> Any:
        full_names = [name, *(f"{name}.{each}" for each in fromlist or ())]
        found = [each for each in OUTSIDE for full in full_names if f"{full}.".startswith(f"{each}.")]
        if level or not found or id(globals) not in places.traced:
            return real_import(name, globals, locals, fromlist, level)
        announce(found[0])
        return Fake(name)

    def system(command: object) -> int:
        announce("os.system()")
        return 0

    vars(builtins)["__import__"] = fake_import
    vars(os).update(system=system, popen=lambda *_, **__: fake_file("os.popen()"))

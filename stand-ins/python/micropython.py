"""MicroPython's `micropython`. CircuitPython has it too."""
from __future__ import annotations

from _lcdsim import scheduler
from _lcdsim.hints import Any, Callable


def const(value: Any) -> Any:
    return value


def schedule(function: Callable[[Any], object], argument: Any) -> None:
    scheduler.interrupt(lambda: function(argument))


def _do_nothing(*_: object) -> None:
    """These only tune the interpreter."""


native = viper = const
alloc_emergency_exception_buf = opt_level = kbd_intr = mem_info = qstr_info = _do_nothing

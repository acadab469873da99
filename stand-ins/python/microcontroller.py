"""CircuitPython's `microcontroller`."""
from __future__ import annotations

from _lcdsim import clock, pins


class Pin:
    def __init__(self, name: str, number: int) -> None:
        self._name, self._line = name, pins.line(number)

    def __repr__(self) -> str:
        return f"board.{self._name}"


def _line_of(pin: object) -> pins.Line:
    if not isinstance(pin, Pin):
        raise TypeError(f"pin must be of type Pin, not {type(pin).__name__}")
    return pin._line


def delay_us(delay: int) -> None:
    clock.spend(clock.PIN_NS + delay * clock.US)

"""CircuitPython's `analogio`."""
from __future__ import annotations

from _lcdsim import pins
from microcontroller import Pin, _line_of


class AnalogIn:
    reference_voltage = pins.SUPPLY_MV / 1000

    def __init__(self, pin: Pin) -> None:
        self._line = _line_of(pin)

    @property
    def value(self) -> int:
        return self._line.read_analog(0xFFFF)

    def deinit(self) -> None:
        """The pin is an input already."""

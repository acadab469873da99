"""CircuitPython's `pwmio`. The pin is high for any duty above 0. The pulses themselves are not made."""
from __future__ import annotations

from microcontroller import Pin, _line_of


class PWMOut:
    def __init__(self, pin: Pin, *, duty_cycle: int = 0, frequency: int = 500,
                 variable_frequency: bool = False) -> None:
        self._line = _line_of(pin)
        self.frequency, self.duty_cycle = frequency, duty_cycle

    @property
    def duty_cycle(self) -> int:
        return self._duty_cycle

    @duty_cycle.setter
    def duty_cycle(self, duty_cycle: int) -> None:
        if not 0 <= duty_cycle <= 0xFFFF:
            raise ValueError("duty_cycle must be 0-65535")
        self._duty_cycle = duty_cycle
        self._line.configure(True, level=duty_cycle > 0)

    def deinit(self) -> None:
        self._line.configure(False, level=False)

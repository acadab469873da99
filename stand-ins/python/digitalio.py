"""CircuitPython's `digitalio`."""
from __future__ import annotations

from _lcdsim import drivers
from microcontroller import Pin, _line_of


class Direction:
    INPUT, OUTPUT = "digitalio.Direction.INPUT", "digitalio.Direction.OUTPUT"


class Pull:
    UP, DOWN = "digitalio.Pull.UP", "digitalio.Pull.DOWN"


class DriveMode:
    PUSH_PULL, OPEN_DRAIN = "digitalio.DriveMode.PUSH_PULL", "digitalio.DriveMode.OPEN_DRAIN"


class DigitalInOut:
    def __init__(self, pin: Pin) -> None:
        self._line = _line_of(pin)
        self.switch_to_input()

    def switch_to_output(self, value: bool = False, drive_mode: str = DriveMode.PUSH_PULL) -> None:
        self._line.configure(True, False, drive_mode == DriveMode.OPEN_DRAIN, bool(value))

    def switch_to_input(self, pull: str | None = None) -> None:
        self._pull = pull
        self._line.configure(False, pull == Pull.UP, level=False)

    def deinit(self) -> None:
        self.switch_to_input()

    def __enter__(self) -> DigitalInOut:
        return self

    def __exit__(self, *_: object) -> None:
        self.deinit()

    @property
    def direction(self) -> str:
        return Direction.OUTPUT if self._line.is_output else Direction.INPUT

    @direction.setter
    def direction(self, direction: str) -> None:
        if direction not in (Direction.INPUT, Direction.OUTPUT):
            raise TypeError("direction must be of type Direction")
        if direction == Direction.OUTPUT:
            self.switch_to_output()
        else:
            self.switch_to_input()

    @property
    def value(self) -> bool:
        return bool(self._line.read())

    @value.setter
    def value(self, value: object) -> None:
        if not self._line.is_output:
            raise AttributeError("Cannot set value when direction is input.")
        self._line.write(value)

    @property
    def pull(self) -> str | None:
        return self._pull

    @pull.setter
    def pull(self, pull: str | None) -> None:
        if self._line.is_output:
            raise AttributeError("Pull not used when direction is output.")
        self.switch_to_input(pull)

    @property
    def drive_mode(self) -> str:
        return DriveMode.OPEN_DRAIN if self._line.is_open_drain else DriveMode.PUSH_PULL

    @drive_mode.setter
    def drive_mode(self, drive_mode: str) -> None:
        self.switch_to_output(self._line.level, drive_mode)


drivers.pin_finders.append(lambda pin: pin._line.number if isinstance(pin, DigitalInOut) else -1)

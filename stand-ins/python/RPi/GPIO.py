"""RPi.GPIO. lcdsim names each pin by the number that the program uses, in either mode."""
from __future__ import annotations

from _lcdsim import clock, drivers, pins, scheduler
from _lcdsim.hints import Any, Callable

VERSION, RPI_REVISION = "0.7.1", 3
RPI_INFO = {"P1_REVISION": 3, "REVISION": "a02082", "TYPE": "Pi 3 Model B", "MANUFACTURER": "Sony",
            "PROCESSOR": "BCM2837", "RAM": "1G"}
LOW, HIGH, OUT, IN = 0, 1, 0, 1
BOARD, BCM, UNKNOWN = 10, 11, -1
PUD_OFF, PUD_DOWN, PUD_UP = 20, 21, 22
RISING, FALLING, BOTH = 31, 32, 33
_EDGES = {RISING: pins.RISING, FALLING: pins.FALLING, BOTH: pins.RISING | pins.FALLING}
_POWER_PINS = 1, 2, 4, 6, 9, 14, 17, 20, 25, 27, 28, 30, 34, 39  # with the two for a HAT's EEPROM

_mode: int | None = None
_directions: dict[int, int] = {}
drivers.pin_finders.append(lambda pin: pin if isinstance(pin, int) and pin in _directions else -1)


def setmode(mode: int) -> None:
    global _mode
    if _mode not in (None, mode):
        raise ValueError("A different mode has already been set!")
    if mode not in (BOARD, BCM):
        raise ValueError("An invalid mode was passed to setmode()")
    _mode = mode


def getmode() -> int | None:
    return _mode


def setwarnings(state: bool) -> None:
    """No other program has the pins, so there is nothing to warn of."""


def _line(channel: int) -> pins.Line:
    if not isinstance(channel, int):
        raise ValueError("Channel must be an integer or list/tuple of integers")
    if _mode is None:
        raise RuntimeError("Please set pin numbering mode using GPIO.setmode(GPIO.BOARD) or "
                           "GPIO.setmode(GPIO.BCM)")
    if not (0 <= channel <= 53 if _mode == BCM else 0 < channel <= 40 and channel not in _POWER_PINS):
        raise ValueError("The channel sent is invalid on a Raspberry Pi")
    return pins.line(channel)


def _several(items: Any) -> list[Any]:
    return list(items) if isinstance(items, (list, tuple)) else [items]


def setup(channel: Any, direction: int, pull_up_down: int = PUD_OFF, initial: int = -1) -> None:
    if direction not in (IN, OUT):
        raise ValueError("An invalid direction was passed to setup()")
    if direction == OUT and pull_up_down != PUD_OFF:
        raise ValueError("pull_up_down parameter is not valid for outputs")
    if direction == IN and initial != -1:
        raise ValueError("initial parameter is not valid for inputs")
    for each in _several(channel):
        _line(each).configure(direction == OUT, pull_up_down == PUD_UP,
                              level=None if initial == -1 else initial)
        _directions[each] = direction


def output(channel: Any, value: Any) -> None:
    channels, values = _several(channel), _several(value)
    if not all(isinstance(each, int) for each in values):
        raise ValueError("Value must be an integer/boolean or a list/tuple of integers/booleans")
    if isinstance(value, int):
        values *= len(channels)
    if len(values) != len(channels):
        raise RuntimeError("Number of channels != number of values")
    for each, level in zip(channels, values):
        line = _line(each)
        if _directions.get(each) != OUT:
            raise RuntimeError("The GPIO channel has not been set up as an OUTPUT")
        line.write(level)


def input(channel: int) -> int:
    line = _line(channel)
    if channel not in _directions:
        raise RuntimeError("You must setup() the GPIO channel first")
    return line.read()


def gpio_function(channel: int) -> int:
    return OUT if _line(channel).is_output else IN


def cleanup(channel: Any = None) -> None:
    global _mode
    for each in list(_directions) if channel is None else _several(channel):
        if _directions.pop(each, None) is not None:
            remove_event_detect(each)
            pins.line(each).configure(False, level=False)
    _mode = None if channel is None else _mode


class _Detector:
    def __init__(self, channel: int, edge: int, bouncetime: int | None) -> None:
        line = _line(channel)
        if _directions.get(channel) != IN:
            raise RuntimeError("You must setup() the GPIO channel as an input first")
        if edge not in _EDGES:
            raise ValueError("The edge must be set to RISING, FALLING or BOTH")
        if channel in _detectors:
            raise RuntimeError("Conflicting edge detection already enabled for this GPIO channel")
        self.channel, self.bounce_ns, self.quiet_until_ns = channel, (bouncetime or 0) * clock.MS, 0
        self.has_seen = False
        self.callbacks: list[Callable[[int], object]] = []
        self.waiters = scheduler.Waiters()
        _detectors[channel] = self
        line.watch((_EDGES[edge], self.take_edge))

    def take_edge(self) -> None:
        if clock.now >= self.quiet_until_ns:
            self.quiet_until_ns, self.has_seen = clock.now + self.bounce_ns, True
            self.waiters.wake()
            if self.callbacks:
                scheduler.interrupt(lambda: [callback(self.channel) for callback in self.callbacks])


_detectors: dict[int, _Detector] = {}


def add_event_detect(gpio: int, edge: int, callback: Callable[[int], object] | None = None,
                     bouncetime: int | None = None) -> None:
    _Detector(gpio, edge, bouncetime).callbacks += [callback] if callback else []


def add_event_callback(gpio: int, callback: Callable[[int], object]) -> None:
    if gpio not in _detectors:
        raise RuntimeError("Add event detection using add_event_detect first before adding a callback")
    _detectors[gpio].callbacks.append(callback)


def remove_event_detect(channel: int) -> None:
    if _detectors.pop(channel, None):
        pins.line(channel).watch()


def event_detected(channel: int) -> bool:
    clock.spend_on_read()
    if channel not in _detectors:
        return False
    has_seen, _detectors[channel].has_seen = _detectors[channel].has_seen, False
    return has_seen


def wait_for_edge(channel: int, edge: int, bouncetime: int | None = None,
                  timeout: int | None = None) -> int | None:
    detector = _Detector(channel, edge, bouncetime)
    has_seen = detector.waiters.wait(lambda: detector.has_seen, None if timeout is None else timeout / 1000)
    remove_event_detect(channel)
    return channel if has_seen else None


class PWM:
    """The pin is high for any duty above 0. The pulses themselves are not made."""

    def __init__(self, channel: int, frequency: float) -> None:
        self._line = _line(channel)
        if _directions.get(channel) != OUT:
            raise RuntimeError("You must setup() the GPIO channel as an output first")
        self.ChangeFrequency(frequency)

    def ChangeFrequency(self, frequency: float) -> None:
        if frequency <= 0:
            raise ValueError("frequency must be greater than 0.0")

    def ChangeDutyCycle(self, dutycycle: float) -> None:
        if not 0 <= dutycycle <= 100:
            raise ValueError("dutycycle must have a value from 0.0 to 100.0")
        self._line.write(dutycycle > 0)

    def stop(self) -> None:
        self._line.write(False)

    start = ChangeDutyCycle

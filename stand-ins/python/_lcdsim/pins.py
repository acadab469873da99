"""The board's pins and buses. Every platform's stand-ins are built on these."""
from __future__ import annotations

import struct

from _lcdsim import clock, crashes, link, options, scheduler
from _lcdsim.clock import SECOND, US
from _lcdsim.hints import Any, Callable

NUMBERED, FIRST_ANALOG, FIRST_NAMED = 64, 64, 80
SUPPLY_MV = 3300
RISING, FALLING = 1, 2
_OUTPUT, _WRITTEN, _PULL_UP = 1, 2, 4
_STOPS, _ASKS = 1, 2


def find(name: str) -> int | None:
    """Takes a name as boards print it: "GP4", "D4", "A0" or "SDA"."""
    prefix = name.rstrip("0123456789")
    if name in options.PIN_NAMES:
        return FIRST_NAMED + options.PIN_NAMES.index(name)
    number = int(name[len(prefix):] or NUMBERED)
    if prefix == "A":
        return FIRST_ANALOG + number if FIRST_ANALOG + number < FIRST_NAMED else None
    return number if prefix in ("D", "GP", "GPIO", "IO") and number < NUMBERED else None


class Line:
    """One pin. There is only ever one of these for it."""

    def __init__(self, number: int) -> None:
        self.number = number
        self.is_output = self.is_open_drain = self.has_pull_up = self.level = False
        self._told = 0
        self._watchers: list[tuple[int, Callable[[], None]]] = []

    def _tell(self) -> None:
        lets_go = self.is_open_drain and self.level
        state = ((self.is_output and not lets_go) * _OUTPUT | (self.level and not lets_go) * _WRITTEN
                 | self.has_pull_up * _PULL_UP)
        if state != self._told:
            clock.tell(link.DRIVE, pin=self.number, arg=state)
            self._told = state

    def write_at_once(self, level: object) -> None:
        """For what the board's own firmware does, which is far quicker than Python."""
        self.level = bool(level)
        self._tell()

    def write(self, level: object) -> None:
        clock.spend(clock.PIN_NS - US)
        self.write_at_once(level)
        clock.spend(US)

    def configure(self, is_output: bool, pull_up: bool = False, is_open_drain: bool = False,
                  level: object = None) -> None:
        clock.spend(US)
        self.is_output, self.has_pull_up, self.is_open_drain = is_output, pull_up, is_open_drain
        self.write(self.level if level is None else level)

    def wait_for(self, level: int, most_ns: int) -> bool:
        """Polls the pin, and returns whether it came to the level in time."""
        until = struct.pack("<Q", clock.now + most_ns)
        return clock.ask(link.ASK_LEVEL, until, self.number, level)[0] == level

    def read(self) -> int:
        clock.spend_on_read()
        return int(self.level if self.is_output and not self.is_open_drain else self.wait_for(1, 0))

    def time_pulse(self, level: int, most_ns: int) -> int:
        """Returns its length in µs; -2 if it did not start in time, and -1 if it did not end."""
        if not self.wait_for(level, most_ns):
            return -2
        start_ns = clock.now
        return (clock.now - start_ns) // US if self.wait_for(1 - level, most_ns) else -1

    def read_analog(self, full_scale: int) -> int:
        clock.spend(clock.PIN_NS)
        clock.spend_on_read()
        mv: int = struct.unpack("<i", clock.ask(link.ASK_VOLTAGE, pin=self.number))[0]
        if mv < 0:
            crashes.doubt("0 V from an analog pin that nothing drives")
        return min(max(mv, 0), SUPPLY_MV) * full_scale // SUPPLY_MV

    def _take_edge(self, level: int) -> None:
        for edges, action in self._watchers:
            if edges & (RISING if level else FALLING):
                action()

    def watch(self, *watchers: tuple[int, Callable[[], None]]) -> None:
        """Each has its edges and a function, which must be brief. They take the place of those before."""
        self._watchers = list(watchers)
        scheduler.listen(self.number, self._take_edge if watchers else None)


_lines: dict[int, Line] = {}


def line(number: int) -> Line:
    if number not in _lines:
        _lines[number] = Line(number)
    return _lines[number]


def named(name: str) -> int:
    return FIRST_NAMED + options.PIN_NAMES.index(name)


def to_bytes(data: Any) -> bytes:
    """On a microcontroller, a text is a buffer too."""
    return data.encode() if isinstance(data, str) else bytes(memoryview(data))


def advise_on_silence(address: int) -> str:
    return (f"Nothing answers at I2C address 0x{address:02X}. If your circuit has a part there, add it with "
            "--part. If not, check the address.")


class I2c:
    LONGEST = 8192
    _answered: set[int] = set()

    def __init__(self, scl: int, sda: int, hz: int, error: Callable[[], Exception]) -> None:
        """`error` makes what the platform raises when nothing answers."""
        self.scl, self.sda, self.error = scl, sda, error
        self.bit_ns = min(max(SECOND // max(int(hz), 1), 200), SECOND)

    def _transfer(self, address: int, data: bytes, count: int | None, stop: bool) -> bytes | None:
        """The same devices answer all through a run, so lcdsim is asked about a write only once."""
        if max(len(data), count or 0) > self.LONGEST:
            crashes.stop(f"lcdsim does not simulate an I2C transfer of more than {self.LONGEST} bytes.")
        address &= 0x7F
        asks = count is not None or address not in self._answered
        clock.spend(clock.BUS_NS)
        record = struct.pack("<IBBH", self.bit_ns, address << 1 | (count is not None),
                             bool(stop) * _STOPS | asks * _ASKS, count or 0) + data
        if not asks:
            clock.tell(link.I2C, record, self.scl, self.sda)
            clock.spend((9 * len(data) + 11) * self.bit_ns)
            return b""
        answer = clock.ask(link.I2C, record, self.scl, self.sda)
        if answer[0]:
            self._answered.add(address)
        return answer[1:] if answer[0] else None

    def _insist(self, address: int, answer: bytes | None) -> bytes:
        if answer is None:
            raise crashes.advised(self.error(), advise_on_silence(address))
        return answer

    def write(self, address: int, data: bytes, stop: bool = True) -> None:
        self._insist(address, self._transfer(address, data, None, stop))

    def read(self, address: int, count: int, stop: bool = True) -> bytes:
        data = self._insist(address, self._transfer(address, b"", count, stop))
        if not any(data):
            crashes.doubt(f"only zeros from I2C address 0x{address:02X}")
        return data

    def read_register(self, address: int, register: bytes, count: int) -> bytes:
        self.write(address, register, False)
        return self.read(address, count)

    def probe(self, address: int) -> bool:
        return self._transfer(address, b"", None, True) is not None

    def scan(self) -> list[int]:
        return [address for address in range(0x08, 0x78) if self.probe(address)]


class Spi:
    """No part of lcdsim's answers on SPI, so all that is read is 0."""

    def __init__(self, sck: int, mosi: int) -> None:
        self.sck, self.mosi = sck, mosi
        self.hz, self.polarity, self.phase, self.is_lsb_first = 1000000, 0, 0, False

    def write(self, data: bytes) -> None:
        bit_ns = min(max(SECOND // max(int(self.hz), 1), 40), SECOND)
        mode = bool(self.polarity) << 1 | bool(self.phase) | self.is_lsb_first << 2
        clock.spend(clock.BUS_NS)
        for at in range(0, len(data), I2c.LONGEST):
            some = data[at:at + I2c.LONGEST]
            clock.tell(link.SPI, struct.pack("<IBBH", bit_ns, 0, mode, 0) + some, self.sck, self.mosi)
            clock.spend((8 * len(some) + 1) * bit_ns)

    def read(self, count: int, sent: int = 0) -> bytes:
        self.write(bytes([sent]) * count)
        crashes.doubt("only zeros from SPI")
        crashes.note("reads from SPI, where nothing answers in lcdsim", "It reads only zeros there.")
        return bytes(count)

"""CircuitPython's `busio`."""
from __future__ import annotations

import errno

from _lcdsim import pins, serial
from _lcdsim.hints import Any
from microcontroller import Pin, _line_of


class _Bus:
    _is_locked = False

    def try_lock(self) -> bool:
        was_free, self._is_locked = not self._is_locked, True
        return was_free

    def unlock(self) -> None:
        self._is_locked = False

    def _need_lock(self) -> None:
        if not self._is_locked:
            raise RuntimeError("Function requires lock")

    def __enter__(self) -> _Bus:
        return self

    def __exit__(self, *_: object) -> None:
        self.deinit()

    deinit = unlock


def _part(buffer: Any, start: int, end: int | None) -> memoryview:
    return memoryview(buffer.encode() if isinstance(buffer, str) else buffer).cast("B")[start:end]


class I2C(_Bus):
    def __init__(self, scl: Pin, sda: Pin, frequency: int = 100000, timeout: int = 255) -> None:
        self._bus = pins.I2c(_line_of(scl).number, _line_of(sda).number, frequency,
                             lambda: OSError(errno.ENODEV, "No such device"))

    def scan(self) -> list[int]:
        self._need_lock()
        return self._bus.scan()

    def probe(self, address: int) -> bool:
        self._need_lock()
        return self._bus.probe(address)

    def writeto(self, address: int, buffer: Any, *, start: int = 0, end: int | None = None,
                stop: bool = True) -> None:
        self._need_lock()
        self._bus.write(address, bytes(_part(buffer, start, end)), stop)

    def readfrom_into(self, address: int, buffer: Any, *, start: int = 0, end: int | None = None) -> None:
        self._need_lock()
        part = _part(buffer, start, end)
        part[:] = self._bus.read(address, len(part))

    def writeto_then_readfrom(self, address: int, out_buffer: Any, in_buffer: Any, *, out_start: int = 0,
                              out_end: int | None = None, in_start: int = 0,
                              in_end: int | None = None) -> None:
        self.writeto(address, out_buffer, start=out_start, end=out_end, stop=False)
        self.readfrom_into(address, in_buffer, start=in_start, end=in_end)


class SPI(_Bus):
    def __init__(self, clock: Pin, MOSI: Pin | None = None, MISO: Pin | None = None) -> None:
        self._bus = pins.Spi(_line_of(clock).number, _line_of(MOSI).number if MOSI else pins.named("MOSI"))

    def configure(self, *, baudrate: int = 100000, polarity: int = 0, phase: int = 0, bits: int = 8) -> None:
        self._need_lock()
        self._bus.hz, self._bus.polarity, self._bus.phase = baudrate, polarity, phase

    def write(self, buffer: Any, *, start: int = 0, end: int | None = None) -> None:
        self._need_lock()
        self._bus.write(bytes(_part(buffer, start, end)))

    def readinto(self, buffer: Any, *, start: int = 0, end: int | None = None, write_value: int = 0) -> None:
        self._need_lock()
        part = _part(buffer, start, end)
        part[:] = self._bus.read(len(part), write_value)

    def write_readinto(self, out_buffer: Any, in_buffer: Any) -> None:
        self.write(out_buffer)
        in_buffer[:] = self._bus.read(0) + bytes(len(in_buffer))


class UART(_Bus):
    """What it writes goes to the Serial view. The command `serial` sends it text."""

    def __init__(self, tx: Pin | None = None, rx: Pin | None = None, *, timeout: float = 1,
                 **_: object) -> None:
        self._receiver, self.timeout = serial.receiver(), timeout

    @property
    def in_waiting(self) -> int:
        return self._receiver.count()

    def read(self, nbytes: int | None = None) -> bytes | None:
        return self._receiver.read(-1 if nbytes is None else nbytes, self.timeout) or None

    def readline(self) -> bytes | None:
        return self._receiver.read(-1, self.timeout, True) or None

    def write(self, buf: Any) -> int:
        return serial.write(pins.to_bytes(buf))

    def reset_input_buffer(self) -> None:
        self._receiver.received.clear()

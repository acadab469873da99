"""The time slots of 1-Wire, which MicroPython has built in. A copy of its `onewire` can use these too."""
from __future__ import annotations

from _lcdsim import clock
from _lcdsim.clock import US
from machine import Pin


def _slot(pin: Pin, low_us: int, sample_us: int, rest_us: int) -> int:
    """Pulls the line low, lets it go, and reads it after a time, unless that is 0."""
    line = pin._line
    line.write_at_once(False)
    clock.spend(low_us * US)
    line.write_at_once(True)
    clock.spend(sample_us * US)
    level = int(sample_us and line.wait_for(1, 0))
    clock.spend(rest_us * US)
    return level


def reset(pin: Pin) -> bool:
    return not _slot(pin, 480, 70, 410)


def readbit(pin: Pin) -> int:
    return _slot(pin, 6, 9, 55)


def writebit(pin: Pin, value: int) -> None:
    _slot(pin, 6 if value else 60, 0, 64 if value else 10)


def readbyte(pin: Pin) -> int:
    return sum(readbit(pin) << bit for bit in range(8))


def writebyte(pin: Pin, value: int) -> None:
    for bit in range(8):
        writebit(pin, value >> bit & 1)


def crc8(data: bytes | bytearray) -> int:
    crc = 0
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (0x8C if crc & 1 else 0)
    return crc

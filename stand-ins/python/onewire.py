"""MicroPython's `onewire`."""
from __future__ import annotations

import _onewire
from _lcdsim import crashes
from _lcdsim.hints import Any, Iterable
from machine import Pin


class OneWireError(Exception):
    pass


class OneWire:
    SEARCH_ROM, MATCH_ROM, SKIP_ROM = 0xF0, 0x55, 0xCC

    def __init__(self, pin: Pin) -> None:
        self.pin = pin
        pin.init(Pin.OPEN_DRAIN, Pin.PULL_UP, value=1)

    def reset(self, required: bool = False) -> bool:
        is_there = _onewire.reset(self.pin)
        if required and not is_there:
            raise crashes.advised(OneWireError(), f"Nothing answers on pin {self.pin._line.number}. If your "
                                  "circuit has a sensor there, add it with --part.")
        return is_there

    def readbit(self) -> int:
        return _onewire.readbit(self.pin)

    def readbyte(self) -> int:
        return _onewire.readbyte(self.pin)

    def readinto(self, buf: Any) -> None:
        buf[:] = bytes(self.readbyte() for _ in buf)

    def writebit(self, value: int) -> None:
        _onewire.writebit(self.pin, value)

    def writebyte(self, value: int) -> None:
        _onewire.writebyte(self.pin, value)

    def write(self, buf: Iterable[int]) -> None:
        for byte in buf:
            self.writebyte(byte)

    def select_rom(self, rom: Iterable[int]) -> None:
        self.reset()
        self.write([OneWire.MATCH_ROM, *rom])

    def scan(self) -> list[bytearray]:
        """Each search follows some first bits. Where the devices differ, the other way is kept for later."""
        found: list[bytearray] = []
        starts: list[list[int]] = [[]]
        while starts and self.reset():
            bits = starts.pop()
            self.writebyte(OneWire.SEARCH_ROM)
            for index in range(64):
                bit, opposite = self.readbit(), self.readbit()
                if bit and opposite:
                    return found
                if index == len(bits):
                    starts += [] if bit or opposite else [bits + [0]]
                    bits.append(1 - opposite)
                self.writebit(bits[index])
            found.append(bytearray(sum(bit << at for at, bit in enumerate(bits)).to_bytes(8, "little")))
        return found

    def crc8(self, data: bytes | bytearray) -> int:
        return _onewire.crc8(data)
